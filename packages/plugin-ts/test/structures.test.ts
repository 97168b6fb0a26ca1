import { expect, test } from "bun:test";
import { differentialOf, guideOf, source, urlOf, validGuide } from "./guide.ts";

const core = (id) => `http://hl7.org/fhir/StructureDefinition/${id}`;
const byValue = (path) => ({ discriminator: [{ type: "value", path }], rules: "open" });

test("a profile gets its URL, name and status, and a differential in the order of the snapshot", async () => {
  await using guide = await validGuide(`
    const sexes = valueSet("sexes", { compose: { include: [{ system: "http://hl7.org/fhir/administrative-gender" }] } });
    profile("clinic-patient", ({ Patient }) => ({
      parent: Patient,
      title: "Clinic patient",
      invariants: [invariant("cp-1", { human: "Named", expression: "name.exists()" })],
      diff: {
        gender: { binding: { strength: "required", valueSet: sexes } },
        identifier: ms({ min: 1, diff: { system: { min: 1, short: "Issuer" } } }),
        photo: { max: 0 },
      },
      mustSupport: ["name.given", "gender"],
    }));`);
  expect(guide.ctx.source("StructureDefinition/clinic-patient")).toMatchObject({
    url: urlOf("clinic-patient"),
    name: "ClinicPatient",
    status: "draft",
    kind: "resource",
    type: "Patient",
    baseDefinition: core("Patient"),
    derivation: "constraint",
  });
  const constraint = { key: "cp-1", severity: "error", human: "Named", expression: "name.exists()" };
  expect(Object.entries(differentialOf(guide, "clinic-patient"))).toEqual([
    ["Patient", { constraint: [{ ...constraint, source: urlOf("clinic-patient") }] }],
    ["Patient.identifier", { min: 1, mustSupport: true }],
    ["Patient.identifier.system", { min: 1, short: "Issuer" }],
    ["Patient.name.given", { mustSupport: true }],
    ["Patient.gender", { mustSupport: true, binding: { strength: "required", valueSet: urlOf("sexes", "ValueSet") } }],
    ["Patient.photo", { max: "0" }],
  ]);
});

test("types and references are narrowed, and fixed values and patterns get the name of their type", async () => {
  await using guide = await validGuide(`
    const adult = profile("adult", { parent: "Patient" });
    profile("weight", {
      parent: "Observation",
      diff: {
        status: { fixed: "final" },
        code: { pattern: concept("http://loinc.org", "29463-7") },
        subject: { type: reference(adult, "Group") },
        "effective[x]": { type: ["dateTime", "Period"] },
        "effectivePeriod.start": { min: 1 },
        "value[x]": { type: "SimpleQuantity" },
        "valueQuantity.value": { minValueDecimal: 0.50 },
      },
    });
    profile("form", { parent: "Questionnaire", diff: { derivedFrom: { type: canonical("Form") } } });`);
  const differential = differentialOf(guide, "weight");
  expect(differential).toMatchObject({
    "Observation.status": { fixedCode: "final" },
    "Observation.code": { patternCodeableConcept: { coding: [{ system: "http://loinc.org", code: "29463-7" }] } },
    "Observation.subject": { type: [{ code: "Reference", targetProfile: [urlOf("adult"), core("Group")] }] },
    "Observation.effective[x]": { type: [{ code: "dateTime" }, { code: "Period" }] },
    "Observation.effective[x]:effectivePeriod": { type: [{ code: "Period" }], min: 0, max: "1" },
    "Observation.effective[x]:effectivePeriod.start": { min: 1 },
    "Observation.value[x]": { type: [{ code: "Quantity", profile: [core("SimpleQuantity")] }] },
  });
  expect(JSON.stringify(differential["Observation.value[x].value"])).toBe('{"minValueDecimal":0.50}');
  expect(differentialOf(guide, "form")["Questionnaire.derivedFrom"].type).toEqual([
    { code: "canonical", targetProfile: [urlOf("form")] },
  ]);
});

