import { type CanonicalResource, splitCanonical } from "@fcc/fhir";
import { type Node, perNode } from "./node.ts";
import type { Run } from "./run.ts";
import { coreUrl, isAbsolute, splitRestful } from "./urls.ts";

export interface Target {
  where: "contained" | "bundled" | "guide";
  type: string;
  /** `Type/id`, for a resource of the guide. */
  key?: string;
  /** Reads a resource of the guide only when asked. */
  node(): Node | undefined;
}

const here = (where: Target["where"], node: Node): Target => ({ where, type: node.type, node: () => node });

const containedById = perNode((resource) => new Map(resource.all("contained").map((node) => [node.text("id"), node])));

/** `#id`, or `#` for the container. */
export function findContained(from: Node, reference: string): Node | undefined {
  const container = from.rootResource;
  if (reference !== "#") return containedById(container).get(reference.slice(1));
  return container === from.resource ? undefined : container;
}

const entriesByUrl = perNode((bundle) => Map.groupBy(bundle.all("entry"), (entry) => entry.text("fullUrl")));

/** The entries of a Bundle by the `Type/id` of their resources. */
export const entriesByKey = perNode((bundle) =>
  Map.groupBy(bundle.all("entry"), (entry) => `${entry.one("resource")?.type}/${entry.one("resource")?.text("id")}`),
);

/** The nearest Bundle entry that a node is in. */
export function entryOf(node: Node | undefined): Node | undefined {
  return !node || (node.name === "entry" && node.parent?.type === "Bundle") ? node : entryOf(node.parent);
}

/** The entries that a reference means, by the specification's rules for resolving references in a Bundle. */
export function findEntries(bundle: Node, fullUrl: string | undefined, reference: string): readonly Node[] {
  const [address = "", version] = (reference.split("#", 1)[0] as string).split("/_history/");
  let found = entriesByUrl(bundle).get(address);
  if (!found && !isAbsolute(address)) {
    const base = fullUrl === undefined ? undefined : /^(.*\/)?[A-Z][A-Za-z]+\/[^/]+$/.exec(fullUrl);
    if (base) found = entriesByUrl(bundle).get((base[1] ?? "") + address);
    else if (/^(transaction|batch)/.test(bundle.text("type") ?? "")) found = entriesByKey(bundle).get(address);
  }
  if (!found || version === undefined) return found ?? [];
  return found.filter((entry) => (entry.at("resource", "meta", "versionId")[0]?.text() ?? version) === version);
}

function findInBundle(entry: Node, reference: string, run: Run): Node | undefined {
  const bundle = entry.parent as Node;
  const fullUrl = entry.text("fullUrl");
  const [found] = findEntries(bundle, fullUrl, reference);
  if (found || run.isR5 || !fullUrl?.startsWith("urn:") || isAbsolute(reference)) return found?.one("resource");
  // Before R5, `Type/id` in an entry known by a URN may mean the URN that ends in that id.
  const urn = fullUrl.slice(0, fullUrl.lastIndexOf(":") + 1) + reference.split("/")[1];
  return entriesByUrl(bundle).get(urn)?.[0]?.one("resource");
}

const parameterResources = perNode((parameters) => {
  const found = new Map<string | undefined, Node>();
  for (const parameter of parameters.all("parameter").flatMap((node) => [node, ...node.nested("part")])) {
    const resource = parameter.one("resource");
    if (!resource) continue;
    found.set(`${resource.type}/${resource.text("id")}`, resource);
    found.set(parameter.extensionValue(`${coreUrl}parameters-fullUrl`)?.text(), resource);
    for (const entry of resource.type === "Bundle" ? resource.all("entry") : []) {
      const bundled = entry.one("resource");
      if (bundled) found.set(entry.text("fullUrl"), bundled);
    }
  }
  return found;
});

/** What a literal reference points to: a contained resource, one in a Bundle or Parameters around it, or the guide's. */
export function resolveReference(from: Node, reference: string, run: Run): Target | undefined {
  if (reference.startsWith("#")) {
    const node = findContained(from, reference);
    return node && here("contained", node);
  }
  for (let outer: Node | undefined = from; outer; outer = outer.parent) {
    let node: Node | undefined;
    if (outer.name === "entry" && outer.parent?.type === "Bundle") node = findInBundle(outer, reference, run);
    else if (outer.type === "Parameters") node = parameterResources(outer).get(reference);
    else if (outer.type === "Bundle" && !entryOf(from))
      node = findEntries(outer, undefined, reference)[0]?.one("resource");
    if (node) return here("bundled", node);
  }
  const parts = splitRestful(reference);
  if (!parts || (parts.base !== "" && parts.base !== `${run.ctx.config.canonical}/`)) return undefined;
  const key = `${parts.type}/${parts.id}`;
  if (!run.ctx.entry(key)) return undefined;
  return { where: "guide", type: parts.type, key, node: () => run.tree(run.ctx.resource(key)) };
}

const definitionsByUrl = perNode((top) => {
  const nested = top.type === "Bundle" ? top.at("entry", "resource") : top.at("parameter", "resource");
  const resources = [top, ...nested].flatMap((resource) => [resource, ...resource.all("contained")]);
  return Map.groupBy(resources, (resource) => resource.text("url"));
});

/** The resource with a canonical URL, or `#id`, in the same file as a node. */
export function findLocalCanonical(from: Node, canonical: string): Node | undefined {
  if (canonical.startsWith("#")) return findContained(from, canonical);
  const { url, version } = splitCanonical(canonical);
  const candidates = definitionsByUrl(from.top).get(url);
  return candidates?.find((node) => !version || node.text("version") === version);
}

/** The resource of a type that a canonical means: in the same file, the guide or a dependency. */
export function resolveCanonical(from: Node, canonical: string, type: string, run: Run): CanonicalResource | undefined {
  const local = findLocalCanonical(from, canonical);
  if (local?.type === type) return local.value as CanonicalResource;
  return canonical.startsWith("#") ? undefined : run.ctx.resolve(canonical, type);
}

/** As `resolveCanonical`, but as a tree, which keeps its place if it is in the same file. */
export function resolveCanonicalNode(from: Node, canonical: string, type: string, run: Run): Node | undefined {
  const local = findLocalCanonical(from, canonical);
  return local?.type === type ? local : run.tree(resolveCanonical(from, canonical, type, run));
}

/** The resource type at a canonical URL in the guide or its dependencies, without reading the resource. */
export function typeAt(canonical: string, run: Run, preferred?: string): string | undefined {
  const found = (preferred && run.ctx.lookup(canonical, preferred)) || run.ctx.lookup(canonical);
  return (found?.guide ?? found?.dependency)?.resourceType;
}

/** The resource type that a reference's own text tells, as in `Patient/1` and `Patient?name=x`. */
export function impliedType(reference: string | undefined, run: Run): string | undefined {
  if (reference === undefined) return undefined;
  const type = splitRestful(reference)?.type ?? /^([A-Z][A-Za-z]+)\?/.exec(reference)?.[1];
  return type !== undefined && run.ctx.types.isResourceType(type) ? type : undefined;
}
