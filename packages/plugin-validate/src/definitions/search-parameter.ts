import { either, textsIn } from "@fcc/fhir";
import { type Node, typesNamed } from "@fcc/fhirpath";
import { checkFhirPath } from "../datatypes/expression.ts";
import { problems } from "../run/problems.ts";
import { resolveCanonical } from "../run/resolution.ts";
import type { Run } from "../run/run.ts";

export function checkSearchParameter(parameter: Node, run: Run): void {
  const refuse = (text: string, name: string): void =>
    run.report(problems["search-parameter"](text), parameter.one(name) ?? parameter);
  const [type, bases] = [parameter.text("type"), parameter.texts("base")];
  checkFhirPath(parameter.one("expression"), typesNamed(bases, run.ctx.types), run);
  const components = parameter.all("component");
  for (const component of components) checkFhirPath(component.one("expression"), undefined, run);
  if (type === "composite" && components.length < 2)
    refuse("A composite parameter must have at least two components.", "type");

  const origin = parameter.text("derivedFrom");
  const parent = origin ? resolveCanonical(parameter, origin, "SearchParameter", run) : undefined;
  if (!parent) return;
  if (type && parent.type !== type) refuse(`The type is ${type}, but that of ${origin} is ${parent.type}.`, "type");
  for (const base of bases) {
    if (textsIn(parent.base).some((allowed) => run.isA(base, allowed))) continue;
    refuse(`${origin} is for ${either(textsIn(parent.base))}, not ${base}.`, "base");
  }
}

export function checkCapabilityStatement(statement: Node, run: Run): void {
  const owners = [...statement.all("rest"), ...statement.at("rest", "resource")];
  for (const use of owners.flatMap((owner) => owner.all("searchParam"))) {
    const [canonical, type] = [use.text("definition"), use.text("type")];
    const definition = canonical ? resolveCanonical(use, canonical, "SearchParameter", run) : undefined;
    if (!definition || !type || definition.type === type) continue;
    run.report(
      problems["search-parameter"](`The type is ${type}, but that of ${canonical} is ${definition.type}.`),
      use,
    );
  }
  for (const resource of statement.at("rest", "resource")) {
    const type = resource.text("type");
    for (const profile of [...resource.all("profile"), ...resource.all("supportedProfile")]) {
      const actual = run.typeOfProfile(profile.text() ?? "");
      if (!type || !actual || run.isA(type, actual)) continue;
      run.report(problems["profile-mismatch"](`${profile.text()} is a profile of ${actual}, not of ${type}.`), profile);
    }
  }
}
