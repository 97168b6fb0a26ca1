import type { Target } from "../contract/config.ts";
import type { Context, Edge, GuideEntry } from "../contract/context.ts";
import type { Diagnostic } from "../contract/diagnostic.ts";
import type { FileContent } from "../contract/emitted-file.ts";
import type { Command } from "../contract/plugin.ts";
import { Frame } from "../engine/engine.ts";
import type { Guide } from "../guide/guide.ts";
import { Bundle } from "./bundle.ts";
import type { Cache } from "./cache.ts";
import { SourceFiles } from "./source-files.ts";
import { writeBundle } from "./staging.ts";
import { warmUpSteps } from "./warm-up.ts";

/** Lets a caller follow a run, and fit other work between its steps. */
export interface RunObserver {
  /** A phase has ended. */
  onPhase?(name: string, milliseconds: number): void;
  /** Awaited before each resource or file. It may throw to abandon the run. */
  beforeStep?(phase: string, done: number, total: number): void | Promise<void>;
}

/** Each round of validation can bring new questions for a server, but not without end. */
const maxValidationRounds = 4;

/** Runs the phases of one target. `build` and `dev` share it: every run redoes only what has changed since the last. */
export class Session {
  #bundle: Bundle;
  /** What `handleHotUpdate` reported, for the run that follows it. */
  readonly #updateReports: Diagnostic[] = [];

  constructor(
    private readonly guide: Guide,
    private readonly cache: Cache | undefined,
    private readonly configWarnings: readonly Diagnostic[],
  ) {
    this.#bundle = new Bundle(guide);
  }

  get ctx(): Context {
    return this.guide.ctx;
  }

  get target(): Target {
    return this.guide.target;
  }

  /** A context for requests, whose reads are no part of the run that may be under way. */
  get sideContext(): Context {
    const members = Object.entries(this.ctx).map(([name, member]) => [
      name,
      typeof member === "function" ? (...args: unknown[]) => this.untracked(() => member(...args)) : member,
    ]);
    return Object.fromEntries(members);
  }

  /** Calls `listener` for each computation that really runs. */
  onComputation(listener: (name: string, argument: string) => void): void {
    this.guide.engine.onRun = listener;
  }

  /** Every file and folder that has been read or looked for, relative to the root. */
  inputs(): string[] {
    return this.guide.files.known();
  }

  /** Lays an editor's buffers over the files, before anything is read. Later changes in them go to `update`. */
  overlay(buffers: ReadonlyMap<string, string>): void {
    this.guide.files.overlay = buffers;
  }

