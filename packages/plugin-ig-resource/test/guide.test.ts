import { expect, test } from "bun:test";
import { testGuide } from "@fcc/core/testing";
import json from "@fcc/plugin-json";
import { scratch } from "../../../test-support/fcc.ts";
import igResource from "../src/index.ts";

const key = "ImplementationGuide/org.example.test";
const profileUrl = "http://example.org/fhir/StructureDefinition/adult";
const amy = {
  resourceType: "Patient",
  id: "amy",
  meta: { profile: ["http://example.org/none", `${profileUrl}|0.1.0`] },
};
const sources = {
  "input/adult.json": {
    resourceType: "StructureDefinition",
    id: "adult",
    url: profileUrl,
    name: "Adult",
    title: "grown-up",
    description: "D",
  },
  "input/amy.json": amy,
  "input/bob.json": { resourceType: "Patient", id: "bob" },
};
const open = (config = {}, files = {}, fhir = "4.0.1") =>
  testGuide({ plugins: [igResource()], loaders: [json()], files: { ...sources, ...files }, config, fhir });
const listed = (ig) => ig.ctx.resource(key).definition.resource;
const keysOf = (ig) => listed(ig).map(({ reference }) => reference.reference);

test.each(["4.0.1", "4.3.0"])("in %s, resources are listed by name with their example flags", async (fhir) => {
  await using ig = await open({ publisher: "P", date: "2024-01-02" }, {}, fhir);
  expect(ig.ctx.resource(key)).toMatchObject({
    url: `http://example.org/fhir/${key}`,
    packageId: "org.example.test",
    publisher: "P",
    date: "2024-01-02",
    fhirVersion: [fhir],
  });
  expect(listed(ig)).toEqual([
    { reference: { reference: "Patient/amy" }, name: "amy", exampleCanonical: profileUrl },
    { reference: { reference: "Patient/bob" }, name: "bob", exampleBoolean: true },
    {
      reference: { reference: "StructureDefinition/adult" },
      name: "grown-up",
      description: "D",
      exampleBoolean: false,
    },
  ]);
  expect(await ig.check()).toEqual([]);
});

const rich = {
  deps: { "org.a": { version: "1.2.x", reason: "Why" } },
  guide: { copyrightLabel: "L", global: [{ type: "Patient", profile: "Adult" }] },
  parameters: { "path-pages": "more", releaselabel: "ci-build" },
  resources: { "Patient/bob": { example: "Adult", otherProfiles: ["http://example.org/other"] } },
  pages: [{ file: "index.md", title: "Home", pages: [{ file: "howToUse-the-API.xml" }] }],
};

test("R5 has elements of its own for profiles, pages, parameters and reasons", async () => {
  await using ig = await open(rich, {}, "5.0.0");
  const { definition, ...guide } = ig.ctx.resource(key);
  expect(guide).toMatchObject({
    copyrightLabel: "L",
    dependsOn: [{ reason: "Why" }],
    global: [{ profile: profileUrl }],
  });
  expect(definition.resource.map(({ isExample, profile }) => [isExample, profile])).toEqual([
    [true, [profileUrl]],
    [true, [profileUrl, "http://example.org/other"]],
    [false, undefined],
  ]);
  expect(definition.page.page[0].page).toEqual([
    {
      sourceUrl: "howToUse-the-API.html",
      name: "howToUse-the-API.html",
      title: "How To Use the API",
      generation: "html",
    },
  ]);
  expect(definition.parameter.map(({ code }) => code.system)).toEqual([
    "http://hl7.org/fhir/guide-parameter-code",
    "http://hl7.org/fhir/tools/CodeSystem/ig-parameters",
  ]);
});

test("R4 carries in extensions what it has no element or code for", async () => {
  await using ig = await open(rich);
  const { definition, ...guide } = ig.ctx.resource(key);
  expect(guide).not.toHaveProperty("copyrightLabel");
  expect(guide).toMatchObject({
    extension: [{ valueString: "L" }],
    dependsOn: [{ extension: [{ valueMarkdown: "Why" }] }],
  });
  expect(definition.resource[1]).toMatchObject({
    exampleCanonical: profileUrl,
    extension: [{ valueCanonical: "http://example.org/other" }],
  });
  expect(definition.parameter).toEqual([{ code: "path-pages", value: "more" }]);
  expect(definition.extension).toMatchObject([
    { extension: [{ valueString: "releaselabel" }, { valueString: "ci-build" }] },
  ]);
});

