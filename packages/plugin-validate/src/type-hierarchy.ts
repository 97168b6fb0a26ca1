import type { TypeModel } from "@fcc/fhir";

const lineages = new WeakMap<TypeModel, Map<string, readonly string[]>>();

/** A type and its ancestors, nearest first. */
export function lineage(types: TypeModel, type: string): readonly string[] {
  let known = lineages.get(types);
  if (!known) {
    known = new Map();
    lineages.set(types, known);
  }
  let found = known.get(type);
  if (!found) {
    known.set(type, [type]);
    const base = types.definition(type)?.baseDefinition?.split("/").pop();
    found = base ? [type, ...lineage(types, base)] : [type];
    known.set(type, found);
  }
  return found;
}

/** Whether a type is another, or specialises it. */
export function isA(types: TypeModel, type: string, ancestor: string): boolean {
  if (type === ancestor || lineage(types, type).includes(ancestor)) return true;
  // These two are interfaces, which no `baseDefinition` names.
  if (ancestor !== "CanonicalResource" && ancestor !== "MetadataResource") return false;
  const shape = types.isResourceType(type) ? types.shape(type) : undefined;
  return !!shape?.has("status") && (shape.has("publisher") || (shape.has("url") && shape.has("version")));
}
