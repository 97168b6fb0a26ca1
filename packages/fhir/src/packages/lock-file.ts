import { readFileSync } from "node:fs";
import { isObject } from "../decimal.ts";
import { decodeText } from "../formats/decode.ts";
import { writeAtomically } from "./cache-folder.ts";

/** What a floating version stood for when it was first resolved. */
export interface Pin {
  version: string;
  /** `sha256-` and the package's `contentHash`. */
  hash: string;
}

const lockVersion = 1;

const isPin = (pin: unknown): pin is Pin =>
  isObject(pin) && typeof pin.version === "string" && typeof pin.hash === "string";

/** The pins by `name#version` as it was asked for, or why the file cannot be used. */
function readPins(file: string): Map<string, Pin> | string {
  let lock: unknown;
  try {
    const decoded = decodeText(readFileSync(file));
    lock = "text" in decoded ? JSON.parse(decoded.text) : undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return new Map();
  }
  if (isObject(lock) && Number(lock.lockVersion) > lockVersion) return "A newer fcc wrote it: upgrade fcc.";
  const pins = isObject(lock) && isObject(lock.packages) ? Object.entries(lock.packages) : undefined;
  if (pins?.every(([, pin]) => isPin(pin))) return new Map(pins as [string, Pin][]);
  return "It is damaged, perhaps by a merge. Mend it, or delete it to pin afresh.";
}

/** `fcc.lock`. Authors commit it, so every later fcc must read this format: see docs/packages.md. */
export class LockFile {
  readonly #added = new Map<string, Pin>();
  readonly #pins: Map<string, Pin> | string;

  constructor(
    private readonly file: string,
    refusal?: string,
  ) {
    this.#pins = refusal ?? readPins(file);
  }

  get(request: string): Pin | undefined {
    return typeof this.#pins === "string" ? undefined : this.#pins.get(request);
  }

  set(request: string, pin: Pin): void {
    this.#added.set(request, pin);
  }

  /** Writes the new pins if it may, and returns what went wrong. A file that cannot be read is left as it is. */
  close(mayWrite: boolean): string | undefined {
    // Another target or process may have added its own meanwhile.
    const stored =
      mayWrite && this.#added.size > 0 && typeof this.#pins !== "string" ? readPins(this.file) : this.#pins;
    if (typeof stored === "string") return `fcc.lock is not used, so no version is pinned. ${stored}`;
    if (!mayWrite || this.#added.size === 0) return undefined;
    const sorted = [...new Map([...stored, ...this.#added])].sort(([a], [b]) => (a < b ? -1 : 1));
    try {
      writeAtomically(this.file, `${JSON.stringify({ lockVersion, packages: Object.fromEntries(sorted) }, null, 2)}\n`);
      return undefined;
    } catch (error) {
      return `fcc.lock cannot be written (${(error as NodeJS.ErrnoException).code}), so new versions are not pinned.`;
    }
  }
}
