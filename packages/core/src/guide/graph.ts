import { isObject, type Resource, splitCanonical, type Visit, walkResource } from "@fcc/fhir";
import type { Edge, EdgeKind } from "../contract/context.ts";
import type { Guide } from "./guide.ts";

/** The edges between the guide's resources, and out to the definitions and packages that they use. */
export class Graph {
  readonly edgesFrom: (key: string) => readonly Edge[];
  readonly edgesTo: (keyOrUrl: string) => readonly Edge[];

  constructor(private readonly guide: Guide) {
    const { directory, passes, engine } = guide;
    this.edgesFrom = guide.remember("core:edges-from", (key) => {
      // The ImplementationGuide lists everything, which says nothing about what needs what.
      const resource = key.startsWith("ImplementationGuide/") ? undefined : passes.transformed(key);
      return resource ? this.#edgesOf(resource, key) : [];
    });
    const byTarget = engine.query({
      name: "core:edges",
      transient: true,
      run: () =>
        Map.groupBy(
          directory.entries().flatMap(({ key }) => this.edgesFrom(key)),
          (edge) => edge.to,
        ),
    });
    this.edgesTo = guide.remember("core:edges-to", (to) => byTarget().get(directory.own(to)?.key ?? to) ?? []);
  }

  packageEdges(): Edge[] {
    const { config, packages } = this.guide;
    const idOf = ({ name, version }: { name: string; version: string }): string => `${name}#${version}`;
    const direct = [...packages.all, ...packages.missing].filter(({ role }) => role !== "transitive");
    return [
      ...direct.map((item): Edge => ({ from: `${config.id}#${config.version}`, to: idOf(item), kind: "package" })),
      ...packages.all.flatMap((item) => item.dependsOn.map((to): Edge => ({ from: idOf(item), to, kind: "package" }))),
    ];
  }

  #edgesOf(resource: Resource, from: string): Edge[] {
    const { directory, ctx } = this.guide;
    const edges = new Map<string, Edge>();
    const add = (to: string | undefined, kind: EdgeKind, path?: string): void => {
      if (to && to !== from) edges.getOrInsert(`${kind} ${to}`, { from, to, kind, path });
    };
    const canonical = (written: string): string | undefined => {
      if (written.startsWith("#")) return undefined;
      const { url, version } = splitCanonical(written);
      // A version that nothing has still means the guide's own: CQL numbers a library apart from its Library.
      const isOwn = version && !ctx.packages.find(written);
      return (directory.own(written) ?? (isOwn ? directory.own(url) : undefined))?.key ?? url;
    };

    walkResource(resource, ctx.types, (at) => {
      const { value, path, property } = at;
      if (property.name === "snapshot") return false;
      if (property.type === "Reference" && isObject(value)) add(this.#referenced(value.reference), "reference", path);
      if (typeof value !== "string") return;
      const kind = kindOf(at);
      if (kind) add(canonical(value), kind, path);
      // An extension's `url` and a coding's `system` are plain URIs, but name the guide's definitions all the same.
      else if (property.type === "uri" && path !== `${resource.resourceType}.url`)
        add(directory.own(value)?.key, "reference", path);
    });
    const declared = directory.registered(from)?.entry.exampleOf;
    if (declared) add(canonical(declared), "profile");
    return [...edges.values()];
  }

  #referenced(reference: unknown): string | undefined {
    if (typeof reference !== "string") return undefined;
    const { directory, config } = this.guide;
    const local = reference.startsWith(`${config.canonical}/`)
      ? reference.slice(config.canonical.length + 1)
      : reference;
    return (directory.registered(local.replace(/\/_history\/.*/, ""))?.entry ?? directory.own(reference))?.key;
  }
}

function kindOf({ property }: Visit): EdgeKind | undefined {
  const { path } = property.element;
  if (path === "ValueSet.compose.include.system") return "code-system";
  if (property.type !== "canonical") return undefined;
  if (path === "Meta.profile") return "profile";
  return /\.binding(\.additional)?\.valueSet$/.test(path) ? "binding" : "reference";
}
