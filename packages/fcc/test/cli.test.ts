import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { bin, configWith, run, scratch } from "../../../test-support/fcc.ts";

const amy = { resourceType: "Patient", id: "amy", gender: "female" };
const url = "http://example.org/fhir/StructureDefinition/born";
const born = {
  resourceType: "StructureDefinition",
  id: "born",
  url,
  name: "Born",
  status: "draft",
  kind: "resource",
  abstract: false,
  type: "Patient",
  baseDefinition: "http://hl7.org/fhir/StructureDefinition/Patient",
  derivation: "constraint",
  differential: { element: [{ id: "Patient.birthDate", path: "Patient.birthDate", min: 1 }] },
};
const guideFiles = { "fcc.config.ts": configWith(), "input/amy.json": amy, "input/born.json": born };

describe("build and check", () => {
  test("build writes the package, the site and qa.json; check writes none", async () => {
    using guide = scratch(guideFiles);
    expect(await guide.fcc("check")).toMatchObject({ code: 0, stdout: "" });
    expect(existsSync(join(guide.root, "dist"))).toBe(false);
    const { code, stdout, stderr } = await guide.fcc("build", "--profile", "--no-cache");
    expect([code, stdout]).toEqual([0, ""]);
    expect(stderr).toMatch(/By phase.*validate.*By plugin.*site.*Slowest resources.*Patient\/amy/s);
    expect(stderr).not.toContain("\x1b");
    expect(readdirSync(join(guide.root, "dist/r4")).sort()).toEqual([
      ".fcc-output.json",
      "package.tgz",
      "qa.json",
      "site",
    ]);
  });

  test("an error is shown at its line in every format, and the rest is still written", async () => {
    using guide = scratch({ ...guideFiles, "input/amy.json": { ...amy, gender: "50%\n::error::x" } });
    const text = await guide.fcc("build");
    expect(text.code).toBe(1);
    expect(text.stderr).toMatch(/--> input\/amy.json:4:3.*\n.*\n +4 \| +"gender"/);
    expect(text.stderr).not.toMatch(/^::/m);
    const expected = {
      severity: "error",
      file: "input/amy.json",
      line: 4,
      resource: "Patient/amy",
      path: "Patient.gender",
    };
    expect(JSON.parse(guide.read("dist/r4/qa.json")).diagnostics).toContainEqual(expect.objectContaining(expected));
    expect(JSON.parse((await guide.fcc("check", "--format", "json")).stdout).diagnostics).toContainEqual(
      expect.objectContaining(expected),
    );
    const lines = (await guide.fcc("check", "--format", "github")).stdout.trim().split("\n");
    expect(lines).toContainEqual(
      expect.stringMatching(/^::error file=input\/amy.json,line=4,col=3,title=validate\/.*50%25/),
    );
    for (const line of lines) expect(line).toMatch(/^::\w+ /);
  });

  test("256 errors exit with 1", async () => {
    const plugin = `{ name: "many", buildStart(ctx) { for (let n = 0; n < 256; n++) ctx.report({ code: "many/x", severity: "error", message: "" + n }) } }`;
    using guide = scratch({ "fcc.config.ts": configWith(`plugins: [${plugin}]`) });
    const { code, stderr } = await guide.fcc("check");
    expect(stderr).toContain("256 errors");
    expect(code).toBe(1);
  });

  test("when it cannot run it exits with 2, and leaves the output alone", async () => {
    using guide = scratch(guideFiles);
    await guide.fcc("build");
    const before = guide.read("dist/r4/site/Patient-amy.json");
    guide.write({ "input/amy.json": { ...amy, active: true } });
    const refused = async (result, message) => {
      const { code, stderr } = await result;
      expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
      expect(stderr).not.toMatch(/^\s+at /m);
    };
    await refused(guide.fcc("build", "-t", "r5"), 'There is no target "r5"');
    await refused(guide.fcc("biuld"), 'Did you mean "build"?');
    await refused(guide.fcc("build", "--fast"), "--fast");
    await refused(guide.fcc("build", "input"), "There is no guide");
    await refused(
      run([process.execPath, bin, "build", "--offline", "--package-cache", "input"], guide.root),
      "hl7.fhir.r4.core#4.0.1",
    );
    guide.write({ "fcc.config.ts": configWith("titel: 'x',") });
    await refused(guide.fcc("build"), "fcc.config.ts:6:3");
    guide.write({ "fcc.config.ts": configWith("title: nowhere,") });
    await refused(guide.fcc("build"), "fcc.config.ts:6");
    guide.write({ "fcc.config.ts": configWith("title: )") });
    await refused(guide.fcc("build"), "fcc.config.ts:6");
    expect(guide.read("dist/r4/site/Patient-amy.json")).toBe(before);
  });

  test("a change to a plugin's code is not hidden by the cache", async () => {
    const config = `import stamp from "./stamp.ts";\n${configWith("plugins: [...defaults(), stamp],")}`;
    const stamp = (language) =>
      `const language = "${language}";\nexport default { name: "stamp", transform: (r) => ({ ...r, language }) };`;
    using guide = scratch({ ...guideFiles, "fcc.config.ts": config, "stamp.ts": stamp("en") });
    await guide.fcc("build");
    guide.write({ "stamp.ts": stamp("nl") });
    await guide.fcc("build");
    expect(JSON.parse(guide.read("dist/r4/site/Patient-amy.json")).language).toBe("nl");
  });

  test("two builds at once leave a whole output and a usable cache", async () => {
    using guide = scratch(guideFiles);
    const results = await Promise.all([guide.fcc("build"), guide.fcc("build")]);
    expect(results.map(({ code }) => code)).toEqual([0, 0]);
    const page = guide.read("dist/r4/site/Patient-amy.html");
    guide.write({ dist: null });
    expect((await guide.fcc("build")).code).toBe(0);
    expect(guide.read("dist/r4/site/Patient-amy.html")).toBe(page);
    expect(readdirSync(join(guide.root, "dist"))).toEqual(["r4"]);
  });
});

