import { either } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import { leadsBack } from "../run/resolution.ts";
import type { Run } from "../run/run.ts";
import type { Schema } from "../run/schema.ts";
import { coreUrl, withoutVersion } from "../run/urls.ts";

export function checkOperationDefinition(operation: Node, run: Run): void {
  if (leadsBack(operation, "base", run))
    run.report(problems["operation-definition"]("The operation's base leads back to the operation itself."), operation);
  for (const [use, name] of [
    ["in", "inputProfile"],
    ["out", "outputProfile"],
  ] as const) {
    const claim = operation.one(name);
    const profile = claim && run.profile(claim.text() ?? "");
    if (!claim) continue;
    const refuse = (text: string): void => run.report(problems["operation-definition"](text), claim);
    if (!profile) {
      const unresolved = claim.text();
      // In a guide, the canonical itself is reported.
      if (unresolved && !run.entry)
        run.report(problems["unknown-profile"](`The ${name} ${unresolved} was not found.`), claim, { unresolved });
      continue;
    }
    const parameters = operation.all("parameter").filter((parameter) => parameter.text("use") === use);
    if (profile.definition.type === "Parameters")
      compare(parameters, profile.root.children.get("parameter"), refuse, run);
    else refuse(`The ${name} must be a profile of Parameters, not of ${profile.definition.type}.`);
  }
}

function nameOf(slice: Schema): string | undefined {
  const name = slice.children.get("name");
  const stated = name?.choice("fixed") ?? name?.choice("pattern");
  return stated && String(stated.value);
}

function compare(
  parameters: readonly Node[],
  sliced: Schema | undefined,
  refuse: (text: string) => void,
  run: Run,
): void {
  const slices = new Map(sliced?.slices.map((slice) => [nameOf(slice), slice]));
  if (slices.size === 0) return;
  for (const parameter of parameters) {
    const name = parameter.text("name");
    const slice = slices.get(name);
    slices.delete(name);
    if (!slice) {
      if (sliced?.element.slicing?.rules === "closed") refuse(`The profile has no slice for the parameter "${name}".`);
      continue;
    }
    const [own, theirs] = [`${parameter.text("min")}..${parameter.text("max")}`, `${slice.min}..${slice.element.max}`];
    if (own !== theirs) refuse(`The parameter "${name}" is ${own} here, but ${theirs} in the profile.`);
    const fault = typeFault(parameter, slice, run);
    if (fault) refuse(`The parameter "${name}" ${fault}.`);
    compare(parameter.all("part"), slice.children.get("part"), refuse, run);
  }
  for (const name of slices.keys())
    if (name) refuse(`The profile has a parameter "${name}", which the operation does not.`);
}

function typeFault(parameter: Node, slice: Schema, run: Run): string | undefined {
  const type = parameter.text("type");
  if (!type) return undefined;
  const holder = slice.children.get(run.isA(type, "Resource") ? "resource" : "value");
  const codes = holder && holder.max > 0 ? holder.types.map(({ code }) => code) : [];
  const stated = [
    ...parameter.texts("allowedType"),
    ...parameter
      .extensions(`${coreUrl}operationdefinition-allowed-type`)
      .flatMap((extension) => extension.texts("value")),
  ];
  const allowed = stated.length > 0 ? stated : [type];
  if (type === "Any" || !holder) return undefined;
  const isAmong = (code: string, others: string[]): boolean =>
    others.some((other) => run.isA(code, other) || run.isA(other, code));
  // A value that the profile leaves open lists every type.
  const isNarrowed = codes.length < 20;
  if (!allowed.every((own) => isAmong(own, codes)) || (isNarrowed && !codes.every((code) => isAmong(code, allowed)))) {
    return `is of type ${either(allowed)} here, but ${either(codes) || "of none"} in the profile`;
  }
  const targets = parameter.texts("targetProfile").map(withoutVersion);
  const theirs = holder.types.flatMap(
    (entry) => entry.targetProfile ?? (holder.name === "resource" ? (entry.profile ?? []) : []),
  );
  const extra = targets.length > 0 ? theirs.map(withoutVersion).find((target) => !targets.includes(target)) : undefined;
  return extra && `may be a ${extra} in the profile, but not here`;
}
