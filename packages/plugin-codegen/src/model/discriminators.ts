import { discriminatorSteps, type ElementNode, isObject, objectsIn } from "@fcc/fhir";
import { type CodeSet, isPrimitive, type Match, type Step, type Test } from "./declaration.ts";
import { branchesOf, typesOf } from "./element-types.ts";
import type { Library } from "./model.ts";

/** One step of a discriminator's path: `code`, `value.ofType(Quantity)` or `extension('url')`. */
interface PathStep {
  name: string;
  type?: string;
  url?: string;
}

/** An element that a discriminator's path leads to, or through, in a slice. */
interface Stop {
  node: ElementNode;
  /** How to get there in JSON. */
  path: Step[];
  /** The steps that are left. */
  rest: PathStep[];
}

const byUrl = [{ type: "value", path: "url" }];

/** How to tell the members of a slice from the other items of the element `entry`. */
export function matchOf(slice: ElementNode, entry: ElementNode, library: Library): Match | undefined {
  const name = String(slice.element.sliceName);
  const outer = name.includes("/")
    ? entry.allSlices.filter(({ element }) => name.startsWith(`${element.sliceName}/`))
    : [];
  const written = [entry, ...outer].flatMap(({ element }) => objectsIn(element.slicing?.discriminator));
  const discriminators = written.length === 0 && /xtension$/.test(entry.name) ? byUrl : written;
  const match: Match = { groups: [], exact: true };
  for (const { type, path } of discriminators) {
    const steps = parsePath(String(path));
    if (!steps) return undefined;
    const stops = stopsFrom({ node: slice, path: [], rest: steps }, library);
    const ends = stops.filter(({ rest }) => rest.length === 0);
    let groups: Test[][] | undefined;
    if (type === "value" || type === "pattern") groups = byValue(stops, library);
    else if (type === "exists") groups = ends.flatMap(byPresence);
    else if (type === "type" || type === "profile") groups = ends[0] && byType(ends[0], library);
    if (!groups) return undefined;
    match.groups.push(...groups);
    match.exact &&= type !== "profile";
  }
  if (match.groups.length === 0) return undefined;
  // A reslice without a discriminator of its own would take all of its slice, and two profiles of one type each other's.
  const rivals = match.exact ? outer : entry.allSlices.filter((other) => other !== slice);
  const same = (other: ElementNode): boolean =>
    match.exact
      ? Bun.deepEquals(matchOf(other, entry, library), match)
      : shareType(other, slice, discriminators, library);
  return rivals.some(same) ? undefined : match;
}

function shareType(a: ElementNode, b: ElementNode, discriminators: { path?: unknown }[], library: Library): boolean {
  return discriminators.every(({ path }) => {
    const [first, second] = [a, b].map((node) => {
      const stops = stopsFrom({ node, path: [], rest: parsePath(String(path)) ?? [] }, library);
      const end = stops.find(({ rest }) => rest.length === 0);
      return end && byType(end, library);
    });
    return Bun.deepEquals(first, second);
  });
}

/** Nothing, for a path that leaves the item, as `resolve()` does. */
function parsePath(path: string): PathStep[] | undefined {
  const steps = discriminatorSteps(path);
  if (!steps || steps.some(({ kind }) => kind === "resolve")) return undefined;
  return steps.flatMap(({ kind, name }, at) => {
    if (kind === "type") return [];
    const type = steps[at + 1]?.kind === "type" ? steps[at + 1]?.name : undefined;
    return kind === "extension" ? { name: "extension", url: name, type } : { name, type };
  });
}

