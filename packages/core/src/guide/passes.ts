import { type Resource, type StructureDefinition, typeUrl } from "@fcc/fhir";
import type { GuideEntry, Subject } from "../contract/context.ts";
import type { Diagnostic } from "../contract/diagnostic.ts";
import { problems } from "../problems.ts";
import type { Guide } from "./guide.ts";
import { listing } from "./register.ts";

/** The steps from a loaded resource to a published and validated one, each remembered for each resource. */
export class Passes {
  readonly transformed: (key: string) => Resource | undefined;
  readonly snapshotted: (key: string) => StructureDefinition | undefined;
  readonly resource: (key: string) => Resource | undefined;
  readonly describe: (key: string) => { title: string; description?: string };
  /** Reports what validation finds in a resource, and also returns it. */
  readonly validated: (key: string) => readonly Diagnostic[];

  readonly #dependencySnapshot: (canonical: string) => StructureDefinition | undefined;
  readonly #globalProfiles: () => { type: string; profile: string }[];

  constructor(private readonly guide: Guide) {
    const { directory, driver, engine, config } = guide;
    const entryOf = (key: string): GuideEntry => directory.registered(key)?.entry as GuideEntry;

    this.transformed = guide.remember("guide:transform", (key) => {
      const source = directory.load(key)?.resource;
      if (!source) return undefined;
      return driver.chain("transform", key, source, [guide.ctx, entryOf(key)], (answer) =>
        keepsIdentity(source, answer),
      );
    });
    this.snapshotted = guide.remember("guide:snapshot", (key) => {
      const definition = this.transformed(key) as StructureDefinition | undefined;
      return definition && this.#withSnapshot(definition, key);
    });
    this.#dependencySnapshot = guide.remember("guide:dependency-snapshot", (canonical) => {
      let definition = this.resolve(canonical, "StructureDefinition") as StructureDefinition;
      engine.capture(() => {
        definition = this.#withSnapshot(definition, undefined);
      });
      return definition;
    });
    this.resource = guide.remember("guide:resource", (key) => {
      const resource = key.startsWith("StructureDefinition/") ? this.snapshotted(key) : this.transformed(key);
      return resource && (driver.first("narrative", key, resource, guide.ctx, entryOf(key)) ?? resource);
    });
    this.describe = guide.remember("core:describe", (key) => {
      const loaded = directory.load(key);
      const entry = directory.registered(key)?.entry;
      const listed = entry && listing(config, entry);
      // In an instance, `title`, `name` and `description` are data, not the artifact's label.
      const own = entry?.url ? this.#labelled(key, entry) : undefined;
      return {
        title: firstText(listed?.name, loaded?.title, own?.title, own?.name, entry?.id) ?? key,
        description: firstText(listed?.description, loaded?.description, own?.description),
      };
    });
    this.#globalProfiles = guide.remember("core:global-profiles", () => {
      const authored = directory.load(`ImplementationGuide/${config.guide.id}`)?.resource.global;
      const all = [config.guide.global, authored].flatMap((list) => (Array.isArray(list) ? list : []));
      return all.filter((item) => typeof item?.profile === "string");
    });
    this.validated = guide.remember("guide:validate", (key) => {
      const reports = this.#validateOwn(key);
      for (const report of reports) engine.frame.reports.push(report);
      return reports;
    });
  }

  resolve(canonical: string, resourceType?: string): Resource | undefined {
    const { guide, dependency } = this.guide.directory.lookup(canonical, resourceType) ?? {};
    return guide ? this.transformed(guide.key) : dependency?.package.read(dependency);
  }

  structure(canonicalOrType: string): StructureDefinition | undefined {
    const canonical = typeUrl(canonicalOrType);
    const own = this.guide.directory.own(canonical, "StructureDefinition");
    if (own) return this.snapshotted(own.key);
    const definition = this.resolve(canonical, "StructureDefinition") as StructureDefinition | undefined;
    return !definition || definition.snapshot?.element?.length ? definition : this.#dependencySnapshot(canonical);
  }

  validate(subject: Subject): Diagnostic[] {
    const { engine, driver, ctx } = this.guide;
    const global = this.#globalProfiles().filter(({ type }) => type === subject.resource.resourceType);
    const names = [...subject.profiles, ...global.map(({ profile }) => profile)];
    const profiles = [...new Set(names.map((name) => this.#profileUrl(name)))];
    return engine.capture(() => driver.each("validate", subject.entry?.key, { ...subject, profiles }, ctx));
  }

  /** A config may name a profile by its name or id. */
  #profileUrl(name: string): string {
    const found = name.includes(":") ? undefined : this.guide.directory.find(name, "StructureDefinition");
    return (found?.guide ?? found?.dependency)?.url ?? name;
  }

  /** The ImplementationGuide's `transform` describes the other resources, so it cannot be waited for here. */
  #labelled(key: string, entry: GuideEntry): Resource | undefined {
    return entry.resourceType === "ImplementationGuide"
      ? this.guide.directory.load(key)?.resource
      : this.transformed(key);
  }

  #withSnapshot(definition: StructureDefinition, key: string | undefined): StructureDefinition {
    const { driver, ctx } = this.guide;
    const before = driver.chain("beforeSnapshot", key, definition, [ctx]);
    const made = driver.first("snapshot", key, before, ctx) ?? before;
    return driver.chain("afterSnapshot", key, made, [ctx]);
  }

  #validateOwn(key: string): Diagnostic[] {
    const [resource, registered] = [this.resource(key), this.guide.directory.registered(key)];
    if (!resource || !registered) return [];
    const { entry, declaration } = registered;
    // An instance of a logical model is published inside a Binary, which is itself no instance of that model.
    const wrapped =
      resource.resourceType === "Binary" && entry.exampleOf && this.structure(entry.exampleOf)?.type !== "Binary";
    const others = listing(this.guide.config, entry)?.otherProfiles ?? [];
    const profiles = entry.exampleOf && !wrapped ? [entry.exampleOf, ...others] : [];
    const reports = this.validate({ resource, profiles, entry });
    const expected = declaration.expectedCode;
    if (expected === undefined) return reports;
    const errors = reports.filter(({ severity }) => severity === "error");
    if (errors.some(({ code, invariant }) => [code, code.split("/")[1], invariant].includes(expected))) return [];
    const found = [...new Set(errors.map(({ code, invariant }) => invariant ?? code))];
    return [{ ...problems["negative-passed"]({ expected, found }), resource: key }];
  }
}

function keepsIdentity(source: Resource, answer: Resource): void {
  if (answer.resourceType !== source.resourceType || answer.id !== source.id) {
    throw new Error("it must return the resource with the same resourceType and id, or nothing.");
  }
}

function firstText(...values: unknown[]): string | undefined {
  return values.find((value): value is string => typeof value === "string" && value !== "");
}
