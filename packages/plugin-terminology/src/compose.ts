import {
  extensionsOf,
  extensionValue,
  extensionValues,
  isObject,
  type JsonObject,
  listOf,
  objectsIn,
  textsIn,
  type ValueSet,
} from "@fcc/fhir";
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
  /** The code systems behind its stored expansion, where that names them. */
  expandedFrom: readonly string[];
  /** The canonicals of the supplements that it cannot be used without. */
  supplements: readonly string[];
  /** The language of its displays, as in `Accept-Language`. */
  language?: string;
  /** Whether a code in one version of a system is another member than the same code in another. */
  separatesVersions(system: string | undefined): boolean;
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
  const parameter = (name: string): string | undefined => {
    const stated = extensionsOf(compose, "valueset-expansion-parameter");
    return textOf(
      extensionValue(
        stated.find((found) => extensionValue(found, "name") === name),
        "value",
      ),
    );
  };
  // As HL7's ValueSetExpander has it, versions count where the value set says so, or includes several of one system.
  const versionsMatch = parameter("versionsMatch");
  const mixed = new Set<string | undefined>();
  for (const [system, rules] of Map.groupBy(include, (rule) => rule.system)) {
    if (rules.some(({ version }) => version !== rules[0]?.version)) mixed.add(system);
  }
  const common = {
    label,
    container,
    importsAny,
    activeOnly: compose.inactive === false,
    expandedFrom: expansion?.codeSystems ?? [],
    supplements: textsIn(extensionValues(valueSet, "valueset-supplement")),
    language: parameter("displayLanguage") ?? textOf(valueSet.language),
    separatesVersions: (system: string | undefined) => (versionsMatch ? versionsMatch === "false" : mixed.has(system)),
  };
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
export function readExpansion(expansion: JsonObject): { rules: Rule[]; complete: boolean; codeSystems: string[] } {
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
  // Before R5, servers called this parameter `version`.
  const codeSystems = objectsIn(expansion.parameter)
    .filter(({ name }) => name === "used-codesystem" || name === "version")
    .flatMap((parameter) => valueText(parameter) ?? [])
    .filter((canonical) => canonical.includes("|"));
  return {
    rules: [...rules.values()],
    complete: whole && !open && !Number(expansion.offset),
    codeSystems: [...new Set(codeSystems)],
  };
}
