import { describe, expect, test } from "bun:test";
import { core, defined, guideOf, idsOf, linksOf, profile, rowsOf, textOf, urlOf } from "./view-kit.ts";

const key = "StructureDefinition/panel";
const resources = [
  defined("ValueSet/codes", { title: "Panel codes", compose: { include: [{ system: "http://loinc.org" }] } }),
  profile(
    "reason",
    "Extension",
    { "Extension.extension": { max: "0" }, "Extension.value[x]": { type: [{ code: "string" }] } },
    { context: [{ type: "element", expression: "Observation" }] },
  ),
  profile("parent", "Observation", { "Observation.issued": { short: "When it was signed" } }, { title: "Parent" }),
  profile(
    "panel",
    "Observation",
    {
      Observation: {
        constraint: [{ key: "pan-1", severity: "error", human: "Needs a time", expression: "issued.exists()" }],
      },
      "Observation.extension:reason": {
        max: "1",
        type: [{ code: "Extension", profile: [urlOf("StructureDefinition/reason")] }],
      },
      "Observation.code": {
        mustSupport: true,
        binding: { strength: "required", valueSet: urlOf("ValueSet/codes") },
        mapping: [{ identity: "lab", map: "TEST_ID" }],
      },
      "Observation.subject": { min: 1, type: [{ code: "Reference", targetProfile: [core("Patient"), core("Group")] }] },
      "Observation.valueQuantity.value": { min: 1 },
      "Observation.method": { max: "0" },
      "Observation.component": { slicing: { rules: "open", discriminator: [{ type: "pattern", path: "code" }] } },
      "Observation.component:a": { max: "1" },
      "Observation.component:a.code": {
        patternCodeableConcept: { coding: [{ system: "http://loinc.org", code: "8480-6" }] },
      },
    },
    { baseDefinition: urlOf("StructureDefinition/parent"), mapping: [{ identity: "lab", name: "Lab system" }] },
  ),
  { resourceType: "Observation", id: "one", meta: { profile: [urlOf(key)] } },
];
const namesOf = (markup) => rowsOf(markup).map((row) => row.split(" | ")[0]);
const rowOf = (markup, name) => rowsOf(markup).find((row) => row.startsWith(`${name} |`));

describe.each(["4.0.1", "4.3.0", "5.0.0"])("a profile in FHIR %s", (fhir) => {
  test("the differential shows each rule on its element, with slices under what they slice", async () => {
    await using guide = await guideOf(resources, { fhir });
    const diff = guide.part(key, "diff");
    expect(namesOf(diff).slice(0, 4)).toEqual(["Observation", ".reason", ".code", ".subject"]);
    expect(namesOf(diff).slice(-3)).toEqual([".component", "..a", "...code"]);
    expect(rowOf(diff, "Observation")).toEndWith("pan-1 Needs a time");
    expect(rowOf(diff, ".reason")).toContain("0..1 | reason (string)");
    expect(rowOf(diff, ".code")).toMatch(/^\.code \| S \| 1\.\.1 \| CodeableConcept .* Binding Panel codes required$/);
    expect(rowOf(diff, ".subject")).toContain("1..1 | Reference(Patient | Group)");
    expect(rowOf(diff, ".component")).toEndWith("Slicing open, by pattern of code");
    expect(rowOf(diff, "...code")).toEndWith("Pattern 8480-6 (LOINC)");
    expect(linksOf(diff)).toContain("ValueSet-codes.html");
  });

  test("key elements are those constrained here or in a parent, mandatory, or modifiers", async () => {
    await using guide = await guideOf(resources, { fhir });
    const [keys, all] = ["snapshot-by-key", "snapshot"].map((name) => namesOf(guide.part(key, name)));
    expect(keys).toEqual(
      expect.arrayContaining([".issued", ".status", ".implicitRules", ".method", ".value[x]", "..a"]),
    );
    expect(keys).not.toContain(".note");
    expect(all).toContain(".note");
    expect(all).toHaveLength(guide.ctx.resource(key).snapshot.element.length);
  });

  test("it has the IG Publisher's anchors, and each link to a definition lands on one", async () => {
    await using guide = await guideOf(resources, { fhir });
    const view = guide.view(key);
    expect(idsOf(view)).toEqual(expect.arrayContaining(["profile", "tabs-key", "tabs-diff", "tabs-snap", "summary"]));
    const definitions = guide.subpage(key, "definitions");
    const anchors = idsOf(definitions);
    expect(new Set(anchors).size).toBe(anchors.length);
    const usual = [
      "Observation.component:a",
      "diff_Observation.code",
      "key_Observation.status",
      "Observation.valueQuantity",
    ];
    expect(anchors).toEqual(expect.arrayContaining(usual));
    const links = linksOf(view + definitions + guide.subpage(key, "mappings"));
    const targets = links.flatMap(
      (href) => /^(?:StructureDefinition-panel-definitions\.html)?#(.*)/.exec(href)?.[1] ?? [],
    );
    expect(targets.length).toBeGreaterThan(50);
    expect(anchors).toEqual(expect.arrayContaining(targets));
  });
});

