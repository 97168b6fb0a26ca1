import { choiceValue, isObject, type JsonObject, objectsIn, textsIn } from "@fcc/fhir";
import type { Sides } from "../change.ts";
import { isSame, meaningOf, missingFrom, pairBy } from "../sameness.ts";
import { compareBindings } from "../structures/bindings.ts";
import { listed } from "../wording.ts";
import type { Properties } from "./properties.ts";

/** Compares the lists of texts that `read` makes of each side. */
function compareLists(owner: Properties, property: string, noun: string, read: (side: JsonObject) => string[]): void {
  const [before, after] = [read(owner.old), read(owner.now)];
  const [lost, gained] = [missingFrom(after, before), missingFrom(before, after)];
  if (lost.length > 0) owner.found("breaking", `It no longer has the ${noun} ${listed(lost)}.`, property);
  if (gained.length > 0) owner.found("addition", `It now has the ${noun} ${listed(gained)}.`, property);
}

export function compareQuestionnaires(owner: Properties, sides: Sides): void {
  const { removed, added, kept } = pairBy(objectsIn(owner.old.item), objectsIn(owner.now.item), ({ linkId }) => linkId);
  const about = (old: JsonObject, now: JsonObject): Properties => owner.inner(old, now, "item", String(old.linkId));
  for (const gone of removed) about(gone, {}).found("breaking", "The item is removed, or has moved.");
  for (const come of added)
    about(come, come).found(
      come.required ? "breaking" : "addition",
      `The item is new${come.required ? ", and required" : ""}.`,
    );
  for (const [old, now] of kept) {
    const item = about(old, now);
    item.fixed("type", "enableWhen", "enableBehavior", "answerConstraint");
    item.flags(true, "required", "readOnly");
    if (Boolean(old.repeats) !== Boolean(now.repeats))
      item.found(now.repeats ? "loosening" : "breaking", `It ${now.repeats ? "now" : "no longer"} repeats.`, "repeats");
    item.limit("maxLength");
    if (!old.answerOption && now.answerOption)
      item.found("breaking", "Its answers are now limited to options.", "answerOption");
    else
      compareLists(item, "answerOption", "answer", ({ answerOption }) =>
        objectsIn(answerOption).map((option) => {
          const value = choiceValue(option, "value");
          return isObject(value) && value.code ? `${value.system}#${value.code}` : meaningOf(value);
        }),
      );
    const [before, after] = [old, now].map(
      ({ answerValueSet }) => textsIn(answerValueSet).map((valueSet) => ({ valueSet, strength: "required" }))[0],
    );
    const [effect, message] = compareBindings(before, after, sides) ?? [];
    if (effect && message) item.found(effect, message, "answerValueSet");
    item.other("extension", "initial", "definition", "code");
    item.prose("text", "prefix");
    compareQuestionnaires(item, sides);
  }
}

export function compareConceptMaps(map: Properties): void {
  compareLists(map, "group", "mapping", ({ group }) =>
    objectsIn(group).flatMap(({ source, target, element }) =>
      objectsIn(element).flatMap((from) =>
        objectsIn(from.target).map(
          (to) => `${source}#${from.code} → ${target}#${to.code} (${to.equivalence ?? to.relationship})`,
        ),
      ),
    ),
  );
}

export function compareNamingSystems(system: Properties): void {
  compareLists(system, "uniqueId", "identifier", ({ uniqueId }) =>
    objectsIn(uniqueId).map(({ value }) => String(value)),
  );
}

export function compareGuideResources(guide: Properties): void {
  // The IG Publisher names the package for each FHIR release after it: `.r5`, or `.5.0.0`.
  const [was, name] = [guide.old, guide.now].map(({ packageId }) =>
    String(packageId).replace(/\.(r\db?|\d\.\d\.\d)$/, ""),
  );
  if (was !== name) guide.found("breaking", `The package is now ${name}, not ${was}.`, "packageId");
  guide.offers("fhirVersion");
  const global = pairBy(objectsIn(guide.old.global), objectsIn(guide.now.global), meaningOf);
  for (const { type, profile } of global.added)
    guide.found("breaking", `Every ${type} must now meet ${profile}.`, "global");
  for (const { type, profile } of global.removed)
    guide.found("loosening", `A ${type} need no longer meet ${profile}.`, "global");

  // Tools add HL7's own packages at whichever version is newest.
  const [before = [], after = []] = [guide.old, guide.now].map(({ dependsOn }) =>
    objectsIn(dependsOn).filter(
      ({ packageId }) => !/^hl7\.(terminology|fhir\.uv\.(extensions|tools))\b/.test(String(packageId)),
    ),
  );
  const { removed, added, kept } = pairBy(before, after, ({ packageId, uri }) => packageId ?? uri);
  const tell = (message: string): void => guide.found("unjudged", message, "dependsOn");
  for (const { packageId } of removed) tell(`It no longer depends on ${packageId}.`);
  for (const { packageId, version } of added) tell(`It now depends on ${packageId}#${version}.`);
  for (const [old, now] of kept)
    if (!isSame(old.version, now.version))
      tell(`Its dependency ${now.packageId} went from ${old.version} to ${now.version}.`);
}
