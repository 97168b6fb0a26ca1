import { expect, test } from "bun:test";
import { chmodSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import * as fc from "fast-check";
import { parse } from "yaml";
import { filesIn } from "../../../test-support/doc-files.ts";
import { repository, run, scratch } from "../../../test-support/fcc.ts";
import { settingsOf } from "../src/cli/init/settings.ts";
import { toolingFiles } from "../src/cli/init/tooling-files.ts";

const clean = { code: 0, stderr: expect.stringContaining(" 0 errors, 0 warnings") };
const tsc = (root) => run([process.execPath, join(repository, "node_modules/.bin/tsc"), "-p", "."], root);

test("a new guide type-checks at once, and builds cleanly with the files of the getting-started page", async () => {
  using guide = scratch();
  expect((await guide.fcc("init")).code).toBe(0);
  expect(guide.read("fcc.config.ts")).toContain('id: "org.example.my-guide"');
  expect(await tsc(guide.root)).toMatchObject({ code: 0, stdout: "" });

  guide.write(filesIn("docs/getting-started.md"));
  expect(await guide.fcc("build")).toMatchObject(clean);
  expect(JSON.parse(guide.read("dist/r4/site/Patient-amy.json")).meta.profile).toEqual([
    "https://example.org/fhir/my-guide/StructureDefinition/reachable-patient",
  ]);
  expect(await tsc(guide.root)).toMatchObject({ code: 0, stdout: "" });

  expect(guide.read(".gitignore").split("\n")).toEqual(expect.arrayContaining(["dist/", ".fcc/"]));
  const { steps } = parse(guide.read(".github/workflows/guide.yml")).jobs.build;
  expect(steps.map((step) => step.run)).toContain("node_modules/.bin/fcc build --format github");
  expect(steps.find((step) => step.run?.includes("fcc diff --against")).if).toContain("pull_request");
}, 60_000);

test("the flags choose the language, names and version, and the guide builds cleanly", async () => {
  using guide = scratch();
  const flags = ["--fsh", "--id", "nz.clinic.core", "--canonical", "https://clinic.example/fhir/", "--fhir", "5.0.0"];
  expect((await guide.fcc("init", "a/new folder", ...flags)).stderr).toContain('fcc dev "a/new folder"');
  expect(readdirSync(join(guide.root, "a/new folder/input")).sort()).toEqual(["fsh", "pagecontent"]);
  expect(await guide.fcc("build", "a/new folder")).toMatchObject(clean);
  expect(JSON.parse(guide.read("a/new folder/dist/r5/site/StructureDefinition-reachable-patient.json"))).toMatchObject({
    url: "https://clinic.example/fhir/StructureDefinition/reachable-patient",
    fhirVersion: "5.0.0",
  });
}, 60_000);

test.each([
  ["bun.lock", "bun install --frozen-lockfile"],
  ["package-lock.json", "npm ci"],
  ["package.json", "npm install"],
])("beside a %s, the workflow runs %s, and stops if that brings no fcc", async (file, command) => {
  const { steps } = parse(toolingFiles[".github/workflows/guide.yml"]).jobs.build;
  const script = steps.find((step) => step.name?.startsWith("Install")).run;
  const echoing = (name) => `#!/bin/sh\necho ${name} "$@"\n`;
  using guide = scratch({ [file]: "{}", "tools/npm": echoing("npm"), "tools/bun": echoing("bun") });
  for (const name of ["npm", "bun"]) chmodSync(join(guide.root, "tools", name), 0o755);
  const PATH = join(guide.root, "tools") + delimiter + process.env.PATH;
  const install = () => run(["sh", "-ec", script], guide.root, { PATH });
  expect(await install()).toMatchObject({ code: 1, stdout: expect.stringContaining("::error file=package.json::") });
  guide.write({ "node_modules/.bin/fcc": "" });
  expect(await install()).toMatchObject({ code: 0, stdout: `${command}\n` });
});

test.each([
  ["npm/11.19.1 node/v20.20.2", "npx --no -- fcc"],
  ["bun/1.5.0 npm/? node/v26.12.1", "bun run fcc"],
  ["", "fcc"],
])("started by %j, init says to go on with %s", async (runner, command) => {
  using guide = scratch();
  const words = [process.execPath, join(repository, "packages/fcc/bin/fcc.ts"), "init", ...guide.offline];
  expect((await run(words, guide.root, { npm_config_user_agent: runner })).stderr).toContain(`Next: ${command} dev\n`);
});

test("no file is overwritten, nor written through a link", async () => {
  const mine = { ".gitignore": "mine", "package.json": "{}", "input/examples/amy.ts": "// mine" };
  using guide = scratch(mine);
  symlinkSync(join(guide.root, "elsewhere.json"), join(guide.root, "tsconfig.json"));
  const { code, stderr } = await guide.fcc("init");
  expect([code, stderr]).toEqual([0, expect.stringMatching(/kept +\.gitignore/)]);
  for (const [file, text] of Object.entries(mine)) expect(guide.read(file)).toBe(text);
  expect(existsSync(join(guide.root, "elsewhere.json"))).toBe(false);
  expect(existsSync(join(guide.root, "fcc.config.ts"))).toBe(true);
});

test.each([
  ["sushi-config.yaml", "canonical: http://example.org"],
  ["fcc.config.mjs", "throw new Error('It must not be run');"],
  ["package.json", { name: "a.b", version: "1.0.0", canonical: "http://example.org", fhirVersions: ["4.0.1"] }],
])("a guide with a %s gets no second config and no samples", async (config, content) => {
  using guide = scratch({ [config]: content });
  expect(await guide.fcc("init")).toMatchObject({ code: 0, stderr: expect.stringContaining(`with ${config} as`) });
  const has = (file) => existsSync(join(guide.root, file));
  expect(["fcc.config.ts", "input", ".github/workflows/guide.yml"].map(has)).toEqual([false, false, true]);
});

test.each([
  [["--id", "Clinic"], '"Clinic" cannot be a package\'s name'],
  [["--canonical", 'example.org/"'], "cannot be a guide's base URL"],
  [["--fhir", "3.0.2"], "does not know FHIR 3.0.2"],
  [["notes.txt"], "notes.txt is not a folder"],
])("init %j is refused, and writes nothing", async (words, message) => {
  using guide = scratch({ "notes.txt": "" });
  expect(await guide.fcc("init", ...words)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(readdirSync(guide.root)).toEqual(["notes.txt"]);
});

test("any folder's name gives a valid package name", async () => {
  const property = fc.property(fc.string({ unit: "grapheme", maxLength: 90, size: "max" }), (folder) => {
    expect(settingsOf(`/guides/${folder}`, {}).id).toMatch(/^org\.example\.[a-z0-9][a-z0-9-]{0,51}$/);
  });
  await fc.assert(property, { seed: 7 });
});
