import type { PackageSet } from "@fcc/fhir";
import type { Boundary } from "../boundary.ts";
import type { Profiler } from "../build/profiler.ts";
import type { Store } from "../build/store.ts";
import type { ResolvedConfig, Target } from "../contract/config.ts";
import type { Context } from "../contract/context.ts";
import type { Place, Problem } from "../contract/diagnostic.ts";
import type { EmittedFile, JoinedFile } from "../contract/emitted-file.ts";
import { setLabelTranslator } from "../contract/label.ts";
import type { Loader } from "../contract/loader.ts";
import type { Task } from "../contract/task.ts";
import { Findings } from "../diagnostics/findings.ts";
import { hashOf } from "../engine/encoding.ts";
import { Engine } from "../engine/engine.ts";
import type { Node, Table } from "../engine/node.ts";
import { createContext } from "./context.ts";
import { Directory, type Emitted } from "./directory.ts";
import { Driver } from "./driver.ts";
import { Files } from "./files.ts";
import { Graph } from "./graph.ts";
import { outputsIn } from "./output-manifest.ts";
import { Passes } from "./passes.ts";

export interface Emission {
  plugin: string;
  file: EmittedFile<unknown> | JoinedFile;
}

/** One target's computations, and the context through which plugins reach them. */
export class Guide {
  readonly engine = new Engine();
  readonly driver: Driver;
  readonly files: Files;
  readonly directory: Directory;
  readonly passes: Passes;
  readonly graph: Graph;
  readonly findings: Findings;
  readonly ctx: Context;
  /** Absent when the build keeps nothing on disk. */
  store: Store | undefined;
  /** The plugins and loaders that are part of fcc. Their code reads differently when compiled, so only names count. */
  builtIn: ReadonlySet<string> = new Set();
  /** Set while `buildStart` runs. */
  emittedResources: Emitted[] | undefined;
  /** Set while `generateBundle` or a command runs. */
  emittedFiles: Map<string, Emission> | undefined;

  readonly #tables = new WeakMap<Task<unknown>, Table>();
  /** Each computation has a frame of its own, so a label never takes the language of whoever asked first. */
  readonly #label = (text: string): string => this.engine.frame.translateText?.(text, "label") ?? text;
  #namesakes = 0;

  constructor(
    readonly config: ResolvedConfig,
    readonly target: Target,
    readonly packages: PackageSet,
    readonly loaders: Map<string, Loader>,
    readonly boundary: Boundary,
    readonly profiler: Profiler | undefined,
    readonly loadPackages: (target: Target) => Promise<PackageSet>,
  ) {
    this.driver = new Driver(this.engine, config.plugins, profiler);
    this.files = new Files(
      this.engine,
      config.root,
      boundary,
      (dir) => outputsIn(config, dir),
      config.checks === "publisher",
    );
    this.directory = new Directory(this);
    this.passes = new Passes(this);
    this.graph = new Graph(this);
    this.findings = new Findings(this);
    this.ctx = createContext(this);
  }

  async openPackage(name: string, version: string): Promise<Context> {
    const { readPackage } = await import("./opened-package.ts");
    const { config, target, packages, resources } = await readPackage(this, name, version);
    const opened = new Guide(config, target, packages, new Map(), this.boundary, undefined, this.loadPackages);
    opened.directory.setEmitted(resources);
    return opened.ctx;
  }

  remember<Value>(name: string, run: (argument: string) => Value): (argument?: string) => Value {
    return this.engine.query({ name, run });
  }

  nodeOf(task: Task<unknown>, argument = ""): Node {
    return this.engine.node(this.#tables.get(task) ?? this.#define(task), argument);
  }

  /** Tasks that share a name never share results. Their code tells them apart, or else the order of their first use. */
  #define(task: Task<unknown>): Table {
    const { engine } = this;
    const { name, transient, bulky, fingerprint, volatile: input } = task;
    const isBuiltIn = this.builtIn.has(name.slice(0, name.indexOf(":")));
    const first = engine.table(isBuiltIn ? name : `${name} ${hashOf(String(task.run))}`);
    const table = engine.define(
      { name, transient, bulky, fingerprint, input, checksResult: true, run: (given) => this.#run(task, given) },
      first.computation ? `${first.name} ${++this.#namesakes}` : first.name,
    );
    if (table !== first) first.ambiguous = table.ambiguous = true;
    this.#tables.set(task, table);
    return table;
  }

  #run(task: Task<unknown>, argument: string): unknown {
    setLabelTranslator(this.#label);
    this.engine.frame.translateText = this.ctx.translateText;
    return task.run(this.ctx, argument);
  }

  report(problem: Problem, place?: Place): void {
    const { frame } = this.engine;
    frame.reports.push({ ...problem, ...place, resource: place?.resource ?? frame.subject });
  }
}
