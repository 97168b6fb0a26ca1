import { isAbsolute } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { loincUrl, snomedUrl, ucumUrl, withoutVersion } from "../run/urls.ts";

const wellKnown = [snomedUrl, loincUrl, ucumUrl, "http://www.nlm.nih.gov/research/umls/rxnorm"];
const webPage = /^https?:\/\/(build\.fhir\.org\/|(www\.)?hl7\.org\/fhir\/.*\.html$)/;

/** Why a URL cannot be that of a code system, as the rest of a sentence about it. */
export function systemFault(system: string, { ctx }: Run, isInConcept = false): string | undefined {
  if (!(isInConcept ? isAbsolute(system) : /^(https?|urn):./.test(system)) && !ctx.lookup(system, "CodeSystem"))
    return "must be an absolute URI: http, https or urn";
  const known = ctx.lookup(system, "CodeSystem");
  if (!known && ctx.lookup(system, "ValueSet")) return "is a value set, not a code system";
  const other = known ? undefined : ctx.lookup(system);
  const type = (other?.guide ?? other?.dependency)?.resourceType;
  // A logical model's elements serve as codes.
  if (type && !isInConcept && !/^(NamingSystem|StructureDefinition|Questionnaire)$/.test(type))
    return `is a ${type}, not a code system`;
  const supplemented = known && (known.dependency ?? ctx.resolve(system, "CodeSystem"))?.supplements;
  if (typeof supplemented === "string") return `is a supplement: name ${withoutVersion(supplemented)} instead`;
  const fault = likelyFault(system);
  // R4 has code systems whose own URL holds a version, such as `v2-0360|2.7`.
  const isDefined = (): boolean =>
    system.includes("|") ? ctx.packages.versionsOf(system).length > 0 : !!ctx.lookup(system, "CodeSystem");
  return fault && !isDefined() ? fault : undefined;
}

const nearlyWellKnown = new RegExp(wellKnown.map((url) => RegExp.escape(url.slice("http".length))).join("|"));

function likelyFault(system: string): string | undefined {
  if (system.includes("|")) return "must have no version: that goes in `version`";
  if (wellKnown.includes(system) || !nearlyWellKnown.test(system)) return undefined;
  const secure = wellKnown.find((url) => system === url.replace("http:", "https:"));
  if (secure) return `must be ${secure}, without the s`;
  const meant = wellKnown.find((url) => system.startsWith(`${url}/`) || system.startsWith(`${url}?`));
  if (!meant) return undefined;
  const isEdition = meant === snomedUrl && /^\/\d/.test(system.slice(meant.length));
  return `must be just ${meant}${isEdition ? ": an edition goes in `version`" : ""}`;
}

/** Nothing forbids such a URL, so it is a warning. HL7's validator refuses it outside a CodeableConcept. */
export function checkWebPage(owner: Node, system: string, run: Run): void {
  if (!webPage.test(system) || run.ctx.lookup(system, "CodeSystem")) return;
  const text = `The system ${system} looks like a web page: use the code system's canonical URL.`;
  const isBare = owner.type === "Coding" && owner.parent?.type !== "CodeableConcept";
  run.report({ ...problems["odd-system"](text), ...(isBare && { severity: "error" }) }, owner);
}

/** No server or dependency will know a code system under the guide's own URL that the guide lacks. */
export function checkOwnSystem(owner: Node, system: string, run: Run): void {
  if (!run.entry || !system.startsWith(`${run.ctx.config.canonical}/CodeSystem/`) || run.ctx.lookup(system)) return;
  const problem = problems["unresolved-reference"](`The guide defines no code system ${system}.`);
  run.report(problem, owner.one("system") ?? owner);
}
