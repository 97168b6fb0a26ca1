import { describe, expect, test } from "bun:test";
import { testGuide } from "@fcc/core/testing";
import json, { xml, yaml } from "../src/index.ts";

const open = (files, options = {}) => testGuide({ loaders: [json(), yaml(), xml()], files, ...options });
const found = async (guide) => (await guide.check()).map(({ code, file, line }) => `${code} ${file}:${line}`);
const keys = (guide) => guide.ctx.entries().map(({ key }) => key);
const amy = { resourceType: "Patient", id: "amy" };

const sources = {
  json: '{"resourceType": "Observation", // a comment\n"id": "o",\n"valueQuantity": {\n"value": 19.00, "code": "007", "unit": "山"},}',
  yaml: "resourceType: Observation\nid: o\nvalueQuantity:\n  value: 19.00\n  code: 007\n  unit: 山\n",
  xml: '<Observation xmlns="http://hl7.org/fhir">\n<id value="o"/>\n<valueQuantity>\n<value value="19.00"/><unit value="山"/><code value="007"/></valueQuantity></Observation>',
};

describe.each(Object.entries(sources))("%s", (format, text) => {
  test.each([
    ["clean", `o.${format}`, text],
    ["from Windows", `Ö 1.${format.toUpperCase()}`, Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le")],
  ])("a file that is %s gives the resource and its lines, also from the cache", async (_how, name, content) => {
    const file = `input/${name}`;
    await using guide = await open({ [file]: content }, { cache: true });
    for (const _run of ["cold", "cached"]) {
      expect(await found(guide)).toEqual([]);
      const { valueQuantity } = guide.ctx.resource("Observation/o");
      expect(JSON.stringify(valueQuantity, ["value", "code", "unit", "rawJSON"])).toBe(
        '{"value":19.00,"code":"007","unit":"山"}',
      );
      expect(guide.ctx.locate("Observation/o", "Observation.valueQuantity.value")).toMatchObject({ file, line: 4 });
      await guide.restart();
    }
  });

  test("a legacy code page is an error at its line, and hides no other file", async () => {
    const bytes = Buffer.from(text.replace("山", "é"), "latin1");
    await using guide = await open({ [`input/o.${format}`]: bytes, "input/amy.json": amy });
    expect(await found(guide)).toEqual([`json/encoding input/o.${format}:${format === "yaml" ? 6 : 4}`]);
    expect(keys(guide)).toEqual(["Patient/amy"]);
  });
});

describe("conditions", () => {
  const files = {
    "input/amy.yaml": `resourceType: Patient
id: amy
name:
  - { $if: { fhir: ">=5.0" }, text: five }
  - { $if: { flag: preview }, text: preview }
  - { $if: { flag: "!preview", fhir: 4.0 }, text: plain }
contact:
  - { $if: { fhir: R5 }, gender: male }
`,
    "input/new.json": { $if: { fhir: ">=5.0" }, resourceType: "Permission", id: "new" },
    "input/bob.xml": `<Patient xmlns="http://hl7.org/fhir"><id value="bob"/>
<!-- @fcc-if fhir >= 5.0 --><gender value="male"/><!-- @fcc-else -->
<gender value="other"/><!-- @fcc-end --></Patient>`,
  };

  test("what is left out leaves no empty list, and lines still point at the source", async () => {
    await using guide = await open(files);
    expect(await found(guide)).toEqual([]);
    expect(keys(guide)).toEqual(["Patient/amy", "Patient/bob"]);
    expect(guide.ctx.source("Patient/amy")).toEqual({ ...amy, name: [{ text: "plain" }] });
    expect(guide.ctx.locate("Patient/amy", "Patient.name[0].text").line).toBe(6);
    expect(guide.ctx.source("Patient/bob").gender).toBe("other");
    expect(guide.ctx.locate("Patient/bob", "Patient.gender").line).toBe(3);
  });

  test("another target gets other content", async () => {
    await using guide = await open(files, { fhir: "5.0.0", flags: { preview: true } });
    expect(guide.ctx.source("Patient/amy").name).toEqual([{ text: "five" }, { text: "preview" }]);
    expect(guide.ctx.source("Patient/bob").gender).toBe("male");
    expect(guide.ctx.source("Permission/new")).toEqual({ resourceType: "Permission", id: "new" });
  });

  test.each([[{ fhri: "5" }], [{ fhir: "new" }], [{ flag: true }], ["preview"], [{}]])(
    "%j is an error",
    async ($if) => {
      await using guide = await open({ "input/amy.json": { ...amy, $if } });
      expect(await found(guide)).toEqual(["json/bad-condition input/amy.json:4"]);
    },
  );
});

test("a missing id comes from the URL or the file's name, with a warning", async () => {
  await using guide = await open({
    "input/a.json": { resourceType: "ValueSet", url: "http://example.org/fhir/ValueSet/colours" },
    "input/Patient-bob.json": { resourceType: "Patient" },
  });
  expect(keys(guide)).toEqual(["Patient/bob", "ValueSet/colours"]);
  const warning = { code: "json/missing-id", severity: "warning" };
  expect(await guide.check()).toMatchObject([warning, warning]);
});

test("two definitions of one id report both places", async () => {
  await using guide = await open({ "input/a.json": amy, "input/b.yaml": "resourceType: Patient\nid: amy" });
  const [{ severity, file, related }] = await guide.check();
  expect([severity, ...[file, related[0].file].sort()]).toEqual(["error", "input/a.json", "input/b.yaml"]);
});

test("backups and other files in a source folder do no harm", async () => {
  await using guide = await open({
    "input/amy.json": amy,
    "input/amy.json~": amy,
    "input/.#amy.json": amy,
    "input/._amy.json": new Uint8Array([0, 5, 22, 7]),
    "input/package.json": { name: "tools" },
    "input/list.json": [1, 2],
    "input/settings.yaml": "a: [",
    "input/menu.xml": '<ul xmlns="http://www.w3.org/1999/xhtml"/>',
  });
  expect([await found(guide), keys(guide)]).toEqual([[], ["Patient/amy"]]);
});

test.each([
  ["a.json", '{"resourceType": "Patient",\n"id" "a"}', "syntax", 2],
  ["a.json", '{"resourceType": "Patient", "id": "a",\n"id": "b"}', "duplicate-key", 2],
  ["a.json", '{"resourceType": "Patient",\n"id": 7}', "bad-id", 2],
  ["a.json", '{\n"resourceType": "Patinet"}', "unknown-resource-type", 2],
  ["a.json", '{\n"ResourceType": "Patient"}', "not-a-resource", 2],
  ["a.json", '{"id": "a",\n"resour', "not-a-resource", 2],
  ["Patient-a.json", "", "not-a-resource", 1],
  ["a.xml", '<Patient xmlns="http://hl7.org/fhir"><id value="a"/>\n<nam/></Patient>', "xml-structure", 2],
  ["a.xml", '<Patient xmlns="http://hl7.org/fhir"><active value="true"/>\n<id value="a"/></Patient>', "xml-order", 2],
  ["a.xml", '<Patient><id value="a"/></Patient>', "xml-structure", 1],
  ["a.xml", '<!DOCTYPE Patient>\n<Patient xmlns="http://hl7.org/fhir"/>', "syntax", 1],
  ["a.yaml", `resourceType: Patient\na: ${"[".repeat(300)}${"]".repeat(300)}`, "limit", 2],
])("fault %#, in %s", async (name, text, code, line) => {
  await using guide = await open({ [`input/${name}`]: text });
  expect(await found(guide)).toEqual([`json/${code} input/${name}:${line}`]);
});

test("an instance of a logical model is published in a Binary", async () => {
  const text = '{"resourceType": "http://example.org/fhir/StructureDefinition/Note", "id": "n"}';
  await using guide = await open({ "input/n.json": text });
  expect(atob(guide.ctx.source("Binary/n").data)).toBe(text);
});

test("an edit parses only its own file", async () => {
  await using guide = await open({ "input/amy.json": amy, "input/bob.json": { ...amy, id: "bob" } });
  await guide.check();
  await guide.edit({ "input/amy.json": { ...amy, active: true } });
  await guide.check();
  expect(guide.recomputed("json:parse")).toEqual(["input/amy.json"]);
});
