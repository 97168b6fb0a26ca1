import { isObject, type JsonObject, listOf, objectsIn, type ValueSet } from "@fcc/fhir";
import { designationsOf, textOf, valueText, walkConcepts } from "./lenient.ts";
import { type Filter, type Term, versioned } from "./system.ts";

/** The concepts that a value set names one by one. */
export class Listed {
  readonly byCode = new Map<string, Term>();
  #byLowerCase: Map<string, Term> | undefined;

  inAnyCase(code: string): Term | undefined {
    this.#byLowerCase ??= new Map([...this.byCode].map(([key, term]) => [key.toLowerCase(), term]));
    return this.#byLowerCase.get(code.toLowerCase());
  }
}

/** One `include` or `exclude`. A code must meet all its parts. */
export interface Rule {
  system?: string;
  version?: string;
  /** The canonical that finds the code system. */
  source?: string;
  listed?: Listed;
  filters: readonly Filter[];
  valueSets: readonly string[];
}

/** A ValueSet as rules. It holds nothing from other resources, which are looked up as questions need them. */
export interface Composition {
  /** `url|version`. */
  label: string;
  /** The resource whose `contained` its references may mean. */
  container: JsonObject;
  include: readonly Rule[];
  exclude: readonly Rule[];
  activeOnly: boolean;
  /** Whether several value sets in one rule mean any of them, and not all. */
  importsAny: boolean;
  /** The codes of `ValueSet.expansion`, where there is a `compose` too. */
  expanded: readonly Rule[];
  /** Why the rules may not select all its codes. */
  gap?: string;
}

const compositions = new WeakMap<ValueSet, Composition>();

export function compositionOf(
  valueSet: ValueSet,
  { container = valueSet, importsAny = false }: { container?: JsonObject; importsAny?: boolean } = {},
): Composition {
  let composition = compositions.get(valueSet);
  if (composition?.importsAny !== importsAny || composition.container !== container) {
    composition = compile(valueSet, container, importsAny);
    compositions.set(valueSet, composition);
  }
  return composition;
}

function compile(valueSet: ValueSet, container: JsonObject, importsAny: boolean): Composition {
  const label = versioned(textOf(valueSet.url) ?? `#${textOf(valueSet.id) ?? ""}`, textOf(valueSet.version));
  const compose: JsonObject = isObject(valueSet.compose) ? valueSet.compose : {};
  const expansion = isObject(valueSet.expansion) ? readExpansion(valueSet.expansion) : undefined;
  const include = objectsIn(compose.include).map(readRule);
  const common = { label, container, importsAny, activeOnly: compose.inactive === false };
  if (include.length > 0) {
    return { ...common, include, exclude: objectsIn(compose.exclude).map(readRule), expanded: expansion?.rules ?? [] };
  }
  const lack = expansion ? "has only a partial expansion" : "has neither a definition nor an expansion";
  const gap = expansion?.complete ? undefined : `The value set ${label} ${lack}.`;
  return { ...common, include: expansion?.rules ?? [], exclude: [], expanded: [], gap };
}

function readRule(rule: JsonObject): Rule {
  const [system, written] = textOf(rule.system)?.split("|") ?? [];
  const stated = textOf(rule.version) ?? written;
  const version = stated === "*" ? undefined : stated;
  const contained = objectsIn(isObject(rule._system) ? rule._system.extension : undefined).find(
    ({ url }) => url === "http://hl7.org/fhir/StructureDefinition/valueset-system",
  );
  let listed: Listed | undefined;
  for (const concept of objectsIn(rule.concept)) {
    listed ??= new Listed();
    addConcept(listed, concept);
  }
  return {
    system,
    version,
    source: system && (valueText(contained) ?? versioned(system, version)),
    listed,
    filters: objectsIn(rule.filter).map(({ property, op, value }) => ({
      property: textOf(property) ?? "",
      op: textOf(op) ?? "",
      value: textOf(value) ?? "",
    })),
    valueSets: listOf(rule.valueSet).flatMap((canonical) => textOf(canonical) ?? []),
  };
}

function addConcept(listed: Listed, concept: JsonObject): void {
  const code = textOf(concept.code);
  if (code === undefined || listed.byCode.has(code)) return;
  listed.byCode.set(code, {
    code,
    display: textOf(concept.display),
    designations: designationsOf(concept),
    abstract: concept.abstract === true,
    inactive: concept.inactive === true,
  });
}

/** `ValueSet.expansion` as one rule for each code system. */
export function readExpansion(expansion: JsonObject): { rules: Rule[]; complete: boolean } {
  const rules = new Map<string, Rule & { listed: Listed }>();
  let count = 0;
  walkConcepts<never>(expansion, "contains", (concept) => {
    const system = textOf(concept.system);
    if (system === undefined || concept.code === undefined) return undefined;
    const rule = rules.get(system) ?? { system, source: system, listed: new Listed(), filters: [], valueSets: [] };
    rules.set(system, rule);
    addConcept(rule.listed, concept);
    count++;
    return undefined;
  });
  const open = objectsIn(expansion.extension).some(
    (extension) => /\/valueset-(unclosed|toocostly)$/.test(String(extension.url)) && valueText(extension) !== "false",
  );
  const limited = objectsIn(expansion.parameter).some(
    (parameter) => ["limitedExpansion", "filter"].includes(String(parameter.name)) && valueText(parameter) !== "false",
  );
  // Without a total, only a list that has codes is taken at its word.
  const whole = expansion.total === undefined ? count > 0 && !limited : Number(expansion.total) <= count;
  return { rules: [...rules.values()], complete: whole && !open && !Number(expansion.offset) };
}
