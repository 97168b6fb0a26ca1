import { type CodeSystem, isAbsolute, type ValueSet } from "@fcc/fhir";
import { findLocalCanonical, type Node } from "@fcc/fhirpath";
import { checkOwnSystem, systemFault } from "../datatypes/system-url.ts";
import { problems } from "../run/problems.ts";
import { resolveCanonical } from "../run/resolution.ts";
import type { Run } from "../run/run.ts";
import { loincUrl, snomedUrl, ucumUrl } from "../run/urls.ts";
import { codeFault } from "./code-fault.ts";
import { checkFilter } from "./value-set-filter.ts";

/** An identifier of 6 to 18 digits, or an expression that starts with one. */

export function checkValueSet(valueSet: Node, run: Run): void {
  for (const rule of [...valueSet.at("compose", "include"), ...valueSet.at("compose", "exclude")]) checkRule(rule, run);
  checkImports(valueSet, run);
  const expansion = valueSet.one("expansion");
  if (expansion) checkExpansion(expansion, run);
}

function importsOf({ compose }: ValueSet): string[] {
  const rules = [compose?.include, compose?.exclude].flat();
  return rules.flatMap((rule) => rule?.valueSet ?? []).filter((canonical) => typeof canonical === "string");
}

/** A value set cannot import itself, however many others lie between. Another version of itself is another value set. */
function checkImports(valueSet: Node, run: Run): void {
  const [url, version] = [valueSet.text("url"), valueSet.text("version")];
  if (!url) return;
  for (const start of ["include", "exclude"].flatMap((name) => valueSet.at("compose", name, "valueSet"))) {
    const reached = new Set([start.text() ?? ""]);
    for (const canonical of reached) {
      if (canonical === url || canonical === `${url}|${version}`) {
        run.report(problems["value-set"](`By importing ${start.text()}, the value set imports itself.`), start);
        break;
      }
      // A dependency was published before this value set, so only those at hand can lead back to it.
      const found = findLocalCanonical(start, canonical) ?? run.ctx.lookup(canonical, "ValueSet")?.guide;
      const imported = found && resolveCanonical(start, canonical, "ValueSet", run);
      for (const next of imported ? importsOf(imported as ValueSet) : []) reached.add(next);
    }
  }
}

const byOid = new Map([
  ["urn:oid:2.16.840.1.113883.6.96", snomedUrl],
  ["urn:oid:2.16.840.1.113883.6.1", loincUrl],
  ["urn:oid:2.16.840.1.113883.6.8", ucumUrl],
]);

function includeFault(rule: Node, system: string, definition: CodeSystem | undefined, run: Run): string | undefined {
  if (!isAbsolute(system)) return "must be an absolute URL, even for a contained code system";
  if (/\|./.test(system)) return systemFault(system, run);
  if (definition?.content === "supplement") return `is a supplement: name ${definition.supplements} instead`;
  if (definition || findLocalCanonical(rule, system)) return undefined;
  if (byOid.has(system)) return `must be named by its URL, ${byOid.get(system)}`;
  return run.ctx.lookup(system, "ValueSet") ? "is a value set, which goes in `valueSet`" : undefined;
}

function checkRule(rule: Node, run: Run): void {
  const [system, version] = [rule.text("system"), rule.text("version")];
  if (!system) return;
  const definition = resolveCanonical(rule, version ? `${system}|${version}` : system, "CodeSystem", run) as
    | CodeSystem
    | undefined;
  const fault = includeFault(rule, system, definition, run);
  if (fault) {
    run.report(problems["value-set"](`The system ${system} ${fault}.`), rule);
    return;
  }
  if (!definition) checkOwnSystem(rule, system, run);
  const seen = new Set<string>();
  for (const concept of rule.all("concept")) {
    const code = concept.text("code");
    if (code === undefined) continue;
    if (seen.has(code)) run.warn(problems["value-set"](`The code "${code}" is listed twice.`), concept);
    seen.add(code);
    const why = codeFault(concept, system, version, code, run);
    if (!why) continue;
    // A retired value set records what once was so.
    // To exclude a code that does not exist does no harm.
    if (rule.name === "exclude" || rule.resource.text("status") === "retired")
      run.warn(problems["unknown-code"](why), concept);
    else run.report(problems["unknown-code"](why), concept);
  }
  for (const filter of rule.all("filter")) checkFilter(filter, system, version, definition, run);
}

function checkExpansion(expansion: Node, run: Run): void {
  const entries = expansion
    .nested("contains")
    .filter((entry) => entry.one("code") && entry.text("abstract") !== "true");
  const refuse = (text: string): void => run.report(problems["value-set"](text), expansion);
  const declared = expansion.all("property").map((property) => property.text("code"));
  const used = expansion
    .nested("contains")
    .flatMap((entry) => [...entry.all("property"), ...entry.at("property", "subProperty")]);
  for (const code of new Set(used.map((property) => property.text("code"))))
    if (code && !declared.includes(code)) refuse(`The expansion does not declare the property "${code}".`);
  const versions = expansion
    .all("parameter")
    .flatMap((found) => (found.text("name") === "used-codesystem" && found.text("value")) || []);
  for (const system of new Set(entries.filter((entry) => !entry.one("version")).map((entry) => entry.text("system"))))
    if (new Set(versions.filter((used) => used.startsWith(`${system}|`))).size > 1)
      refuse(`Several versions of ${system} were used, so each of its codes must state its own.`);
  const total = expansion.number("total");
  const distinct = new Set(entries.map((entry) => `${entry.text("system")}#${entry.text("code")}`)).size;
  if (total !== undefined && total < distinct) {
    run.warn(problems["value-set"](`The total is ${total}, but the expansion has ${distinct} codes.`), expansion);
  }
}
