// Other people's tools, as the judges of generated code.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import { repository, run } from "../../../test-support/fcc.ts";

/** A value, and the generated type and schema to hold it against. */
export interface Case {
  /** The name of the module and of the schema, without the extension. */
  file: string;
  /** The type's name. */
  name: string;
  value: unknown;
}

/** The settings of a demanding user. */
const compilerOptions = {
  strict: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noUnusedLocals: true,
  verbatimModuleSyntax: true,
  target: "es2020",
  lib: ["es2020"],
  module: "preserve",
  types: [],
  noEmit: true,
};

/** Runs `tsc` once over `<dir>/types` and the cases. `others` are its errors outside any case. */
export async function typeErrors(dir: string, cases: Case[]): Promise<{ byCase: string[]; others: string[] }> {
  const folder = join(dir, "cases");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [at, { file, name, value }] of cases.entries()) {
    const text = `import type { ${name} as Wanted } from "../types/${file}.js";\nexport const value: Wanted = ${JSON.stringify(value)};\n`;
    writeFileSync(join(folder, `${at}.ts`), text);
  }
  writeFileSync(join(dir, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["**/*.ts"] }));
  const tsc = [process.execPath, join(repository, "node_modules/.bin/tsc"), "-p", ".", "--pretty", "false"];
  const { stdout, stderr, code } = await run(tsc, dir);
  const byCase = cases.map(() => "");
  const others = code !== 0 && !stdout ? [`tsc ended with ${code}: ${stderr}`] : [];
  for (const error of stdout.split(/\n(?=\S)/).filter(Boolean)) {
    // "Too complex" and "too deep" say nothing about the value.
    const at = /^cases[\\/](\d+)\.ts\(2,\d+\): error (?!TS(?:2589|2590|2321|2859))/.exec(error)?.[1];
    if (at === undefined) others.push(error);
    else byCase[Number(at)] += error;
  }
  return { byCase, others };
}

/** What ajv, in its strict mode, has against each case. It throws if a schema in `<dir>/schema` is faulty. */
export function schemaErrors(dir: string, cases: Case[]): string[] {
  const ajv = new Ajv2020({ strict: true, inlineRefs: false, code: { optimize: false } });
  const files = readdirSync(join(dir, "schema"));
  for (const file of files) ajv.addSchema(JSON.parse(readFileSync(join(dir, "schema", file), "utf8")));
  for (const file of files) ajv.getSchema(file);
  return cases.map(({ file, name, value }) => {
    const id = `${file}.schema.json${file === "fhir" ? `#/$defs/${name}` : ""}`;
    return ajv.validate(id, JSON.parse(JSON.stringify(value))) ? "" : ajv.errorsText();
  });
}

/** What is wrong with an OpenAPI document, or with any schema or reference in it. */
export async function openApiErrors(text: string): Promise<string> {
  const document = JSON.parse(text);
  const { valid, errors } = await new Validator().validate(document);
  if (!valid) return JSON.stringify(errors);
  // OpenAPI's own schema takes any object for a Schema Object.
  const ajv = new Ajv2020();
  const faulty = Object.keys(document.components.schemas).find(
    (name) => !ajv.validateSchema(document.components.schemas[name]),
  );
  return faulty ? `${faulty}: ${ajv.errorsText()}` : "";
}
