import { afterAll, beforeAll, expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { testGuide } from "@fcc/core/testing";
import { scratch } from "../../../test-support/fcc.ts";
import ts, { editorTypes } from "../src/index.ts";
import { tsc } from "./guide.ts";

const typed = readFileSync(join(import.meta.dir, "fixtures/typed.ts"), "utf8");
const tsconfig = { extends: "./.fcc/types/tsconfig.json" };

// It has no node_modules, here or above.
const guide = scratch({
  "tsconfig.json": tsconfig,
  "fcc.config.ts": `import { defaults, defineConfig } from "fcc";
import ts, { editorTypes } from "@fcc/plugin-ts";
export default defineConfig({
  id: "org.example.test",
  canonical: "http://example.org/fhir",
  targets: [{ name: "r4", fhir: "4.0.1" }, { name: "r5", fhir: "5.0.0", flags: { preview: true } }],
  sources: [{ dir: "input", loader: ts() }, { dir: "input", loader: "json" }],
  plugins: [editorTypes(), ...defaults().slice(0, 0)],
});`,
  "input/one.ts": 'import { valueSet } from "fcc";\nvalueSet("one", { title: "One" });',
  "input/from-json.json": {
    resourceType: "StructureDefinition",
    id: "from-json",
    name: "FromJson",
    type: "Observation",
    baseDefinition: "http://hl7.org/fhir/StructureDefinition/Observation",
  },
  "typed.ts": typed,
});
beforeAll(async () => expect((await guide.fcc("check")).code).toBe(0), 60_000);
afterAll(() => guide[Symbol.dispose]());

test("tsc accepts what is right, and reports each mistake at its line", async () => {
  const { stdout } = await tsc(guide.root);
  const reported = [...stdout.matchAll(/^(?:(\S+)\((\d+),\d+\): )?error/gm)].map(([, file, line]) => `${file}:${line}`);
  const wrong = typed.split("\n").flatMap((text, at) => (text.endsWith("// wrong") ? [`typed.ts:${at + 1}`] : []));
  expect([...new Set(reported)]).toEqual(wrong);
}, 60_000);

test("types that are current are not written again", async () => {
  const dir = join(guide.root, ".fcc/types");
  const times = () => readdirSync(dir, { recursive: true }).map((file) => statSync(join(dir, file)).mtimeMs);
  const before = times();
  expect((await guide.fcc("check")).code).toBe(0);
  expect(times()).toEqual(before);
}, 60_000);

test("a guide without TypeScript gets no types, unless its tsconfig.json asks for them", async () => {
  await using plain = await testGuide({ loaders: [ts()], plugins: [editorTypes()] });
  await plain.check();
  expect(existsSync(join(plain.root, ".fcc/types"))).toBe(false);
  await plain.edit({ "tsconfig.json": tsconfig });
  await plain.check();
  expect(existsSync(join(plain.root, ".fcc/types/modules/fcc.d.ts"))).toBe(true);
  expect(existsSync(join(plain.root, ".fcc/types/guide"))).toBe(false);
});

test("types that cannot be written are a warning", async () => {
  const files = { "input/a.ts": "export {};", ".fcc/types": "a file" };
  await using blocked = await testGuide({ loaders: [ts()], plugins: [editorTypes()], files });
  expect((await blocked.check()).map(({ code }) => code)).toEqual(["ts/types-not-written"]);
});
