import { type CodeSystem, extensionValue, type JsonObject, objectsIn } from "@fcc/fhir";
import { designationsOf, textOf, valueText, walkConcepts } from "./lenient.ts";
import { invalid, type Lookup, type System, type Term, unknown, valid, versioned } from "./system.ts";

const standardProperty = "http://hl7.org/fhir/concept-properties#";
const indexes = new WeakMap<CodeSystem, System>();

/** The index of a CodeSystem resource, made once. */
export function systemOf(resource: CodeSystem): System {
  let system = indexes.get(resource);
  if (!system) {
    system = indexCodeSystem(resource, []);
    indexes.set(resource, system);
  }
  return system;
}

/** Indexes a CodeSystem, with the designations and properties that its supplements add. */
export function indexCodeSystem(resource: CodeSystem, supplements: readonly CodeSystem[]): System {
  const url = textOf(resource.url) ?? "";
  const version = textOf(resource.version);
  const label = versioned(url, version);
  const byCode = readTerms(resource);
  for (const supplement of supplements) addSupplement(byCode, supplement);
  const properties = applyProperties(byCode, [resource, ...supplements]);
  const gap = gapOf(resource, label, byCode.size);
  const caseSensitive = typeof resource.caseSensitive === "boolean" ? resource.caseSensitive : undefined;
  const terms = [...byCode.values()];
  let byLowerCase: Map<string, Term> | undefined;

  function lookup(code: string): Lookup {
    const exact = byCode.get(code);
    if (exact) return valid(exact);
    byLowerCase ??= new Map(terms.map((term) => [term.code.toLowerCase(), term]));
    const similar = byLowerCase.get(code.toLowerCase());
    // CodeSystem.caseSensitive: where the rule is not known, codes are accepted in any case.
    if (similar && !caseSensitive) return valid(similar);
    if (gap) return unknown(gap);
    const hint = similar ? ` Its codes are case-sensitive: did you mean "${similar.code}"?` : "";
    return invalid(`The code system ${label} has no code "${code}".${hint}`);
  }

  const language = textOf(resource.language);
  return { url, version, language, caseSensitive, gap, properties, lookup, terms: () => terms };
}

function gapOf(resource: CodeSystem, label: string, size: number): string | undefined {
  if (resource.content === "fragment") return `Only a fragment of the code system ${label} is available.`;
  if (resource.content === "example") return `Only examples of the codes of ${label} are available.`;
  if (resource.content === "supplement") return `${label} is a supplement, and defines no codes of its own.`;
  if (resource.content === "not-present" || size === 0) return `The codes of ${label} are not available.`;
  return resource.content === "complete" ? undefined : `The code system ${label} does not say that it is complete.`;
}

function readTerms(resource: CodeSystem): Map<string, Term> {
  const byCode = new Map<string, Term>();
  walkConcepts<Term>(resource, "concept", (concept, parent) => {
    const code = textOf(concept.code);
    if (code === undefined) return parent;
    let term = byCode.get(code);
    if (!term) {
      const properties = objectsIn(concept.property);
      term = { code, display: textOf(concept.display), designations: designationsOf(concept), properties };
      applyStatus(term, extensionValue(concept, "structuredefinition-standards-status"));
      byCode.set(code, term);
    }
    link(parent, term);
    return term;
  });
  return byCode;
}

function addSupplement(byCode: Map<string, Term>, supplement: CodeSystem): void {
  const language = textOf(supplement.language);
  walkConcepts<never>(supplement, "concept", (concept) => {
    const term = byCode.get(textOf(concept.code) ?? "");
    if (!term) return undefined;
    const display = textOf(concept.display);
    term.designations = [
      ...(term.designations ?? []),
      ...(display ? [{ value: display, language }] : []),
      ...(designationsOf(concept, language) ?? []),
    ];
    term.properties = [...(term.properties ?? []), ...objectsIn(concept.property)];
    return undefined;
  });
}

/** Reads the hierarchy and flags that are stated as properties, and returns the codes of all properties. */
function applyProperties(byCode: Map<string, Term>, resources: readonly CodeSystem[]): Set<string> {
  const meanings = new Map<string, string>();
  for (const declared of resources.flatMap((resource) => objectsIn(resource.property))) {
    const [code, uri] = [textOf(declared.code), textOf(declared.uri)];
    if (code) meanings.set(code, uri?.startsWith(standardProperty) ? uri.slice(standardProperty.length) : code);
  }
  const apply = (term: Term, property: JsonObject): void => {
    const code = textOf(property.code) ?? "";
    if (!meanings.has(code)) meanings.set(code, code);
    const value = valueText(property) ?? "";
    const meaning = meanings.get(code);
    if (meaning === "parent" || meaning === "subsumedBy") link(byCode.get(value), term);
    else if (meaning === "child") link(term, byCode.get(value));
    else if (meaning === "notSelectable" && value === "true") term.abstract = true;
    else if (meaning === "inactive" && value === "true") term.inactive = true;
    else if (meaning === "status") applyStatus(term, value);
    else if ((meaning === "deprecated" || meaning === "deprecationDate") && value !== "false") term.deprecated = true;
  };
  for (const term of byCode.values()) for (const property of term.properties ?? []) apply(term, property);
  return new Set(meanings.keys());
}

function applyStatus(term: Term, status: unknown): void {
  if (status === "retired" || status === "inactive" || status === "withdrawn") term.inactive = true;
  else if (status === "deprecated") term.deprecated = true;
}

function link(parent: Term | undefined, child: Term | undefined): void {
  if (!parent || !child || parent === child) return;
  parent.children ??= [];
  parent.children.push(child);
  child.parents ??= [];
  child.parents.push(parent);
}