test("slices raise the minimums that they imply, and a child profile reslices them", async () => {
  await using guide = await validGuide(`
    const carded = profile("carded", {
      parent: "Patient",
      diff: {
        "identifier:card.system": { fixed: "urn:card" },
        identifier: slice(["system", { type: "exists", path: "period" }], { card: { min: 1 }, old: { max: 0 } }),
        telecom: slice({ discriminator: [{ type: "value", path: "use" }], rules: "closed", ordered: true }, {
          home: { diff: { use: { fixed: "home" } } },
        }),
      },
    });
    profile("gold", {
      parent: carded,
      diff: { "identifier:card": slice("use", { gold: { min: 1, max: 1, diff: { use: { fixed: "official" } } } }) },
      mustSupport: ["identifier:card/gold.value"],
    });`);
  expect(differentialOf(guide, "carded")).toMatchObject({
    "Patient.identifier": {
      min: 1,
      slicing: { discriminator: [{ type: "value" }, { type: "exists" }], rules: "open" },
    },
    "Patient.identifier:card": { sliceName: "card", min: 1, max: "*" },
    "Patient.identifier:card.system": { min: 1, fixedUri: "urn:card" },
    "Patient.telecom": { slicing: { rules: "closed", ordered: true } },
  });
  expect(differentialOf(guide, "gold")).toEqual({
    "Patient.identifier:card": { sliceName: "card", slicing: byValue("use") },
    "Patient.identifier:card/gold": { sliceName: "card/gold", min: 1, max: "1" },
    "Patient.identifier:card/gold.use": { min: 1, fixedCode: "official" },
    "Patient.identifier:card/gold.value": { mustSupport: true },
  });
});

test("extensions are simple or complex, have contexts, and are used by import or by name", async () => {
  await using guide = await validGuide(`
    const shade = extension("shade", { context: ["Patient.contact", "HumanName"], value: ["string", "Coding"] });
    const visit = extension("visit", {
      context: [shade, "Patient", { type: "fhirpath", expression: "Group.member" }],
      extensions: { when: ms({ min: 1, max: 1, value: "date" }), who: { extensions: { name: { value: "string" } } } },
    });
    extension("text-shade", { parent: shade, value: "string" });
    profile("visitor", {
      parent: "Patient",
      diff: {
        "extension:visit": ext(visit, ms({ min: 1 })),
        "extension:visit.extension:when.value[x]": ms(),
        "extension:born": ext("patient-birthPlace"),
      },
    });`);
  const contexts = (id) => guide.ctx.source(`StructureDefinition/${id}`).context.map(Object.values);
  expect(contexts("shade")).toEqual([
    ["element", "Patient.contact"],
    ["element", "HumanName"],
  ]);
  expect(contexts("text-shade")).toEqual(contexts("shade"));
  expect(contexts("visit")).toEqual([
    ["extension", urlOf("shade")],
    ["element", "Patient"],
    ["fhirpath", "Group.member"],
  ]);
  expect(differentialOf(guide, "shade")).toEqual({
    "Extension.extension": { max: "0" },
    "Extension.url": { fixedUri: urlOf("shade") },
    "Extension.value[x]": { type: [{ code: "string" }, { code: "Coding" }] },
  });
  expect(differentialOf(guide, "visit")).toMatchObject({
    "Extension.extension": { min: 1 },
    "Extension.extension:when": { min: 1, max: "1", mustSupport: true },
    "Extension.extension:when.url": { fixedUri: "when" },
    "Extension.extension:when.value[x]": { type: [{ code: "date" }] },
    "Extension.extension:who.extension:name.url": { fixedUri: "name" },
    "Extension.value[x]": { max: "0" },
  });
  expect(differentialOf(guide, "visitor")).toMatchObject({
    "Patient.extension": { min: 1, slicing: byValue("url") },
    "Patient.extension:visit": { min: 1, type: [{ code: "Extension", profile: [urlOf("visit")] }] },
    "Patient.extension:visit.extension:when.value[x]": { mustSupport: true },
    "Patient.extension:born": { type: [{ code: "Extension", profile: [core("patient-birthPlace")] }] },
  });
  const { element } = guide.ctx.structure(urlOf("visitor")).snapshot;
  expect(element.filter(({ path }) => path === "Patient.extension").map(({ max }) => max)).toEqual(["*", "*", "1"]);
});

