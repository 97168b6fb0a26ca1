import {
  choiceKey,
  type ElementDefinition,
  type ElementType,
  isObject,
  matchesPattern,
  typeName,
  upperBound,
} from "@fcc/fhir";
import { strengths } from "./checks/binding.ts";
import { additionalBasesOf, derivesFrom, unlessCircular } from "./definitions.ts";
import { type Change, readDifferential } from "./differential/changes.ts";
import { shareWithSlices } from "./differential/slice-defaults.ts";
import { union, withDefaults } from "./elements/properties.ts";
import type { Job } from "./job.ts";
import { problems } from "./problems.ts";

/** A differential combined with those of the profiles that its definition names as additional bases. */
export function withAdditionalBases(root: Change, job: Job): Change {
  const { ctx, definition, report } = job;
  const urls = new Set(additionalBasesOf(definition));
  let combined = root;
  for (const url of urls) {
    const base = unlessCircular(() => ctx.resolve(url, "StructureDefinition"));
    if (!base) report(problems["base-missing"](url), {}, undefined, url);
    else if (base.type !== definition.type)
      report(problems["base-mismatch"](`The additional base ${url} is not a profile of ${definition.type}.`), {});
    else {
      for (const further of additionalBasesOf(base)) urls.add(further);
      combined = combine(combined, shareWithSlices(readDifferential(base, root.name, () => {})), url, job);
    }
  }
  return combined;
}

function combine(own: Change, other: Change, url: string, job: Job): Change {
  const children = [...own.children];
  for (const added of other.children) {
    const at = children.findIndex(({ name, sliceName }) => name === added.name && sliceName === added.sliceName);
    const match = children[at] ?? { ...added, element: undefined, index: undefined, children: [] };
    children[at < 0 ? children.length : at] = combine(match, added, url, job);
  }
  const conflict = (property: string): void =>
    job.report(problems["base-conflict"]({ id: own.id, property, url }), own);
  const both = own.element && other.element && strictest(own.element, other.element, conflict, job);
  return { ...own, element: both ?? own.element ?? other.element, borrowed: !own.element || own.borrowed, children };
}

/** An element that says all that two others say. Where only one can be kept, it is the first's. */
function strictest(
  own: ElementDefinition,
  other: ElementDefinition,
  conflict: (property: string) => void,
  job: Job,
): ElementDefinition {
  const element = withDefaults(own, other);
  for (const list of ["alias", "code", "example", "constraint", "mapping", "extension"])
    if (own[list] && other[list]) element[list] = union(own[list], other[list]);
  if (other.mustSupport) element.mustSupport = true;
  if ((other.min ?? 0) > (own.min ?? 0)) element.min = other.min;
  if (upperBound(other.max) < upperBound(own.max)) element.max = other.max;
  if ((other.maxLength ?? Infinity) < (own.maxLength ?? Infinity)) element.maxLength = other.maxLength;
  for (const [stem, sign] of [
    ["minValue", 1],
    ["maxValue", -1],
  ] as const) {
    const key = choiceKey(own, stem) ?? stem;
    if (sign * (Number(other[key]) - Number(own[key])) > 0) element[key] = other[key];
  }
  const strengthOf = ({ binding }: ElementDefinition): number => strengths.indexOf(binding?.strength ?? "");
  if (strengthOf(other) > strengthOf(own)) element.binding = other.binding;

  const [fixed, pattern] = [choiceKey(element, "fixed"), choiceKey(element, "pattern")];
  if (fixed) {
    const values = [own, other].flatMap((side) =>
      [choiceKey(side, "fixed"), choiceKey(side, "pattern")].map((key) => key && side[key]),
    );
    if (values.some((value) => value !== undefined && !matchesPattern(element[fixed], value))) conflict("fixed value");
    if (pattern) delete element[pattern];
  } else if (pattern && own[pattern] !== undefined && choiceKey(other, "pattern")) {
    element[pattern] = bothPatterns(own[pattern], other[pattern]);
    if (!other[pattern] || !matchesPattern(element[pattern], other[pattern])) conflict("pattern");
  }
  if (own.type && other.type) {
    const common = own.type.flatMap((type) => commonType(type, other.type ?? [], job) ?? []);
    if (common.length > 0) element.type = common;
    else conflict("type");
  }
  return element;
}

function bothPatterns(own: unknown, other: unknown): unknown {
  if (Array.isArray(own)) return union(own, other);
  if (!isObject(own) || !isObject(other)) return own;
  return { ...other, ...Object.fromEntries(Object.keys(own).map((key) => [key, bothPatterns(own[key], other[key])])) };
}

function commonType(own: ElementType, others: ElementType[], job: Job): ElementType | undefined {
  const other = others.find((type) => typeName(type) === typeName(own));
  if (!other) return undefined;
  if (!own.profile || !other.profile) return { ...other, ...own };
  const satisfiesBoth = (url: string): boolean =>
    [own.profile, other.profile].every((profiles = []) => derivesFrom(url, profiles, job.ctx));
  const profile = union<string>(own.profile, other.profile).filter(satisfiesBoth);
  if (profile.length > 0) return { ...other, ...own, profile };
  const joint = job.ctx.entries("StructureDefinition").find(({ url }) => url && satisfiesBoth(url))?.url;
  return joint ? { ...other, ...own, profile: [joint] } : undefined;
}
