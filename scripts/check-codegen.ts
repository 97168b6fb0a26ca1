// bun scripts/check-codegen.ts GUIDE_DIR [--package-cache DIR] [--target NAME] [--keep DIR]
//
// Holds the code that is generated for a guide against tsc, ajv and an OpenAPI validator. It works offline on a copy
// of the guide, by default with the repository's own FHIR packages. Exit code 1 means a fault, 2 that it could not run.
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import type { Command, Context } from "@fcc/core";
import { isObject, type Resource, typeUrl } from "@fcc/fhir";
import codegen from "@fcc/plugin-codegen";
import { openProject } from "../packages/fcc/src/cli/options.ts";
import { supplyRunningCopy } from "../packages/fcc/src/running-copy.ts";
import { modelOf } from "../packages/plugin-codegen/src/model/model.ts";
import { brokenCopies } from "../packages/plugin-codegen/test/broken-copies.ts";
import { type Case, openApiErrors, schemaErrors, typeErrors } from "../packages/plugin-codegen/test/judges.ts";
import { scratch } from "../test-support/fcc.ts";

interface Expectation extends Case {
  label: string;
  valid: boolean;
}

/** Each example without errors, and each resource inside one, with every profile that it claims, or else its type. */
function expectationsOf(ctx: Context): Expectation[] {
  const { structures } = modelOf(ctx);
  const seen = new Set<string>();
  const valid = ctx
    .entries()
    .filter(({ key, example }) => example && !ctx.validationOf(key).some(({ severity }) => severity === "error"));
  return valid.flatMap(({ key, exampleOf }) =>
    resourcesIn(ctx.resource(key)).flatMap((value, at) => {
      const claimed = [at === 0 ? exampleOf : undefined, ...(value.meta?.profile ?? [])];
      // A Bundle or a Binary may be listed as an example of what it holds.
      const known = claimed.filter((url) => url && structures.get(url)?.value.type === value.resourceType) as string[];
      return [...new Set(known.length > 0 ? known : [typeUrl(value.resourceType)])].flatMap((url) => {
        const [declaration, profile] = [structures.get(url), ctx.structure(url)];
        const identity = JSON.stringify([url, value]);
        if (!declaration || !profile || seen.has(identity)) return [];
        seen.add(identity);
        const { file, name } = declaration;
        const label = `${at === 0 ? key : `${value.resourceType}/${value.id} in ${key}`} as ${name}`;
        const copies = brokenCopies(value, profile, ctx);
        return [
          { file, name, value, label, valid: true },
          ...copies.map(({ fault, value }) => ({ file, name, value, label: `${label}, ${fault},`, valid: false })),
        ];
      });
    }),
  );
}

function resourcesIn(value: unknown): Resource[] {
  if (Array.isArray(value)) return value.flatMap(resourcesIn);
  if (!isObject(value)) return [];
  return [...(typeof value.resourceType === "string" ? [value as Resource] : []), ...resourcesIn(Object.values(value))];
}

async function faultsIn(dir: string, ctx: Context): Promise<string[]> {
  const cases = expectationsOf(ctx);
  const { byCase, others } = await typeErrors(dir, cases);
  const faults = [...others];
  for (const [judge, errors] of Object.entries({ tsc: byCase, ajv: schemaErrors(dir, cases) })) {
    for (const [at, { label, valid }] of cases.entries()) {
      if (valid && errors[at]) faults.push(`${judge} refuses ${label}: ${errors[at]}`);
      if (!valid && !errors[at]) faults.push(`${judge} accepts ${label} which is invalid`);
    }
  }
  const documents = existsSync(join(dir, "openapi")) ? readdirSync(join(dir, "openapi")) : [];
  for (const file of documents) {
    const errors = await openApiErrors(readFileSync(join(dir, "openapi", file), "utf8"));
    if (errors) faults.push(`${file} is not valid: ${errors}`);
  }
  if (documents.length !== ctx.entries("CapabilityStatement").length) faults.push("An OpenAPI document is missing.");
  const valid = cases.filter(({ valid }) => valid).length;
  if (valid === 0) faults.push("The guide has no valid example to check.");
  console.log(
    `${ctx.target.name}: ${ctx.entries("StructureDefinition").length} definitions, ${valid} valid examples, ${cases.length - valid} broken copies, ${documents.length} OpenAPI documents`,
  );
  return faults;
}

async function main(): Promise<number> {
  const text = { type: "string" } as const;
  const options = { "package-cache": text, target: text, keep: text };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const [guide] = positionals;
  if (!guide) throw new Error("Usage: check-codegen.ts GUIDE_DIR [--package-cache DIR] [--target NAME] [--keep DIR]");
  using copy = scratch();
  const unwanted = [".fcc", ".git", "dist", "node_modules"];
  cpSync(guide, copy.root, { recursive: true, filter: (path) => !unwanted.includes(basename(path)) });
  const modules = resolve(guide, "node_modules");
  if (existsSync(modules)) symlinkSync(modules, join(copy.root, "node_modules"), "junction");

  supplyRunningCopy();
  const packageCache = values["package-cache"] ?? copy.packageCache;
  const project = await openProject(copy.root, { offline: true, cache: false, packageCache });
  const faults: string[] = [];
  for (const target of project.targets(values.target)) {
    const session = await project.session(target);
    const { diagnostics } = await session.run("codegen", codegen().commands?.[0] as Command, {});
    for (const { code, message } of diagnostics) if (code === "core/plugin-failed") faults.push(message);
    const dir = join(target.out, "codegen");
    faults.push(...(await faultsIn(dir, session.ctx)));
    if (values.keep) cpSync(dir, join(values.keep, target.name), { recursive: true });
    session.close();
  }
  for (const fault of faults) console.log(fault.slice(0, 1500));
  console.log(`${faults.length} faults`);
  return faults.length > 0 ? 1 : 0;
}

process.exitCode = await main().catch((error: Error) => {
  console.error(error.message);
  return 2;
});