test("info shows the config, the plugins and where each package was found, without loading SUSHI", async () => {
  const spy = `process.on("exit", () => console.error(Object.keys(require.cache).filter((path) => path.includes("fsh-sushi")).length));`;
  using guide = scratch({
    "fcc.config.ts": spy + configWith('deps: { "org.absent": "1.0.0" }'),
    "input/a.fsh": "Profile: A\nParent: Patient",
  });
  const { stdout, stderr } = await guide.fcc("info");
  expect(stdout).toMatch(
    /snapshot → .*hl7.fhir.r4.core#4.0.1 \(core\) package cache: .*org.absent#1.0.0 \(declared\) missing/s,
  );
  expect(stderr).toBe("0\n");
});

test("graph prints JSON or DOT, and what depends on a resource", async () => {
  using guide = scratch({ ...guideFiles, "input/bo.json": { ...amy, id: "bo", meta: { profile: [url] } } });
  const { nodes, edges } = JSON.parse((await guide.fcc("graph", "--why", url)).stdout);
  expect(nodes.map(({ id }) => id)).toEqual(["StructureDefinition/born", "Patient/bo"]);
  expect(edges).toMatchObject([{ kind: "profile" }]);
  expect((await guide.fcc("graph", "--format", "dot")).stdout).toContain(
    '"org.example.test#0.1.0" -> "hl7.fhir.r4.core#4.0.1" [label="package"]',
  );
});

test("a guide's plugin adds a command", async () => {
  const command = `{ name: "count", description: "", options: { "--type <type>": "" }, run: (ctx, { type }) => console.log(ctx.entries(type).length) }`;
  using guide = scratch({
    ...guideFiles,
    "fcc.config.ts": configWith(`plugins: [{ name: "counter", commands: [${command}] }]`),
  });
  expect(await guide.fcc("count", "--type", "Patient")).toMatchObject({ code: 0, stdout: "1\n" });
});

describe("validate and snapshot", () => {
  const errorsOf = ({ stdout }) => JSON.parse(stdout).issue.filter(({ severity }) => severity === "error");

  test("outside a guide, with a profile from a file or a folder", async () => {
    using folder = scratch({ "amy.json": amy, "definitions/born.json": born });
    expect((await folder.fcc("validate", "amy.json", "--fhir", "5.0")).code).toBe(0);
    for (const flags of [
      ["--profile", "definitions/born.json"],
      ["--load", "definitions", "--profile", url],
    ]) {
      const result = await folder.fcc("validate", "amy.json", "--format", "outcome", ...flags);
      expect(result.code).toBe(1);
      expect(errorsOf(result)).toMatchObject([
        { expression: [expect.stringMatching(/^Patient/)], details: { text: expect.stringContaining("birthDate") } },
      ]);
    }
    expect((await folder.fcc("validate", "amy.json", "--profile", url)).code).toBe(2);
  });

  test("inside a guide, with its profiles, and strict about JSON", async () => {
    using guide = scratch({
      ...guideFiles,
      "amy.xml": '<Patient xmlns="http://hl7.org/fhir"><active value="true"/></Patient>',
      "loose.json": '{"resourceType":"Patient",}',
    });
    expect((await guide.fcc("validate", "amy.xml")).code).toBe(0);
    expect((await guide.fcc("validate", "amy.xml", "--profile", "Born")).code).toBe(1);
    expect((await guide.fcc("validate", "loose.json")).code).toBe(1);
  });

  test("snapshot prints a fresh one, and refuses an illegal differential at its line", async () => {
    const widened = { ...born, differential: { element: [{ path: "Patient.gender", max: "*" }] } };
    using folder = scratch({
      "born.json": { ...born, snapshot: { element: [{ path: "Patient" }] } },
      "wide.json": widened,
    });
    const { element } = JSON.parse((await folder.fcc("snapshot", "born.json")).stdout).snapshot;
    expect(element.find(({ id }) => id === "Patient.birthDate").min).toBe(1);
    expect(await folder.fcc("snapshot", "wide.json")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("wide.json:16"),
    });
  });
});