test.each(["4.0.1", "5.0.0"])("a logical model defines elements, and another extends it, in FHIR %s", async (fhir) => {
  const code = `
    const card = logical("card", {
      elements: {
        number: { min: 1, type: "string", short: "The number" },
        holder: { max: "*", elements: { "born[x]": { type: ["date", "Age"] } } },
      },
    });
    logical("gold-card", { parent: card, elements: { partner: { type: card } }, diff: { holder: { min: 1 } } });`;
  await using guide = await validGuide(code, { fhir });
  const { kind, derivation, snapshot } = guide.ctx.structure(urlOf("gold-card"));
  expect([kind, derivation]).toEqual(["logical", "specialization"]);
  const own = snapshot.element.slice(1).filter(({ path }) => !/\.(id|\w*xtension)$/.test(path));
  expect(own.map(({ path, min, max, type }) => `${path} ${min}..${max} ${type.map(({ code }) => code)}`)).toEqual([
    "gold-card.number 1..1 string",
    "gold-card.holder 1..* BackboneElement",
    "gold-card.holder.born[x] 0..1 date,Age",
    `gold-card.partner 0..1 ${urlOf("card")}`,
  ]);
});

test("a definition may hold itself, by name or by import", async () => {
  await using guide = await validGuide(`
    logical("node", { elements: { child: { max: "*", type: "Node" } } });
    profile("part", { parent: "Bundle", diff: { "entry.resource": { type: "Part" } } });
    const tree = extension("tree", () => ({ extensions: { label: { value: "string" }, branch: ext(tree) } }));`);
  expect(differentialOf(guide, "node")["node.child"].type).toEqual([{ code: urlOf("node") }]);
  expect(differentialOf(guide, "part")["Bundle.entry.resource"].type).toEqual([
    { code: "Bundle", profile: [urlOf("part")] },
  ]);
  expect(differentialOf(guide, "tree")["Extension.extension:branch"].type[0].profile).toEqual([urlOf("tree")]);
});

test("a cycle of parents is an error at each parent, with its chain", async () => {
  await using guide = await guideOf(`profile("egg", { parent: "Hen" });
    profile("hen", { parent: "Egg" });
    profile("chick", { parent: "Hen" });`);
  const chain = (...ids) => expect.stringContaining(ids.map((id) => `StructureDefinition/${id}`).join(" → "));
  expect(await guide.check()).toMatchObject([
    { code: "ts/parent-cycle", line: 1, message: chain("egg", "hen", "egg") },
    { code: "ts/parent-cycle", line: 2, message: chain("hen", "egg", "hen") },
  ]);
});

test("the same rules in FSH give the same snapshots", async () => {
  await using inTypeScript = await guideOf({
    "input/a.ts": source(`
      const visit = extension("Visit", { extensions: { when: ms({ min: 1, max: 1, value: "date" }) } });
      profile("Panel", {
        parent: "vitalsigns",
        diff: {
          "code.extension:visit": ext(visit, { max: 1 }),
          effectiveDateTime: ms(),
          "value[x]": { max: 0 },
          component: slice({ type: "pattern", path: "code" }, {
            high: ms({ min: 1, max: 1, diff: { code: { pattern: concept("http://loinc.org", "8480-6") } } }),
          }),
          "component:high.value[x]": { type: "Quantity" },
          "component:high.valueQuantity.code": { pattern: "mm[Hg]" },
        },
      });`),
  });
  await using inFsh = await guideOf({
    "input/a.fsh": `Extension: Visit
* extension contains when 1..1 MS
* extension[when].value[x] only date

Profile: Panel
Parent: vitalsigns
* code.extension contains Visit named visit 0..1
* effectiveDateTime MS
* value[x] 0..0
* component ^slicing.discriminator.type = #pattern
* component ^slicing.discriminator.path = "code"
* component ^slicing.rules = #open
* component contains high 1..1 MS
* component[high].code = http://loinc.org#8480-6
* component[high].value[x] only Quantity
* component[high].valueQuantity.code = #mm[Hg]`,
  });
  for (const id of ["Visit", "Panel"])
    expect(inTypeScript.ctx.structure(urlOf(id)).snapshot).toEqual(inFsh.ctx.structure(urlOf(id)).snapshot);
});
