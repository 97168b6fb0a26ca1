import { describe, expect, test } from "bun:test";
import { core, dataType, derived, element, generator, own, profile, slicedBy, typed, using } from "./profiles.ts";

const make = generator();
const range = ({ min, max }) => `${min}..${max}`;
const typesOf = ({ type }) => type.map(({ code }) => code);

describe("slices", () => {
  const base = profile("base", "Patient", {
    "Patient.identifier": { ...slicedBy("system"), min: 1, max: "5" },
    "Patient.identifier.value": { min: 1 },
    "Patient.identifier:ward": {},
    "Patient.identifier:ward.system": { fixedUri: "urn:ward" },
  });

  test("a slice is optional, within its element's maximum, and has what holds for all", async () => {
    const { at, codes } = await make(base);
    expect(codes).toEqual([]);
    expect(range(at("Patient.identifier:ward"))).toBe("0..5");
    expect(at("Patient.identifier:ward").slicing).toBeUndefined();
    expect(at("Patient.identifier:ward.value").min).toBe(1);
    expect(at("Patient.identifier.system").fixedUri).toBeUndefined();
  });

  test("a derived profile constrains the base's slices, and adds its own after them", async () => {
    const elements = { "Patient.identifier:bed": { max: "1" }, "Patient.identifier:ward.use": { min: 1 } };
    const { at, under, codes } = await make(base, derived("p", base, elements));
    expect(codes).toEqual(["children-dropped"]);
    expect(under("Patient.identifier:").filter((id) => !id.includes("."))).toEqual(["ward", "bed"]);
    expect([at("Patient.identifier:ward.use").min, at("Patient.identifier:ward.system").fixedUri]).toEqual([
      1,
      "urn:ward",
    ]);
  });

  test("a sliced data type keeps its children in a derived profile that states one of them", async () => {
    const elements = { "Patient.identifier.use": { min: 1 }, "Patient.identifier:bed": {} };
    const { at, codes } = await make(base, derived("p", base, elements));
    expect([codes, at("Patient.identifier.value").min]).toEqual([[], 1]);
  });

  test("an added slice repeats no more than the root of its type's profile", async () => {
    const single = dataType("single", "Identifier", { Identifier: { max: "1" } });
    const { at } = await make(
      base,
      single,
      derived("p", base, { "Patient.identifier:bed": using("Identifier", single.url) }),
    );
    expect(range(at("Patient.identifier:bed"))).toBe("0..1");
  });

  test("a reslice starts from the slice that it divides, and counts in it once", async () => {
    const { at, codes } = await make(
      base,
      derived("p", base, {
        "Patient.identifier:ward": { ...slicedBy("use"), min: 2, max: "3", mustSupport: true },
        "Patient.identifier:ward/old": { min: 1 },
        "Patient.identifier:ward/new": { min: 2 },
      }),
    );
    expect(codes).toEqual(["children-dropped"]);
    expect(at("Patient.identifier:ward").slicing.discriminator[0].path).toBe("use");
    expect(at("Patient.identifier:ward/old")).toMatchObject({ min: 1, max: "3", mustSupport: true });
    expect(at("Patient.identifier").min).toBe(3);
  });

  test("slices nest", async () => {
    const { at, codes } = await make(
      profile("p", "Observation", {
        "Observation.component": slicedBy("code"),
        "Observation.component:pulse": {},
        "Observation.component:pulse.code.coding": slicedBy("system"),
        "Observation.component:pulse.code.coding:loinc": { min: 1 },
        "Observation.component:pulse.code.coding:loinc.system": { fixedUri: "http://loinc.org" },
      }),
    );
    expect(codes).toEqual([]);
    expect(at("Observation.component:pulse.code.coding:loinc.system").path).toBe(
      "Observation.component.code.coding.system",
    );
    expect(at("Observation.component.code.coding")).toBeUndefined();
  });
});