  /** What an editor needs to know of single files. */
  get sources(): SourceFiles {
    return new SourceFiles(this.guide, this.#bundle);
  }

  /** The paths that `generate` has listed. */
  outputs(): string[] {
    return this.#bundle.singleFiles().map(({ file }) => file.path);
  }

  /** Notes changed files, after `handleHotUpdate` has had its say. Returns those that count. */
  async update(changed: string[]): Promise<string[]> {
    const { engine, driver, files, ctx } = this.guide;
    let paths = changed;
    engine.frame = new Frame();
    for (const plugin of driver.having("handleHotUpdate")) {
      paths =
        (await driver.callAsync(plugin.name, "handleHotUpdate", () => plugin.handleHotUpdate?.(paths, ctx))) ?? paths;
    }
    this.#updateReports.push(...engine.frame.reports);
    files.changed(paths);
    return paths;
  }

  /** Begins a run with `buildStart`. After it, anything can be asked of `ctx`. */
  async start(): Promise<void> {
    const { guide } = this;
    guide.engine.frame = new Frame();
    guide.engine.frame.reports.push(...this.configWarnings, ...this.#updateReports.splice(0));
    guide.directory.setEmitted([]);
    guide.emittedResources = [];
    await guide.driver.inTurn("buildStart", guide.ctx);
    guide.directory.setEmitted(guide.emittedResources);
    guide.emittedResources = undefined;
  }

  /** Loads, transforms, snapshots and validates every resource. */
  async validate(observer: RunObserver = {}): Promise<void> {
    const { engine, findings } = this.guide;
    const pull = async (phase: string, computation: string, prefix = ""): Promise<void> => {
      const keys = this.untracked(() => findings.keys()).filter((key) => key.startsWith(prefix));
      const table = engine.table(computation);
      await inSteps(phase, keys, observer, (key) => this.untracked(() => engine.touch(engine.node(table, key))));
    };
    await timed("load", observer, () => pull("load", "guide:load"));
    await timed("transform", observer, () => pull("transform", "guide:transform"));
    await timed("snapshot", observer, () => pull("snapshot", "guide:snapshot", "StructureDefinition/"));
    await timed("narrative", observer, () => pull("narrative", "guide:resource"));
    await timed("validate", observer, async () => {
      await this.settle(() => pull("validate", "guide:validate"));
      await observer.beforeStep?.("validate", 1, 1);
      findings.setHookReports(engine.reportsUnder(engine.frame));
      findings.checkAll();
    });
  }

  /** Validates between `beforeValidate` and `afterValidate`, and again while the latter brings new answers. */
  async settle<Value>(validate: () => Value): Promise<Awaited<Value>> {
    const { engine, driver, ctx } = this.guide;
    await driver.inTurn("beforeValidate", ctx);
    for (let round = 1; ; round++) {
      const result = await validate();
      const { revision } = engine;
      await driver.inTurn("afterValidate", ctx);
      if (revision === engine.revision || round === maxValidationRounds) return result;
    }
  }

  /** For a command that does not check the whole guide, where they would be reported. */
  missingPackages(): Diagnostic[] {
    return this.untracked(() => this.guide.findings.packageFaults());
  }

  /** Runs `generateBundle`, which lists the output without making it. */
  async generate(): Promise<void> {
    this.#bundle = await Bundle.of(this.guide, () => this.guide.driver.inTurn("generateBundle", this.ctx));
  }

  /** Brings every output file's task up to date, so that what they report is known. */
  async render(observer: RunObserver = {}): Promise<void> {
    const bundle = this.#bundle;
    await inSteps("render", bundle.singleFiles(), observer, ({ plugin, file }) => bundle.render(plugin, file));
  }

  /** Gets ready for a first edit, as if to these resources and output files. It is for idle time, after a whole run. */
  async warmUp(keys: string[], paths: string[], observer: RunObserver = {}): Promise<void> {
    const { engine } = this.guide;
    const files = paths.flatMap((path) => this.#bundle.files.get(path)?.file ?? []);
    const samples = [
      ...files.flatMap((file) => ("task" in file ? (this.#bundle.nodeOf(file) ?? []) : [])),
      ...keys.flatMap((key) => engine.table("guide:validate").nodes.get(key) ?? []),
    ];
    for (const step of warmUpSteps(engine, samples, [...engine.table("guide:load").nodes.values()])) {
      await observer.beforeStep?.("warm-up", 0, 0);
      step();
    }
  }

  /** The content of one output file, made now if need be. It throws what its task throws. */
  read(path: string): Promise<FileContent | undefined> {
    return this.#bundle.read(path);
  }

  /** Uses the context without making what is read a part of this run. */
  untracked<Value>(work: (ctx: Context) => Value): Value {
    return this.guide.engine.within(new Frame(), () => work(this.ctx));
  }

  /** What keeps a resource from being loaded as its author meant, without waiting for the rest of the guide. */
  sourceErrors({ key, file }: GuideEntry): Diagnostic[] {
    const { engine } = this.guide;
    return this.untracked((ctx) => {
      ctx.source(key);
      const errors = engine.reportsUnder(engine.frame).filter(({ severity }) => severity === "error");
      return errors.filter((error) => error.resource === key || (file !== undefined && error.file === file));
    });
  }

  /** Whether a diagnostic code is that of a plugin which makes output, and so cannot come from validation. */
  isOutputCode(code: string): boolean {
    return this.guide.driver.having("generateBundle").some(({ name }) => code.startsWith(`${name}/`));
  }

  edges(): Edge[] {
    return [...this.ctx.entries().flatMap(({ key }) => this.ctx.edgesFrom(key)), ...this.guide.graph.packageEdges()];
  }

  /** What this run has found so far. `scope` says how far it went, and so which suppressions could have matched. */
  diagnostics(scope?: "check" | "build"): Diagnostic[] {
    const { engine, findings } = this.guide;
    const canJudge = (code: string): boolean => scope === "build" || (scope === "check" && !this.isOutputCode(code));
    // A line is shown with its text, and a cache that came with the guide could name one in any file.
    const refused = new Map<string, string | undefined>();
    const isRefused = (file: string) => refused.getOrInsertComputed(file, () => this.guide.boundary.refusal(file));
    return findings
      .present(engine.reportsUnder(engine.frame), canJudge)
      .map((found) => (found.line && found.file && isRefused(found.file) ? { ...found, line: undefined } : found));
  }

  async check(observer: RunObserver = {}): Promise<Diagnostic[]> {
    await timed("start", observer, () => this.start());
    await this.validate(observer);
    return this.end("check");
  }

  async build(observer: RunObserver = {}): Promise<Diagnostic[]> {
    await timed("start", observer, () => this.start());
    await this.validate(observer);
    const started = performance.now();
    let rendered = started;
    await this.generate();
    const written = await writeBundle(this.guide, this.#bundle, {
      command: "build",
      cache: this.cache,
      qa: () => `${JSON.stringify({ diagnostics: this.diagnostics("build") }, null, 2)}\n`,
      beforeFile: (done, total) => observer.beforeStep?.("render", done, total),
      onRendered() {
        rendered = performance.now();
        observer.onPhase?.("render", rendered - started);
      },
    });
    await this.guide.driver.inTurn("writeBundle", this.ctx, written);
    observer.onPhase?.("write", performance.now() - rendered);
    return this.end("build");
  }

  /** Runs a plugin's command, and writes the files that it emits. */
  async run(
    plugin: string,
    command: Command,
    options: Record<string, unknown>,
  ): Promise<{ diagnostics: Diagnostic[]; files: string[] }> {
    await this.start();
    const run = (): Promise<unknown> =>
      this.guide.driver.callAsync(plugin, command.name, () => command.run(this.ctx, options));
    this.#bundle = await Bundle.of(this.guide, run);
    const [bundle, cache] = [this.#bundle, this.cache];
    const files = bundle.files.size > 0 ? await writeBundle(this.guide, bundle, { command: command.name, cache }) : [];
    return { diagnostics: [...this.missingPackages(), ...this.diagnostics()], files };
  }

  /** Ends a run with `buildEnd`. */
  async end(scope: "check" | "build"): Promise<Diagnostic[]> {
    const { driver, engine } = this.guide;
    const diagnostics = this.diagnostics(scope);
    const known = engine.frame.reports.length;
    await driver.inTurn("buildEnd", this.ctx, diagnostics);
    // Only a whole build shows which results are no longer of use.
    if (scope === "build") engine.sweep([...engine.frame.reads, ...this.#bundle.nodes()]);
    return engine.frame.reports.length === known ? diagnostics : this.diagnostics(scope);
  }

  saveCache(): void {
    this.cache?.save();
  }

  close(): void {
    this.cache?.close();
  }
}

async function timed(phase: string, observer: RunObserver, work: () => Promise<void>): Promise<void> {
  const started = performance.now();
  await work();
  observer.onPhase?.(phase, performance.now() - started);
}

async function inSteps<Item>(
  phase: string,
  items: Item[],
  observer: RunObserver,
  step: (item: Item) => void,
): Promise<void> {
  for (const [done, item] of items.entries()) {
    const pause = observer.beforeStep?.(phase, done, items.length);
    if (pause) await pause;
    step(item);
  }
}
