import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

import { parseExact, type Resource } from "@fcc/fhir";
import { openProject } from "../../packages/fcc/src/cli/options.ts";
import type { Case, World } from "../case.ts";

/** Java needs seconds for each of the few files above this size, most of them Bundles of the whole specification. */
const largest = 150_000;

export interface Example {
  world: World;
  name: string;
  resourceType: string;
  read(): Resource;
  profiles: string[];
}

export const caseOf = ({ world, name, read, profiles }: Example): Case => ({
  operation: "validate",
  world,
  origin: `${world.name} ${name}`,
  resource: read(),
  definitions: [],
  profiles,
});

/** The resources in a release's packages. Those of R4 hold the specification's examples; all hold definitions. */
export function packageExamples(world: World): Example[] {
  return world.ctx.packages.all.flatMap((source) =>
    readdirSync(source.dir)
      .sort()
      .flatMap((file) => {
        const [, resourceType] = /^([A-Z][A-Za-z]+)-.*\.json$/.exec(file) ?? [];
        const path = join(source.dir, file);
        const read = (): Resource => parseExact(readFileSync(path, "utf8").replace(/^\uFEFF/, "")) as Resource;
        return !resourceType || statSync(path).size > largest
          ? []
          : { world, name: `${source.name}/${file}`, resourceType, read, profiles: [] };
      }),
  );
}

/** The examples of a guide's first target, to be judged by its profiles and terminology. */
export async function guideExamples(folder: string, packageCache: string | undefined): Promise<Example[]> {
  const project = await openProject(folder, { offline: true, packageCache, cache: false });
  const [target] = project.config.targets;
  if (!target) return [];
  const session = await project.session(target);
  await session.start();
  const { ctx } = session;
  const isDefinition = /^(StructureDefinition|ValueSet|CodeSystem|Questionnaire|SearchParameter|ConceptMap)$/;
  const definitions = ctx.entries().filter(({ resourceType, url }) => url && isDefinition.test(resourceType));
  const world = {
    name: ctx.config.id,
    ctx,
    definitions: definitions.map(({ key }) => JSON.stringify(ctx.resource(key))),
  };
  return ctx
    .entries()
    .filter(
      ({ example, key, resourceType }) => example && ctx.types.isResourceType(resourceType) && ctx.transformed(key),
    )
    .map(({ key, resourceType, exampleOf }) => ({
      world,
      name: key,
      resourceType,
      read: () => ctx.transformed(key) as Resource,
      profiles: exampleOf && ctx.structure(exampleOf)?.type === resourceType ? [exampleOf] : [],
    }));
}
