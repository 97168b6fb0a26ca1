import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { JoinedFile } from "../contract/emitted-file.ts";
import { hashOf } from "../engine/encoding.ts";
import { FatalError } from "../fatal-error.ts";
import { failure } from "../guide/driver.ts";
import type { Guide } from "../guide/guide.ts";
import { problems } from "../problems.ts";
import { type Bundle, bytesOf, type Part, type SingleFile } from "./bundle.ts";
import type { Cache, Stamps } from "./cache.ts";
import { withLock } from "./lock.ts";
import { OutputFolder } from "./output-folder.ts";

export interface WriteOptions {
  /** Whose files are replaced. */
  command: string;
  cache: Cache | undefined;
  /** Asked last, when every fault is known. */
  qa?(): string;
  /** Awaited before each file that is not joined. */
  beforeFile?(done: number, total: number): void | Promise<void>;
  /** Only joined files are left to finish. */
  onRendered?(): void;
}

/** A join may work in another thread, which is heard from only when the event loop turns. */
const turnInterval = 8;

/** Makes a bundle's files and replaces the target's `out` with them. Returns their paths. */
export async function writeBundle(guide: Guide, bundle: Bundle, options: WriteOptions): Promise<string[]> {
  const { config, target, boundary } = guide;
  const { command, cache, qa } = options;
  try {
    for (const folder of [".fcc", target.out]) boundary.checkFolder(folder);
    return await withLock(join(config.root, ".fcc", `${hashOf(target.out)}.lock`), async () => {
      const folder = new OutputFolder(target.out, command);
      try {
        const origins = await new Staging(guide, bundle, folder, cache?.stamps ?? {}).run(options);
        if (qa) folder.write("qa.json", bytesOf(qa()));
        folder.commit();
        if (cache) {
          cache.stamps = qa ? {} : { ...cache.stamps };
          for (const [path, origin] of origins) cache.stamps[path] = [origin, folder.stampOf(path) ?? ""];
        }
        return [...origins.keys(), ...(qa ? ["qa.json"] : [])].sort();
      } finally {
        folder.close();
      }
    });
  } catch (error) {
    throw new FatalError([problems["output-failed"](`Cannot write to ${target.out}: ${(error as Error).message}`)]);
  }
}

/** A fault of a plugin, as opposed to one of the disk. */
class JoinFailure extends Error {}

/** Hands each file to the folder as soon as it is made. Joined files are written meanwhile, as their parts arrive. */
class Staging {
  /** For each file that could be made, a name for the result that it came from. */
  readonly #origins = new Map<string, string>();
  readonly #finished = new Set<string>();
  readonly #awaited = new Map<string, PromiseWithResolvers<void>>();
  #stopped = false;

  constructor(
    private readonly guide: Guide,
    private readonly bundle: Bundle,
    private readonly folder: OutputFolder,
    private readonly stamps: Stamps,
  ) {}

