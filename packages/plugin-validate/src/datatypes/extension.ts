import { isAbsolute, releaseNumbers } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { isCoreAnnotation } from "../run/errata.ts";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { coreUrl, isExampleUrl, toolsUrl, withoutVersion } from "../run/urls.ts";
import { checkContext } from "./extension-context.ts";
import { checkNarrativeLink, checkTextLink } from "./narrative.ts";

const crossVersion = /^http:\/\/hl7\.org\/fhir\/(\d\.\d+)\/StructureDefinition\/extension-(.+)$/;
const releases = Object.values(releaseNumbers);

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
  const [, release, path] = crossVersion.exec(url) ?? [];
  if (release && path) {
    if (releases.includes(release) && /^[A-Z]\w*\.\w/.test(path))
      run.skip(`extensions for elements of FHIR ${release}`, node);
    else run.report(problems["bad-extension"](`${url} does not name an element of a FHIR release.`), node);
  } else if (run.ctx.lookup(url, "StructureDefinition")) run.skip(`the extension ${url}, which has no snapshot`, node);
  else {
    const problem = problems["unknown-extension"](
      `The extension ${url} is not defined in the guide or its dependencies.`,
    );
    // HL7's tools know extensions of their own that their package does not yet have.
    const isExcused = isExampleUrl(url) || url.startsWith(toolsUrl) || /^https?:\/\/([^/]*\.)?nema\.org\//.test(url);
    const isOwn = url.startsWith(`${run.ctx.config.canonical}/`);
    run.report(isExcused && !isOwn ? { ...problem, severity: "warning" } : problem, node, { unresolved: url });
  }
}
