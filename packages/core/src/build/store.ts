import { lstatSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Boundary, isLink } from "../boundary.ts";

const maxTotalSize = 2 ** 28;

/** Costly results by the hash of all that they are made from. Unlike the engine's, they outlive a change of config. */
export class Store {
  /** `code` tells this version of fcc from others. */
  constructor(
    private readonly dir: string,
    private readonly boundary: Boundary,
    private readonly code: () => string,
  ) {}

  get<Value>(key: string, make: () => Value): Value {
    const file = join(this.dir, `${Bun.CryptoHasher.hash("sha256", this.code() + key, "hex")}.json.gz`);
    try {
      if (isLink(this.dir) || isLink(file)) throw new Error("A link is not followed.");
      const value = JSON.parse(Buffer.from(Bun.gunzipSync(readFileSync(file))).toString());
      utimesSync(file, new Date(), new Date());
      return value;
    } catch {
      // It is absent or damaged, which gzip's checksum shows.
    }
    const text = JSON.stringify(make());
    try {
      this.boundary.write(join(dirname(this.dir), ".gitignore"), "*\n");
      this.boundary.write(file, Bun.gzipSync(text, { level: 1 }));
      this.#prune();
    } catch (error) {
      // A read-only folder, a full disk or a link.
      if (!(error as NodeJS.ErrnoException).code) throw error;
    }
    return JSON.parse(text);
  }

  /** Keeps the most recently used, within the limit. */
  #prune(): void {
    const files = readdirSync(this.dir).map((name) => ({ name, stats: lstatSync(join(this.dir, name)) }));
    let size = 0;
    for (const { name, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
      size += stats.size;
      if (size > maxTotalSize) this.boundary.remove(join(this.dir, name));
    }
  }
}
