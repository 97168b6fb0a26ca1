import { isAbsolute } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { isCoreAnnotation } from "../run/errata.ts";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { coreUrl, crossVersionUrl, toolsUrl, withoutVersion } from "../run/urls.ts";
import { checkCrossVersion } from "./cross-version.ts";
import { checkContext } from "./extension-context.ts";
import { checkNarrativeLink, checkTextLink } from "./narrative.ts";

const knownToTools = [
  "structuredefinition-expression",
  "codesystem-properties-mode",
  "instance-name",
  "instance-description",
];

export function checkExtension(node: Node, run: Run): void {
  const [hasValue, hasParts] = [node.one("value") !== undefined, node.one("extension") !== undefined];
  if (hasValue === hasParts) run.breaks("ext-1", "An extension must have either a value or extensions.", node);
  const stated = node.text("url");
  if (!stated) return;
  const refuse = (text: string): void => run.report(problems["bad-extension"](text), node);
  if (!isAbsolute(stated)) {
    if (node.parent?.type !== "Extension")
      refuse(`The URL "${stated}" must be absolute: only the parts of an extension have bare names.`);
    return;
  }
  const url = withoutVersion(stated);
  if (url !== stated) refuse(`The URL of an extension must have no version: ${stated}.`);
  if (node.resource.type === "StructureDefinition" && isCoreAnnotation(url)) return;
  const profile = run.profile(url);
  if (!profile) {
    reportUnknown(node, url, run);
    return;
  }
  if (profile.definition.type !== "Extension") {
    refuse(`${url} is a definition of ${profile.definition.type}, not of an extension.`);
    return;
  }
  const isModifier = profile.root.element.isModifier === true;
  if (isModifier !== (node.name === "modifierExtension")) {
    refuse(
      `${url} is ${isModifier ? "a modifier, so it belongs in modifierExtension" : "no modifier, so it belongs in extension"}.`,
    );
  }
  checkContext(node, profile.definition, run);
  run.apply(node, profile.root);
  if (url === `${coreUrl}narrativeLink`) checkNarrativeLink(node, run);
  else if (url === `${coreUrl}textLink`) checkTextLink(node, run);
}

function reportUnknown(node: Node, url: string, run: Run): void {
  if (crossVersionUrl.test(url)) checkCrossVersion(node, url, run);
  else if (run.ctx.lookup(url, "StructureDefinition")) run.skip(`the extension ${url}, which has no snapshot`, node);
  else {
    const problem = problems["unknown-extension"](
      `The extension ${url} is not defined in the guide or its dependencies.`,
    );
    // As in InstanceValidator.allowUnknownExtension. HL7's tools know extensions that their package does not yet have.
    const isExcused =
      /example\.org|acme\.com|nema\.org/.test(url) ||
      url.startsWith(toolsUrl) ||
      knownToTools.includes(url.replace(coreUrl, ""));
    const isOwn = url.startsWith(`${run.ctx.config.canonical}/`);
    run.report(isExcused && !isOwn ? { ...problem, severity: "warning" } : problem, node, { unresolved: url });
  }
}
