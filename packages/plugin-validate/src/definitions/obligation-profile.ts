import { extensionValue } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import { resolveCanonical } from "../run/resolution.ts";
import type { Run } from "../run/run.ts";
import type { Profile } from "../run/schema.ts";
import { coreUrl, toolsUrl, withoutVersion } from "../run/urls.ts";

const allowed = new Set(["id", "path", "sliceName", "min", "max", "mustSupport", "binding", "extension"]);

const homes = [toolsUrl, coreUrl];
const flags = homes.flatMap((home) => [`${home}obligation-profile`, `${home}obligation-profile-flag`]);

const isObligationProfile = (definition: unknown): boolean =>
  flags.some((url) => extensionValue(definition, url) === true);

/** A profile takes obligations only from an obligation profile on its own base. */
export function checkInheritedObligations(definition: Node, run: Run): void {
  for (const claim of homes.flatMap((home) => definition.extensions(`${home}inherit-obligations`))) {
    const canonical = claim.text("value") ?? "";
    const source = resolveCanonical(claim, canonical, "StructureDefinition", run);
    const refuse = (text: string): void => run.report(problems["structure-definition"](`${canonical} ${text}.`), claim);
    const [own, theirs] = [definition.text("baseDefinition"), source?.baseDefinition].map((url) =>
      withoutVersion(String(url)),
    );
    if (!source)
      run.report(problems["unknown-profile"](`The obligation profile ${canonical} was not found.`), claim, {
        unresolved: canonical,
      });
    else if (!isObligationProfile(source)) refuse("is not an obligation profile");
    else if (own !== theirs) refuse(`has the base ${theirs}, but this profile has ${own}`);
  }
}

/** An obligation profile adds only obligations, must-support flags and bindings that bind nobody. */
export function checkObligationProfile(definition: Node, base: Profile | undefined, run: Run): void {
  if (!isObligationProfile(definition.value)) return;
  const refuse = (what: string, at: Node): void =>
    run.report(problems["structure-definition"](`An obligation profile cannot ${what}.`), at);
  if (definition.text("derivation") !== "constraint") refuse("define a type", definition);
  for (const element of definition.at("differential", "element")) {
    const original = base?.byId.get(element.text("id") ?? element.text("path") ?? "")?.element;
    if (base && !original) refuse("add an element to its base", element);
    for (const child of element.groups.flat()) {
      if (!allowed.has(child.name)) refuse(`state ${child.name}`, child);
      else if (child.name === "extension" && !child.text("url")?.endsWith("/StructureDefinition/obligation")) {
        refuse(`have the extension ${child.text("url")}`, child);
      }
    }
    if (original && !original.binding && element.one("binding"))
      refuse("bind an element that its base does not", element.one("binding") as Node);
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
