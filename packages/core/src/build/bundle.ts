import type { EmittedFile, FileContent, JoinedFile } from "../contract/emitted-file.ts";
import { Frame } from "../engine/engine.ts";
import type { Node } from "../engine/node.ts";
import type { Emission, Guide } from "../guide/guide.ts";

export type SingleFile = EmittedFile<unknown>;
export type Part = JoinedFile["parts"][number];

/** The files that plugins have emitted. Each is made only when it is asked for. */
export class Bundle {
  constructor(
    private readonly guide: Guide,
    readonly files: ReadonlyMap<string, Emission> = new Map(),
  ) {}

  /** What `work` emits. */
  static async of(guide: Guide, work: () => Promise<unknown>): Promise<Bundle> {
    const files = new Map<string, Emission>();
    guide.emittedFiles = files;
    await work();
    guide.emittedFiles = undefined;
    return new Bundle(guide, files);
  }

  /** Every file that has a task of its own, parts included. */
  singleFiles(): { plugin: string; file: SingleFile }[] {
    return [...this.files.values()].flatMap(({ plugin, file }) =>
      "parts" in file ? file.parts.flatMap((part) => ("task" in part ? { plugin, file: part } : [])) : { plugin, file },
    );
  }

  /** The results that the files are made from. */
  nodes(): Node[] {
    return this.singleFiles().flatMap(({ file }) => this.nodeOf(file) ?? []);
  }

  nodeOf(file: SingleFile): Node | undefined {
    return "task" in file ? this.guide.nodeOf(file.task, file.argument) : undefined;
  }

  /** What a part of a joined file is made from. */
  sourceOf(part: Part): SingleFile {
    if (!("emitted" in part)) return part;
    const file = this.files.get(part.emitted)?.file;
    if (!file || "parts" in file) throw new Error(`its part ${part.emitted} is ${file ? "joined" : "not emitted"}.`);
    return file;
  }

  /** Brings a file's task up to date, so that what it reports is known. */
  render(plugin: string, file: SingleFile): void {
    if (!("task" in file)) return;
    const { engine, driver } = this.guide;
    driver.call(plugin, `the task for ${file.path}`, undefined, () => {
      engine.touch(this.nodeOf(file) as Node);
      if (file.alongside) engine.touch(this.guide.nodeOf(file.alongside, file.argument));
    });
  }

  /** The content of one file, made now if need be. It throws what its task throws. */
  async read(path: string): Promise<FileContent | undefined> {
    const file = this.files.get(path)?.file;
    if (!file || !("parts" in file)) return file && this.contentOf(file);
    return Buffer.concat(await Array.fromAsync(file.join(this.#partsOf(file))));
  }

  async contentOf(file: SingleFile): Promise<FileContent> {
    if ("content" in file) return file.content;
    const { engine, ctx } = this.guide;
    const value = engine.within(new Frame(), () => ctx.get(file.task, file.argument));
    const content = file.encode ? await file.encode(value) : value;
    if (typeof content === "string" || content instanceof Uint8Array) return content;
    throw new Error(`the content of ${file.path} is neither text nor bytes.`);
  }

  async *#partsOf({ parts }: JoinedFile): AsyncIterable<{ path: string; content: Uint8Array }> {
    for (const part of parts) yield { path: part.path, content: bytesOf(await this.contentOf(this.sourceOf(part))) };
  }
}

export function bytesOf(content: FileContent): Uint8Array {
  return typeof content === "string" ? Buffer.from(content) : content;
}
