import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";

export type Place = [kind: number, offset: number, length: number];

/** The next cache file, while it is being written. It appears on disk only once there is enough to write. */
export class CacheDraft {
  /** A resource that a step leaves as it is has the same hash before and after, and is written once. */
  readonly #places = new Map<string, Place>();
  readonly #buffer = Buffer.allocUnsafe(1 << 20);
  #buffered = 0;
  #size = 0;
  #descriptor: number | undefined;

  constructor(
    readonly path: string,
    private readonly prepare: () => void,
  ) {}

  placeOf(hash: string): Place | undefined {
    return this.#places.get(hash);
  }

  add(hash: string, kind: number, content: string | Uint8Array): Place {
    return this.#places.getOrInsertComputed(hash, () => [kind, this.#size, this.append(content)]);
  }

  /** Returns the number of bytes. */
  append(content: string | Uint8Array): number {
    const length = Buffer.byteLength(content);
    if (this.#buffered + length > this.#buffer.length) this.flush();
    if (length > this.#buffer.length) writeFileSync(this.flush(), content);
    else {
      if (typeof content === "string") this.#buffer.write(content, this.#buffered);
      else this.#buffer.set(content, this.#buffered);
      this.#buffered += length;
    }
    this.#size += length;
    return length;
  }

  /** Returns the file's descriptor. */
  flush(): number {
    if (this.#descriptor === undefined) {
      this.prepare();
      // It must be new: a link in its place is not written through.
      this.#descriptor = openSync(this.path, "wx+");
    }
    writeFileSync(this.#descriptor, this.#buffer.subarray(0, this.#buffered));
    this.#buffered = 0;
    return this.#descriptor;
  }

  discard(): void {
    if (this.#descriptor === undefined) return;
    closeSync(this.#descriptor);
    rmSync(this.path, { force: true });
  }
}
