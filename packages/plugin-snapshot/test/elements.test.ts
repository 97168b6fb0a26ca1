import { describe, expect, test } from "bun:test";
import { core, dataType, derived, element, generator, logical, own, profile, typed, using } from "./profiles.ts";

const make = generator();
const makeR5 = generator("5.0.0");

describe("reading a differential", () => {
  const elements = [
    element("Patient.name.family", { min: 1 }),
    element("Patient.gender", { mustSupport: true }),
    element("Patient.contact.address.city", { maxLength: 30 }),
  ];

  test("a sparse one walks into data types, and into no others", async () => {
    const { at, under, codes } = await make(profile("p", "Patient", elements));
    expect(codes).toEqual([]);
    expect(under("Patient.name.").join()).toBe("id,extension,use,text,family,given,prefix,suffix,period");
    expect(at("Patient.name.family")).toMatchObject({ min: 1, max: "1", base: { path: "HumanName.family", min: 0 } });
    expect(at("Patient.contact.address.city").maxLength).toBe(30);
    expect(under("Patient.address.")).toEqual([]);
  });

  test("an unsorted one gives the same elements, with a note", async () => {
    const sorted = await make(profile("p", "Patient", elements));
    const unsorted = await make(profile("p", "Patient", elements.toReversed()));
    expect(unsorted.elements).toEqual(sorted.elements);
    const swapped = await make(profile("p", "Patient", { "Patient.gender": { min: 1 }, "Patient.name": { min: 1 } }));
    expect(swapped.diagnostics).toMatchObject([{ code: "snapshot/out-of-order", severity: "info" }]);
  });

  test("without ids, the order tells the slices, and the ids are filled in", async () => {
    const withIds = [
      element("Patient.telecom", { slicing: { discriminator: [{ type: "value", path: "system" }], rules: "open" } }),
      element("Patient.telecom:phone"),
      element("Patient.telecom:phone.system", { fixedCode: "phone" }),
      element("Patient.telecom:mail"),
      element("Patient.telecom:mail.system", { fixedCode: "email" }),
    ];
    const bare = withIds.map(({ id, ...rest }) => rest);
    const { at, definition } = await make(profile("p", "Patient", bare));
    expect(at("Patient.telecom:phone.system").fixedCode).toBe("phone");
    expect(at("Patient.telecom:mail.system").fixedCode).toBe("email");
    expect(definition.differential.element).toEqual(withIds);
  });

  test("a snapshot in the source is made afresh", async () => {
    const stale = { snapshot: { element: [element("Patient")] } };
    expect((await make(profile("p", "Patient", elements, stale))).at("Patient.gender").mustSupport).toBe(true);
  });
});

