import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { packageName } from "../run/urls.ts";

export function checkImplementationGuide(guide: Node, run: Run): void {
  for (const dependency of guide.all("dependsOn")) {
    const [uri, name, version] = ["uri", "packageId", "version"].map((element) => dependency.text(element));
    const problem = problems["implementation-guide"];
    const pinned = uri?.split("|")[1];
    if (pinned && version && pinned !== version)
      run.report(problem(`The URL names version ${pinned}, but the version is ${version}.`), dependency);
    if (name && !packageName.test(name.toLowerCase()))
      run.warn(problem(`"${name}" is not the name of a FHIR package.`), dependency);
    if (name && !version) run.warn(problem(`The dependency on ${name} has no version.`), dependency);
    const target = uri ? run.ctx.lookup(uri) : undefined;
    const type = (target?.guide ?? target?.dependency)?.resourceType;
    if (type && type !== "ImplementationGuide")
      run.report(problem(`${uri} is a ${type}, not an ImplementationGuide.`), dependency);
  }
}
