import { type CanonicalResource, compareVersions, type PackageEntry, type Resource, splitCanonical } from "@fcc/fhir";
import type { Found, GuideEntry } from "../contract/context.ts";
import type { SourceLocation } from "../contract/diagnostic.ts";
import type { Declaration, Loaded, Loader } from "../contract/loader.ts";
import type { Frame } from "../engine/engine.ts";
import { problems } from "../problems.ts";
import type { Guide } from "./guide.ts";
import { buildRegister, type Declared, findInPackages, type Register, type Registered } from "./register.ts";
import { type Assignment, assignFiles } from "./sources.ts";
import { Supplied } from "./supplied.ts";

export interface Emitted {
  resource: Resource;
  example?: boolean;
}

/**
 * Finds the guide's resources and has their loaders make them. Each question is a computation of its own over the
 * register, so adding a resource disturbs only those who asked for it.
 */
export class Directory {
  readonly registered: (key: string) => Registered | undefined;
  readonly entries: (resourceType?: string) => readonly GuideEntry[];
  /** The entries before any plugin has emitted one. */
  readonly sourceEntries: (resourceType?: string) => readonly GuideEntry[];
  readonly negatives: () => readonly string[];
  readonly sourceFiles: (loader: string) => readonly string[];
  readonly load: (key: string) => Loaded | undefined;
  /** Reports what is wrong with the declarations as a whole. */
  readonly check: () => void;

  readonly #atUrl: (url: string) => readonly GuideEntry[] | undefined;
  readonly #named: (name: string) => readonly GuideEntry[] | undefined;
  readonly #locate: (pathAndKey: string) => SourceLocation | undefined;
  readonly #supplied: Supplied;
  #registerFrame: Frame | undefined;
  #emitted: readonly Emitted[] = [];

  constructor(private readonly guide: Guide) {
    const { engine, config, loaders, driver } = guide;
    this.#supplied = new Supplied(guide);
    const assignment = guide.remember("core:assignment", (): Assignment => assignFiles(config, loaders, guide.files));
    this.sourceFiles = guide.remember("core:source-files", (name) => assignment().files[name] ?? []);
    const pluginLoaders = config.plugins.flatMap((plugin) => plugin.loaders ?? []).map(({ name }) => name);
    const active = (): Loader[] =>
      [...loaders.values()].filter(({ name }) => pluginLoaders.includes(name) || this.sourceFiles(name).length > 0);
    const declare = guide.remember(
      "core:declare",
      (name) => driver.call(name, "declare", undefined, () => loaders.get(name)?.declare(guide.ctx)) ?? [],
    );
    const declared = (): Declared[] =>
      active().flatMap(({ name }) => declare(name).map((declaration) => ({ declaration, loader: name })));

    const emitted = engine.query({ name: "core:emitted", input: true, run: () => this.#emitted });
    const register = engine.query({
      name: "core:register",
      transient: true,
      run: (scope): Register => {
        const added =
          scope === "sources" ? [] : emitted().map((item, at) => ({ declaration: declarationOf(item, at) }));
        return buildRegister([...declared(), ...added], config, (name) => this.#profileOutside(name));
      },
    });
    const list = (from: Register, resourceType: string): GuideEntry[] =>
      [...from.byKey.values()]
        .filter(
          ({ entry, declaration }) =>
            declaration.expectedCode === undefined && (!resourceType || entry.resourceType === resourceType),
        )
        .map(({ entry }) => entry);
    this.entries = guide.remember("core:entries", (resourceType) => list(register(), resourceType));
    this.sourceEntries = guide.remember("core:source-entries", (resourceType) =>
      list(register("sources"), resourceType),
    );
    this.negatives = guide.remember("core:negatives", () =>
      [...register().byKey].filter(([, { declaration }]) => declaration.expectedCode !== undefined).map(([key]) => key),
    );
    this.registered = guide.remember("core:registered", (key) => register().byKey.get(key));
    this.#atUrl = guide.remember("core:at-url", (url) => register().byUrl.get(url));
    this.#named = guide.remember("core:named", (name) => register().byName.get(name));

    this.load = guide.remember("guide:load", (key) => {
      const found = this.registered(key);
      if (!found) return undefined;
      return found.loader
        ? this.#load(found, key)
        : { resource: (emitted()[Number(found.declaration.handle)] as Emitted).resource };
    });
    this.#locate = guide.remember("core:locate", (pathAndKey) => {
      const [path = "", ...key] = pathAndKey.split("\n");
      const found = this.registered(key.join("\n"));
      return found && this.#place(found, path);
    });
    const checkLoader = guide.remember("core:check-loader", (name) => {
      driver.call(name, "check", undefined, () => loaders.get(name)?.check?.(guide.ctx));
    });
    this.check = guide.remember("core:check-directory", () => {
      for (const dir of assignment().empty) guide.report(problems["source-missing"](dir), { file: config.file });
      this.#checkRegister(register());
      for (const { name } of active()) checkLoader(name);
    });
  }

  setEmitted(emitted: readonly Emitted[]): void {
    this.#emitted = emitted;
    this.guide.engine.invalidate("core:emitted");
  }

  locate(key: string, path = ""): SourceLocation | undefined {
    return this.#locate(`${path.replaceAll("\n", " ")}\n${key}`);
  }

  /** The guide's own resource for `url` or `url|version`. */
  own(canonical: string, resourceType?: string): GuideEntry | undefined {
    if (this.#registerFrame === this.guide.engine.frame) return undefined;
    const { url, version } = splitCanonical(canonical);
    return this.#choose(this.#atUrl(url), resourceType, version);
  }

  lookup(canonical: string, resourceType?: string): Found | undefined {
    const guide = this.own(canonical, resourceType);
    if (guide) return { guide };
    const dependency =
      this.#supplied.find(canonical, resourceType) ?? this.guide.packages.find(canonical, resourceType);
    return dependency && { dependency };
  }

  find(name: string, resourceType?: string): Found | undefined {
    if (name.includes(":")) return this.lookup(name, resourceType);
    const { url: bare, version } = splitCanonical(name);
    const guide = this.#choose(this.#named(bare), resourceType, version);
    if (guide) return { guide };
    const dependency = findInPackages(this.guide.packages, name, resourceType);
    return dependency && { dependency };
  }

  /** For the register. A plugin that is asked now cannot yet be told of the guide's own resources. */
  #profileOutside(name: string): PackageEntry | undefined {
    const found = findInPackages(this.guide.packages, name, "StructureDefinition");
    if (found || !name.includes(":")) return found;
    this.#registerFrame = this.guide.engine.frame;
    try {
      return this.#supplied.find(name, "StructureDefinition");
    } finally {
      this.#registerFrame = undefined;
    }
  }

  #choose(entries: readonly GuideEntry[] | undefined, resourceType?: string, version?: string): GuideEntry | undefined {
    if (!entries) return undefined;
    const guideVersion = this.guide.config.version;
    const versionOf = (entry: GuideEntry): string => entry.version ?? guideVersion;
    const typed = entries
      .filter((entry) => !resourceType || entry.resourceType === resourceType)
      .sort((a, b) => Number(!a.url) - Number(!b.url) || compareVersions(versionOf(b), versionOf(a)));
    if (version === undefined) return typed[0];
    const stem = `${version.replace(/(\.[x*])+$/, "")}.`;
    return (
      typed.find((entry) => versionOf(entry) === version) ??
      typed.find((entry) => versionOf(entry).startsWith(stem)) ??
      // Stamping gives a resource the guide's version.
      (version === guideVersion ? typed[0] : undefined)
    );
  }

