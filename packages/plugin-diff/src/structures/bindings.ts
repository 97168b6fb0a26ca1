import {
  bindingStrength,
  type ElementDefinition,
  extensionsOf,
  extensionValue,
  type JsonObject,
  objectsIn,
} from "@fcc/fhir";
import type { Effect, Sides } from "../change.ts";
import { pairBy } from "../sameness.ts";
import { describeLack, isEmpty, lackOf } from "../terminology/code-sets.ts";
import { shortName } from "../wording.ts";
import { bare, isOwnInBoth, type Rule } from "./pair.ts";

export interface Binding {
  strength: string;
  valueSet: string;
}

/** Only the last two decide which codes are conformant (Terminologies, "Binding Strengths"). */
const force: Record<string, number> = { extensible: 1, required: 2, maximum: 2 };
const forceOf = (binding: Binding | undefined): number => force[binding?.strength ?? ""] ?? 0;
const describe = (binding: Binding | undefined): string =>
  binding ? `${shortName(binding.valueSet)} (${binding.strength})` : "nothing";

export function bindingIn(binding: JsonObject | undefined, strength = binding?.strength): Binding | undefined {
  return typeof binding?.valueSet === "string" ? { strength: String(strength), valueSet: binding.valueSet } : undefined;
}

/** What a change of binding means, if it is one. */
export function compareBindings(
  old: Binding | undefined,
  now: Binding | undefined,
  sides: Sides,
): [Effect, string] | undefined {
  const sameUrl = old && now && bare(old.valueSet) === bare(now.valueSet);
  const went = sameUrl
    ? `Its binding to ${shortName(now.valueSet)} went from ${old.strength} to ${now.strength}.`
    : `Its binding went from ${describe(old)} to ${describe(now)}.`;
  if (forceOf(now) > forceOf(old)) return ["breaking", went];
  if (!old || !now || forceOf(now) === 0) {
    if (forceOf(old) > 0) return ["loosening", went];
    return describe(old) === describe(now) ? undefined : ["prose", went];
  }
  const weakened: [Effect, string] | undefined = forceOf(now) < forceOf(old) ? ["loosening", went] : undefined;
  if (sameUrl) {
    const [before, after] = [sides.old.resolve(old.valueSet, "ValueSet"), sides.now.resolve(now.valueSet, "ValueSet")];
    if (!before || !after || before === after || isOwnInBoth(bare(now.valueSet), sides)) return weakened;
  }
  const [before, after] = [
    { ctx: sides.old, valueSet: old.valueSet },
    { ctx: sides.now, valueSet: now.valueSet },
  ];
  const lead = sameUrl ? `It is bound to another version of ${shortName(now.valueSet)}.` : went;
  const [lost, gained] = [lackOf(after, before), lackOf(before, after)];
  if (!isEmpty(lost))
    return ["breaking", `${lead} That ${lost.codes.length > 0 ? "lacks" : "may lack"} ${describeLack(lost)}.`];
  if (!isEmpty(gained)) return ["loosening", `${lead} That adds ${describeLack(gained)}.`];
  return weakened ?? (sameUrl ? undefined : ["prose", `${went} The codes are the same.`]);
}

/** R5 has `binding.additional`, which earlier releases write as extensions. */
function additionalIn({ binding }: ElementDefinition): Binding[] {
  const written = [
    "http://hl7.org/fhir/tools/StructureDefinition/additional-binding",
    "http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.binding.additional",
  ].flatMap((url) => extensionsOf(binding, url));
  return [
    ...objectsIn(binding?.additional),
    ...written.map((each) => ({
      purpose: extensionValue(each, "purpose"),
      valueSet: extensionValue(each, "valueSet"),
    })),
    { purpose: "maximum", valueSet: extensionValue(binding, "elementdefinition-maxValueSet") },
  ].flatMap((each) => bindingIn(each, each.purpose) ?? []);
}

export const bindings: Rule = ({ old, now, sides, found }) => {
  const tell = (before: Binding | undefined, after: Binding | undefined, label: string): void => {
    const [effect, message] = compareBindings(before, after, sides) ?? [];
    const rule = [label, after?.strength, after && bare(after.valueSet)];
    if (effect && message) found("binding", effect, message.replace("Its binding", label), "binding", rule);
  };
  const [before, after] = [old, now].map(({ element }) => bindingIn(element.binding, bindingStrength(element)));
  tell(before, after, "Its binding");

  const same = pairBy(additionalIn(old.element), additionalIn(now.element), ({ valueSet }) => bare(valueSet));
  const { kept, removed, added } = pairBy(same.removed, same.added, ({ strength }) => strength);
  const pairs = [...same.kept, ...kept, ...removed.map((gone) => [gone]), ...added.map((come) => [undefined, come])];
  for (const [was, is] of pairs) tell(was, is, "An additional binding");
};
