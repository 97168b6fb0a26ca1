import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Boundary, type DevServer, type Diagnostic, type Target } from "@fcc/core";
import { configModules, FatalError, failure, Project, type ProjectOptions, type Session } from "@fcc/core/host";
import { configFileNames, loadConfig } from "../find-config.ts";

export interface Route {
  plugin: string;
  path: string;
  handler: Parameters<DevServer["route"]>[1];
}

export interface Rebuild {
  /** The files that caused it. None for the first build. */
  files: string[];
  /** The resources that were made again, and those that were validated again. */
  loaded: string[];
  validated: string[];
  milliseconds: number;
}

export interface Listener {
  /** Pages can be asked for again. The rest of the guide is checked after this has resolved. `pause` lets requests in, and throws after a newer change. */
  onReady(pause: () => Promise<void> | undefined): Promise<void>;
  /** Awaited between validation and the making of pages. */
  beforePages?(): Promise<void>;
  onDiagnostics(): void;
  onDone(rebuild: Rebuild): void;
}

/** The background work lets requests in this often. */
const sliceTime = 8;
/** After an edit, the browser gets this long to ask for its page before the background work starts. */
const headStart = 30;
const idleBeforeSave = 15_000;
const lockFile = "fcc.lock";

class Superseded extends Error {}

/** A guide that follows its files. Each change makes pages available first, and checks the rest in the background. */
export class LiveGuide {
  routes: Route[] = [];
  listener: Listener | undefined;

  #session: Session | undefined;
  #configReads: string[] = [];
  /** The lock file as the session left it: opening one may write it, which is no change of the author's. */
  #lock: string | undefined;
  /** Why the config is not in use. The session, if any, is that of the last good one. */
  #fatal: Diagnostic[] = [];
  #found: Diagnostic[] = [];
  #queue: Promise<unknown> = Promise.resolve();
  #background: Promise<void> = Promise.resolve();
  #generation = 0;
  #rebuild = { files: new Set<string>(), loaded: new Set<string>(), validated: new Set<string>() };
  #saveTimer: Timer | undefined;
  #warmSession: Session | undefined;

  constructor(
    readonly root: string,
    private readonly targetName: string | undefined,
    private readonly options: ProjectOptions,
    /** An editor's unsaved buffers. A change in them must be told to `change`. */
    readonly overlay: ReadonlyMap<string, string> = new Map(),
  ) {}

