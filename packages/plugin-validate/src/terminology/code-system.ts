import { isAbsolute, type ValueSet } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { membership, showCode } from "../run/membership.ts";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { coreUrl, withoutVersion } from "../run/urls.ts";

const standardUrl = "http://hl7.org/fhir/concept-properties#";

/** The types of the concept properties that FHIR defines. */
export const standardProperties = new Map([
  ...["status", "parent", "child", "partOf", "synonym", "alternateCode"].map((code) => [code, "code"] as const),
  ...["effectiveDate", "deprecationDate", "retirementDate", "deprecated"].map((code) => [code, "dateTime"] as const),
  ["inactive", "boolean"],
  ["notSelectable", "boolean"],
  ["comment", "string"],
  ["definition", "string"],
  ["itemWeight", "decimal"],
  ["order", "decimal"],
]);

export function checkCodeSystem(system: Node, run: Run): void {
  const concepts = system.nested("concept");
  const refuse = (text: string, name: string): void =>
    run.report(problems["code-system"](text), system.one(name) ?? system);
  const [content, count, supplements] = [system.text("content"), system.number("count"), system.text("supplements")];
  if (count !== undefined && (content === "complete" ? count !== concepts.length : count < concepts.length)) {
    const text = `The count is ${count}, but there are ${concepts.length} concepts.`;
    if (content === "complete") refuse(text, "count");
    else run.warn(problems["code-system"](text), system.one("count") ?? system);
  }
  if (supplements && system.one("caseSensitive"))
    refuse("A supplement cannot say whether codes are case sensitive.", "caseSensitive");
  if (content === "not-present" && concepts.length > 0)
    run.report(problems["code-system"]('The content is "not-present", but there are concepts.'), system);
  if (supplements && content !== "supplement") refuse('A supplement must have the content "supplement".', "content");
  if (content === "supplement" && !system.one("supplements"))
    refuse("A supplement must say what it supplements.", "content");
  const allCodes = system.text("valueSet");
  const valueSet = allCodes && !supplements ? run.ctx.resolve(allCodes, "ValueSet") : undefined;
  if (valueSet && !isWholeSystem(valueSet, system.text("url"))) {
    const problem = problems["code-system"](`${allCodes} must include this whole code system, and nothing else.`);
    const at = system.one("valueSet") ?? system;
    // A dependency may hold a later value set than the one that was meant.
    if (run.ctx.lookup(allCodes ?? "", "ValueSet")?.dependency) run.warn(problem, at);
    else run.report(problem, at);
  }
  if (supplements) checkSupplement(system, concepts, supplements, run);
  checkPropertyValues(concepts, checkProperties(system, run), content === "complete", run);
}

function isWholeSystem({ compose }: ValueSet, url: string | undefined): boolean {
  const [only, ...others] = compose?.include ?? [];
  return only?.system === url && others.length === 0 && !only?.concept && !only?.filter && !only?.valueSet;
}

function checkSupplement(supplement: Node, concepts: Node[], base: string, run: Run): void {
  const [system = "", version] = base.split("|");
  const [own, theirs] = [supplement.text("hierarchyMeaning"), run.ctx.resolve(base, "CodeSystem")?.hierarchyMeaning];
  if (own && theirs && own !== theirs) {
    run.report(
      problems["code-system"](`The hierarchy means "${theirs}" in ${system}, so it cannot mean "${own}" here.`),
      supplement,
    );
  }
  for (const concept of concepts) {
    const code = concept.text("code");
    const verdict = code && run.ctx.validateCode({ system, version, code }).verdict;
    if (verdict === "unknown") run.skipCode(`codes of ${system}`, concept);
    if (verdict === "invalid")
      run.report(problems["code-system"](`A supplement cannot add the code "${code}" to ${system}.`), concept);
  }
}

/** Returns the definitions by code. */
function checkProperties(system: Node, run: Run): Map<string | undefined, Node> {
  const byCode = new Map<string | undefined, Node>();
  const uris = new Set<string>();
  for (const property of system.all("property")) {
    const [code = "", uri, type] = ["code", "uri", "type"].map((name) => property.text(name));
    const refuse = (text: string): void => run.report(problems["code-system"](text), property);
    if (byCode.has(code)) refuse(`Another property has the code "${code}".`);
    else byCode.set(code, property);
    if (uri === undefined) continue;
    if (!isAbsolute(uri)) refuse(`The URI ${uri} must be absolute.`);
    else if (uris.has(uri)) refuse(`Another property has the URI ${uri}.`);
    uris.add(uri);
    // Only the specification's own code systems define properties under its URL.
    const isOwn =
      uri.startsWith(system.text("url") ?? " ") || /^http:\/\/hl7\.org\/fhir\/[^/]*$/.test(system.text("url") ?? "");
    if (
      !uri.startsWith(standardUrl) &&
      (isOwn || !/^https?:\/\/hl7\.org\/fhir\/(concept-properties|CodeSystem\/|[^/]*$)/.test(uri))
    )
      continue;
    const name = uri.slice(standardUrl.length);
    const standardType = uri.startsWith(standardUrl) ? standardProperties.get(name) : undefined;
    if (!standardType && isOwn)
      run.warn(problems["code-system"](`FHIR defines no concept property "${name}".`), property);
    else if (!standardType) refuse(`FHIR defines no concept property ${uri}.`);
    else if (type && type !== standardType) refuse(`The property ${uri} is of type ${standardType}, not ${type}.`);
    else if (code !== name && code !== "deprecated" && standardProperties.has(code))
      refuse(`The code "${code}" is that of another standard property than ${uri}.`);
  }
  return byCode;
}

function checkPropertyValues(
  concepts: Node[],
  definitions: Map<string | undefined, Node>,
  isComplete: boolean,
  run: Run,
): void {
  const codes = new Set(concepts.map((concept) => concept.text("code")));
  const undefinedCodes = new Set<string | undefined>();
  for (const property of concepts.flatMap((concept) => concept.all("property"))) {
    const [code, value] = [property.text("code"), property.one("value")];
    const definition = definitions.get(code);
    const refuse = (text: string): void => run.report(problems["code-system"](text), property);
    if (!definition && code && !undefinedCodes.has(code)) {
      undefinedCodes.add(code);
      run.warn(problems["code-system"](`The code system does not define the property "${code}".`), property);
    }
    if (!definition || !value) continue;
    const type = definition.text("type");
    const valueSet = definition.extensionValue(`${coreUrl}codesystem-property-valueset`)?.text();
    const isLink = /^http:\/\/hl7\.org\/fhir\/concept-properties#(parent|child|partOf|synonym)$/.test(
      definition.text("uri") ?? "",
    );
    if (type && value.type !== type) refuse(`The property "${code}" is of type ${type}, not ${value.type}.`);
    else if (isLink && isComplete && !codes.has(value.text()))
      refuse(`The ${code} "${value.text()}" is not a code of this system.`);
    else if (valueSet && (type === "code" || type === "Coding")) {
      const { verdict } = membership(value, valueSet, run);
      if (verdict === "unknown") run.skipCode(`membership of ${withoutVersion(valueSet)}`, value);
      if (verdict === "invalid") refuse(`The code ${showCode(value)} is not in the property's value set ${valueSet}.`);
    }
  }
}
