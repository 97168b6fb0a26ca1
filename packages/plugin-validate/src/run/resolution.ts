import { type CanonicalResource, splitRestful } from "@fcc/fhir";
import { findLocalCanonical, findReference, type Node } from "@fcc/fhirpath";
import type { Run } from "./run.ts";

export interface Target {
  where: "contained" | "bundled" | "guide";
  type: string;
  /** `Type/id`, for a resource of the guide. */
  key?: string;
  /** Reads a resource of the guide only when asked. */
  node(): Node | undefined;
}

/** What a literal reference points to: a contained resource, one in a Bundle or Parameters around it, or the guide's. */
export function resolveReference(from: Node, reference: string, run: Run): Target | undefined {
  const node = findReference(from, reference, run.ctx.target.release);
  if (!node) return findInGuide(reference, run);
  return { where: reference.startsWith("#") ? "contained" : "bundled", type: node.type, node: () => node };
}

export function findInGuide(reference: string, run: Run): Target | undefined {
  const parts = splitRestful(reference);
  if (!parts || (parts.base !== "" && parts.base !== `${run.ctx.config.canonical}/`)) return undefined;
  const key = `${parts.type}/${parts.id}`;
  if (!run.ctx.entry(key)) return undefined;
  return { where: "guide", type: parts.type, key, node: () => run.tree(run.ctx.resource(key)) };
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

/** Whether following a canonical element, such as `baseDefinition`, from one definition to the next returns to the first. */
export function leadsBack(definition: Node, name: string, run: Run): boolean {
  const [url, version] = [definition.text("url"), definition.text("version")];
  const seen = new Set<unknown>();
  for (let next: unknown = definition.text(name); typeof next === "string" && !seen.has(next); ) {
    if (next === url || next === `${url}|${version}`) return run.ctx.lookup(next, definition.type) !== undefined;
    seen.add(next);
    next = resolveCanonical(definition, next, definition.type, run)?.[name];
  }
  return false;
}
