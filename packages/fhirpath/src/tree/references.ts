import { type FhirRelease, isAbsolute, splitCanonical, typeUrl } from "@fcc/fhir";
import { type Node, perNode } from "./node.ts";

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

/** The entries that a reference means (Bundle, "Resolving references in Bundles"). */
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

function findInBundle(entry: Node, reference: string, release: FhirRelease): Node | undefined {
  const bundle = entry.parent as Node;
  const fullUrl = entry.text("fullUrl");
  const [found] = findEntries(bundle, fullUrl, reference);
  if (found || release === "r5" || !fullUrl?.startsWith("urn:") || isAbsolute(reference)) return found?.one("resource");
  // Before R5, HL7's validator lets `Type/id` in an entry known by a URN mean the URN that ends in that id.
  const urn = fullUrl.slice(0, fullUrl.lastIndexOf(":") + 1) + reference.split("/")[1];
  return entriesByUrl(bundle).get(urn)?.[0]?.one("resource");
}

const parameterResources = perNode((parameters) => {
  const found = new Map<string | undefined, Node>();
  for (const parameter of parameters.all("parameter").flatMap((node) => [node, ...node.nested("part")])) {
    const resource = parameter.one("resource");
    if (!resource) continue;
    found.set(`${resource.type}/${resource.text("id")}`, resource);
    found.set(parameter.extensionValue(typeUrl("parameters-fullUrl"))?.text(), resource);
    for (const entry of resource.type === "Bundle" ? resource.all("entry") : []) {
      const bundled = entry.one("resource");
      if (bundled) found.set(entry.text("fullUrl"), bundled);
    }
  }
  return found;
});

/** What a literal reference points to in the same tree: a contained resource, or one in a Bundle or Parameters. */
export function findReference(from: Node, reference: string, release: FhirRelease): Node | undefined {
  if (reference.startsWith("#")) return findContained(from, reference);
  for (let outer: Node | undefined = from; outer; outer = outer.parent) {
    let node: Node | undefined;
    if (outer.name === "entry" && outer.parent?.type === "Bundle") node = findInBundle(outer, reference, release);
    else if (outer.type === "Parameters") node = parameterResources(outer).get(reference);
    else if (outer.type === "Bundle" && !entryOf(from))
      node = findEntries(outer, undefined, reference)[0]?.one("resource");
    if (node) return node;
  }
  return undefined;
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
