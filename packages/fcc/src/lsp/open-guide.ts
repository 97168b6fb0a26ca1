import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Boundary, type Diagnostic } from "@fcc/core";
import { type ProjectOptions, rootRelative, type Session } from "@fcc/core/host";
import type { Connection } from "vscode-languageserver";
import { LiveGuide } from "../dev/live-guide.ts";
import { Watcher } from "../dev/watcher.ts";
import { pageOf } from "./features/page.ts";
import { Preview } from "./preview.ts";
import { Publisher } from "./publisher.ts";
import { changedLines } from "./ranges.ts";

export interface Buffer {
  uri: string;
  version: number;
  text: string;
}

export interface GuideOptions {
  project: ProjectOptions;
  /** Without one, every target is checked, and the first answers the editor's questions. */
  target?: string;
}

/** A completion request follows its keystroke at once, and is answered before the keystroke is checked. */
const keystrokeWait = 12;
/** Opening a config again takes long, so that waits for a pause in the typing. */
const configWait = 300;
/** Pages are made in larger steps than resources, which would hold up the next keystroke. */
const pauseBeforePages = 250;

function ownDiagnostics({ sources }: Session, file: string): Diagnostic[] {
  return sources.diagnosticsIn(file, sources.loaderOf(file) ? undefined : `site/${pageOf(file)}`);
}

/** A guide with the editor's buffers laid over its files. */
export class OpenGuide {
  /** As the editor last sent them, by root-relative path. */
  readonly buffers = new Map<string, Buffer>();
  readonly live: LiveGuide;
  readonly preview: Preview;

  /** The buffers that the guide has taken in. */
  readonly #taken = new Map<string, Buffer>();
  readonly #overlay = new Map<string, string>();
  readonly #pending = new Set<string>();
  /** The buffers whose own diagnostics are due, the latest edit last. */
  readonly #unchecked = new Set<string>();
  readonly #publisher: Publisher;
  readonly #watcher: Watcher;
  /** The other targets, and the changes that they have yet to hear of. They follow once the first is done. */
  readonly #others = new Map<string, LiveGuide>();
  readonly #untold = new Set<string>();
  #session: Session | undefined;
  #timer: Timer | undefined;

  /** `folder` is the root as the editor spells it, which may go through a link. */
  constructor(
    readonly folder: string,
    connection: Connection,
    private readonly options: GuideOptions,
  ) {
    this.live = this.#liveGuide(options.target);
    this.preview = new Preview(this.live);
    this.#publisher = new Publisher(connection, this, this.#taken);
    this.#watcher = new Watcher(
      this.live.root,
      new Boundary(this.live.root, options.project),
      // Saving a buffer changes nothing that the guide reads, unless it is a module of the config.
      (files) => this.#change(files.filter((file) => !this.#overlay.has(file) || this.live.isConfig(file))),
      (error) => connection.console.warn(`Some files cannot be watched: ${error.message}`),
    );
    this.live.listener = {
      onReady: (pause) => this.#checkEdited(pause),
      beforePages: () => Bun.sleep(pauseBeforePages),
      onDiagnostics: () => this.#publish(false),
      onDone: () => {
        this.#publish();
        this.#watcher.include(this.live.inputs());
        this.preview.refresh();
        this.#checkOtherTargets();
      },
    };
    this.live.open(this.#watcher.ready());
  }

  fileOf(path: string): string {
    return rootRelative(this.folder, path);
  }

  uriOf(file: string): string {
    return this.buffers.get(file)?.uri ?? pathToFileURL(resolve(this.folder, file)).href;
  }