  #load({ declaration, loader = "" }: Declared, key: string | undefined): Loaded | undefined {
    const { driver, loaders, ctx } = this.guide;
    return driver.call(loader, "load", key, () => loaders.get(loader)?.load(declaration, ctx));
  }

  #place({ declaration, loader }: Declared, path = ""): SourceLocation | undefined {
    const { driver, loaders, ctx, config } = this.guide;
    if (!loader) return config.file ? { file: config.file } : undefined;
    return (
      driver.call(loader, "locate", undefined, () => loaders.get(loader)?.locate?.(declaration, path, ctx)) ?? {
        file: declaration.file,
      }
    );
  }

  #checkRegister({ clashes, untyped }: Register): void {
    for (const { what, first, second } of clashes) {
      const other = this.#place(first);
      const where = other ? `${other.file}${other.line ? `:${other.line}` : ""}` : "a plugin";
      const givesWay = what === second.entry.key && second.declaration.overridable && !first.declaration.overridable;
      const problem = givesWay
        ? problems.overridden({ key: what, winner: where })
        : problems.duplicate({ what, first: where });
      this.guide.report(problem, { ...this.#place(second), resource: second.entry.key, related: other && [other] });
    }
    for (const item of untyped) {
      const { id, instanceOf = "" } = item.declaration;
      // A loader that cannot make it has said why.
      if (!this.#load(item, undefined)) continue;
      this.guide.report(problems["unknown-type"]({ id, instanceOf }), { ...this.#place(item), unresolved: instanceOf });
    }
  }
}

function declarationOf({ resource, example }: Emitted, at: number): Declaration {
  const { resourceType, id = "", url, version, name, baseDefinition } = resource as CanonicalResource;
  const text = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
  return {
    handle: String(at),
    file: "",
    resourceType,
    id,
    url: text(url),
    version: text(version),
    name: text(name),
    parent: text(baseDefinition),
    example,
  };
}
