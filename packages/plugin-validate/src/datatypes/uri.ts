import { isAbsolute, show } from "@fcc/fhir";
import { findContained, findLocalCanonical, type Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { isExampleUrl } from "../run/urls.ts";

const uuid = /^urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}([#|].*)?$/;
const oid = /^urn:oid:[0-2](\.(0|[1-9]\d*))+([#|].*)?$/;

function oidFault(value: string): string | undefined {
  if (!oid.test(value)) return 'must be "urn:oid:" and an OID';
  // HL7's validator takes so short a one for a placeholder.
  const [digits = ""] = value.slice("urn:oid:".length).split(/[#|]/);
  return digits.lastIndexOf(".") >= 4 || digits.startsWith("1.3")
    ? undefined
    : "is too short to be the OID of anything";
}

function uriFault(value: string, type: string): string | undefined {
  if (/\s/.test(value)) return "has white space";
  if (/^(oid|uuid):/.test(value)) return `must start with "urn:${value.slice(0, value.indexOf(":"))}:"`;
  if (type === "uuid" || value.startsWith("urn:uuid:")) {
    return uuid.test(value) ? undefined : 'must be "urn:uuid:" and a UUID in lower case';
  }
  if (type === "oid" || value.startsWith("urn:oid:")) return oidFault(value);
  if (type !== "canonical") return undefined;
  if (value.endsWith("|")) return "has no version after its |";
  return isAbsolute(value) || value.startsWith("#") ? undefined : "must be absolute, or start with #";
}

export function checkUri(node: Node, value: string, run: Run): void {
  const owner = node.parent as Node;
  const isIdentity = node.name === "url" && owner.kind === "resource" && run.isA(owner.type, "CanonicalResource");
  const fault = uriFault(value, node.type) ?? (isIdentity && !isAbsolute(value) ? "must be absolute" : undefined);
  if (fault)
    run.report(problems["bad-url"](`The ${isIdentity ? "canonical URL" : node.type} ${show(value)} ${fault}.`), node);
  else if (node.type === "canonical") checkResolves(node, value, run);
}

/** These have rules of their own, which say more. */
const resolvedElsewhere = new Set([
  "Meta.profile",
  "StructureDefinition.baseDefinition",
  "ElementDefinition.type.profile",
  "ElementDefinition.constraint.source",
  "ImplementationGuide.dependsOn.uri",
  "QuestionnaireResponse.questionnaire",
]);

/** A terminology server makes these value sets from their URLs. */
const implicitValueSet =
  /\?fhir_(vs|cm)|^http:\/\/(loinc\.org|unitsofmeasure\.org|www\.nlm\.nih\.gov\/research\/umls\/rxnorm)\/vs/;

function checkResolves(node: Node, canonical: string, run: Run): void {
  if (canonical.startsWith("#")) {
    if (findContained(node, canonical)) return;
    run.report(problems["bad-reference"](`${canonical} is not a contained resource.`), node);
    return;
  }
  if (!run.entry || resolvedElsewhere.has(node.property?.element.path ?? "") || implicitValueSet.test(canonical))
    return;
  if (isExampleUrl(canonical) && !canonical.startsWith(run.ctx.config.canonical)) return;
  if (run.ctx.lookup(canonical) || findLocalCanonical(node, canonical) || run.ctx.resolve(canonical)) return;
  const text = `${canonical} is not defined in the guide or its dependencies.`;
  run.report(problems["unresolved-reference"](text), node, { unresolved: canonical });
}

export function checkIdentifier(node: Node, run: Run): void {
  const [system, value] = [node.text("system"), node.text("value")];
  if (system && !/^(https?|urn|ldap):./.test(system)) {
    run.report(
      problems["bad-identifier"](`The system ${show(system)} must be an absolute URI: http, https, urn or ldap.`),
      node,
    );
  } else if (
    system === "https://tools.ietf.org/html/rfc4122" &&
    value &&
    !uuid.test(`urn:uuid:${value.replace("urn:uuid:", "")}`)
  ) {
    run.report(
      problems["bad-identifier"](`With the system ${system}, the value must be a UUID, not ${show(value)}.`),
      node,
    );
  } else if (system === "urn:ietf:rfc:3986" && value !== undefined && !isAbsolute(value)) {
    run.report(
      problems["bad-identifier"](`With the system ${system}, the value must be a full URI, not ${show(value)}.`),
      node,
    );
  }
}
