import { compareVersions, isObject, type JsonObject, objectsIn } from "@fcc/fhir";
import { folderAt, isSafePath } from "./addresses.ts";
import { problems, Refusal } from "./problems.ts";
import type { Release } from "./request.ts";
import type { WebFolder } from "./web-folder.ts";

/** An entry of `package-list.json`. Whatever else it holds is kept. */
export interface Listed extends JsonObject {
  version: string;
}

export const listFile = "package-list.json";

/** A guide's published versions, in the format of HL7's PackageList. */
export class PackageList {
  readonly #json: JsonObject & { list: unknown[] };
  readonly isNew: boolean;

  constructor(
    private readonly web: WebFolder,
    private readonly release: Release,
  ) {
    const bytes = web.read(listFile);
    this.isNew = !bytes;
    this.#json = bytes ? this.#parse(bytes) : firstList(release);
  }

  get title(): string {
    return String(this.#json.title ?? this.release.title);
  }

  get introduction(): unknown {
    return this.#json.introduction;
  }

  get ciBuild(): JsonObject | undefined {
    return objectsIn(this.#json.list).find(isCiBuild);
  }

  /** Newest first. */
  get releases(): Listed[] {
    return objectsIn(this.#json.list).filter(
      (entry): entry is Listed => !isCiBuild(entry) && typeof entry.version === "string",
    );
  }

  /** The latest milestone, or the withdrawal of the guide. */
  get current(): Listed | undefined {
    return this.releases.find(({ current }) => current === true);
  }

  find(version: string): Listed | undefined {
    return this.releases.find((entry) => entry.version === version);
  }

  /** A version's folder, where it can have one. */
  folderOf({ path, version, status }: Listed): string | undefined {
    const folder = typeof path === "string" ? folderAt(path, this.release.canonical) : version;
    return isSafePath(folder) && status !== "withdrawn" ? folder : undefined;
  }

  /** Adds the release, and returns its entry. `archive` is the address of what a correction replaces. */
  add(archive: string): Listed {
    const { version, url, canonical, date, status, sequence, fhirVersion, mode, notes } = this.release;
    const [current, same] = [this.current, this.find(version)];
    const path = mode === "withdrawal" ? canonical : url;
    const stated = Object.fromEntries(Object.entries(notes).filter(([, value]) => value !== undefined));
    if (same) {
      // The version keeps its date and description. Its correction has its own.
      same.corrections = [...objectsIn(same.corrections), { version, path: archive, date, ...stated }];
      return same;
    }
    const entry: Listed = { version, path, date, status, sequence, fhirversion: fhirVersion, ...stated };
    // A patch to an earlier line is no reason to hide a later one.
    const isLatest = !current || current.status === "withdrawn" || compareVersions(version, current.version) > 0;
    if (mode === "withdrawal" || (mode !== "working" && isLatest)) {
      for (const other of this.releases) delete other.current;
      entry.current = true;
      // As in the IG Publisher, a correction under a new number takes the place of the current version.
      if (mode === "technical-correction" && current) {
        entry.corrections = [...objectsIn(current.corrections), { version: current.version, path: current.path, date }];
        current.status = "corrected";
        delete current.corrections;
      }
    }
    const { list } = this.#json;
    const older = this.releases.find((other) => mode === "withdrawal" || compareVersions(other.version, version) < 0);
    list.splice(older ? list.indexOf(older) : list.length, 0, entry);
    return entry;
  }

  toString(): string {
    return `${JSON.stringify(this.#json, null, 2)}\n`;
  }

  #parse(bytes: Buffer): JsonObject & { list: unknown[] } {
    const refuse = (reason: string): never => {
      throw new Refusal(problems["bad-folder"](`${this.web.shown(listFile)} ${reason}`));
    };
    let json: unknown;
    try {
      json = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
    } catch (error) {
      refuse(`is not JSON in UTF-8: ${(error as Error).message}`);
    }
    if (!isObject(json) || !Array.isArray(json.list)) return refuse('has no "list" of versions.');
    const { packageId } = this.release;
    if ((json["package-id"] ?? packageId) !== packageId)
      refuse(`is that of ${json["package-id"]}, not of ${packageId}.`);
    return json as JsonObject & { list: unknown[] };
  }
}

const isCiBuild = ({ version, status }: JsonObject): boolean => version === "current" || status === "ci-build";

function firstList({ packageId, title, canonical, firstNotes }: Release): JsonObject & { list: unknown[] } {
  const { category, introduction, "ci-build": path } = firstNotes;
  const desc = "Continuous Integration Build (latest in version control)";
  const list = path ? [{ version: "current", desc, path, status: "ci-build", current: true }] : [];
  return { "package-id": packageId, title, canonical, introduction, category, list };
}
