import { expect, test } from "bun:test";
import { compare } from "@fcc/plugin-diff/compare";
import { codeSystem, guideOf, own, profile, valueSet } from "./releases.ts";

/** A guide of `resources` that depends on a package of `theirs`. */
function dependingOn(version, theirs, resources) {
  const files = [
    ["dep/package.json", { name: "org.example.dep", version, fhirVersions: ["4.0.1"] }],
    ...theirs.map((each) => [`dep/${each.resourceType}-${each.id}.json`, { ...each, version }]),
    ...resources.map((each) => [`input/${each.id}.json`, each]),
  ];
  return guideOf([], { deps: { "org.example.dep": "file:dep" } }, { files: Object.fromEntries(files) });
}

test("what comes with a dependency's new version is reported where it enters the guide", async () => {
  const theirs = (rule, codes) => [
    profile("base", "Observation", { issued: rule }),
    profile("person", "Patient", { birthDate: rule }),
    codeSystem("c", codes),
    valueSet("v", { system: own("c", "CodeSystem") }),
  ];
  const rules = {
    subject: { type: [{ code: "Reference", targetProfile: [own("person")] }] },
    method: { binding: { strength: "required", valueSet: own("v", "ValueSet") } },
  };
  const ours = [
    profile("first", "Observation", rules, { baseDefinition: own("base") }),
    profile("second", "Observation", {}, { baseDefinition: own("first") }),
  ];
  const moved = profile("moved", "Device");
  await using old = await dependingOn("1.0.0", theirs({}, ["a", "b"]), [...ours, moved]);
  await using now = await dependingOn("2.0.0", [...theirs({ min: 1 }, ["a"]), moved], ours);
  const shared = { resource: "StructureDefinition/first", breaking: true, inheritedBy: ["StructureDefinition/second"] };
  expect(compare(old.ctx, now.ctx).comparison.changes).toMatchObject([
    {
      ...shared,
      path: "Observation.subject",
      kind: "dependency",
      message: expect.stringContaining("Patient.birthDate"),
    },
    { ...shared, path: "Observation.issued", kind: "cardinality" },
    { ...shared, path: "Observation.method", kind: "binding", message: expect.stringContaining("(b)") },
    { resource: "StructureDefinition/moved", kind: "moved", breaking: false },
  ]);
});

test("a logical model's elements come and go", async () => {
  const model = (rules) => {
    const element = Object.entries(rules).map(([name, rule]) => ({
      path: `M.${name}`,
      min: 0,
      max: "1",
      type: [{ code: "string" }],
      ...rule,
    }));
    const more = {
      kind: "logical",
      type: own("M"),
      derivation: "specialization",
      differential: { element: [{ path: "M" }, ...element] },
    };
    return guideOf([profile("M", "Element", {}, more)]);
  };
  await using old = await model({ a: {}, b: {} });
  await using now = await model({ a: { max: "*" }, c: {}, d: { min: 1 } });
  expect(compare(old.ctx, now.ctx).comparison.changes.map(({ effect, path }) => `${effect} ${path}`)).toEqual([
    "breaking M.a",
    "breaking M.b",
    "breaking M.d",
    "loosening M.a",
    "addition M.c",
  ]);
});
