import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { coreUrl, packageName } from "../run/urls.ts";

export function checkImplementationGuide(guide: Node, run: Run): void {
  // HL7's own rule for what it publishes, so not for a guide's examples, nor for the one that is made of the guide itself.
  const isHl7 = guide.text("url")?.startsWith("http://hl7.org/fhir/") && !run.entry;
  for (const name of isHl7 ? ["structuredefinition-standards-status", "structuredefinition-wg"] : [])
    if (guide.extensions(coreUrl + name).length === 0)
      run.report(
        problems["implementation-guide"](`A guide under hl7.org/fhir must have the extension ${coreUrl}${name}.`),
        guide,
      );
  for (const dependency of guide.all("dependsOn")) {
    const [uri, name, version] = ["uri", "packageId", "version"].map((element) => dependency.text(element));
    const problem = problems["implementation-guide"];
    const pinned = uri?.split("|")[1];
    if (pinned && version && pinned !== version)
      run.report(problem(`The URL names version ${pinned}, but the version is ${version}.`), dependency);
    if (uri && !uri.includes("/ImplementationGuide/"))
      run.report(
        problem(`${uri} must be the URL of the ImplementationGuide itself, with /ImplementationGuide/ in it.`),
        dependency,
      );
    if (name && !packageName.test(name.toLowerCase()))
      run.report(problem(`"${name}" is not the name of a FHIR package.`), dependency);
    if (name && !version) run.warn(problem(`The dependency on ${name} has no version.`), dependency);
    const target = uri ? run.ctx.lookup(uri) : undefined;
    const type = (target?.guide ?? target?.dependency)?.resourceType;
    if (type && type !== "ImplementationGuide")
      run.report(problem(`${uri} is a ${type}, not an ImplementationGuide.`), dependency);
  }
}
