import { readCached, writeCached } from "../cache-folder.ts";
import { type IndexRow, type PackageFolder, survey } from "./survey.ts";

function indexText(folder: PackageFolder, hash: string): string {
  const known = readCached(`${hash}.index`);
  if (known !== undefined) return known;
  const fresh = survey(folder);
  writeCached(`${fresh.hash}.index`, fresh.index);
  return fresh.index;
}

/** What a package holds. It is made once on a machine for each content. */
export class PackageIndex {
  readonly #lines: string[];
  readonly #positions = new Map<string, number[]>();

  constructor(folder: PackageFolder, hash: string) {
    this.#lines = indexText(folder, hash).split("\n");
    const urls: (string | null)[] = JSON.parse(this.#lines.shift() as string);
    urls.forEach((url, position) => {
      if (url === null) return;
      const known = this.#positions.get(url);
      if (known) known.push(position);
      else this.#positions.set(url, [position]);
    });
  }

  get size(): number {
    return this.#lines.length;
  }

  positionsOf(url: string): readonly number[] {
    return this.#positions.get(url) ?? [];
  }

  row(position: number): IndexRow {
    return JSON.parse(this.#lines[position] as string);
  }
}
