import type { Context } from "@fcc/core";
import {
  type DiscriminatorStep,
  discriminatorSteps,
  type ElementNode,
  type ElementSlicing,
  isExtensionName,
  isObject,
  objectsIn,
  textsIn,
  typeName,
  typeUrl,
} from "@fcc/fhir";
import type { Finding } from "../change.ts";

export interface Discriminator {
  type: string;
  path: string;
  steps: readonly DiscriminatorStep[];
}

/** Extensions are sliced by URL whether or not a snapshot says so (Extensibility). */
export function slicingOf({ element, name }: ElementNode): ElementSlicing | undefined {
  return element.slicing ?? (isExtensionName(name) ? { discriminator: [{ type: "value", path: "url" }] } : undefined);
}

/** `pattern` is an older name for `value`. */
export function discriminatorsOf(slicing: ElementSlicing | undefined): Discriminator[] {
  return objectsIn(slicing?.discriminator).map(({ type, path }) => ({
    type: type === "pattern" ? "value" : type,
    path: String(path)
      .replace(/\[x]|^\$this\.|\s/g, "")
      .replaceAll(".as(", ".ofType("),
    steps: discriminatorSteps(path) ?? [],
  }));
}

const namesOn = ({ steps }: Discriminator): string[] =>
  steps
    .slice(
      0,
      steps.some(({ kind }) => kind === "resolve") ? steps.findIndex(({ kind }) => kind === "resolve") : undefined,
    )
    .flatMap(({ kind, name }) => (kind === "child" ? name : kind === "extension" ? "extension" : []));

/** The names that lead from a slice to a finding under it. */
const namesTo = ({ path }: Finding, sliceId: string): string[] =>
  path
    .slice(sliceId.length)
    .replace(/\[x\]|:[^.]*/g, "")
    .split(".")
    .slice(1);

const startsWith = (names: string[], start: string[]): boolean => start.every((name, at) => names[at] === name);

const selectingKinds: Record<string, string[]> = {
  value: ["fixed", "pattern", "binding", "profile"],
  type: ["type"],
  profile: ["type", "profile"],
  exists: ["cardinality"],
  position: ["cardinality"],
};

/** Whether a change in a slice can change which items are in it. */
export function affectsMembership(finding: Finding, sliceId: string, discriminators: Discriminator[]): boolean {
  // Without a discriminator, an item is in a slice if it meets all of it.
  if (discriminators.length === 0) return finding.path !== sliceId || finding.kind !== "cardinality";
  const names = namesTo(finding, sliceId);
  return discriminators.some((discriminator) => {
    const path = namesOn(discriminator);
    if (discriminator.steps.some(({ kind }) => kind === "resolve"))
      return finding.kind === "target" && startsWith(path, names);
    const isNear = startsWith(path, names) || startsWith(names, path);
    const isSlice = finding.kind.startsWith("slice-") && names.length > 0;
    const isOwnCardinality = finding.kind === "cardinality" && names.length === 0 && discriminator.type !== "position";
    return isNear && !isOwnCardinality && (isSlice || selectingKinds[discriminator.type]?.includes(finding.kind));
  });
}

/** Whether a rule of a slice only says who its members are, so that no member can break it. */
export function onlySelects(
  finding: Finding,
  slice: ElementNode,
  sliceId: string,
  discriminators: Discriminator[],
): boolean {
  const names = namesTo(finding, sliceId);
  const way = names.map((_, at) => slice.root.at(`${slice.id}.${names.slice(0, at + 1).join(".")}`));
  // One repeat puts an item in the slice, but the rule holds for all.
  if (way.some((node) => !node || node.max > 1)) return false;
  const node = way.at(-1) ?? slice;
  const passing = discriminators.filter((discriminator) => startsWith(namesOn(discriminator), names));
  if (finding.kind === "cardinality") return finding.at === "min" && names.length > 0 && passing.length > 0;
  const rests = passing.filter(({ type }) => type === "value").map((each) => namesOn(each).slice(names.length));
  if (finding.kind === "fixed" || finding.kind === "pattern") return holdsOnly(node.assigned, rests);
  return passing.some((discriminator) => {
    if (namesOn(discriminator).length > names.length) return false;
    const { type, steps } = discriminator;
    if (steps.at(-1)?.kind === "resolve") return finding.kind === "target" && type === "profile";
    return finding.kind === "binding"
      ? type === "value" && node.assigned === undefined
      : selectingKinds[type]?.includes(finding.kind) && type !== "value";
  });
}

/** Whether a value has nothing off these paths. */
function holdsOnly(value: unknown, paths: string[][]): boolean {
  if (paths.some((path) => path.length === 0)) return true;
  if (!isObject(value) || paths.length === 0) return false;
  return Object.entries(value).every(([key, part]) =>
    holdsOnly(
      part,
      paths.filter(([first]) => first === key).map((path) => path.slice(1)),
    ),
  );
}

/** Whether no item can be in both slices. */
export function areDisjoint(a: ElementNode, b: ElementNode, discriminators: Discriminator[], ctx: Context): boolean {
  if (a.extensionUrl && b.extensionUrl) return a.extensionUrl !== b.extensionUrl;
  return discriminators.some((discriminator) => {
    const [path, { type, steps }] = [namesOn(discriminator), discriminator];
    const resolves = steps.some(({ kind }) => kind === "resolve");
    if (type === "value" && !resolves) return conflict(valueAt(a, path), valueAt(b, path));
    const [first, second] = [elementAt(a, path), elementAt(b, path)];
    if (!first || !second) return false;
    if (type === "exists") return Math.min(first.max, second.max) === 0 && Math.max(first.min, second.min) > 0;
    const typesOf = ({ types }: ElementNode): (string | undefined)[] =>
      types.flatMap((each) => {
        const profiles = textsIn(resolves ? (each.targetProfile ?? "Resource") : (each.profile ?? typeName(each)));
        return profiles.map((url) => ctx.resolve(typeUrl(url), "StructureDefinition")?.type);
      });
    const [own, others] = [typesOf(first), typesOf(second)];
    return (
      ![...own, ...others].some((name) => !name || /Resource$/.test(name)) && !own.some((name) => others.includes(name))
    );
  });
}

/** Nothing where the path repeats, since one item may then have several values. */
function elementAt(node: ElementNode | undefined, [name, ...rest]: string[]): ElementNode | undefined {
  const child = name ? node?.child(name) : undefined;
  return name ? child && (child.max > 1 ? undefined : elementAt(child, rest)) : node;
}

/** The one value that a slice has at a path. */
function valueAt(slice: ElementNode, path: string[]): unknown {
  for (let length = 0; length <= path.length; length++) {
    const assigned = elementAt(slice, path.slice(0, length))?.assigned;
    if (assigned !== undefined)
      return path.slice(length).reduce<unknown>((value, key) => (isObject(value) ? value[key] : undefined), assigned);
  }
}

/** Two lists never conflict: a value may hold both. */
function conflict(a: unknown, b: unknown): boolean {
  if (a === undefined || b === undefined || Array.isArray(a)) return false;
  if (isObject(a) && isObject(b)) return Object.keys(a).some((key) => conflict(a[key], b[key]));
  return a?.valueOf() !== b?.valueOf();
}
