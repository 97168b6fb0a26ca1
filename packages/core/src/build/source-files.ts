import type { Diagnostic } from "../contract/diagnostic.ts";
import type { Loader } from "../contract/loader.ts";
import { Frame } from "../engine/engine.ts";
import type { Guide } from "../guide/guide.ts";
import type { Bundle } from "./bundle.ts";

/** The guide's sources, one at a time. Nothing that is asked here becomes a part of the run under way. */
export class SourceFiles {
  constructor(
    private readonly guide: Guide,
    private readonly bundle: Bundle,
  ) {}

  all(): string[] {
    return this.#untracked(() =>
      [...this.guide.loaders.keys()].flatMap((name) => this.guide.directory.sourceFiles(name)),
    );
  }

  loaderOf(file: string): Loader | undefined {
    const { loaders, directory } = this.guide;
    return this.#untracked(() => loaders.values().find(({ name }) => directory.sourceFiles(name).includes(file)));
  }

  /** The resources that a file declares, negative examples included. */
  keysIn(file: string): string[] {
    const { findings, directory } = this.guide;
    return this.#untracked(() => findings.keys().filter((key) => directory.registered(key)?.declaration.file === file));
  }

  validate(key: string): void {
    this.#untracked(() => this.#touch(key));
  }

  /** What can be found in a file by validating only its own resources, and making only the `output` of it. */
  diagnosticsIn(file: string, output?: string): Diagnostic[] {
    const { engine, findings, driver, ctx } = this.guide;
    const [loader, keys] = [this.loaderOf(file), this.keysIn(file)];
    return this.#untracked(() => {
      // The declarations hold the faults of what could not be declared.
      findings.keys();
      for (const key of keys) this.#touch(key);
      for (const made of output ? this.bundle.singleFiles() : [])
        if (made.file.path === output) this.bundle.render(made.plugin, made.file);
      if (loader) driver.call(loader.name, "check", undefined, () => loader.check?.(ctx, file));
      const isOwn = (report: Diagnostic): boolean =>
        report.file ? report.file === file : keys.includes(`${report.resource}`);
      return findings.present(engine.reportsUnder(engine.frame).filter(isOwn)).filter((found) => found.file === file);
    });
  }

  #touch(key: string): void {
    const { engine } = this.guide;
    engine.touch(engine.node(engine.table("guide:validate"), key));
  }

  #untracked<Value>(work: () => Value): Value {
    return this.guide.engine.within(new Frame(), work);
  }
}
