import { afterAll, beforeAll, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { toXml } from "@fcc/fhir";
import { parse } from "csv-parse/sync";
import { Parser, Store } from "n3";
import { Schema } from "node-schematron";
import { readSheet } from "read-excel-file/node";
import { amy, siteGuide } from "./site-kit.ts";
import { core, filesOf, profile, urlOf } from "./view-kit.ts";

const awkward = '=1+1 "a" <b> & \\ ü 😀\n  second line';
const note = { url: "http://example.org/note", valueString: awkward };
const strict = profile("strict", "Patient", {
  "Patient.extension:place": { min: 1, type: [{ code: "Extension", profile: [core("patient-birthPlace")] }] },
  "Patient.name": { max: "1", definition: awkward },
  "Patient.name.family": { min: 1 },
  "Patient.deceased[x]": { type: [{ code: "boolean" }], max: "0" },
});
const post = profile("post", "Bundle", {
  "Bundle.entry.resource": { min: 1, type: [{ code: "Patient" }] },
  "Bundle.entry.resource.gender": { min: 1 },
});
const bo = {
  resourceType: "Patient",
  id: "bo",
  name: [{ given: ["Bo", null], _given: [null, { extension: [note] }] }],
  birthDate: "1970-01",
  multipleBirthInteger: 2,
  contact: [{ modifierExtension: [note] }],
};

let guide;
beforeAll(async () => {
  const names = ["strict.xlsx", "strict.csv", "strict.sch", "strict.ttl", "post.sch"].map(
    (it) => `StructureDefinition-${it}`,
  );
  guide = await siteGuide({
    ...filesOf([strict, post, bo]),
    "input/pagecontent/index.md": [...names, "Patient-bo.ttl"].map((name) => `[a](${name})`).join(" "),
  });
  await guide.build();
}, 60_000);
afterAll(() => guide?.close());

test("an RDF parser finds each value in the Turtle, with its type and in its order", () => {
  const quads = new Parser({ format: "Turtle" }).parse(guide.output("site/Patient-bo.ttl"));
  const [store, fhir] = [new Store(quads), "http://hl7.org/fhir/"];
  const lists = store.extractLists();
  const at = (...steps) =>
    steps.reduce(
      (node, step) => (typeof step === "number" ? lists[node.value][step] : store.getObjects(node, fhir + step)[0]),
      quads[0].subject,
    );
  const typed = (...steps) => [at(...steps, "v").value, at(...steps, "v").datatype.value.split("#")[1]];
  expect([at().value, at("nodeRole").value]).toEqual([urlOf("Patient/bo"), `${fhir}treeRoot`]);
  expect([typed("birthDate"), typed("multipleBirth"), typed("name", 0, "given", 0)]).toEqual([
    ["1970-01", "gYearMonth"],
    ["2", "integer"],
    ["Bo", "string"],
  ]);
  expect(at("name", 0, "given", 1, "extension", 0, "value", "v").value).toBe(awkward);
  expect([at("contact"), at("_contact", 0, "modifierExtension", 0, "url", "v").value]).toEqual([undefined, note.url]);
  expect(new Parser().parse(guide.output("site/StructureDefinition-strict.ttl")).length).toBeGreaterThan(1000);
});

test("a workbook and a CSV file have a row for each element, with its text whole and never a formula", async () => {
  const workbook = await readSheet(readFileSync(join(guide.out, "site/StructureDefinition-strict.xlsx")), {
    trim: false,
  });
  const csv = parse(guide.output("site/StructureDefinition-strict.csv"), { bom: true });
  const ids = guide.ctx.resource("StructureDefinition/strict").snapshot.element.map(({ id }) => id);
  for (const [[headings, ...rows], text] of [
    [workbook, awkward],
    [csv, `'${awkward}`],
  ]) {
    expect(rows.map(([id]) => id)).toEqual(ids);
    const name = rows[ids.indexOf("Patient.name")];
    expect(["Max", "Definition"].map((heading) => name[headings.indexOf(heading)])).toEqual(["1", text]);
  }
});

test("a Schematron processor accepts what meets the profile, and names what does not", () => {
  const faults = (id, resource) =>
    Schema.fromString(guide.output(`site/StructureDefinition-${id}.sch`))
      .validateString(toXml(resource, guide.ctx.types))
      .map(({ message }) => message.split(": ")[0]);
  const placed = { ...amy, extension: [{ url: core("patient-birthPlace"), valueAddress: { city: "Lund" } }] };
  expect(faults("strict", placed)).toEqual([]);
  expect(
    faults("strict", {
      ...amy,
      name: [{ text: "A" }, { family: "B" }],
      contact: [{ gender: "male" }],
      deceasedBoolean: true,
    }).sort(),
  ).toEqual([
    "Patient.deceased[x]",
    "Patient.extension",
    "Patient.extension:place",
    "Patient.name",
    "Patient.name.family",
    "pat-1",
  ]);
  const bundleOf = (resource) => ({
    resourceType: "Bundle",
    type: "collection",
    entry: [{ fullUrl: urlOf("Patient/amy"), resource }],
  });
  expect(faults("post", bundleOf(amy))).toEqual([]);
  expect(faults("post", bundleOf({ ...amy, gender: undefined }))).toEqual(["Bundle.entry.resource.gender"]);
});