describe("extensions", () => {
  const extension = (id, elements) =>
    dataType(id, "Extension", {
      ...elements,
      "Extension.url": { fixedUri: own(id) },
      "Extension.value[x]": { max: "0" },
    });
  const stay = extension("stay", {
    Extension: { max: "1", short: "A stay" },
    "Extension.extension:ward": { min: 1, max: "1" },
    "Extension.extension:ward.url": { fixedUri: "ward" },
    "Extension.extension:ward.value[x]": typed("string"),
    "Extension.extension:nights": { min: 2 },
  });

  test("the parts of a complex one add up to its minimum", async () => {
    const { at, under, codes } = await make(stay);
    expect(codes).toEqual([]);
    expect(range(at("Extension.extension"))).toBe("3..*");
    expect(under("Extension.extension:ward.")).toEqual(["id", "extension", "url", "value[x]"]);
  });

  test("a slice needs no slicing, and takes from the extension's root", async () => {
    const elements = { "Patient.extension:stay": { min: 1, ...using("Extension", stay.url) } };
    const { at, under, codes } = await make(stay, profile("p", "Patient", elements));
    expect(codes).toEqual([]);
    expect(at("Patient.extension")).toMatchObject({ min: 1, ...slicedBy("url") });
    expect(at("Patient.extension:stay")).toMatchObject({ min: 1, max: "1", short: "A stay" });
    expect(under("Patient.extension:stay.")).toEqual([]);
  });

  test("a profile can constrain the parts of one, also on a primitive", async () => {
    const { at, codes } = await make(
      stay,
      profile("p", "Patient", {
        "Patient.birthDate.extension:stay": using("Extension", stay.url),
        "Patient.birthDate.extension:stay.extension:ward.value[x]": { fixedString: "A" },
      }),
    );
    expect(codes).toEqual([]);
    expect(at("Patient.birthDate.extension:stay.url").fixedUri).toBe(stay.url);
    expect(at("Patient.birthDate.extension:stay.extension:ward.value[x]").fixedString).toBe("A");
  });

  test("one may hold itself, and constrain itself there", async () => {
    const { at, codes } = await make(
      extension("tree", {
        "Extension.extension:branch": using("Extension", own("tree")),
        "Extension.extension:branch.id": { min: 1 },
      }),
    );
    expect(codes).toEqual([]);
    expect([at("Extension.extension:branch.id").min, at("Extension.extension:branch.url").fixedUri]).toEqual([
      1,
      own("tree"),
    ]);
  });

  test("two may hold each other, and give the same in any order", async () => {
    const holding = (id, other) =>
      extension(id, {
        [`Extension.extension:${other}`]: using("Extension", own(other)),
        [`Extension.extension:${other}.id`]: { min: 1 },
      });
    const [a, b] = [holding("a", "b"), holding("b", "a")];
    const made = [await make(a, b), await make(b, a)];
    expect(made.flatMap(({ codes }) => codes)).toEqual([]);
    expect(made[1].at("Extension.extension:b.url").fixedUri).toBe(own("b"));
    expect(made[0].at("Extension.extension:a.url").fixedUri).toBe(own("a"));
  });
});

describe("choices", () => {
  const slice = "Observation.value[x]:valueQuantity";
  const spellings = {
    "by its type's name": [
      element("Observation.valueQuantity", { min: 1 }),
      element("Observation.valueQuantity.unit", { min: 1 }),
    ],
    "with the slice in the id only": [
      { id: slice, path: "Observation.valueQuantity", min: 1 },
      { id: `${slice}.unit`, path: "Observation.valueQuantity.unit", min: 1 },
    ],
    "as a declared slice": [
      element("Observation.value[x]", { slicing: { discriminator: [{ type: "type", path: "$this" }], rules: "open" } }),
      element(slice, { min: 1, ...typed("Quantity") }),
      element(`${slice}.unit`, { min: 1 }),
    ],
  };

  test.each(Object.entries(spellings))("a required type, written %s, is the only one", async (_how, elements) => {
    const { at, codes } = await make(profile("p", "Observation", elements));
    expect(codes).toEqual([]);
    expect(at("Observation.value[x]")).toMatchObject({ min: 1, ...typed("Quantity"), slicing: { rules: "closed" } });
    expect(at(slice)).toMatchObject({ path: "Observation.value[x]", sliceName: "valueQuantity", min: 1 });
    expect(at(`${slice}.unit`).min).toBe(1);
  });

  test("an optional type leaves the others, and a prohibited one goes", async () => {
    const elements = { "Patient.deceasedBoolean": { mustSupport: true }, "Patient.multipleBirthInteger": { max: "0" } };
    const { at } = await make(profile("p", "Patient", elements));
    expect(typesOf(at("Patient.deceased[x]"))).toEqual(["boolean", "dateTime"]);
    expect(at("Patient.deceased[x]").slicing.rules).toBe("open");
    expect(typesOf(at("Patient.multipleBirth[x]"))).toEqual(["boolean"]);
  });

  test("narrowing the choice itself makes no slice", async () => {
    const elements = { "Observation.value[x]": typed("Quantity"), "Observation.value[x].unit": { min: 1 } };
    const { at, under } = await make(profile("p", "Observation", elements));
    expect([at("Observation.value[x].unit").min, under("Observation.value[x]:")]).toEqual([1, []]);
  });

  test("a base's type slice is found by either spelling", async () => {
    const base = profile("base", "Observation", spellings["as a declared slice"]);
    const { at, codes } = await make(
      base,
      derived("p", base, { "Observation.valueQuantity.code": { fixedCode: "kg" } }),
    );
    expect([codes, at(`${slice}.code`).fixedCode, at(`${slice}.unit`).min]).toEqual([[], "kg", 1]);
  });

  test("a published profile's slices can be constrained further", async () => {
    const elements = { "Observation.component:SystolicBP.interpretation": { min: 1 } };
    const { at, codes } = await make(profile("p", "Observation", elements, { baseDefinition: core("bp") }));
    expect([codes, at("Observation.component:SystolicBP.interpretation").min]).toEqual([[], 1]);
    expect(at("Observation.component:DiastolicBP.interpretation").min).toBe(0);
  });
});
