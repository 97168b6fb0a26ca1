import { type ElementType, extensionValue, textsIn, typeName, typeUrl } from "@fcc/fhir";
import { missingFrom } from "../sameness.ts";
import { counted, listed, shortName } from "../wording.ts";
import { bare, lineage, type Pair, type Rule } from "./pair.ts";

/** An element may list one type several times, each with other profiles. */
const namesOf = (types: readonly ElementType[]): string[] => [...new Set(types.map(typeName))];

export const types: Rule = ({ old, now, sides, found }) => {
  const [before, after] = [namesOf(old.types), namesOf(now.types)];
  // An element that is walked into has a type in place of its content reference.
  if (before.length === 0 || after.length === 0) return;
  // `Resource` takes any resource. A data type does not take those derived from it: their JSON names differ.
  const takenBy = (names: string[]) => (type: string) =>
    names.includes(type) ||
    (sides.now.types.definition(type)?.kind === "resource" &&
      names.some((name) => lineage(type, sides.now).includes(typeUrl(name))));
  const lost = before.filter((type) => !takenBy(after)(type));
  const gained = after.filter((type) => !takenBy(before)(type));
  if (lost.length > 0)
    found("type", "breaking", `It can no longer be ${listed(lost)}, only ${listed(after)}.`, "type", after);
  if (gained.length > 0) found("type", "loosening", `It can now be ${listed(gained)}.`, "type", gained);
};

/** What is said of each type that both releases allow. */
export const typeDetails: Rule = (pair) => {
  const { old, now, sides, found } = pair;
  for (const name of namesOf(old.types)) {
    const takes = (type: ElementType): boolean =>
      typeName(type) === name || (/^(Domain)?Resource$/.test(type.code) && sides.now.types.isResourceType(name));
    const [before, after] = [old.types.filter((type) => typeName(type) === name), now.types.filter(takes)];
    if (after.length === 0) continue;
    compareProfiles("profile", name, before, after, pair);
    compareProfiles("targetProfile", name, before, after, pair);

    const [modesBefore = [], modes = []] = [before, after].map((all) =>
      all.flatMap((type) => textsIn(type.aggregation)),
    );
    const narrows = (from: string[], to: string[]): boolean =>
      to.length > 0 &&
      (from.length === 0 || missingFrom([...to, ...(to.includes("referenced") ? ["bundled"] : [])], from).length > 0);
    if (narrows(modesBefore, modes))
      found("target", "breaking", `Its target must now be ${modes.join(" or ")}.`, "type", modes);
    else if (narrows(modes, modesBefore))
      found("target", "loosening", `Its target need no longer be ${modesBefore.join(" or ")}.`, "type", modes);

    const [was, versioning] = [before, after].map((all) => all[0]?.versioning ?? "either");
    if (was !== versioning) {
      const message = `The versioning of its references went from ${was} to ${versioning}.`;
      found("target", versioning === "either" ? "loosening" : "breaking", message, "type", versioning);
    }

    const [supportedBefore = [], supported = []] = [before, after].map((all) => all.flatMap(mustSupportIn));
    const [more, fewer] = [missingFrom(supportedBefore, supported), missingFrom(supported, supportedBefore)];
    if (more.length > 0) found("must-support", "breaking", `${listed(more)} must now be supported.`, "type", more);
    if (fewer.length > 0)
      found("must-support", "loosening", `${listed(fewer)} need no longer be supported.`, "type", fewer);
  }
};

function mustSupportIn(type: ElementType): string[] {
  const isFlagged = (holder: unknown): boolean =>
    extensionValue(holder, "elementdefinition-type-must-support") === true;
  const flagged = (["profile", "targetProfile"] as const).flatMap((key) =>
    textsIn(type[key]).filter((_, at) => isFlagged((type[`_${key}`] as unknown[] | undefined)?.[at])),
  );
  return [...(isFlagged(type) ? [typeName(type)] : []), ...flagged.map(shortName)];
}

function compareProfiles(
  property: "profile" | "targetProfile",
  type: string,
  old: ElementType[],
  now: ElementType[],
  { sides, found, changesIn }: Pair,
): void {
  const isTarget = property === "targetProfile";
  const anything = typeUrl(isTarget ? "Resource" : type);
  const [before = [], after = []] = [old, now].map((all) =>
    all.flatMap((each) => (textsIn(each[property]).length > 0 ? textsIn(each[property]) : [anything])),
  );
  // A derived extension has a URL of its own, so its instances are not its parent's.
  const meets = (canonical: string, allowed: string[]): boolean => {
    const urls = allowed.map(bare);
    if (urls.includes(anything) || urls.includes(bare(canonical))) return true;
    if (type === "Extension") return false;
    const ctx = sides.now.lookup(bare(canonical), "StructureDefinition") ? sides.now : sides.old;
    return lineage(bare(canonical), ctx).some((url) => urls.includes(url));
  };
  const names = (canonicals: string[]): string => listed([...new Set(canonicals.map(shortName))]);
  const [lost, gained] = [before.filter((url) => !meets(url, after)), after.filter((url) => !meets(url, before))];
  const kind = isTarget ? "target" : "profile";
  if (lost.length > 0) {
    const message = isTarget
      ? `It can no longer refer to ${lost.includes(anything) ? "any resource" : names(lost)}, only to ${names(after)}.`
      : `It must now meet ${after.map(bare).join(" or ")}.`;
    found(kind, "breaking", message, "type", after.map(bare));
  }
  if (gained.length > 0 && (isTarget || lost.length === 0)) {
    const message = isTarget ? `It can now refer to ${names(gained)}.` : `It need no longer meet ${names(before)}.`;
    found(kind, "loosening", message, "type", gained.map(bare));
  }
  for (const canonical of after) {
    const earlier = before.find((other) => bare(other) === bare(canonical));
    const breaks = earlier ? changesIn(earlier, canonical).filter(({ effect }) => effect === "breaking") : [];
    if (!breaks[0]) continue;
    const message = `It uses another version of ${bare(canonical)}, with ${counted(breaks.length, "breaking change")}. At ${breaks[0].path}: ${breaks[0].message}`;
    found("dependency", "breaking", message, "type", bare(canonical));
  }
}
