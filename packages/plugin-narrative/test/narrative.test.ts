import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { testGuide } from "@fcc/core/testing";
import { parseXmlTree } from "@fcc/fhir";
import json from "@fcc/plugin-json";
import * as fc from "fast-check";
import narrative from "../src/index.ts";
import { narrate } from "../src/narrate.ts";

const open = (resources, options = {}) =>
  testGuide({
    loaders: [json()],
    plugins: [narrative()],
    files: Object.fromEntries(resources.map((item) => [`input/${item.id}.json`, item])),
    ...options,
  });
const everyElement = (element) => [element, ...element.children.flatMap(everyElement)];
const wordsIn = (element) => element.content.map((part) => (typeof part === "string" ? part : wordsIn(part))).join(" ");
const words = ({ text }) => wordsIn(parseXmlTree(text.div).root).replace(/\s+/g, " ");

const tags = "div p b small code a br hr ul ol li table thead tbody tr th td".split(" ");
function expectSafeXhtml(div) {
  const { root, issues } = parseXmlTree(div);
  expect(issues).toEqual([]);
  const wrong = everyElement(root).filter(
    ({ name, namespace, attributes }) =>
      !tags.includes(name) ||
      namespace !== "http://www.w3.org/1999/xhtml" ||
      Object.keys(attributes).some((key) => !["class", "scope", "href", "lang", "xml:lang"].includes(key)) ||
      !/^https?:\/\/|^[\w.-]+\.html$/.test(attributes.href ?? "index.html"),
  );
  expect(wrong.map(({ start }) => div.slice(start, start + 80))).toEqual([]);
}

const amy = { resourceType: "Patient", id: "amy", name: [{ given: ["Amy"], family: "Shaw" }], birthDate: "1987-02-20" };
const weight = {
  resourceType: "Observation",
  id: "weight",
  status: "final",
  code: { coding: [{ system: "http://loinc.org", code: "29463-7", display: "Body weight" }] },
  subject: { reference: "Patient/amy" },
};
const written = { status: "additional", div: '<div xmlns="http://www.w3.org/1999/xhtml">Mine</div>' };

test("a narrative names codes, links references and keeps a decimal's digits", async () => {
  await using guide = await open([amy]);
  await guide.edit({
    "input/weight.json": JSON.stringify(weight).replace(/}$/, ',"valueQuantity":{"value":61.50,"unit":"kg"}}'),
  });
  const resource = guide.ctx.resource("Observation/weight");
  expect(resource.text.status).toBe("generated");
  expect(words(resource)).toContain("Code Body weight (LOINC 29463-7 )");
  expect(words(resource)).toContain("Value 61.50 kg");
  expect(resource.text.div).toContain('<a href="Patient-amy.html">Amy Shaw</a>');
  expect(Object.keys(resource).slice(0, 3)).toEqual(["resourceType", "id", "text"]);
});

test("labels are the elements' names as words", async () => {
  const visit = { resourceType: "Encounter", id: "visit", episodeOfCare: [{ display: "Spring" }] };
  await using guide = await open([visit]);
  expect(words(guide.ctx.resource("Encounter/visit"))).toContain("Episode of care Spring");
});

test("what the author wrote is kept", async () => {
  await using guide = await open([{ ...amy, text: written }]);
  expect(guide.ctx.resource("Patient/amy").text).toEqual(written);
});

test("no-narrative leaves a resource without one", async () => {
  const config = { parameters: { "no-narrative": ["Patient/amy", "Basic/*"] } };
  const note = { resourceType: "Basic", id: "note", text: written };
  await using guide = await open([amy, weight, note], { config });
  expect(guide.ctx.resource("Patient/amy")).toEqual(amy);
  expect(guide.ctx.resource("Basic/note").text).toBeUndefined();
  expect(guide.ctx.resource("Observation/weight").text).toBeDefined();
});

test("a profile that prohibits a narrative gets none", async () => {
  const url = "http://example.org/fhir/StructureDefinition/bare";
  const snapshot = { element: [{ path: "Patient" }, { path: "Patient.text", max: "0" }] };
  const profile = { resourceType: "StructureDefinition", id: "bare", url, type: "Patient", snapshot };
  await using guide = await open([profile, { ...amy, meta: { profile: [url] } }]);
  expect(guide.ctx.resource("Patient/amy").text).toBeUndefined();
});

