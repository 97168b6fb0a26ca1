import { type CodeSystem, choiceValue, type JsonObject, objectsIn } from "@fcc/fhir";
import type { Effect, Finding } from "../change.ts";
import { isSame, missingFrom, pairBy } from "../sameness.ts";
import { counted, listed } from "../wording.ts";

interface Placed {
  code: string;
  concept: JsonObject;
  parent?: string;
  at: string;
}

/** Past this, the codes with one fate are one change. */
const mostApart = 20;

function conceptsOf(system: CodeSystem): Placed[] {
  const under = (holder: JsonObject, at: string, parent?: string): Placed[] =>
    objectsIn(holder.concept).map((concept, index) => ({
      code: String(concept.code),
      concept,
      parent,
      at: `${at}.concept[${index}]`,
    }));
  const all = under(system, "CodeSystem");
  // The list grows while it is read: a hierarchy can be deeper than the stack.
  for (const { concept, at, code } of all) for (const child of under(concept, at, code)) all.push(child);
  return all;
}

const isAbstract = ({ concept }: Placed): boolean =>
  objectsIn(concept.property).some(
    (property) => /^(notSelectable|abstract)$/.test(String(property.code)) && choiceValue(property, "value") === true,
  );

export function compareCodeSystems(old: CodeSystem, now: CodeSystem): Finding[] {
  const findings: Finding[] = [];
  const about = (concepts: Placed[], kind: string, effect: Effect, fate: string): void => {
    for (const group of concepts.length > mostApart ? [concepts] : concepts.map((concept) => [concept])) {
      const names = group.map(({ code }) => code);
      const subject =
        group.length > 1 ? `Each of ${counted(group.length, "code")} (${listed(names)})` : `The code ${names[0]}`;
      const codes = names.map((code) => `${now.supplements ?? now.url}#${code}`);
      findings.push({
        path: "CodeSystem.concept",
        kind,
        effect,
        message: `${subject} ${fate}.`,
        codes,
        at: group[0]?.at,
      });
    }
  };
  const whole = (property: string, effect: Effect, message: string): void => {
    findings.push({ path: `CodeSystem.${property}`, kind: "code-system", effect, message });
  };

  const folds = now.caseSensitive === false;
  const { removed, added, kept } = pairBy(conceptsOf(old), conceptsOf(now), ({ code }) =>
    folds ? code.toLowerCase() : code,
  );
  const changed = (test: (before: Placed, after: Placed) => boolean): Placed[] =>
    kept.filter(([before, after]) => test(before, after)).map(([, after]) => after);
  const differs = (before: Placed, after: Placed, ...keys: string[]): boolean =>
    keys.some((key) => !isSame(before.concept[key], after.concept[key]));

  // A supplement defines no codes. It only says more of them.
  const gone = removed.map((concept) => ({ ...concept, at: "CodeSystem.concept" }));
  if (now.content === "supplement") about([...gone, ...added], "prose", "prose", "is supplemented differently");
  else {
    about(gone, "code-removed", "breaking", "is removed");
    about(added, "code-added", "addition", "is new");
  }
  about(
    changed((a, b) => !isAbstract(a) && isAbstract(b)),
    "code-removed",
    "breaking",
    "can no longer be selected",
  );
  about(
    changed((a, b) => isAbstract(a) && !isAbstract(b)),
    "code-added",
    "loosening",
    "can now be selected",
  );
  about(
    changed((a, b) => a.parent !== b.parent),
    "hierarchy",
    "unjudged",
    "has another parent",
  );
  about(
    changed((a, b) => isAbstract(a) === isAbstract(b) && differs(a, b, "property")),
    "code-property",
    "unjudged",
    "has other properties",
  );
  about(
    changed((a, b) => differs(a, b, "display", "definition", "designation")),
    "prose",
    "prose",
    "is worded differently",
  );

  if (!folds && old.caseSensitive === false) whole("caseSensitive", "breaking", "Its codes are now case-sensitive.");
  if (folds && old.caseSensitive !== false)
    whole("caseSensitive", "loosening", "Its codes are no longer case-sensitive.");
  if (old.content !== now.content) {
    const closes = now.content === "complete";
    const message = `Its content went from ${old.content} to ${now.content}${closes ? ", so no other code is valid" : ""}.`;
    whole("content", closes ? "breaking" : "loosening", message);
  }
  for (const part of ["property", "filter"]) {
    const [before = [], after = []] = [old, now].map((system) =>
      objectsIn(system[part]).map(({ code }) => String(code)),
    );
    for (const code of missingFrom(after, before)) whole(part, "breaking", `The ${part} ${code} is removed.`);
    for (const code of missingFrom(before, after)) whole(part, "addition", `The ${part} ${code} is new.`);
  }
  return findings;
}
