import { splitCanonical } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import { typeAt } from "../run/resolution.ts";
import type { Run } from "../run/run.ts";
import { codeFault } from "./code-fault.ts";

export function checkConceptMap(map: Node, run: Run): void {
  for (const scope of ["source", "target", "sourceScope", "targetScope"].flatMap((name) => map.all(name))) {
    // A canonical is held to its target's type anyway.
    const type = scope.type === "uri" ? typeAt(scope.text() ?? "", run, "ValueSet") : undefined;
    if (type && type !== "ValueSet" && type !== "NamingSystem")
      run.report(
        problems["concept-map"](`A map's scope must be a value set, but ${scope.text()} is a ${type}.`),
        scope,
      );
  }
  for (const group of map.all("group")) {
    const [elements, targets] = [group.all("element"), group.at("element", "target")];
    checkSide(map, group, "source", elements, run);
    checkSide(map, group, "target", targets, run);
    checkDeclared(
      targets.flatMap((target) => target.all("property")),
      "code",
      map.all("property"),
      run,
    );
    const attributes = targets.flatMap((target) => [...target.all("dependsOn"), ...target.all("product")]);
    checkDeclared(attributes, "attribute", map.all("additionalAttribute"), run);
  }
}

function checkSide(map: Node, group: Node, side: "source" | "target", concepts: readonly Node[], run: Run): void {
  const stated = group.text(side);
  if (!stated) return;
  const { url: system, version = group.text(`${side}Version`) } = splitCanonical(stated);
  if (!run.ctx.lookup(system, "CodeSystem") && run.ctx.lookup(system, "ValueSet")) {
    run.warn(
      problems["concept-map"](`A group's ${side} must be a code system, but ${system} is a value set.`),
      group.one(side) ?? group,
    );
    return;
  }
  const scope = map.text(`${side}Scope`) ?? map.text(side);
  const valueSet = scope && run.ctx.lookup(scope, "ValueSet") ? scope : undefined;
  // HL7's validator looks at the scope only when it has the group's code system.
  const severity = run.ctx.lookup(system, "CodeSystem") ? "error" : "warning";
  for (const concept of concepts) {
    const [node, code] = [concept.one("code"), concept.text("code")];
    if (!node || code === undefined) continue;
    const fault = codeFault(node, system, version, code, run);
    const answer = valueSet && !fault ? run.ctx.validateCode({ valueSet, system, version, code }) : undefined;
    if (fault) run.report(problems["unknown-code"](fault), node);
    else if (answer?.verdict === "unknown") run.skipCode(`membership of ${valueSet}`, node);
    else if (answer?.verdict === "invalid") {
      run.report(
        {
          ...problems["concept-map"](`The code "${code}" is not in the map's ${side} value set ${answer.valueSet}.`),
          severity,
        },
        node,
      );
    }
  }
}

/** R5 declares properties and attributes once, for the whole map. */
function checkDeclared(uses: Node[], name: string, declarations: readonly Node[], run: Run): void {
  const systems = new Map(declarations.map((declaration) => [declaration.text("code"), declaration.text("system")]));
  const types = new Map(declarations.map((declaration) => [declaration.text("code"), declaration.text("type")]));
  for (const use of uses) {
    const [code, value] = [use.text(name), use.one("value")];
    if (code === undefined) continue;
    if (!types.has(code)) run.report(problems["concept-map"](`The map does not declare "${code}".`), use);
    else if (value && value.type !== types.get(code)) {
      run.report(problems["concept-map"](`"${code}" is of type ${types.get(code)}, not ${value.type}.`), use);
    } else if (value?.type === "code") {
      const system = systems.get(code);
      const fault = system && codeFault(value, system, undefined, value.text() ?? "", run);
      if (fault) run.report(problems["unknown-code"](fault), value);
    }
  }
}
