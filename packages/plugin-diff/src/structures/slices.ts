import type { ElementNode, ElementSlicing } from "@fcc/fhir";
import type { Effect, Finding, Sides } from "../change.ts";
import { isSame, pairBy } from "../sameness.ts";
import {
  affectsMembership,
  areDisjoint,
  type Discriminator,
  discriminatorsOf,
  onlySelects,
  slicingOf,
} from "./discriminators.ts";
import { variantOf } from "./variants.ts";

/** Compares two elements and all under them. */
export type Compare = (old: ElementNode, now: ElementNode, id: string) => Finding[];

/** From the most permissive to the least. */
const closedness = ({ rules = "open" }: ElementSlicing = {}): number => ["open", "openAtEnd", "closed"].indexOf(rules);
const nameOf = ({ element }: ElementNode): string => String(element.sliceName);
const written = (all: Discriminator[]): string =>
  all
    .map(({ type, path }) => `${type}:${path}`)
    .sort()
    .join(", ") || "none";

/** A slice's reslices are told apart by the slicing of the element, unless the slice has its own. */
function slicingFor(node: ElementNode): ElementSlicing | undefined {
  const entry = node.element.sliceName && !node.element.slicing ? node.parent?.child(node.name) : undefined;
  return entry ? { discriminator: slicingOf(entry)?.discriminator } : slicingOf(node);
}

export function compareSlices(
  old: ElementNode,
  now: ElementNode,
  id: string,
  compare: Compare,
  sides: Sides,
): Finding[] {
  const [before, after] = [slicingFor(old), slicingFor(now)];
  const discriminators = discriminatorsOf(after);
  const { removed, added, kept } = pairBy(old.slices, now.slices, nameOf);
  const idOf = (slice: ElementNode): string => `${id.replace(/:[^.]*$/, "")}:${nameOf(slice)}`;
  const findings: Finding[] = [];
  const found = (path: string, kind: string, effect: Effect, message: string, rule: string, at?: string): void => {
    findings.push({ path, kind, effect, message, rule: `${kind} ${rule}`, at });
  };
  const slicing = (effect: Effect, message: string): void => found(id, "slicing", effect, message, message, "slicing");

  const tightening = closedness(after) - closedness(before);
  if (tightening !== 0)
    slicing(tightening > 0 ? "breaking" : "loosening", `Its slicing is now ${after?.rules ?? "open"}.`);
  if (after?.ordered && !before?.ordered) slicing("breaking", "Its slices must now be in order.");
  else if (before?.ordered && !after?.ordered) slicing("loosening", "Its slices need no longer be in order.");
  else if (
    after?.ordered &&
    !isSame(
      kept.map(([slice]) => nameOf(slice)),
      old.slices.filter((slice) => !removed.includes(slice)).map(nameOf),
    )
  )
    slicing("breaking", "Its slices are in another order.");
  if (kept.length > 0 && written(discriminatorsOf(before)) !== written(discriminators))
    slicing(
      "breaking",
      `Its discriminators went from ${written(discriminatorsOf(before))} to ${written(discriminators)}.`,
    );

  for (const [was, slice] of kept) {
    // When all items had to be in this slice, it can take no others.
    const tookAll = before?.rules === "closed" && old.slices.length === 1 && now.slices.length === 1;
    for (const finding of compare(was, slice, idOf(slice))) {
      const widens =
        finding.effect === "loosening" && !tookAll && affectsMembership(finding, idOf(slice), discriminators);
      const message = `${finding.message} So the slice takes more items, which must then meet its other rules.`;
      findings.push(widens ? { ...finding, effect: "breaking", message } : finding);
    }
  }

  for (const slice of removed) {
    const isAlike = (other: ElementNode): boolean =>
      slice.extensionUrl
        ? slice.extensionUrl === other.extensionUrl
        : compare(slice, other, id).every(({ effect }) => effect === "prose");
    const [renamed] = added.some(isAlike) ? added.splice(added.findIndex(isAlike), 1) : [];
    if (renamed) {
      const message = `The slice ${nameOf(slice)} is renamed, which breaks the profiles and code that name it.`;
      found(idOf(renamed), "slice-renamed", "breaking", message, nameOf(slice));
      findings.push(...compare(slice, renamed, idOf(renamed)));
    } else if (slice.max === 0 && closedness(after) < 2)
      found(idOf(slice), "slice-removed", "loosening", "What this slice prohibited is now allowed.", nameOf(slice));
    else found(idOf(slice), "slice-removed", "breaking", "The slice is removed.", nameOf(slice));
  }

  for (const slice of added) {
    const [, rival] = kept.find(([other]) => !areDisjoint(slice, other, discriminators, sides.now)) ?? [];
    const overlap = rival && `An item may be both in it and in ${nameOf(rival)}, which is an error.`;
    const demand = (): string | undefined => {
      if (slice.min > 0) return "It is required.";
      if (slice.element.mustSupport && !now.element.mustSupport) return "It is must-support.";
      if (isNewExtension(slice, sides)) return undefined;
      // Validators pass over a slicing that has no slices, even a closed one.
      if (before?.rules === "closed" && old.slices.length > 0) return overlap;
      if (before?.rules === "closed" && after?.rules === "closed") return "It is the first of a closed slicing.";
      if (after?.ordered || after?.rules === "openAtEnd")
        return "Items that match it were free, and must now be in order.";
      // An extension had to meet its own definition already.
      const defined = slice.extensionUrl ? sides.old.elements(slice.extensionUrl) : undefined;
      const held = defined
        ? variantOf(defined, {
            ...defined.element,
            max: String(Math.min(defined.max, old.max)),
            type: slice.element.type,
          })
        : variantOf(old, old.element);
      return demandOf(held, slice, idOf(slice), discriminators, compare) ?? overlap;
    };
    const reason = demand();
    const range = `${slice.min}..${slice.element.max ?? "*"}`;
    found(
      idOf(slice),
      "slice-added",
      reason ? "breaking" : "addition",
      `The slice is new (${range}).${reason ? ` ${reason}` : ""}`,
      nameOf(slice),
    );
  }
  return findings;
}

/** Valid data could not have used an extension, or a part of one, that was not defined. */
function isNewExtension({ extensionUrl }: ElementNode, { old }: Sides): boolean {
  return extensionUrl !== undefined && !old.lookup(extensionUrl, "StructureDefinition");
}

/** What a new slice asks of the items that fall into it, which were valid as they were. */
function demandOf(
  old: ElementNode,
  slice: ElementNode,
  id: string,
  discriminators: Discriminator[],
  compare: Compare,
): string | undefined {
  const demands = compare(old, variantOf(slice, slice.element), id).filter((finding) => {
    if (finding.effect !== "breaking") return false;
    if (finding.path === id && finding.kind === "cardinality") return true;
    return discriminators.length > 0 && !onlySelects(finding, slice, id, discriminators);
  });
  const [first] = demands;
  if (!first) return undefined;
  if (first.path === id && first.kind === "cardinality")
    return `Data may have had more than ${slice.max} of its items.`;
  return `Items that match it must meet new rules${first.path === id ? "" : `, as at ${first.path.slice(id.length + 1)}`}: ${first.message}`;
}
