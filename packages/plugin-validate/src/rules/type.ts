import { type ElementType, either, extensionValues, typeName } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import { firstError, isError, type Run } from "../run/run.ts";
import type { Rule, Schema } from "../run/schema.ts";

export const allowedTypes: Rule = (schema) => {
  if (schema.isBase || schema.types.length === 0) return undefined;
  return (node, run) => {
    if (schema.typesFor(node).length > 0) return;
    const text = `"${schema.label}" must be of type ${either(schema.types.map(typeName))}, not ${node.type}.`;
    run.report(problems["wrong-type"](text), node, schema.origin);
  };
};

export interface TypeProfile {
  canonical: string;
  /** Absent when the profile is not found. */
  schema: Schema | undefined;
}

/** The profiles of a type. One may stand for an element inside a profile, such as a section of a Composition. */
export function profilesOf(type: ElementType, run: Run, owner?: Schema): TypeProfile[] {
  return (type.profile ?? []).map((canonical, at) => {
    const extras = Array.isArray(type._profile) ? type._profile[at] : undefined;
    const [id] = extensionValues(extras, "elementdefinition-profile-element");
    const profile = run.profile(canonical, owner);
    return { canonical, schema: id === undefined ? profile?.root : profile?.byId.get(String(id)) };
  });
}

export const typeProfiles: Rule = (schema) => {
  if (!schema.types.some((type) => type.profile?.length)) return undefined;
  return (node, run) => {
    const types = schema.typesFor(node);
    if (types.length === 0 || types.some((type) => !type.profile?.length)) return;
    const profiles = types.flatMap((type) => profilesOf(type, run, schema));
    const [only] = profiles;
    if (profiles.length > 1) checkChoice(node, profiles, schema, run);
    else if (only?.schema && fits(node, only.schema, run)) run.apply(node, only.schema);
    else if (only?.schema) {
      const text = `This must meet ${only.canonical}, which is for ${only.schema.profile.type}, not ${node.type}.`;
      run.report(problems["profile-mismatch"](text), node, schema.origin);
    } else if (only && node.type !== "Extension") {
      const text = `This must meet the profile ${only.canonical}, which was not found.`;
      run.report(problems["unknown-profile"](text), node, { ...schema.origin, unresolved: only.canonical });
    }
  };
};

/** Whether a node is of the type that a profile is for. */
export function fits(node: Node, schema: Schema, run: Run): boolean {
  return node.kind !== "resource" || !schema.isRoot || run.isA(node.type, schema.profile.type);
}

function checkChoice(node: Node, profiles: TypeProfile[], owner: Schema, run: Run): void {
  const reasons: string[] = [];
  for (const { canonical, schema } of profiles) {
    if (!schema || !fits(node, schema, run)) continue;
    const issues = run.trial(node, schema);
    if (issues.some(isError)) reasons.push(` By ${canonical}, ${firstError(issues)}`);
    else {
      run.apply(node, schema);
      return;
    }
  }
  const missing = profiles.find(({ schema }) => !schema);
  if (missing) run.skip(`conformance to ${missing.canonical}, which is not available`, node);
  else {
    const choices = either(profiles.map(({ canonical }) => canonical));
    const text = `This meets none of the profiles ${choices}.${reasons.slice(0, 3).join("")}`;
    run.report(problems["profile-mismatch"](text), node, owner.origin);
  }
}
