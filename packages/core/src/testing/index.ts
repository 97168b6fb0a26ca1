import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { loadPackages, type PackageSet, releaseOf } from "@fcc/fhir";
import { Project } from "../build/project.ts";
import type { Flags, Target, UserConfig } from "../contract/config.ts";
import type { ConfigKeys } from "../contract/config-keys.ts";
import type { Context } from "../contract/context.ts";
import type { Diagnostic } from "../contract/diagnostic.ts";
import type { Loader } from "../contract/loader.ts";
import type { Plugin } from "../contract/plugin.ts";

/** By root-relative path. Text and bytes are written as they are, anything else as JSON, and `null` deletes. */
export type TestFiles = Record<string, unknown>;

export interface TestGuideOptions {
  files?: TestFiles;
  plugins?: Plugin[];
  loaders?: Loader[];
  /** Default: `4.0.1`. */
  fhir?: string;
  flags?: Flags;
  /** Laid over a config with the id `org.example.test` and the canonical `http://example.org/fhir`. */
  config?: Partial<UserConfig>;
  /** Default: true. */
  offline?: boolean;
  packageCache?: string;
  /** Whether to keep results on disk, for `restart`. */
  cache?: boolean;
}

export interface TestGuide extends AsyncDisposable {
  readonly root: string;
  readonly out: string;
  readonly ctx: Context;
  check(): Promise<Diagnostic[]>;
  build(): Promise<Diagnostic[]>;
  /** The text of a built file, by its path under `out`. */
  output(path: string): string;
  edit(files: TestFiles): Promise<void>;
  /** Goes on as a new process would: with only the cache on disk, and after changing these files. */
  restart(files?: TestFiles): Promise<void>;
  /** The arguments for which a task has run since the last edit or restart, sorted. */
  recomputed(task: string): string[];
  close(): void;
}

/** A test may set the built-in plugins' keys without those plugins. */
const configKeys: ConfigKeys = { fsh: { shape: "object", default: {} }, theme: { shape: "object" } };

/** Guides without dependencies of their own share one set, and so the definitions that it has parsed. */
const sharedPackages = new Map<string, Promise<PackageSet>>();

/** A guide in a temporary folder. FHIR packages come from the working directory's `node_modules`, or the package cache. */
export async function testGuide(options: TestGuideOptions = {}): Promise<TestGuide> {
  const { fhir = "4.0.1", offline = true, packageCache, cache } = options;
  const root = realpathSync(mkdtempSync(join(tmpdir(), "fcc-test-")));
  const value = {
    id: "org.example.test",
    canonical: "http://example.org/fhir",
    targets: [{ name: releaseOf(fhir), fhir, flags: options.flags }],
    ...options.config,
  };
  const defaults = { plugins: () => options.plugins ?? [], loaders: options.loaders ?? [], configKeys };
  let runs = new Map<string, Set<string>>();

  const write = (files: TestFiles = {}): void => {
    runs = new Map();
    for (const [file, content] of Object.entries(files)) {
      const path = join(root, file);
      mkdirSync(dirname(path), { recursive: true });
      if (content === null) rmSync(path, { force: true, recursive: true });
      else
        writeFileSync(
          path,
          typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content, null, 2),
        );
    }
  };
  const packagesOf = ({ release, deps, fhir: fhirVersion }: Target): Promise<PackageSet> => {
    const dependencies = deps.map((dep) => ({
      ...dep,
      version: dep.version.replace(/^file:(?![\\/]|\w:)/, () => `file:${root}/`),
    }));
    const load = (): Promise<PackageSet> =>
      loadPackages({ root: process.cwd(), release, fhirVersion, dependencies, offline: true, packageCache });
    return deps.length > 0 || packageCache ? load() : sharedPackages.getOrInsertComputed(fhirVersion, load);
  };
  /** A template is found from the guide's root, and not from the working directory. */
  const withTemplate = async (packages: PackageSet, project: Project, target: Target): Promise<PackageSet> => {
    if (!project.config.template) return packages;
    const { template } = await project.packages(target);
    return new Proxy(packages, {
      get(all, key: keyof PackageSet) {
        const value = key === "template" ? template : all[key];
        return typeof value === "function" ? value.bind(all) : value;
      },
    });
  };
  const open = async () => {
    const project = await Project.open(
      { root, file: "test.config", value, reads: [], code: "", warnings: [], trusted: true },
      { defaults, offline, cache, packageCache },
    );
    const target = project.config.targets[0] as Target;
    const opened = await project.session(target, await withTemplate(await packagesOf(target), project, target));
    opened.onComputation((name, argument) => runs.getOrInsert(name, new Set()).add(argument));
    await opened.start();
    return opened;
  };

  write(options.files);
  let session = await open();
  const close = (): void => {
    session.close();
    rmSync(root, { recursive: true, force: true });
  };
  return {
    root,
    out: session.target.out,
    get ctx() {
      return session.ctx;
    },
    check: () => session.check(),
    build: () => session.build(),
    output: (path) => readFileSync(join(session.target.out, path), "utf8"),
    async edit(files) {
      write(files);
      await session.update(Object.keys(files));
      await session.start();
    },
    async restart(files) {
      session.saveCache();
      session.close();
      write(files);
      session = await open();
    },
    recomputed: (task) => [...(runs.get(task) ?? [])].sort(),
    close,
    [Symbol.asyncDispose]: async () => close(),
  };
}
