import {
  differentialTree,
  type ElementDefinition,
  extensionValues,
  objectsIn,
  type StructureDefinition,
  snapshotTree,
  textsIn,
  typeUrl,
} from "@fcc/fhir";
import type { Effect, Finding, Sides } from "../change.ts";
import { compactExpression, isSame, missingFrom } from "../sameness.ts";
import type { ElementComparer } from "./elements.ts";
import { bare, lineage } from "./pair.ts";

const prose =
  "short definition comment requirements label alias code example mapping meaningWhenMissing orderMeaning".split(" ");

export function compareDefinitions(
  old: StructureDefinition,
  now: StructureDefinition,
  sides: Sides,
  elements: ElementComparer,
): Finding[] {
  const findings: Finding[] = [];
  const found = (property: string, kind: string, effect: Effect, message: string): void => {
    findings.push({ path: `StructureDefinition.${property}`, kind, effect, message });
  };
  if (bare(String(old.type)) !== bare(String(now.type)) && now.kind !== "logical") {
    found("type", "type", "breaking", `It is now about ${now.type}, not ${old.type}.`);
    return findings;
  }
  if (Boolean(old.abstract) !== Boolean(now.abstract))
    found(
      "abstract",
      "abstract",
      now.abstract ? "breaking" : "loosening",
      `It is ${now.abstract ? "now" : "no longer"} abstract.`,
    );
  if (!isSame(old.baseDefinition, now.baseDefinition))
    found("baseDefinition", "base", "unjudged", `Its parent went from ${old.baseDefinition} to ${now.baseDefinition}.`);

  const [contextsBefore = [], contexts = []] = [old, now].map(({ context }) =>
    objectsIn(context).map(({ expression }) => String(expression)),
  );
  const isWithin = (context: string, allowed: string[]): boolean =>
    allowed.includes(context) ||
    allowed.includes("Element") ||
    (/^\w+$/.test(context) && allowed.some((other) => lineage(context, sides.now).includes(typeUrl(other))));
  for (const context of contextsBefore.filter((each) => contexts.length > 0 && !isWithin(each, contexts)))
    found("context", "context", "breaking", `It can no longer be used on ${context}.`);
  for (const context of contexts.filter((each) => !isWithin(each, contextsBefore)))
    found("context", "context", "loosening", `It can now be used on ${context}.`);

  const demands = {
    contextInvariant: (definition: StructureDefinition) =>
      textsIn(definition.contextInvariant).map(
        (expression) => `Its context must meet ${compactExpression(expression)}`,
      ),
    extension: (definition: StructureDefinition) =>
      textsIn(extensionValues(definition, "structuredefinition-imposeProfile")).map(
        (url) => `Instances must also meet ${bare(url)}`,
      ),
  };
  for (const [property, read] of Object.entries(demands)) {
    for (const demand of missingFrom(read(old), read(now))) found(property, "invariant", "breaking", `New: ${demand}.`);
    for (const demand of missingFrom(read(now), read(old)))
      found(property, "invariant", "loosening", `Removed: ${demand}.`);
  }

  const [before, after] = [snapshotTree(old), snapshotTree(now)];
  if (before && after) findings.push(...elements.compare(before, after, after.name));
  else if (!isSame(old.differential, now.differential))
    found(
      "differential",
      "content",
      "breaking",
      `It changed, and cannot be judged: the ${after ? "earlier" : "present"} one has no snapshot.`,
    );
  return [...findings, ...rewordings(old, now, findings)];
}

/** Only what the definition itself says: inherited prose is told where it is written. */
function rewordings(old: StructureDefinition, now: StructureDefinition, findings: Finding[]): Finding[] {
  const [before, after] = [old, now].map((definition) => {
    const nodes = [...((differentialTree(definition) ?? snapshotTree(definition))?.walk() ?? [])];
    return new Map(nodes.map(({ id, element }) => [id, element]));
  }) as [Map<string, ElementDefinition>, Map<string, ElementDefinition>];
  const [beforeTree, afterTree] = [snapshotTree(old), snapshotTree(now)];
  const cameOrWent = findings.filter(({ kind }) => /^(slice|element)-/.test(kind)).map(({ path }) => path);
  return [...new Set([...after.keys(), ...before.keys()])].flatMap((id) => {
    if (cameOrWent.some((path) => `${id}.`.startsWith(`${path}.`))) return [];
    const [was, is] = [beforeTree?.at(id)?.element, afterTree?.at(id)?.element];
    if (!was || !is) return [];
    const differs = (read: (element: ElementDefinition | undefined) => unknown): boolean =>
      !isSame(read(before.get(id)), read(after.get(id))) && !isSame(read(was), read(is));
    const reworded = [
      ...prose.filter((property) => differs((element) => element?.[property])),
      ...(["binding", "slicing"] as const).filter(
        (part) => was[part] && is[part] && differs((element) => element?.[part]?.description),
      ),
      ...(objectsIn(after.get(id)?.constraint).some(({ key, human, expression }) =>
        objectsIn(was.constraint).some(
          (other) => other.key === key && isSame(other.expression, expression) && !isSame(other.human, human),
        ),
      )
        ? ["constraint"]
        : []),
    ];
    const message = `Its wording changed: ${reworded.join(", ")}.`;
    return reworded.length > 0 ? [{ path: id, kind: "prose", effect: "prose" as const, message, at: reworded[0] }] : [];
  });
}
