// Small inputs on which fcc once disagreed with HL7's generator. See docs/conformance.md.
import { expect, test } from "bun:test";
import {
  dataType,
  derived,
  fileOf,
  generator,
  logical,
  openGuide,
  profile,
  slicedBy,
  typed,
  using,
} from "./profiles.ts";

const make = generator();
const range = ({ min, max }) => `${min}..${max}`;
const twice = dataType("twice", "Extension", { Extension: { max: "2" } });

test("a lone extension slice within a slice raises no minimum", async () => {
  const { at } = await make(
    twice,
    profile("p", "Patient", {
      "Patient.contact": slicedBy("gender"),
      "Patient.contact:a": {},
      "Patient.contact:a.extension:e": { ...using("Extension", twice.url), min: 1 },
    }),
  );
  expect([at("Patient.contact:a.extension").min, at("Patient.contact:a.extension:e").min]).toEqual([0, 1]);
});

test("nor do the slices at the end of a snapshot", async () => {
  const sliced = (name) => ({ [`Patient.${name}`]: slicedBy("id"), [`Patient.${name}:a`]: {} });
  const base = profile("base", "Patient", { ...sliced("contact"), ...sliced("link") });
  const { at } = await make(
    base,
    derived("p", base, { "Patient.contact:a": { min: 1 }, "Patient.link:a": { min: 1 } }),
  );
  expect([at("Patient.contact").min, at("Patient.link").min]).toEqual([1, 0]);
});

test("under an inherited slicing, an extension's root only makes its slice single", async () => {
  const { at } = await make(
    twice,
    profile("p", "Patient", { "Patient.name.extension:e": using("Extension", twice.url) }),
  );
  expect(range(at("Patient.name.extension:e"))).toBe("0..*");
});

test("the only slice of a required choice is required", async () => {
  const { at } = await make(
    profile("p", "MedicationRequest", {
      "MedicationRequest.medication[x]": {
        slicing: { discriminator: [{ type: "type", path: "$this" }], rules: "open" },
      },
      "MedicationRequest.medication[x]:medicationReference": typed("Reference"),
    }),
  );
  expect(range(at("MedicationRequest.medication[x]:medicationReference"))).toBe("1..1");
});

test("a pattern on a choice must keep its type, and one for another type is doubtful", async () => {
  const base = profile("base", "Observation", { "Observation.value[x]": { patternBoolean: true } });
  const codesOf = async (stated) => (await make(base, derived("p", base, { "Observation.value[x]": stated }))).codes;
  expect(await codesOf(typed("string"))).toEqual(["value-type"]);
  const { diagnostics } = await make(base, derived("p", base, { "Observation.value[x]": { patternString: "a" } }));
  expect(diagnostics.map(({ severity }) => severity)).toEqual(["warning"]);
});

test("a child that swaps a type's profile, or loses or widens its aggregation, is told", async () => {
  const [a, b] = ["a", "b"].map((id) => dataType(id, "Identifier", { Identifier: {} }));
  const held = (aggregation) => ({
    "Patient.link.other": { type: [{ code: "Reference", targetProfile: [base.baseDefinition], aggregation }] },
  });
  const base = profile("base", "Patient", {});
  const parent = profile("parent", "Patient", {
    "Patient.identifier": using("Identifier", a.url),
    ...held(["referenced"]),
  });
  const codesOf = async (elements) => (await make(a, b, parent, derived("p", parent, elements))).codes;
  expect(await codesOf({ "Patient.identifier": using("Identifier", b.url) })).toEqual(["type-loosened"]);
  expect(await codesOf(held(undefined))).toEqual(["profile-dropped"]);
  expect(await codesOf(held(["contained"]))).toEqual(["type-loosened"]);
  expect(await codesOf(held(["bundled"]))).toEqual([]);
});

test.each([
  ["strict", ["ele-1"]],
  ["publisher", undefined],
])("what a logical model inherits from R5's Base, with %s checks", async (checks, keys) => {
  const model = logical("Note", { Note: {} });
  await using guide = await openGuide({ fhir: "5.0.0", config: { checks }, files: { [fileOf(model)]: model } });
  const [root] = guide.ctx.resource("StructureDefinition/Note").snapshot.element;
  expect(root.constraint?.map(({ key }) => key)).toEqual(keys);
});