  async run({ beforeFile, onRendered }: WriteOptions): Promise<Map<string, string>> {
    const emissions = [...this.bundle.files];
    const joins = Promise.allSettled(
      emissions.flatMap(([path, { plugin, file }]) => ("parts" in file ? this.#join(path, plugin, file) : [])),
    );
    try {
      let lastTurn = performance.now();
      for (const [done, [path, { plugin, file }]] of emissions.entries()) {
        if ("parts" in file) continue;
        await beforeFile?.(done, emissions.length);
        await this.#single(path, plugin, file);
        this.#finished.add(path);
        this.#awaited.get(path)?.resolve();
        if (performance.now() - lastTurn < turnInterval) continue;
        await nextTurn();
        lastTurn = performance.now();
      }
      onRendered?.();
    } catch (error) {
      this.#stopped = true;
      for (const { resolve } of this.#awaited.values()) resolve();
      await joins;
      throw error;
    }
    for (const result of await joins) if (result.status === "rejected") throw result.reason;
    return this.#origins;
  }

  async #single(path: string, plugin: string, file: SingleFile): Promise<void> {
    this.bundle.render(plugin, file);
    const node = this.bundle.nodeOf(file);
    if (node?.outcome && "error" in node.outcome) return;
    const origin = node ? `${node.table.name} ${node.argument} ${node.changedAt}` : "";
    const [before, stamp = ""] = this.stamps[path] ?? [];
    if (!node || before !== origin || !this.folder.keep(path, stamp)) {
      const started = performance.now();
      const content = await this.bundle.contentOf(file).catch((error) => this.#report(plugin, path, error));
      if (content === undefined) return;
      this.guide.profiler?.add(plugin, undefined, performance.now() - started);
      this.folder.write(path, bytesOf(content));
    }
    this.#origins.set(path, origin);
  }

  async #join(path: string, plugin: string, file: JoinedFile): Promise<void> {
    try {
      const listing = this.#listing(file);
      const [before = "", stamp = ""] = this.stamps[path] ?? [];
      const [earlierListing, madeAt] = before.split(" ");
      const isUnchanged = earlierListing === listing && (await this.#unchangedSince(Number(madeAt), plugin, file));
      const isKept = isUnchanged && this.folder.keep(path, stamp);
      if (!isKept) await this.folder.writeStream(path, this.#pieces(plugin, file));
      this.#origins.set(path, isKept ? before : `${listing} ${this.guide.engine.revision}`);
    } catch (error) {
      if (!(error instanceof JoinFailure)) throw error;
      if (!this.#stopped) this.#report(plugin, path, error.cause);
    }
  }

  /** Equal for joined files whose parts have the same names and sources. */
  #listing({ parts }: JoinedFile): string {
    try {
      const lines = parts.map((part) => {
        const source = this.bundle.sourceOf(part);
        if ("content" in source) return `${part.path} ${hashOf(source.content)}`;
        return `${part.path} ${source.task.name} ${source.argument}`;
      });
      return hashOf(lines.join("\n"));
    } catch (cause) {
      throw new JoinFailure("", { cause });
    }
  }

  async #unchangedSince(revision: number, plugin: string, { parts }: JoinedFile): Promise<boolean> {
    for (const part of parts) {
      await this.#made(plugin, part);
      const node = this.bundle.nodeOf(this.bundle.sourceOf(part));
      if (this.#stopped || (node && node.changedAt > revision)) return false;
    }
    return true;
  }

  #made(plugin: string, part: Part): Promise<void> | void {
    if (this.#stopped) return;
    if (!("emitted" in part)) return this.bundle.render(plugin, part);
    if (this.#finished.has(part.emitted)) return;
    return this.#awaited.getOrInsertComputed(part.emitted, () => Promise.withResolvers()).promise;
  }

  async *#pieces(plugin: string, file: JoinedFile): AsyncIterable<Uint8Array> {
    try {
      yield* file.join(this.#partsOf(plugin, file));
    } catch (cause) {
      throw new JoinFailure("", { cause });
    }
  }

  /** A part that could not be made has been reported, and is left out. */
  async *#partsOf(plugin: string, { parts }: JoinedFile): AsyncIterable<{ path: string; content: Uint8Array }> {
    for (const part of parts) {
      await this.#made(plugin, part);
      if (this.#stopped) throw new Error("The build has stopped.");
      const content = await this.#contentOf(part);
      if (content) yield { path: part.path, content };
    }
  }

  async #contentOf(part: Part): Promise<Uint8Array | undefined> {
    if ("emitted" in part) return this.#origins.has(part.emitted) ? this.folder.read(part.emitted) : undefined;
    const outcome = this.bundle.nodeOf(part)?.outcome;
    return outcome && "error" in outcome ? undefined : bytesOf(await this.bundle.contentOf(part));
  }

  #report(plugin: string, path: string, error: unknown): undefined {
    this.guide.engine.frame.reports.push(failure(plugin, `the task for ${path}`, undefined, error));
  }
}
