import { lstatSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Boundary } from "../boundary.ts";
import { CacheFile } from "../engine/cache-file.ts";
import { hashOf } from "../engine/encoding.ts";
import type { Guide } from "../guide/guide.ts";
import { ownCodeHash } from "../own-code.ts";
import { isAlive } from "./lock.ts";
import { Store } from "./store.ts";

/** For each output file, what made it and how it then looked on disk. */
export type Stamps = Record<string, [origin: string, stamp: string]>;

const cacheFolder = ".fcc/cache";
const filesPerTarget = 2;
const maxTotalSize = 2 ** 30;

/** Everything that results depend on without reading it through the context. It holds no absolute path. */
function cacheKey({ config, target, packages, loaders, builtIn }: Guide, configCode: string): string {
  const { root: _root, mode: _mode, offline: _offline, targets, ...settings } = config;
  const { fingerprint, missing, warnings } = packages;
  const parts = [
    settings,
    targets.map(({ out: _out, ...rest }) => rest),
    target.name,
    [...loaders.values()].map((loader) => withoutCode(loader, builtIn)),
    fingerprint,
    missing,
    warnings,
  ];
  const text = JSON.stringify(parts, (name, value) => {
    if (typeof value === "function") return String(value);
    // A plugin may carry any state of its own; only its hooks and its `cacheKey` count.
    if (name !== "plugins" || value !== config.plugins) return value;
    return config.plugins.map((plugin) => withoutCode({ ...describePlugin(plugin), name: plugin.name }, builtIn));
  });
  return hashOf(ownCodeHash() + configCode + text);
}

/** `ownCodeHash` covers the code of what is built in. */
function withoutCode(part: { name: string }, builtIn: ReadonlySet<string>): unknown {
  return builtIn.has(part.name)
    ? JSON.stringify(part, (_, value) => (typeof value === "function" ? true : value))
    : part;
}

function describePlugin(plugin: object): object {
  const entries = Object.entries(plugin);
  return Object.fromEntries(
    entries.filter(
      ([key, value]) => typeof value === "function" || ["name", "cacheKey", "site", "fallback"].includes(key),
    ),
  );
}

/** Why the cache's folder may not be used. */
export function cacheFault(boundary: Boundary): string | undefined {
  try {
    boundary.checkFolder(cacheFolder);
  } catch (error) {
    return (error as Error).message;
  }
}

/** A target's results in `.fcc/cache`. It only ever saves time, so no fault in it stops a build. */
export class Cache {
  stamps: Stamps;
  readonly #file: CacheFile<Stamps>;
  #savedStamps: Stamps;

  constructor(
    private readonly guide: Guide,
    configCode: string,
  ) {
    const key = cacheKey(guide, configCode);
    const dir = join(guide.config.root, cacheFolder);
    const prepare = (): void => guide.boundary.write(join(dir, ".gitignore"), "*\n");
    this.#file = new CacheFile(join(dir, `${guide.target.name}.${key}.bin`), key, prepare);
    // A server's results are mostly replaced before they are saved.
    if (guide.config.mode === "build") this.#file.follow(guide.engine);
    guide.store = new Store(join(dir, "stored"), guide.boundary, ownCodeHash);
    this.stamps = this.#file.restore(guide.engine) ?? {};
    this.#savedStamps = this.stamps;
  }

  save(): void {
    if (!this.guide.engine.unsaved && Bun.deepEquals(this.stamps, this.#savedStamps)) return;
    const dir = dirname(this.#file.path);
    try {
      this.#file.save(this.guide.engine, this.stamps);
      this.#savedStamps = this.stamps;
      this.#prune(dir);
    } catch (error) {
      // A read-only folder or a full disk.
      if (!(error as NodeJS.ErrnoException).code) throw error;
    }
  }

  close(): void {
    this.#file.close();
  }

  /** Keeps the newest files of each target that the config still has, within the limit. */
  #prune(dir: string): void {
    const files = readdirSync(dir)
      .filter((name) => /\.(bin|tmp)$/.test(name))
      .map((name) => ({ name, stats: lstatSync(join(dir, name)) }))
      .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
    const room = new Map(this.guide.config.targets.map(({ name }) => [name, filesPerTarget]));
    let size = 0;
    for (const { name, stats } of files) {
      const writer = /\.(\d+)\.tmp$/.exec(name)?.[1];
      const target = name.split(".").slice(0, -2).join(".");
      const left = room.get(target) ?? 0;
      const kept = writer ? isAlive(Number(writer)) : left > 0 && size + stats.size <= maxTotalSize;
      if (kept) size += stats.size;
      else this.guide.boundary.remove(join(dir, name));
      if (!writer) room.set(target, left - 1);
    }
  }
}