describe("what an element inherits", () => {
  test("constraints name the definition that they come from", async () => {
    const rule = (key) => ({ constraint: [{ key, severity: "error", human: key, expression: "true" }] });
    const base = profile("base", "Patient", { "Patient.contact": rule("a-1") });
    const { at } = await make(base, derived("p", base, { "Patient.contact": rule("b-1") }));
    expect(Object.fromEntries(at("Patient.contact").constraint.map(({ key, source }) => [key, source]))).toEqual({
      "ele-1": core("Element"),
      "pat-1": core("Patient"),
      "a-1": own("base"),
      "b-1": undefined,
    });
  });

  test("text that starts with dots continues the base's", async () => {
    const base = profile("base", "Patient", { "Patient.name": { definition: "One.", comment: "Old." } });
    const { at } = await make(base, derived("p", base, { "Patient.name": { definition: "...Two.", comment: "New." } }));
    expect(at("Patient.name")).toMatchObject({ definition: "One.\r\nTwo.", comment: "New." });
  });

  test("a dependency's relative links lead to its site, and the guide's own stay", async () => {
    const base = profile("base", "Observation", { "Observation.code": { comment: "See [this](codes.html)." } });
    const { at } = await make(base, derived("p", base, {}));
    expect(at("Observation.code").comment).toBe("See [this](codes.html).");
    expect(at("Observation.value[x]").comment).toMatch(/\]\(https?:\/\/hl7\.org\/fhir\/R4\/observation\.html#notes\)/);
  });

  test("mappings add up, and those in use are declared", async () => {
    const mapping = [{ identity: "rim", map: "mine" }];
    const stated = profile("p", "Patient", { "Patient.birthDate": { mapping } });
    const maps = ({ at }) =>
      at("Patient.birthDate").mapping.flatMap((each) => (each.identity === "rim" ? each.map : []));
    const r4 = await make(stated);
    expect(maps(r4)).toEqual(["mine", expect.stringContaining("birthTime")]);
    expect(r4.definition.mapping.map(({ identity }) => identity)).toContain("rim");
    expect(maps(await makeR5(stated))).toEqual([expect.stringMatching(/^mine,.*birthTime/)]);
  });

  test("an example can be suppressed", async () => {
    const extension = [{ url: core("elementdefinition-suppress"), valueBoolean: true }];
    const example = [{ extension, label: "$all", valueString: "x" }];
    const { at } = await make(dataType("p", "Address", { "Address.city": { example } }));
    expect([at("Address.city").example, at("Address.district").example.length]).toEqual([undefined, 1]);
  });

  test("the base's maturity and standards status are its own", async () => {
    const { definition, at } = await makeR5(profile("p", "Patient", {}));
    expect(JSON.stringify([definition.extension, at("Patient").extension])).not.toMatch(/standards-status|-fmm/);
  });

  test("a fixed value stays, and a pattern may be narrowed", async () => {
    const coding = [{ system: "http://loinc.org", code: "1-8" }];
    const base = profile("base", "Observation", {
      "Observation.status": { fixedCode: "final" },
      "Observation.code": { patternCodeableConcept: { coding } },
    });
    const narrower = { patternCodeableConcept: { coding, text: "One" } };
    const { at, codes } = await make(base, derived("p", base, { "Observation.code": narrower }));
    expect(codes).toEqual([]);
    expect(at("Observation.status").fixedCode).toBe("final");
    expect(at("Observation.code")).toMatchObject(narrower);
  });

  test("a binding goes when no type is left that can have one", async () => {
    const { at } = await make(
      profile("p", "MedicationRequest", { "MedicationRequest.medication[x]": typed("Reference") }),
    );
    expect(at("MedicationRequest.medication[x]").binding).toBeUndefined();
  });

  test("obligations come from the profile that inherit-obligations names", async () => {
    const extension = [{ url: core("obligation"), extension: [{ url: "code", valueCode: "SHALL:populate" }] }];
    const duties = profile("duties", "Patient", { "Patient.gender": { extension, mustSupport: true } });
    const inherits = { extension: [{ url: core("inherit-obligations"), valueCanonical: duties.url }] };
    const { at } = await make(duties, profile("p", "Patient", {}, inherits));
    expect(at("Patient.gender")).toMatchObject({ extension, mustSupport: true });
  });

  test("an additional base adds its constraints, or conflicts", async () => {
    const other = profile("other", "Patient", { "Patient.name": { min: 1 }, "Patient.gender": { fixedCode: "male" } });
    const extension = [{ url: core("structuredefinition-additionalBase"), valueCanonical: other.url }];
    const { at } = await make(other, profile("p", "Patient", { "Patient.name": { max: "2" } }, { extension }));
    expect([at("Patient.name").min, at("Patient.name").max, at("Patient.gender").fixedCode]).toEqual([1, "2", "male"]);
    const clash = await make(
      other,
      profile("p", "Patient", { "Patient.gender": { fixedCode: "other" } }, { extension }),
    );
    expect(clash.codes).toEqual(["base-conflict"]);
  });
});

describe("types", () => {
  test("walking into a profiled type starts from that profile", async () => {
    const name = dataType("name", "HumanName", { "HumanName.family": { min: 1 } });
    const elements = { "Patient.name": using("HumanName", name.url), "Patient.name.given": { max: "2" } };
    const { at } = await make(name, profile("p", "Patient", elements));
    expect([at("Patient.name.family").min, at("Patient.name.given").max]).toEqual([1, "2"]);
  });

  test("a profile may name one of its elements", async () => {
    const source = profile("source", "Patient", { "Patient.contact.gender": { min: 1 } });
    const naming = (valueString) => {
      const _profile = [{ extension: [{ url: core("elementdefinition-profile-element"), valueString }] }];
      const type = [{ code: "BackboneElement", profile: [source.url], _profile }];
      return make(source, profile("p", "Patient", { "Patient.contact": { type } }));
    };
    expect((await naming("Patient.contact")).codes).toEqual([]);
    expect((await naming("Patient.contact:kin")).codes).toEqual(["invalid-element"]);
  });

  test("a resource inside another can be narrowed and walked into", async () => {
    const elements = { "Bundle.entry.resource": typed("Patient"), "Bundle.entry.resource.gender": { min: 1 } };
    const { at, codes } = await make(profile("p", "Bundle", elements));
    expect(codes).toEqual([]);
    expect(at("Bundle.entry.resource.gender")).toMatchObject({ min: 1, base: { path: "Patient.gender" } });
  });

  test("a content reference means the type's element, until it is walked into", async () => {
    const { at } = await make(
      profile("p", "Questionnaire", {
        "Questionnaire.item.prefix": { min: 1 },
        "Questionnaire.item.item.text": { min: 1 },
      }),
    );
    expect(at("Questionnaire.item.item")).toMatchObject(typed("BackboneElement"));
    expect(at("Questionnaire.item.item").contentReference).toBeUndefined();
    expect([at("Questionnaire.item.item.text").min, at("Questionnaire.item.item.prefix").min]).toEqual([1, 0]);
    expect(at("Questionnaire.item.item.item").contentReference).toBe(`${core("Questionnaire")}#Questionnaire.item`);
  });
});

describe.each([
  ["R4", make],
  ["R5", makeR5],
])("logical models in %s", (_release, make) => {
  const once = { min: 0, max: "1" };
  const visit = logical("Visit", {
    Visit: {},
    "Visit.when": { ...once, ...typed("date") },
    "Visit.step": { min: 0, max: "*", ...typed("BackboneElement") },
    "Visit.step.note": { ...once, ...typed("string") },
    "Visit.step.step": { min: 0, max: "*", contentReference: "#Visit.step" },
  });

  test("new elements are their own base, and inherit from their types", async () => {
    const { under, at, codes } = await make(visit);
    expect(codes).toEqual([]);
    expect(under("Visit.").join()).toBe("when,step,step.id,step.extension,step.modifierExtension,step.note,step.step");
    expect(at("Visit.when").base).toEqual({ path: "Visit.when", min: 0, max: "1" });

    expect(at("Visit.step.step").contentReference).toBe(`${visit.url}#Visit.step`);
  });

  test("a specialization renames what it inherits, and adds to it", async () => {
    const { elements, at } = await make(
      visit,
      logical("Stay", { "Stay.bed": { ...once, ...typed("string") } }, visit.url),
    );
    expect([elements[1].id, elements.at(-1).id, at("Stay.when").base.path]).toEqual([
      "Stay.when",
      "Stay.bed",
      "Visit.when",
    ]);
  });

  test("a profile of one constrains it, and cannot add to it", async () => {
    const { at, codes } = await make(
      visit,
      derived("p", visit, { "Visit.step.step.note": { min: 1 }, "Visit.bed": {} }),
    );
    expect([at("Visit.step.step.note").min, at("Visit.step.note").min]).toEqual([1, 0]);
    expect(codes).toEqual(["unknown-path"]);
  });
});
