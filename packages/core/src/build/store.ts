import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const maxTotalSize = 2 ** 28;

/** Costly results by the hash of all that they are made from. Unlike the engine's, they outlive a change of config. */
export class Store {
  /** `code` tells this version of fcc from others. */
  constructor(
    private readonly dir: string,
    private readonly code: () => string,
  ) {}

  get<Value>(key: string, make: () => Value): Value {
    const file = join(this.dir, `${Bun.CryptoHasher.hash("sha256", this.code() + key, "hex")}.json.gz`);
    try {
      const value = JSON.parse(Buffer.from(Bun.gunzipSync(readFileSync(file))).toString());
      utimesSync(file, new Date(), new Date());
      return value;
    } catch {
      // It is absent or damaged, which gzip's checksum shows.
    }
    const text = JSON.stringify(make());
    try {
      mkdirSync(this.dir, { recursive: true });
      writeFileSync(join(dirname(this.dir), ".gitignore"), "*\n");
      writeFileSync(`${file}.${process.pid}`, Bun.gzipSync(text, { level: 1 }));
      renameSync(`${file}.${process.pid}`, file);
      this.#prune();
    } catch (error) {
      // A read-only folder or a full disk.
      if (!(error as NodeJS.ErrnoException).code) throw error;
    }
    return JSON.parse(text);
  }

  /** Keeps the most recently used, within the limit. */
  #prune(): void {
    const files = readdirSync(this.dir).map((name) => ({ name, stats: statSync(join(this.dir, name)) }));
    let size = 0;
    for (const { name, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
      size += stats.size;
      if (size > maxTotalSize) rmSync(join(this.dir, name), { force: true });
    }
  }
}
