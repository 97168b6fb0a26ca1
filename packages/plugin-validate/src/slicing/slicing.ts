import type { Problem } from "@fcc/core";
import { type ElementSlicing, isExtensionName } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { checkCardinality } from "../rules/cardinality.ts";
import { problems } from "../run/problems.ts";
import { firstError, type Run } from "../run/run.ts";
import type { Schema } from "../run/schema.ts";
import { criterionFor } from "./discriminator.ts";

/** True, false with the reason, or undefined when it cannot be told. */
type Match = true | (() => string) | undefined;
type Matcher = (item: Node, position: number) => Match;

/** Extensions and choices are sliced in one way, whether or not a snapshot says so (Profiling, "Slicing"). */
function slicingOf(schema: Schema, inherited: ElementSlicing | undefined): ElementSlicing {
  const stated = schema.element.slicing;
  if (stated?.discriminator?.length) return stated;
  let discriminator = inherited?.discriminator;
  if (isExtensionName(schema.name)) discriminator ??= [{ type: "value", path: "url" }];
  if (schema.element.path.endsWith("[x]")) discriminator ??= [{ type: "type", path: "$this" }];
  return { ...stated, discriminator };
}

/** Nothing, when no discriminator has a value in the slice. */
function matcherFor(
  slice: Schema,
  sliced: Schema,
  { discriminator = [] }: ElementSlicing,
  run: Run,
): Matcher | undefined {
  if (discriminator.length === 0) {
    return (item) => {
      const reason = firstError(run.trial(item, slice));
      return reason === undefined ? true : () => reason.replace(/\.$/, "");
    };
  }
  if (discriminator.some(({ type }) => type === "position")) {
    const first = sliced.slices.slice(0, sliced.slices.indexOf(slice)).reduce((sum, { max }) => sum + max, 0);
    return (_, position) => (position >= first && position < first + slice.max) || (() => "it is in another position");
  }
  const criteria = discriminator.flatMap(({ type, path }) => {
    const criterion = criterionFor(slice, type, path, run);
    return criterion ? [{ criterion, path }] : [];
  });
  if (criteria.length === 0) return undefined;
  return (item) => {
    let match: Match = true;
    for (const { criterion, path } of criteria) {
      const holds = criterion.holds([item]);
      if (holds === false) return () => `${path === "$this" ? "it" : path} ${criterion.explain([item])}`;
      if (holds === undefined) match = undefined;
    }
    return match;
  };
}

/** Sorts an element's items into its slices and their reslices, and reports what breaks the slicing's rules. */
export function assignSlices(
  parent: Node,
  items: readonly Node[],
  sliced: Schema,
  run: Run,
  inherited?: ElementSlicing,
): [Node, Schema][] {
  const slicing = slicingOf(sliced, inherited);
  const fallback = sliced.slices.find(({ element }) => element.sliceName === "@default");
  const slices = items.length === 0 ? [] : sliced.slices.filter((slice) => slice !== fallback);
  const matchers = slices.map((slice) => run.memo(slice, () => matcherFor(slice, sliced, slicing, run)));
  const members = new Map<Schema, Node[]>();
  const undecided = new Set(slices.filter((_, at) => !matchers[at]));
  for (const slice of undecided)
    run.report({ ...undecidable(slice, slicing), severity: "error" }, items[0] as Node, slice.origin);
  const whyNot = (item: Node, slice: Schema): string => {
    const match = matchers[slices.indexOf(slice)]?.(item, items.indexOf(item));
    return typeof match === "function" ? match() : "it is in another slice";
  };

  const strays: Node[] = [];
  let [latest, afterStray] = [0, false];
  for (const [position, item] of items.entries()) {
    const matches = matchers.map((matcher) => matcher?.(item, position));
    const at = matches.indexOf(true);
    if (at < 0 && matches.includes(undefined)) {
      const possible = slices.filter((_, index) => matchers[index] && matches[index] === undefined);
      for (const slice of possible) undecided.add(slice);
      if (possible.length > 0)
        run.skip(`the slices of ${sliced.id}, which depend on something that is not known`, item);
      continue;
    }
    const slice = slices[at] ?? fallback;
    if (!slice) {
      strays.push(item);
      afterStray = true;
      continue;
    }
    members.getOrInsert(slice, []).push(item);
    if (at < 0) continue;
    const other = slicing.discriminator?.length ? slices[matches.indexOf(true, at + 1)] : undefined;
    if (other) {
      const text = `This matches both the slices "${slice.label}" and "${other.label}".`;
      run.report(problems["ambiguous-slice"](text), item, sliced.origin);
    }
    const before = slicing.ordered && at < latest ? `the slice "${slices[latest]?.label}"` : undefined;
    if (before || (slicing.rules === "openAtEnd" && afterStray)) {
      const text = `The slice "${slice.label}" must come before ${before ?? "the items that are in no slice"}.`;
      run.report(problems["slice-order"](text), item, sliced.origin);
    }
    latest = Math.max(latest, at);
  }

  // A type that a choice does not allow at all has been reported.
  for (const item of slicing.rules === "closed"
    ? strays.filter((stray) => sliced.types.length === 0 || sliced.typesFor(stray).length > 0)
    : []) {
    const reasons = slices.slice(0, 4).map((slice) => ` Not "${slice.element.sliceName}": ${whyNot(item, slice)}.`);
    const text = `This matches no slice of "${sliced.label}", whose slicing is closed.${reasons.join("")}`;
    run.report(problems["no-slice"](text), item, sliced.origin);
  }
  return sliced.slices.flatMap((slice) => {
    const own = members.get(slice) ?? [];
    if (own.length > slice.max) checkCardinality(parent, own, slice, run);
    else if (own.length < slice.min && !undecided.has(slice)) {
      const reasons = strays.slice(0, 3).map((item) => ` ${item.step} does not match: ${whyNot(item, slice)}.`);
      checkCardinality(parent, own, slice, run, reasons.join(""));
    }
    const resliced =
      slice.slices.length > 0 && !undecided.has(slice) ? assignSlices(parent, own, slice, run, slicing) : [];
    return [...own.map((item): [Node, Schema] => [item, slice]), ...resliced];
  });
}

function undecidable(slice: Schema, { discriminator = [] }: ElementSlicing): Problem {
  const paths = discriminator.map(({ type, path }) => `${type} of ${path}`).join(", ");
  const text = `The slice "${slice.label}" states nothing for its discriminator (${paths}), so no item can be matched to it.`;
  return problems["undecidable-slice"](text);
}

/** The slices of an element, and their reslices, to which no item could be matched. */
export function undecidableSlices(sliced: Schema, run: Run, inherited?: ElementSlicing): [Schema, Problem][] {
  const slicing = slicingOf(sliced, inherited);
  return sliced.slices.flatMap((slice): [Schema, Problem][] =>
    slice.element.sliceName === "@default" || matcherFor(slice, sliced, slicing, run)
      ? undecidableSlices(slice, run, slicing)
      : [[slice, undecidable(slice, slicing)]],
  );
}
