import { describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import { subpages, views } from "../src/views/index.ts";
import { core, defined, guideOf, idsOf, linksOf, rowsOf, textOf, urlOf, viewOf } from "./view-kit.ts";

const system = urlOf("CodeSystem/pets");
const pets = defined("CodeSystem/pets", {
  title: "Pets",
  content: "complete",
  property: [{ code: "legs", type: "integer", description: "How many" }],
  concept: [
    { code: "mammal", display: "Mammal", concept: [{ code: "dog", display: "Dog", definition: "It **barks**" }] },
    { code: "fish", designation: [{ language: "de", value: "Fisch" }], property: [{ code: "legs", valueInteger: 0 }] },
    { code: "pug", property: [{ code: "parent", valueCode: "dog" }] },
  ],
});
const shall = { extension: [{ url: core("capabilitystatement-expectation"), valueCode: "SHALL" }] };

async function show(key, body, options = {}) {
  await using guide = await guideOf([pets, defined(key, body)], options);
  return guide.view(key);
}

test("a code system shows its hierarchy, designations and properties", async () => {
  await using guide = await guideOf([pets]);
  const view = guide.view("CodeSystem/pets");
  expect(rowsOf(view)).toEqual([
    "mammal | Mammal",
    ".dog | Dog | It barks",
    "..pug |  |  | dog",
    "fish | de Fisch |  |  | 0",
    "legs | integer | How many",
  ]);
  expect(idsOf(view)).toContain("pets-dog");
});

test("concepts that are each other's parents are still listed", async () => {
  const concept = ["ab", "ba"].map(([code, parent]) => ({ code, property: [{ code: "parent", valueCode: parent }] }));
  expect(rowsOf(await show("CodeSystem/loop", { concept }))).toEqual(["a | b", "b | a"]);
});

test("a value set shows its rules and its codes", async () => {
  const include = [{ system, filter: [{ property: "concept", op: "is-a", value: "mammal" }] }];
  const exclude = [{ system, concept: [{ code: "pug" }, { code: "unicorn" }] }];
  const view = await show("ValueSet/some", { compose: { include, exclude } });
  expect(textOf(view)).toContain("include All codes from Pets where concept is or descends from mammal (Mammal)");
  expect(textOf(view)).toContain("exclude 2 codes from Pets");
  expect(textOf(view)).toContain("It has 2 codes from Pets.");
  expect(rowsOf(view).slice(2)).toEqual(["mammal | Mammal", "dog | Dog | It barks"]);
  expect(linksOf(view)).toContain("CodeSystem-pets.html#pets-dog");
  expect(linksOf(view)).not.toContain("CodeSystem-pets.html#pets-unicorn");
});

test("a relative link in a dependency's definition of a code leads to the dependency's site", async () => {
  const view = await show("ValueSet/some", {
    compose: { include: [{ system: "http://hl7.org/fhir/observation-status" }] },
  });
  expect(linksOf(view)).toContain("http://hl7.org/fhir/R4/provenance.html");
});

test("an expansion says when it is partial, impossible or cut short", async () => {
  const of = async (...include) => await show("ValueSet/some", { compose: { include } });
  const loinc = { system: "http://loinc.org" };
  expect(textOf(await of({ system }, loinc))).toContain(
    "It has at least 4 codes from Pets. This list is not complete.",
  );
  expect(textOf(await of(loinc))).toContain("Its codes cannot be listed here.");
  const long = await of({ ...loinc, concept: Array.from({ length: 1200 }, (_, at) => ({ code: `${at}` })) });
  expect(textOf(long)).toContain("It has 1,200 codes from LOINC. The first 1,000 codes are shown.");
  expect(rowsOf(long.slice(long.indexOf('id="expansion"')))).toHaveLength(1000);
});

test.each([
  ["4.0.1", { equivalence: "wider" }, { target: [{ equivalence: "unmatched" }] }],
  ["5.0.0", { relationship: "source-is-narrower-than-target" }, { noMap: true }],
])("a concept map reads from source to target in FHIR %s", async (fhir, relation, unmatched) => {
  const element = [
    { code: "dog", target: [{ code: "mammal", comment: "Roughly", ...relation }] },
    { code: "fish", ...unmatched },
  ];
  const group = [{ source: system, target: system, element, unmapped: { mode: "fixed", code: "pug" } }];
  const view = await show("ConceptMap/map", { group }, { fhir });
  expect(rowsOf(view)).toEqual(["dog Dog | is narrower than | mammal Mammal | Roughly", "fish | has no match"]);
  expect(textOf(view)).toEndWith("Any other code maps to pug.");
});

test("a naming system lists its identifiers", async () => {
  const uniqueId = [{ type: "oid", value: "1.2.3", preferred: true, period: { start: "2020" } }];
  expect(rowsOf(await show("NamingSystem/ids", { uniqueId }))).toEqual(["oid | 1.2.3 preferred | from 2020"]);
});

test("a capability statement has an overview, and each resource with its expectations", async () => {
  const required = ["name", "gender"].map((valueString) => ({ url: "required", valueString }));
  const patient = {
    type: "Patient",
    extension: [
      { url: core("capabilitystatement-search-parameter-combination"), extension: [...shall.extension, ...required] },
    ],
    supportedProfile: ["urn:first", "urn:second"],
    _supportedProfile: [null, shall],
    interaction: [{ code: "read", ...shall }],
    searchParam: [{ name: "name", type: "string", ...shall }],
    operation: [{ name: "match", definition: "http://hl7.org/fhir/OperationDefinition/Patient-match" }],
  };
  const view = await show("CapabilityStatement/api", { rest: [{ mode: "server", resource: [patient] }] });
  expect(rowsOf(view)).toEqual([
    "Patient | read | name | $match",
    "name | string | SHALL",
    "name + gender | SHALL",
    "$match",
  ]);
  expect(textOf(view)).toContain("Profiles urn:first urn:second SHALL Interactions read SHALL");
  expect([linksOf(view)[0], idsOf(view).includes("Patient1-1")]).toEqual(["#Patient1-1", true]);
});

test("an operation shows its URLs and its nested parameters", async () => {
  const part = [{ name: "who", min: 1, max: "1", type: "Reference", targetProfile: [core("Patient")] }];
  const parameter = [
    { name: "found", use: "out", min: 0, max: "*", part },
    { name: "text", use: "in", min: 1, max: "1", type: "string", documentation: "What to *find*" },
  ];
  const view = await show("OperationDefinition/find", {
    code: "find",
    resource: ["Patient"],
    instance: true,
    parameter,
  });
  expect(view).toContain("<pre>[base]/Patient/[id]/$find</pre>");
  expect(rowsOf(view)).toEqual([
    "text | 1..1 | string | What to find",
    "found | 0..*",
    ".who | 1..1 | Reference(Patient)",
  ]);
});

test("a search parameter shows a request, its expression and what it allows", async () => {
  const body = { code: "born", base: ["Patient"], type: "date", expression: "Patient.birthDate", multipleOr: false };
  const text = textOf(await show("SearchParameter/born", { ...body, comparator: ["lt", "gt"], _comparator: [shall] }));
  expect(text).toStartWith("GET [base]/Patient?born=[date]");
  expect(text).toEndWith("Expression Patient.birthDate Several values (or) No Comparators lt SHALL, gt");
});

test("a questionnaire shows its items with their conditions and options", async () => {
  const contained = [
    { resourceType: "ValueSet", id: "v", compose: { include: [{ system, concept: [{ code: "dog" }] }] } },
  ];
  const enableWhen = [{ question: "has pet", operator: "=", answerBoolean: true }];
  const kind = { linkId: "kind", text: "Which?", type: "choice", repeats: true, enableWhen, answerValueSet: "#v" };
  const item = [{ linkId: "has pet", text: "A pet?", type: "boolean", required: true, item: [kind] }];
  const view = await show("Questionnaire/form", { contained, item });
  expect(rowsOf(view)).toEqual([
    "A pet? has pet | 1..1 | boolean",
    ".Which? kind | 0..* | choice | Enabled when has pet = true Options dog Dog (Pets)",
  ]);
  expect(idsOf(view)).toContain(linksOf(view)[0].slice(1));
});

describe.each(["4.0.1", "4.3.0", "5.0.0"])("FHIR %s's own resources", (fhir) => {
  async function open() {
    const guide = await guideOf([], { fhir });
    const { core } = guide.ctx.packages;
    const samples = Object.keys(views).flatMap((type) => {
      const entries = core.entries().filter((entry) => entry.resourceType === type);
      return entries.filter((_, at) => at % Math.ceil(entries.length / 8) === 0).map((entry) => core.read(entry));
    });
    const entry = { key: "", fileStem: "page" };
    const ctx = { ...guide.ctx, entry: () => entry };
    const show = (resource) => {
      const pages = subpages[resource.resourceType] ?? [];
      const others = pages.map((page) => page.render(resource, ctx, entry));
      return [viewOf(resource, ctx), ...others].join("");
    };
    return Object.assign(guide, { samples, show });
  }

  const changed = (value, change) => JSON.parse(JSON.stringify(value), change);

  test("show no raw object and no missing value", async () => {
    await using guide = await open();
    expect(guide.samples.length).toBeGreaterThan(30);
    for (const sample of guide.samples) expect(guide.show(sample)).not.toMatch(/\[object |[>#/"]undefined|NaN/);
  });

  test("keep their text as text", async () => {
    await using guide = await open();
    for (const sample of guide.samples) {
      const marked = (name, value) =>
        typeof value === "string" && name !== "resourceType" ? `${value}"><blink>` : value;
      expect(guide.show(changed(sample, marked))).not.toContain("<blink");
    }
  });

  test("law: a page is made whatever elements are missing or of the wrong type", async () => {
    await using guide = await open();
    const small = guide.samples.filter((sample) => JSON.stringify(sample).length < 40_000);
    const junk = fc.constantFrom(undefined, null, 7, "text", {}, [], [null], [{}], true);
    const law = (sample, every, first, replacement) => {
      let count = first;
      const spoil = (name, value) => (name && name !== "resourceType" && ++count % every === 0 ? replacement : value);
      expect(guide.show(changed(sample, spoil))).toContain("<div");
    };
    await fc.assert(fc.property(fc.constantFrom(...small), fc.integer({ min: 3, max: 20 }), fc.nat(20), junk, law), {
      seed: 1,
      numRuns: 300,
    });
  });
});
