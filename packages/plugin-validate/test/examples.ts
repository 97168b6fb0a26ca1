import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "@fcc/core";
import type { Resource } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { buildTree } from "@fcc/fhirpath";
import { repository } from "../../../test-support/package-cache.ts";
import { isNative } from "../src/rules/invariant.ts";
import { correctedExpression } from "../src/run/errata.ts";
import { Run } from "../src/run/run.ts";
import { walker } from "../src/walk.ts";

const notExamples =
  /^(package\.json|ig-r4\.json|(Bundle|CapabilityStatement|CodeSystem|CompartmentDefinition|ConceptMap|ImplementationGuide|NamingSystem|OperationDefinition|SearchParameter|StructureDefinition|ValueSet)-)/;

/** The text of the files in a FHIR package of the repository's dev dependencies, by name. */
export function packageFiles(name: string, isWanted: (file: string) => boolean): Map<string, string> {
  const dir = join(repository, "node_modules", name);
  const files = readdirSync(dir).filter((file) => file.endsWith(".json"));
  const wanted = files.sort().filter(isWanted);
  return new Map(wanted.map((file) => [file, readFileSync(join(dir, file), "utf8")]));
}

/** R4's examples, without Bundles and conformance resources. */
export const r4Examples = (): Map<string, string> =>
  packageFiles("hl7.fhir.r4.core", (file) => !notExamples.test(file));

export interface InvariantUse {
  key: string;
  expression: string;
  node: Node;
  run: Run;
}

/** Each of core's invariants that validation evaluates as FHIRPath, with each element of a resource that it is for. */
export function invariantUses(resource: Resource, ctx: Context): InvariantUse[] {
  const root = buildTree(resource, ctx.types);
  if (!root) return [];
  const run = new Run(ctx, root, walker);
  return [root, ...root.descendants()].flatMap((node) => {
    const own = node.kind === "resource" ? [] : (node.property?.element.constraint ?? []);
    const ofType = node.kind === "primitive" ? [] : (run.base(node.type)?.root.element.constraint ?? []);
    return [...own, ...ofType].flatMap((constraint) => {
      const expression = isNative(constraint) ? undefined : correctedExpression(constraint);
      return expression ? [{ key: constraint.key, expression, node, run }] : [];
    });
  });
}
