import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { testGuide } from "@fcc/core/testing";
import json from "@fcc/plugin-json";
import { configWith, repository, scratch } from "../../../test-support/fcc.ts";
import { differingTypes, usesDifference } from "../src/release-differences.ts";

const core = "http://hl7.org/fhir/StructureDefinition";
const profile = (type, ...element) => ({
  resourceType: "StructureDefinition",
  id: "p",
  url: "http://example.org/fhir/StructureDefinition/p",
  name: "P",
  status: "draft",
  fhirVersion: "4.0.1",
  kind: "resource",
  abstract: false,
  type,
  baseDefinition: `${core}/${type}`,
  derivation: "constraint",
  differential: { element: [{ path: type }, ...element] },
});
const links = { "input/pagecontent/index.md": "[a](package.r4.tgz) [b](package.r4b.tgz)" };
const medicine = { resourceType: "MedicinalProduct", id: "m", name: [{ productName: "M" }] };

async function built({ root, fcc, read }) {
  await fcc("build");
  const site = join(root, "dist/r4/site");
  const packages = {};
  for (const name of readdirSync(site).filter((file) => file.endsWith(".tgz"))) {
    packages[name] = {};
    for (const [path, file] of await new Bun.Archive(readFileSync(join(site, name))).files())
      packages[name][path.replace("package/", "")] = await file.json();
  }
  const dead = JSON.parse(read("dist/r4/qa.json")).diagnostics.filter(({ code }) => code === "site/dead-link");
  return { packages, names: Object.keys(packages).sort(), dead: dead.map(({ message }) => message) };
}

test("the packages for R4 and R4B are made once a page names them", async () => {
  using guide = scratch({ "fcc.config.ts": configWith(), "input/p.json": profile("Patient") });
  expect((await built(guide)).names).toEqual(["package.tgz"]);

  guide.write(links);
  const { packages, dead } = await built(guide);
  expect(dead).toEqual([]);
  for (const [file, name, release, fhir] of [
    ["package.tgz", "org.example.test", "r4", "4.0.1"],
    ["package.r4.tgz", "org.example.test.r4", "r4", "4.0.1"],
    ["package.r4b.tgz", "org.example.test.r4b", "r4b", "4.3.0"],
  ]) {
    const files = packages[file];
    expect(files["package.json"]).toMatchObject({ name, fhirVersions: [fhir] });
    expect(Object.entries(files["package.json"].dependencies).filter(([id]) => id.endsWith(".core"))).toEqual([
      [`hl7.fhir.${release}.core`, fhir],
    ]);
    expect(files["ImplementationGuide-org.example.test.json"]).toMatchObject({ packageId: name, fhirVersion: [fhir] });
    const { fhirVersion, snapshot } = files["StructureDefinition-p.json"];
    expect(fhirVersion).toBe(fhir);
    expect(snapshot.element.find(({ id }) => id === "Patient.gender").binding.valueSet).toBe(
      `http://hl7.org/fhir/ValueSet/administrative-gender|${fhir}`,
    );
  }
  expect(JSON.stringify(packages["package.r4b.tgz"])).not.toContain("4.0.1");
});

test("a resource that R4B lacks stops its package, until it is excluded", async () => {
  using guide = scratch({ ...links, "fcc.config.ts": configWith(), "input/m.json": medicine });
  const stopped = await built(guide);
  expect(stopped.names).toEqual(["package.r4.tgz", "package.tgz"]);
  expect(stopped.dead).toEqual([expect.stringContaining('no "package.r4b.tgz"')]);

  guide.write({ "fcc.config.ts": configWith('parameters: { "r4b-exclusion": "MedicinalProduct/m" },') });
  const { packages } = await built(guide);
  expect(Object.keys(packages["package.r4.tgz"])).toContain("example/MedicinalProduct-m.json");
  const listed = (file) => packages[file]["ImplementationGuide-org.example.test.json"].definition.resource;
  expect(listed("package.r4.tgz")).toMatchObject([{ reference: { reference: "MedicinalProduct/m" } }]);
  expect(listed("package.r4b.tgz")).toBeUndefined();
  expect(Object.keys(packages["package.r4b.tgz"])).not.toContain("example/MedicinalProduct-m.json");
});

const focus = (target) => ({ path: "Observation.focus", type: [{ code: "Reference", targetProfile: [target] }] });
const subject = (code) => ({ path: "PlanDefinition.subject[x]", type: [{ code }] });
const extension = [{ url: "http://example.org/e", valueRatioRange: { denominator: { value: 1 } } }];

test.each([
  ["a profile of a changed type", profile("Evidence"), true],
  ["a changed target", profile("Observation", focus(`${core}/Evidence|4.3.0`)), true],
  ["an unchanged target", profile("Observation", focus(`${core}/Patient`)), false],
  ["a canonical subject in a profile", profile("PlanDefinition", subject("canonical")), true],
  ["another subject", profile("PlanDefinition", subject("Reference")), false],
  ["a canonical subject", { resourceType: "PlanDefinition", id: "p", subjectCanonical: "http://example.org/s" }, true],
  ["a new data type", { resourceType: "Patient", id: "p", extension }, true],
  ["a nested resource", { resourceType: "Bundle", id: "p", entry: [{ resource: { resourceType: "Citation" } }] }, true],
  ["a malformed profile", { ...profile("Patient"), differential: { element: [7, { type: "x" }] } }, false],
])("R4B against R4: %s", async (_, resource, expected) => {
  await using ig = await testGuide({ fhir: "4.3.0", loaders: [json()], files: { "input/p.json": resource } });
  expect(ig.ctx.get(usesDifference, `${resource.resourceType}/p`)).toBe(expected);
});

test("the differing types are those of the two core packages", () => {
  const [r4, r4b] = ["r4", "r4b"].map((release) => {
    const folder = join(repository, `node_modules/hl7.fhir.${release}.core`);
    const types = readdirSync(folder)
      .filter((file) => /^StructureDefinition-[A-Z]/.test(file))
      .map((file) => JSON.parse(readFileSync(join(folder, file), "utf8")))
      .filter(({ derivation, kind }) => derivation === "specialization" && kind !== "logical");
    const shape = ({ snapshot }) => snapshot.element.slice(1).map(({ path, min, max }) => `${path} ${min}..${max}`);
    return new Map(types.map((definition) => [definition.type, shape(definition).join()]));
  });
  const names = new Set([...r4.keys(), ...r4b.keys()]);
  expect(new Set([...names].filter((name) => r4.get(name) !== r4b.get(name)))).toEqual(differingTypes);
});
