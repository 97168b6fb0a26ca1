import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import type { Profile } from "../run/schema.ts";
import { coreUrl, toolsUrl } from "../run/urls.ts";

const allowed = new Set(["id", "path", "sliceName", "min", "max", "mustSupport", "binding", "extension"]);

/** An obligation profile adds only obligations, must-support flags and bindings that bind nobody. */
export function checkObligationProfile(definition: Node, base: Profile | undefined, run: Run): void {
  if (![toolsUrl, coreUrl].some((home) => definition.extensionValue(`${home}obligation-profile`)?.value === true))
    return;
  const refuse = (what: string, at: Node): void =>
    run.report(problems["structure-definition"](`An obligation profile cannot ${what}.`), at);
  for (const element of definition.at("differential", "element")) {
    const original = base?.byId.get(element.text("id") ?? element.text("path") ?? "")?.element;
    if (base && !original) refuse("add an element to its base", element);
    for (const child of element.groups.flat()) {
      if (!allowed.has(child.name)) refuse(`state ${child.name}`, child);
      else if (child.name === "extension" && !child.text("url")?.endsWith("/StructureDefinition/obligation")) {
        refuse(`have the extension ${child.text("url")}`, child);
      }
    }
    for (const part of element.one("binding")?.groups.flat() ?? []) {
      const purpose = part.text("purpose") ?? part.extensionValue("purpose")?.text();
      if (part.name === "strength") {
        if (original && part.text() !== original.binding?.strength) refuse("change the strength of a binding", part);
      } else if (purpose === undefined) refuse(`state the ${part.name} of a binding`, part);
      else if (/^(maximum|required|extensible)$/.test(purpose))
        refuse(`add a binding whose purpose is ${purpose}`, part);
    }
  }
}
