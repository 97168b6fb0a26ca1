import { type Context, defineTask, type GuideEntry } from "@fcc/core";
import { isCanonicalType, repairs } from "@fcc/existing";
import { choiceKey, type JsonObject, objectsIn, type Resource, type Visit, walkResource } from "@fcc/fhir";
import { problems } from "../problems.ts";

const today = defineTask("publisher:today", () => new Date().toISOString().slice(0, 10), { volatile: true });

/** The Publisher reads a canonical resource into objects and writes it again, which mends these. Others it leaves. */
export function repaired(resource: Resource, entry: GuideEntry, ctx: Context): Resource {
  if (!repairs(ctx) || !isCanonicalType(entry.resourceType, ctx.types)) return resource;
  dropEmptyStrings(resource, ctx);
  // SUSHI's ids, and those of TypeScript sources, are made and not typed.
  if (entry.resourceType === "StructureDefinition" && /^(json|xml|yaml)$/.test(entry.loader ?? ""))
    renewIds(resource, ctx);
  const needsDate = ctx.types.shape(entry.resourceType)?.get("date")?.element.min === 1;
  if (needsDate && resource.date === undefined && resource._date === undefined) {
    resource.date = ctx.get(today);
    ctx.report(problems["build-date"]());
  }
  return resource;
}

function dropEmptyStrings(resource: Resource, ctx: Context): void {
  if (!JSON.stringify(resource).includes('""')) return;
  const empty: Visit[] = [];
  walkResource(resource, ctx.types, (at) => {
    if (at.value === "") empty.push(at);
    return at.property.name !== "snapshot";
  });
  // From the end, so that no index moves before its turn.
  for (const { parent, property, index, path } of empty.reverse()) {
    const { name } = property;
    const [values, twins] = [parent[name] as unknown[], parent[`_${name}`]];
    if (index !== undefined && Array.isArray(twins) && twins[index]) values[index] = null;
    else if (index === undefined || values.length === 1) delete parent[name];
    else for (const list of [values, twins]) if (Array.isArray(list)) list.splice(index, 1);
    ctx.report({ ...problems["empty-string"](name), formerCode: "validate/bad-primitive" }, { path });
  }
}

const slicesIn = (id: string): string => (id.replace(/\[x\]:[^.]+/g, "").match(/:[^.]+/g) ?? []).join();

/** An element is in the slices that were opened last above it, whatever its id says (`ProfileUtilities.generateIds`). */
function renewIds(definition: Resource, ctx: Context): void {
  const open = new Map<string, string>();
  const elements = objectsIn(objectsIn(definition.differential)[0]?.element);
  for (const [index, element] of elements.entries()) {
    const { id: written, path, sliceName } = element;
    const id = typeof path === "string" && enter(open, path, sliceName);
    // The snapshot's generator adds the ids that are missing.
    if (!id || typeof written !== "string") continue;
    element.id = id;
    if (slicesIn(written) === slicesIn(id) || !slicesIn(written)) continue;
    ctx.report(problems["element-id"]({ written, id }), {
      path: `StructureDefinition.differential.element[${index}].id`,
    });
  }
}

/** Notes an element among the open slices, which are by path, and returns its id. */
function enter(open: Map<string, string>, path: string, sliceName: unknown): string {
  for (const sliced of open.keys()) if (sliced === path || sliced.startsWith(`${path}.`)) open.delete(sliced);
  if (typeof sliceName === "string") open.set(path, sliceName);
  const names = path.split(".");
  const steps = names.map((name, depth) => {
    const slice = depth > 0 && open.get(names.slice(0, depth + 1).join("."));
    return slice ? `${name}:${slice}` : name;
  });
  return steps.join(".");
}

/** The Publisher reads these two extensions of a listed resource as text, whichever type they are given. */
export function withProperValue(extension: JsonObject): JsonObject {
  const kind = /\/implementationguide-resource-(format|logical)$/.exec(String(extension.url))?.[1];
  const value = extension[choiceKey(extension, "value") ?? ""];
  if (!kind || typeof value !== "string") return extension;
  return { url: extension.url, [kind === "format" ? "valueCode" : "valueCanonical"]: value };
}
