import type { Context } from "@fcc/core";
import { type ElementDefinition, isObject, type StructureDefinition, typeUrl } from "@fcc/fhir";
import { withAdditionalBases } from "./additional-bases.ts";
import { checkBase, reportUnusableBase } from "./checks/base.ts";
import { constrain } from "./constraining/constrain-element.ts";
import { withLastMinimums } from "./constraining/slicing.ts";
import { newElement } from "./constraining/specialization.ts";
import { descend } from "./constraining/walk.ts";
import { inheritedTree, unlessCircular } from "./definitions.ts";
import { type Change, descendants, type Report, readDifferential } from "./differential/changes.ts";
import { shareWithSlices } from "./differential/slice-defaults.ts";
import { type Draft, flatten } from "./elements/draft.ts";
import { withInheritedExtensions } from "./elements/extensions.ts";
import { mappingDeclarations, withoutSuppressedMappings } from "./elements/mappings.ts";
import type { Job } from "./job.ts";
import { withInheritedObligations } from "./obligations.ts";

/** A definition with a fresh snapshot, or nothing if it has no usable base. */
export function withSnapshot(definition: StructureDefinition, ctx: Context): StructureDefinition | undefined {
  // Some definitions are written as a snapshot alone.
  if (!definition.differential && definition.snapshot?.element?.length) return definition;
  const report: Report = (problem, { index }, property, unresolved) => {
    const element = index === undefined ? "" : `.element[${index}]${property ? `.${property}` : ""}`;
    ctx.report(problem, { path: `StructureDefinition.differential${element}`, unresolved });
  };
  const structureOf = (canonical: string): StructureDefinition | undefined =>
    unlessCircular(() => ctx.structure(canonical)) ?? unrolled(canonical, ctx);

  if (reportUnusableBase(definition, ctx)) return undefined;
  const base = definition.baseDefinition === undefined ? undefined : structureOf(definition.baseDefinition);
  return checkBase(definition, base, ctx) ? generate(definition, base, ctx, report, structureOf) : undefined;
}

/**
 * Stands in for a snapshot that is needed while it is being made, as when an extension constrains the children of a
 * part that is of its own type. Where this one would recur in turn, it uses the plain type.
 */
function unrolled(canonical: string, ctx: Context, waiting: string[] = []): StructureDefinition | undefined {
  const definition = unlessCircular(() => ctx.resolve(canonical, "StructureDefinition"));
  if (!definition?.baseDefinition || waiting.includes(definition.url)) return undefined;
  const structureOf = (other: string): StructureDefinition | undefined =>
    unlessCircular(() => ctx.structure(other)) ?? unrolled(other, ctx, [...waiting, definition.url]);
  const base = structureOf(definition.baseDefinition);
  return base?.snapshot && generate(definition, base, ctx, () => {}, structureOf);
}

function generate(
  definition: StructureDefinition,
  base: StructureDefinition | undefined,
  ctx: Context,
  report: Report,
  structureOf: (canonical: string) => StructureDefinition | undefined,
): StructureDefinition {
  const treeOf = (canonicalOrType: string): Draft | undefined => {
    const canonical = typeUrl(canonicalOrType);
    const found = structureOf(canonical);
    return found && inheritedTree(found, canonical, ctx);
  };
  const baseTree = base && inheritedTree(base, definition.baseDefinition as string, ctx);
  const specializes = !baseTree || definition.derivation === "specialization" || definition.type !== base?.type;
  const job: Job = { ctx, definition, specializes, report, treeOf, descend };
  const name = baseTree && !specializes ? baseTree.name : nameOfNewType(definition);

  const differential = readDifferential(definition, name, report);
  const changes = withAdditionalBases(shareWithSlices(differential), job);
  const tree = baseTree ? constrain({ ...baseTree, name }, changes, job) : newElement(changes, job);
  const element = withoutSuppressedMappings(withInheritedObligations(withLastMinimums(flatten(tree)), job), definition);

  const extension = base ? withInheritedExtensions(definition, base, ctx) : [];
  const mapping = mappingDeclarations(element, definition, base);
  return {
    ...definition,
    ...(extension.length > 0 && { extension }),
    ...(mapping.length > 0 && { mapping }),
    snapshot: { element },
    ...(definition.differential?.element && { differential: withIds(definition.differential, differential) }),
  };
}

/** A logical model's type is a URL, and its paths may start with any name. */
function nameOfNewType({ type, kind, differential }: StructureDefinition): string {
  const path = differential?.element?.[0]?.path;
  const written = kind === "logical" && typeof path === "string" ? path.split(".")[0] : undefined;
  return written || (type.split("/").at(-1) as string);
}

function withIds(differential: { element: ElementDefinition[] }, root: Change): { element: ElementDefinition[] } {
  const ids = new Map(descendants(root).flatMap(({ element, index, id }) => (element ? [[index, id]] : [])));
  const element = (Array.isArray(differential.element) ? differential.element : []).map((authored, index) =>
    isObject(authored) && !authored.id && ids.has(index) ? { id: ids.get(index), ...authored } : authored,
  );
  return { ...differential, element };
}