test("a Bundle's entries are narrated, unless it is signed", async () => {
  const entry = [{ resource: amy }, { resource: weight }];
  const bundle = { resourceType: "Bundle", id: "open", type: "collection", entry };
  const signed = { ...bundle, id: "signed", signature: { data: "AA==" } };
  await using guide = await open([bundle, signed]);
  const narrated = guide.ctx.resource("Bundle/open");
  expect(narrated.text).toBeUndefined();
  expect(words(narrated.entry[1].resource)).toContain("Amy Shaw (Patient, in this bundle)");
  expect(guide.ctx.resource("Bundle/signed")).toEqual(signed);
});

test("extensions, contained resources and the language show", async () => {
  const patient = {
    ...amy,
    language: "de",
    contained: [{ resourceType: "Organization", id: "o", name: "Clinic" }],
    modifierExtension: [{ url: "http://example.org/test-record", valueBoolean: true }],
    managingOrganization: { reference: "#o" },
  };
  await using guide = await open([patient]);
  const resource = guide.ctx.resource("Patient/amy");
  expect(resource.text.status).toBe("extensions");
  expect(resource.text.div).toContain('lang="de" xml:lang="de"');
  expect(words(resource)).toContain("Test record (modifier) Yes");
  expect(words(resource)).toContain("Clinic (Organization, contained)");
  expect(resource.contained).toEqual(patient.contained);
});

test("a large code system is summarised", async () => {
  const concept = Array.from({ length: 5000 }, (_, at) => ({ code: `c${at}` }));
  await using guide = await open([{ resourceType: "CodeSystem", id: "big", concept }]);
  const resource = guide.ctx.resource("CodeSystem/big");
  expect(words(resource)).toContain("Defines 5000 codes. The first 50 are:");
  expect(resource.text.div.length).toBeLessThan(5000);
});

test("a narrative is made again only when the words that it borrows change", async () => {
  await using guide = await open([amy, weight]);
  guide.ctx.resource("Observation/weight");
  await guide.edit({ "input/amy.json": { ...amy, birthDate: "1990" } });
  guide.ctx.resource("Observation/weight");
  expect(guide.recomputed("guide:resource")).toEqual([]);
  await guide.edit({ "input/amy.json": { ...amy, name: [{ text: "Amy Pond" }] } });
  expect(words(guide.ctx.resource("Observation/weight"))).toContain("Amy Pond");
});

/** One small example of each resource type, without its narrative. */
function examples() {
  const dir = join(import.meta.dir, "../../../node_modules/hl7.fhir.r4.core");
  const files = readdirSync(dir).filter((file) => /^[A-Z]\w+-/.test(file) && Bun.file(join(dir, file)).size < 30_000);
  return Object.values(Object.groupBy(files.sort(), (file) => file.split("-")[0])).map(([file]) => ({
    ...JSON.parse(readFileSync(join(dir, file), "utf8").trim()),
    text: undefined,
  }));
}

test("every resource type gives safe XHTML, whatever its values are replaced with", async () => {
  await using guide = await open([]);
  const resources = examples().filter(({ resourceType }) => guide.ctx.types.shape(resourceType).has("text"));
  expect(resources.length).toBeGreaterThan(130);
  const markup = ['"><script>alert(1)</script>', "javascript:alert(1)", "&nbsp;<ul>", "\0\ud800]]>", "http://a/'\"<"];
  const junk = fc.oneof(fc.constantFrom(...markup), fc.jsonValue({ maxDepth: 2 }));
  for (const resource of resources) {
    expectSafeXhtml(narrate(resource, guide.ctx, {}).text.div);
    const law = fc.property(junk, fc.integer({ min: 1, max: 5 }), (replacement, period) => {
      let seen = 0;
      const spoilt = JSON.parse(JSON.stringify(resource), (key, value) =>
        key && key !== "resourceType" && (period > 2 || typeof value === "string") && ++seen % period === 0
          ? replacement
          : value,
      );
      expectSafeXhtml(narrate(spoilt, guide.ctx, {}).text.div);
    });
    await fc.assert(law, { seed: 1, numRuns: 12, examples: markup.map((text) => [text, 1]) });
  }
});

test("small print is never nested", async () => {
  const extension = [
    { url: "http://example.org/kind", valueCoding: { system: "http://example.org/kinds", code: "a", display: "A" } },
  ];
  await using guide = await open([{ ...amy, gender: "other", _gender: { extension } }]);
  const { div } = guide.ctx.resource("Patient/amy").text;
  expect(div).toMatch(/<small>\(Kind: A/);
  expect(div).not.toMatch(/<small>(?:(?!<\/small>).)*<small>/);
});