  get diagnostics(): Diagnostic[] {
    return [...this.#fatal, ...this.#found];
  }

  /** Every file that the config or the guide has read. */
  inputs(): string[] {
    return [...this.#configFiles(), ...(this.#session?.inputs() ?? [])];
  }

  /** The session, once it has taken in every change so far. There is none while the config has never been usable. */
  async current(): Promise<Session | undefined> {
    for (let queue: unknown; queue !== this.#queue; await queue) queue = this.#queue;
    return this.#session;
  }

  /** Like `current`, but also waits for the background work. */
  async settled(): Promise<Session | undefined> {
    for (let background: unknown; background !== this.#background; await background) background = this.#background;
    return this.#session;
  }

  /** Loads the config and begins the first build, once `gate` has resolved. */
  open(gate: Promise<void>): void {
    this.#queue = gate;
    this.change([]);
  }

  /** Takes in changed files. */
  change(files: string[]): void {
    const generation = ++this.#generation;
    const started = performance.now();
    clearTimeout(this.#saveTimer);
    const prepared = this.#enqueue(() => this.#prepare(files));
    this.#background = prepared
      .then(() => this.#check(generation, started))
      .catch((error) => {
        if (error instanceof Superseded) return;
        this.#found = [failure("fcc", "the dev server", undefined, error)];
        this.listener?.onDiagnostics();
      });
  }

  /** Whether a change in a file opens the config again. */
  isConfig(file: string): boolean {
    return this.#configFiles().includes(file);
  }

  /** Abandons the background work, until the next change. */
  pause(): void {
    this.#generation++;
  }

  async close(): Promise<void> {
    this.#generation++;
    clearTimeout(this.#saveTimer);
    await this.#queue;
    this.#session?.saveCache();
    this.#session?.close();
  }

  #configFiles(): string[] {
    return [...configFileNames, lockFile, ...this.#configReads, ...configModules(this.root)];
  }

  #enqueue(work: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }

  async #readLock(): Promise<string | undefined> {
    if (new Boundary(this.root, this.options).refusal(lockFile)) return undefined;
    return Bun.file(join(this.root, lockFile))
      .text()
      .catch(() => undefined);
  }

  async #prepare(changed: string[]): Promise<void> {
    const ownWrite = changed.includes(lockFile) && (await this.#readLock()) === this.#lock;
    const files = changed.filter((file) => !(ownWrite && file === lockFile));
    for (const file of files) this.#rebuild.files.add(file);
    const configFiles = this.#configFiles();
    const previous = this.#session;
    if (!previous || this.#fatal.length > 0 || files.some((file) => configFiles.includes(file))) await this.#open();
    const session = this.#session;
    if (session === previous) await session?.update(files);
    await session?.start();
    await session?.generate();
  }

  async #open(): Promise<void> {
    try {
      const loaded = await loadConfig(this.root, this.options, this.overlay);
      this.#configReads = loaded.reads;
      const project = await Project.open(loaded, this.options);
      // The new session starts from the old one's results, when the change leaves them valid.
      this.#session?.saveCache();
      const session = await project.session(project.targets(this.targetName)[0] as Target);
      session.overlay(this.overlay);
      this.#lock = await this.#readLock();
      this.routes = await routesOf(project).catch((error) => {
        session.close();
        throw error;
      });
      session.onComputation((name, key) => {
        if (name === "guide:load") this.#rebuild.loaded.add(key);
        if (name === "guide:validate") this.#rebuild.validated.add(key);
      });
      this.#session?.close();
      [this.#session, this.#fatal] = [session, []];
    } catch (error) {
      this.#fatal = error instanceof FatalError ? error.diagnostics : [failure("fcc", "the config", undefined, error)];
      this.#configReads = [...new Set([...this.#configReads, ...this.#fatal.flatMap(({ file }) => file ?? [])])];
    }
  }

  async #check(generation: number, started: number): Promise<void> {
    let sliceStart = performance.now();
    const goOn = (): void => {
      if (generation !== this.#generation) throw new Superseded();
      sliceStart = performance.now();
    };
    const beforeStep = (): Promise<void> | undefined =>
      generation !== this.#generation || performance.now() - sliceStart > sliceTime ? nextTurn().then(goOn) : undefined;

    goOn();
    await this.listener?.onReady(beforeStep);
    await Bun.sleep(headStart).then(goOn);
    const session = this.#session;
    if (session) {
      await session.validate({ beforeStep }).then(goOn);
      // What only pages can show is not yet known again; keep it, so that the overlay does not flicker.
      this.#found = [...session.diagnostics(), ...this.#found.filter(({ code }) => session.isOutputCode(code))];
      this.listener?.onDiagnostics();
      await this.listener?.beforePages?.().then(goOn);
      await this.#enqueue(() => session.generate()).then(goOn);
      await session.render({ beforeStep }).then(goOn);
      const found = await session.end("build");
      goOn();
      this.#found = found;
      const wait = this.#rebuild.files.size === 0 ? 0 : idleBeforeSave;
      this.#saveTimer = setTimeout(() => session.saveCache(), wait).unref();
    }
    const { files, loaded, validated } = this.#rebuild;
    this.#rebuild = { files: new Set(), loaded: new Set(), validated: new Set() };
    this.listener?.onDiagnostics();
    this.listener?.onDone({
      files: [...files],
      loaded: [...loaded],
      validated: [...validated],
      milliseconds: performance.now() - started - headStart,
    });
    // Nobody waits for this. A change abandons it, and the next check takes it up again.
    if (session && session !== this.#warmSession) this.#warmUp(session, beforeStep).catch(() => {});
  }

  async #warmUp(session: Session, beforeStep: () => Promise<void> | undefined): Promise<void> {
    await nextTurn();
    await beforeStep();
    const entries = session.untracked((ctx) => ctx.entries());
    const profile = entries.find(({ resourceType }) => resourceType === "StructureDefinition");
    const samples = [profile ?? [], entries.findLast(({ example }) => example) ?? []].flat();
    const pages = samples.map(({ fileStem }) => `site/${fileStem}.html`);
    await session.warmUp(
      samples.map(({ key }) => key),
      pages,
      { beforeStep },
    );
    this.#warmSession = session;
  }
}

async function routesOf({ config }: Project): Promise<Route[]> {
  const routes: Route[] = [];
  for (const plugin of config.plugins) {
    try {
      await plugin.configureServer?.({
        route: (path, handler) => void routes.push({ plugin: plugin.name, path, handler }),
      });
    } catch (error) {
      throw new FatalError([{ ...failure(plugin.name, "configureServer", undefined, error), file: config.file }]);
    }
  }
  return routes;
}