test("a dependency gets an id, its guide's URL, and a version that other tools understand", async () => {
  using local = scratch({
    "package.json": { name: "org.local", version: "2.0.0", canonical: "http://example.org/local" },
  });
  const deps = { "hl7.terminology.r4": "latest", "org.local": `file:${local.root}`, "old@npm:1.gone": "1.2.x" };
  await using ig = await open({ deps });
  expect(ig.ctx.resource(key).dependsOn.map(Object.values)).toEqual([
    [
      "hl7_terminology_r4",
      "http://terminology.hl7.org/ImplementationGuide/hl7.terminology",
      "hl7.terminology.r4",
      "7.0.1",
    ],
    ["org_local", "http://example.org/local", "org.local", "2.0.0"],
    ["id_1_gone_old", "http://fhir.org/packages/1.gone/ImplementationGuide/1.gone", "1.gone", "1.2.x"],
  ]);
});

test("groups set the order when they hold every resource, and mistakes in them are reported", async () => {
  await using ig = await open({
    groups: [
      { id: "first", name: "First", resources: ["Adult", "Patient/bobb"] },
      { id: "second", name: "Second", resources: ["amy"] },
    ],
    resources: { "Patient/bob": { omit: true }, "Patient/amy": { groupingId: "first" } },
  });
  expect(listed(ig).map(({ name, groupingId }) => `${name} ${groupingId}`)).toEqual(["grown-up first", "amy second"]);
  expect((await ig.check()).map(({ message }) => message).sort()).toEqual([
    'Patient/amy is put in the groups "first" and "second". It is listed under "second".',
    'The group "first" names "Patient/bobb", but the guide has no such resource. Did you mean "Patient/bob"?',
  ]);
});

test("the config's resources set the order when they hold every resource", async () => {
  await using ig = await open({ resources: { "Patient/bob": { groupingId: "g" }, Adult: {}, "Patient/amy": {} } });
  expect(keysOf(ig)).toEqual(["Patient/bob", "StructureDefinition/adult", "Patient/amy"]);
  expect(ig.ctx.resource(key).definition.grouping).toEqual([{ id: "g", name: "g" }]);
});

test("without a list, pages come from the files", async () => {
  const names = ["b.md", "10_last-step.md", "2_first.xml", "A.md", "index.md", "Patient-amy-intro.md", "x.png"];
  await using ig = await open({}, Object.fromEntries(names.map((name) => [`input/pagecontent/${name}`, "text"])));
  expect(ig.ctx.resource(key).definition.page.page.map((page) => Object.values(page).join())).toEqual([
    "index.html,Home,markdown",
    "2_first.html,First,html",
    "10_last-step.html,Last Step,markdown",
    "A.html,A,markdown",
    "b.html,B,markdown",
  ]);
});

test("an authored guide keeps what it says, and gains what it leaves out", async () => {
  const authored = {
    resourceType: "ImplementationGuide",
    id: "org.example.test",
    name: "Authored",
    dependsOn: [{ uri: "http://example.org/a", packageId: "org.a", version: "1.0.0" }],
    definition: {
      resource: [
        { reference: { reference: "Patient/bob" }, name: "Bob" },
        { reference: { reference: "Patient/amy" }, exampleBoolean: true },
        { reference: { reference: "Patient/gone" } },
      ],
      page: { nameUrl: "toc.html", title: "Contents", generation: "html" },
    },
  };
  await using ig = await open({ deps: { "org.a": "1.0.0" } }, { "input/ig.json": authored });
  expect(ig.ctx.resource(key)).toMatchObject({
    name: "Authored",
    dependsOn: authored.dependsOn,
    definition: { page: authored.definition.page },
  });
  expect(keysOf(ig)).toEqual(["Patient/bob", "Patient/amy", "Patient/gone", "StructureDefinition/adult"]);
  expect(
    listed(ig)
      .slice(0, 2)
      .map(({ reference, ...rest }) => rest),
  ).toEqual([
    { name: "Bob", exampleBoolean: true },
    { name: "amy", exampleBoolean: true },
  ]);
  expect((await ig.check()).filter(({ code }) => code.startsWith("ig-"))).toMatchObject([
    { code: "ig-resource/unknown-resource", file: "input/ig.json", line: 27 },
  ]);
});

test("an edit to an example transforms nothing else, and a new one only the guide", async () => {
  await using ig = await open({ parameters: { "pin-canonicals": "pin-multiples" } });
  await ig.check();
  await ig.edit({ "input/amy.json": { ...amy, active: true } });
  await ig.check();
  expect(ig.recomputed("guide:transform")).toEqual(["Patient/amy"]);
  await ig.edit({ "input/cy.json": { resourceType: "Patient", id: "cy" } });
  await ig.check();
  expect(ig.recomputed("guide:transform")).toEqual([key, "Patient/cy"]);
});