test("the page has the base chain, a summary, the bindings and the invariants", async () => {
  await using guide = await guideOf(resources);
  const view = guide.view(key);
  expect(textOf(view)).toStartWith("Based on Parent → Observation");
  expect(textOf(view)).toMatch(
    /Mandatory subject, .* Must support code .* Prohibited method Sliced .*component Extensions reason/,
  );
  expect(rowsOf(view)).toContain("Observation.code | required | Panel codes");
  expect(rowsOf(view)).toContain("pan-1 | error | Observation | Needs a time issued.exists()");
});

test("an extension says where it goes and what it holds, and has no examples page", async () => {
  await using guide = await guideOf(resources);
  expect(textOf(guide.view("StructureDefinition/reason"))).toContain("Used on Observation Value string");
  expect(["reason", "panel"].map((id) => guide.hasSubpage(`StructureDefinition/${id}`, "examples"))).toEqual([
    false,
    true,
  ]);
});

test("definitions give a slice's inherited elements by reference", async () => {
  await using guide = await guideOf(resources);
  const text = textOf(guide.subpage(key, "definitions"));
  expect(text).toContain("Observation.component:a.interpretation As Observation.");
  expect(text).toMatch(
    /Observation\.issued 0\.\.1 instant in summaries The date and time .*? Short When it was signed/,
  );
});

test("mappings start with the profile's own", async () => {
  await using guide = await guideOf(resources);
  expect(textOf(guide.subpage(key, "mappings"))).toStartWith("Lab system");
  expect(rowsOf(guide.subpage(key, "mappings"))[0]).toBe("Observation.code | TEST_ID");
});

test("examples include those of derived profiles", async () => {
  await using guide = await guideOf(resources);
  expect(linksOf(guide.subpage(key, "examples"))).toEqual(["Observation-one.html"]);
  const ofParent = guide.subpage("StructureDefinition/parent", "examples");
  expect(linksOf(ofParent)).toEqual(["StructureDefinition-panel.html", "Observation-one.html"]);
});

test("a logical model's elements are all key", async () => {
  const text = { min: 0, max: "1", type: [{ code: "string" }] };
  const elements = { Form: {}, "Form.part": { ...text, type: [{ code: "BackboneElement" }] }, "Form.part.name": text };
  const rest = { kind: "logical", derivation: "specialization", baseDefinition: core("Element") };
  await using guide = await guideOf([profile("Form", urlOf("StructureDefinition/Form"), elements, rest)]);
  expect(namesOf(guide.part("StructureDefinition/Form", "snapshot-by-key"))).toEqual(["Form", ".part", "..name"]);
});

test("without a snapshot, a differential that has no ids is still shown", async () => {
  const element = [
    { path: "Patient.identifier", sliceName: "mrn" },
    { path: "Patient.identifier.system", fixedUri: "urn:mrn" },
    { path: "Patient.active", fixedBoolean: false },
  ];
  const orphan = profile("orphan", "Patient", {}, { baseDefinition: urlOf("gone"), differential: { element } });
  await using guide = await guideOf([orphan], { plugins: [] });
  const view = guide.view("StructureDefinition/orphan");
  expect(textOf(view)).toStartWith(`Based on ${urlOf("gone")} No snapshot could be made`);
  expect(namesOf(view)).toEqual(["Patient", ".identifier", "..mrn", "...system", ".active"]);
  expect(rowOf(view, ".active")).toEndWith("Fixed value false");
});
