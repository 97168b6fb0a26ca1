import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { filesIn } from "../test-support/doc-files.ts";
import { repository, run, scratch } from "../test-support/fcc.ts";

const clean = { code: 0, stderr: expect.stringContaining(" 0 errors, 0 warnings") };

test("the config page's guide builds, and its flag counts", async () => {
  using guide = scratch(filesIn("docs/config.md"));
  expect(await guide.fcc("build")).toMatchObject(clean);
  const paths = (target) =>
    JSON.parse(guide.read(`dist/${target}/site/StructureDefinition-ClinicPatient.json`))
      .differential.element.filter(({ mustSupport }) => mustSupport)
      .map(({ path }) => path);
  expect([paths("r4"), paths("r5")]).toEqual([["Patient.name"], ["Patient.name", "Patient.telecom"]]);
});

test("the plugin page's naming policy and loader build, and its test passes", async () => {
  using guide = scratch(filesIn("docs/plugins.md"));
  expect(await guide.fcc("build")).toMatchObject(clean);
  expect(guide.read("dist/r4/names.tsv")).toContain("ClinicPatient\thttps://example.org/fhir/clinic/");
  expect(JSON.parse(guide.read("dist/r4/site/CodeSystem-rooms.json")).concept[1]).toEqual({
    code: "b2",
    display: "Surgery",
  });

  symlinkSync(join(repository, "node_modules"), join(guide.root, "node_modules"), "junction");
  const { code, stderr } = await run([process.execPath, "test", "--preload", "fcc/preload"], guide.root);
  expect([code, stderr]).toEqual([0, expect.stringContaining("1 pass")]);
});

test("the conditions of the FSH and YAML pages hold for each target", async () => {
  const { "fcc.config.ts": config } = filesIn("docs/config.md");
  using guide = scratch({
    "fcc.config.ts": config.replace(/^ *sources:.*\n/m, ""),
    ...filesIn("docs/fsh.md"),
    ...filesIn("docs/sources.md"),
  });
  expect(await guide.fcc("build")).toMatchObject(clean);
  const made = (target) => {
    const read = (name) => JSON.parse(guide.read(`dist/${target}/site/${name}.json`));
    const { path } = read("StructureDefinition-ClinicPatient").differential.element.at(-1);
    return [path, ...read("Patient-amy").telecom.map(({ value }) => value)];
  };
  expect(made("r4")).toEqual(["Patient.contact.gender", "0123"]);
  expect(made("r5")).toEqual(["Patient.contact.relationship", "amy@example.org"]);
});

test("the guides of the CQL, FML and languages pages build", async () => {
  using logic = scratch({ ...filesIn("docs/cql.md"), ...filesIn("docs/fml.md") });
  expect(await logic.fcc("build")).toMatchObject(clean);
  expect(logic.read("dist/r4/site/Library-Fever.json")).toContain('"name": "Has fever"');
  expect(logic.read("dist/r4/site/StructureMap-Copy.json")).toContain('"transform": "copy"');
  using translated = scratch(filesIn("docs/languages.md"));
  expect(await translated.fcc("build")).toMatchObject(clean);
  expect(translated.read("dist/r4/site/es/CodeSystem-rooms.html")).toContain("Quirófano");
});