/** Every element along a path: in the slice itself, in required slices inside it, and in type profiles. */
function stopsFrom(stop: Stop, library: Library): Stop[] {
  const { node, path, rest } = stop;
  const profiles = node.children.length > 0 ? [] : typesOf(node).flatMap((use) => use.profiles);
  const root = profiles.length === 1 ? library.structure(profiles[0] as string)?.tree : undefined;
  const stops = root ? [stop, { ...stop, node: root }] : [stop];
  const [step, ...later] = rest;
  const child = step && (root ?? node).child(step.name);
  if (!step || !child) return stops;

  const onward = (next: ElementNode, name = child.name): Stop[] => {
    const added = { name, ...(child.repeats && { list: true }), ...(step.url && { url: step.url }) };
    return stopsFrom({ node: next, path: [...path, added], rest: later }, library);
  };
  if (step.url)
    return [
      ...stops,
      ...child.allSlices.filter((slice) => slice.extensionUrl === step.url).flatMap((slice) => onward(slice)),
    ];
  if (child.isChoice) {
    const [branch, other] = branchesOf(child).filter(({ use }) => !step.type || use.type === step.type);
    return [...stops, ...(branch && !other ? onward(branch.node, child.propertyName(branch.use.type)) : onward(child))];
  }
  const required = child.allSlices.filter((slice) => slice.min > 0);
  return [...stops, ...[child, ...required].flatMap((next) => onward(next))];
}

/** Nothing, when only a value set whose codes are not known tells the members. */
function byValue(stops: Stop[], library: Library): Test[][] | undefined {
  const usable = stops.filter(({ path }) => !path.some(({ name }) => name.endsWith("[x]")));
  const tests = usable.flatMap(({ node, path, rest }): Test[] => {
    const isExtension = typesOf(node)[0]?.type === "Extension" && rest[0]?.name === "url";
    const url = isExtension ? node.extensionUrl : undefined;
    const given = url ? { url } : node.assigned;
    return given === undefined ? [] : testsIn(given, path, rest);
  });
  if (tests.length > 0) return [...new Map(tests.map((test) => [JSON.stringify(test), [test]])).values()];

  const bound = usable.find(({ node, rest }) => rest.length === 0 && node.element.binding?.strength === "required");
  if (!bound) return usable.length === stops.length ? [] : undefined;
  const codes = library.codeSets.requiredBy(bound.node.element);
  return codes && [[memberTest(codes, bound)]];
}

/** The part of a fixed value or pattern that the rest of a path picks. */
function testsIn(value: unknown, path: Step[], [step, ...later]: PathStep[]): Test[] {
  if (!step) return [{ path, patterns: [value] }];
  const inner = isObject(value) && !step.url ? value[step.name] : undefined;
  if (inner === undefined) return [];
  const added = { name: step.name, ...(Array.isArray(inner) && { list: true }) };
  return [inner].flat().flatMap((item) => testsIn(item, [...path, added], later));
}

function memberTest({ codes, bySystem }: CodeSet, { node, path }: Stop): Test {
  const type = typesOf(node)[0]?.type ?? "";
  if (isPrimitive(type)) return { path, patterns: codes };
  const patterns = [...bySystem].flatMap(([system, own]) => own.map((code) => ({ system, code })));
  const concept = type === "CodeableReference" ? [{ name: "concept" }] : [];
  return { path: type.startsWith("Codeable") ? [...path, ...concept, { name: "coding", list: true }] : path, patterns };
}

/** The paths of an element in JSON: several for a choice. */
function spellings({ node, path }: Stop): Step[][] {
  const last = path.at(-1);
  if (!last?.name.endsWith("[x]")) return [path];
  return branchesOf(node).map(({ use }) => [...path.slice(0, -1), { ...last, name: node.propertyName(use.type) }]);
}

function byPresence(stop: Stop): Test[][] {
  const { min, max } = stop.node;
  if (max === 0) return spellings(stop).map((path) => [{ path, not: true }]);
  return min > 0 ? [spellings(stop).map((path) => ({ path }))] : [];
}

function byType(stop: Stop, library: Library): Test[][] | undefined {
  const { node, path } = stop;
  if (node.isChoice) return [spellings(stop).map((spelling) => ({ path: spelling }))];
  const named = typesOf(node).flatMap(({ type, profiles }) =>
    library.structure(type)?.definition.abstract && profiles.length > 0
      ? profiles.map((profile) => library.structure(profile)?.definition.type)
      : type,
  );
  const types = named.map((type) => (type ? library.structure(type)?.definition : undefined));
  if (types.length === 0 || !types.every((type) => type?.kind === "resource" && !type.abstract)) return undefined;
  return [[{ path: [...path, { name: "resourceType" }], patterns: named }]];
}