  /** Without a buffer, the file was closed, and is again what is on disk. */
  setBuffer(file: string, buffer: Buffer | undefined): void {
    if (buffer) this.buffers.set(file, buffer);
    else this.buffers.delete(file);
    this.#pending.add(file);
    const isConfig = this.live.isConfig(file);
    if (isConfig) clearTimeout(this.#timer);
    if (isConfig || !this.#timer) this.#timer = setTimeout(() => this.#takeIn(), isConfig ? configWait : keystrokeWait);
  }

  /** The session with every edit in it, but for any that touch only the line that is `typing`. */
  async session(typing?: { file: string; line: number }): Promise<Session | undefined> {
    const [taken, buffer] = typing ? [this.#taken.get(typing.file), this.buffers.get(typing.file)] : [];
    const changed =
      taken &&
      buffer &&
      this.#pending.size === 1 &&
      this.#pending.has(typing?.file ?? "") &&
      changedLines(taken.text, buffer.text);
    const mayWait =
      changed &&
      changed.equal + 1 === typing?.line &&
      changed.endBefore === typing.line &&
      changed.endAfter === typing.line;
    if (!mayWait) this.#takeIn();
    return this.live.current();
  }

  /** Resolves once all diagnostics of the present text have been sent. */
  async settled(): Promise<void> {
    this.#takeIn();
    await this.live.settled();
    for (const other of this.#others.values()) await other.settled();
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    await Promise.all([
      this.#watcher.close(),
      this.preview.close(),
      ...[this.live, ...this.#others.values()].map((live) => live.close()),
    ]);
    this.#publisher.all([], () => []);
  }

  #liveGuide(target: string | undefined): LiveGuide {
    return new LiveGuide(realpathSync(this.folder), target, { ...this.options.project, mode: "dev" }, this.#overlay);
  }

  #takeIn(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const files = [...this.#pending];
    this.#pending.clear();
    for (const file of files) {
      const buffer = this.buffers.get(file);
      this.#unchecked.delete(file);
      if (buffer) {
        this.#taken.set(file, buffer);
        this.#overlay.set(file, buffer.text);
        this.#unchecked.add(file);
      } else for (const map of [this.#taken, this.#overlay]) map.delete(file);
    }
    // A module of the config runs only once it is saved.
    this.#change(files.filter((file) => !this.live.isConfig(file) || !/\.m?[jt]s$/.test(file)));
  }

  #change(files: string[]): void {
    if (files.length === 0) return;
    for (const file of files) this.#untold.add(file);
    for (const other of this.#others.values()) other.pause();
    this.live.change(files);
  }

  async #checkEdited(pause: () => Promise<void> | undefined): Promise<void> {
    const session = await this.live.current();
    this.#session = session;
    for (const file of [...this.#unchecked].reverse()) {
      if (session && !this.live.isConfig(file)) {
        for (const key of session.sources.keysIn(file)) {
          await pause();
          session.sources.validate(key);
        }
        await pause();
        this.#publisher.one(file, ownDiagnostics(session, file));
      }
      this.#unchecked.delete(file);
    }
    this.preview.refresh();
  }

  #checkOtherTargets(): void {
    const targets = this.options.target === undefined ? (this.#session?.ctx.config.targets.slice(1) ?? []) : [];
    for (const [name, other] of this.#others) {
      if (targets.some((target) => target.name === name)) continue;
      this.#others.delete(name);
      void other.close();
      this.#publish();
    }
    for (const { name } of targets) {
      const other = this.#others.getOrInsertComputed(name, () => this.#liveGuide(name));
      other.listener ??= { onReady: async () => {}, onDiagnostics: () => {}, onDone: () => this.#publish() };
      other.change([...this.#untold]);
    }
    this.#untold.clear();
  }

  /** Until the run `isWhole`, what it knows of pages is from the one before. */
  #publish(isWhole = true): void {
    const signature = ({ code, file, message, path }: Diagnostic): string =>
      JSON.stringify([code, file, message, path]);
    const { diagnostics } = this.live;
    const known = new Set(diagnostics.map(signature));
    const more = [...this.#others].flatMap(([target, other]) =>
      other.diagnostics
        .filter((one) => !known.has(signature(one)) && known.add(signature(one)))
        .map((one) => ({ ...one, target })),
    );
    const session = this.#session;
    const isPage = (open: string): boolean => /\.(md|xml|html)$/.test(open) && !session?.sources.loaderOf(open);
    const file = session?.ctx.config.file;
    const all = [...diagnostics, ...more].map((one) => (one.file ? one : { ...one, file }));
    this.#publisher.all(
      all,
      (open) => (session ? ownDiagnostics(session, open) : []),
      isWhole ? [] : [...this.#taken.keys()].filter(isPage),
    );
    this.preview.showErrors();
  }
}
