import { join } from "node:path";
import type { FileContent } from "../contract/context.ts";
import { hashOf } from "../engine/encoding.ts";
import { Frame } from "../engine/engine.ts";
import type { Node } from "../engine/node.ts";
import { FatalError } from "../fatal-error.ts";
import { failure } from "../guide/driver.ts";
import type { Emission, Guide } from "../guide/guide.ts";
import { problems } from "../problems.ts";
import type { Cache, Stamps } from "./cache.ts";
import { withLock } from "./lock.ts";
import { OutputFolder } from "./output-folder.ts";

/** The files that plugins have emitted. Each is made only when it is asked for. */
export class Bundle {
  constructor(
    private readonly guide: Guide,
    private readonly files: ReadonlyMap<string, Emission> = new Map(),
  ) {}

  /** What `work` emits. */
  static async of(guide: Guide, work: () => Promise<unknown>): Promise<Bundle> {
    const files = new Map<string, Emission>();
    guide.emittedFiles = files;
    await work();
    guide.emittedFiles = undefined;
    return new Bundle(guide, files);
  }

  paths(): string[] {
    return [...this.files.keys()];
  }

  /** The results that the files are made from. */
  nodes(): Node[] {
    return [...this.files.values()].flatMap((emission) => this.#nodeOf(emission) ?? []);
  }

  /** Brings a file's task up to date, so that what it reports is known. */
  render(path: string): void {
    const { engine, driver } = this.guide;
    const emission = this.files.get(path) as Emission;
    const node = this.#nodeOf(emission);
    if (node) driver.call(emission.plugin, `the task for ${path}`, undefined, () => engine.touch(node));
  }

  /** The content of one file, made now if need be. It throws what its task throws. */
  async read(path: string): Promise<FileContent | undefined> {
    const { engine, ctx } = this.guide;
    const file = this.files.get(path)?.file;
    if (!file || "content" in file) return file?.content;
    const value = engine.within(new Frame(), () => ctx.get(file.task, file.argument));
    const content = file.encode ? await file.encode(value) : value;
    if (typeof content === "string" || content instanceof Uint8Array) return content;
    throw new Error(`the content of ${path} is neither text nor bytes.`);
  }

  /** Replaces what `command` last wrote in the target's `out`. `qa` is asked last, when every fault is known. */
  async write(command: string, cache: Cache | undefined, qa?: () => string): Promise<string[]> {
    const { config, target, boundary } = this.guide;
    try {
      for (const folder of [".fcc", target.out]) boundary.checkFolder(folder);
      return await withLock(join(config.root, ".fcc", `${hashOf(target.out)}.lock`), async () => {
        const folder = new OutputFolder(target.out, command);
        try {
          const origins = await this.#stage(folder, cache?.stamps ?? {});
          if (qa) folder.write("qa.json", qa());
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

  #nodeOf({ file }: Emission): Node | undefined {
    return "task" in file ? this.guide.nodeOf(file.task, file.argument) : undefined;
  }

  /** Returns, for each file that could be made, a name for the result that it came from. */
  async #stage(folder: OutputFolder, stamps: Stamps): Promise<Map<string, string>> {
    const { engine, profiler } = this.guide;
    const origins = new Map<string, string>();
    for (const [path, emission] of this.files) {
      const node = this.#nodeOf(emission);
      if (node?.outcome && "error" in node.outcome) continue;
      const origin = node ? `${node.table.name} ${node.argument} ${node.changedAt}` : "";
      const [before, stamp = ""] = stamps[path] ?? [];
      if (!node || before !== origin || !folder.keep(path, stamp)) {
        const started = performance.now();
        const content = await this.read(path).catch((error) => {
          engine.frame.reports.push(failure(emission.plugin, `the task for ${path}`, undefined, error));
        });
        if (content === undefined) continue;
        profiler?.add(emission.plugin, undefined, performance.now() - started);
        folder.write(path, content);
      }
      origins.set(path, origin);
    }
    return origins;
  }
}
