import { afterAll, expect, test } from "bun:test";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { canonical, guideWith } from "./guide.ts";
import { schemaErrors, typeErrors } from "./judges.ts";

const url = (name) => `${canonical}/StructureDefinition/${name}`;
const colour = (code, system = `${canonical}/CodeSystem/Colours`) => ({ coding: [{ system, code }] });
const loinc = (code) => ({ coding: [{ system: "http://loinc.org", code }] });
const card = { system: "urn:card", value: "7" };
const absent = {
  extension: [{ url: "http://hl7.org/fhir/StructureDefinition/data-absent-reason", valueCode: "unknown" }],
};
const member = { resourceType: "Patient", identifier: [card], name: [{ family: "Shaw" }] };
const high = { code: loinc("8480-6"), valueQuantity: { value: 120 } };
const valid = {
  Member: member,
  Senior: { ...member, birthDate: "1950" },
  Shade: { url: url("Shade"), valueCode: "red" },
  Visit: { url: url("Visit"), extension: [{ url: "when", valueDate: "2026" }] },
  Pressure: {
    resourceType: "Observation",
    status: "final",
    code: loinc("85354-9"),
    effectiveDateTime: "2026",
    component: [high],
  },
  Roll: { resourceType: "Bundle", type: "collection", entry: [{ resource: member }] },
  Form: { resourceType: "Questionnaire", status: "draft" },
  Card: { number: "7" },
};

// The last column says who must refuse it. docs/codegen.md has the same table of what each can tell.
const rows = [
  ...Object.keys(valid).map((name) => [name, "as it is", {}, "neither"]),
  ["Member", "without a required element", { name: undefined }, "both"],
  ["Member", "with an empty list", { name: [] }, "both"],
  ["Member", "with a prohibited element", { photo: [{ title: "Me" }] }, "both"],
  ["Member", "with an unknown element", { nmae: "Shaw" }, "both"],
  ["Member", "of another type", { resourceType: "Person" }, "both"],
  ["Member", "with the type that a choice keeps", { deceasedBoolean: true }, "neither"],
  ["Member", "with a type that a choice has lost", { deceasedDateTime: "2020" }, "both"],
  ["Member", "with a wrong code", { gender: "f" }, "both"],
  ["Member", "with a concept of its value set", { maritalStatus: colour("red") }, "neither"],
  ["Member", "with a concept outside it", { maritalStatus: colour("green") }, "both"],
  ["Member", "with that code in another system", { maritalStatus: colour("red", "urn:other") }, "both"],
  ["Member", "with any code, where only a server knows", { communication: [{ language: colour("x") }] }, "neither"],
  ["Member", "with its slice among others", { identifier: [{ value: "1" }, card, { value: "2" }] }, "neither"],
  ["Member", "without a required slice", { identifier: [{ value: "1" }] }, "both"],
  ["Member", "with an incomplete slice", { identifier: [{ system: "urn:card" }] }, "both"],
  ["Member", "with a slice too often", { identifier: [card, card] }, "schema"],
  ["Member", "with a faulty optional extension", { extension: [{ url: url("Shade"), valueCode: "x" }] }, "schema"],
  ["Member", "with too many items", { name: [{ text: "a" }, { text: "b" }, { text: "c" }] }, "schema"],
  ["Member", "with too long a text", { name: [{ family: "Featherstonehaugh" }] }, "schema"],
  ["Member", "with too small a number", { multipleBirthInteger: 1 }, "schema"],
  ["Member", "with a malformed date", { birthDate: "1 May" }, "schema"],
  ["Member", "with extensions on a primitive", { gender: "other", _gender: absent }, "neither"],
  ["Member", "with null for an item's value", { name: [{ given: [null, "Amy"], _given: [absent, null] }] }, "types"],
  ["Senior", "with the profile's stand-in for a value", { birthDate: undefined, _birthDate: absent }, "neither"],
  ["Senior", "with neither", { birthDate: undefined }, "both"],
  ["Shade", "with a wrong code", { valueCode: "green" }, "both"],
  ["Shade", "with another URL", { url: url("Visit") }, "both"],
  ["Visit", "without its required part", { extension: [{ url: "note", valueString: "Late" }] }, "both"],
  ["Pressure", "with more than its pattern", { code: { ...loinc("85354-9"), text: "BP" } }, "neither"],
  ["Pressure", "without its pattern", { code: loinc("1-8") }, "both"],
  ["Pressure", "without a required choice", { effectiveDateTime: undefined }, "both"],
  ["Pressure", "with two types of a choice", { effectivePeriod: { start: "2026" } }, "schema"],
  ["Pressure", "with an item outside closed slices", { component: [high, { code: loinc("1-8") }] }, "both"],
  ["Roll", "with a member that breaks its profile", { entry: [{ resource: { resourceType: "Patient" } }] }, "both"],
  ["Form", "with an item without text", { item: [{ linkId: "a", type: "string" }] }, "both"],
  [
    "Form",
    "with one deeper down",
    { item: [{ linkId: "a", type: "group", text: "A", item: [{ linkId: "b", type: "url" }] }] },
    "neither",
  ],
  ["Card", "with its backbone element", { holder: [{ bornAge: { value: 3 }, colour: "red" }] }, "neither"],
  ["Card", "with a wrong code", { holder: [{ bornDate: "2020", colour: "green" }] }, "both"],
];

const fixture = (name) => join(import.meta.dir, "fixtures", name);
const guide = await guideWith({ "input/profiles.fsh": readFileSync(fixture("profiles.fsh"), "utf8") });
afterAll(() => guide.close());
const diagnostics = await guide.build();
const dir = join(guide.out, "codegen");
copyFileSync(fixture("consumer.ts"), join(dir, "consumer.ts"));
const cases = rows.map(([name, , change]) => ({
  file: `StructureDefinition-${name}`,
  name,
  value: { ...valid[name], ...change },
}));
const [byTypes, bySchema] = [await typeErrors(dir, cases), schemaErrors(dir, cases)];

test("the types, and code that uses them, pass tsc's strictest settings", () => {
  expect([diagnostics, byTypes.others]).toEqual([[], []]);
});

test.each(rows.map(([name, what, , who], at) => [name, what, who, at]))("%s %s: refused by %s", (_, __, who, at) => {
  const [types, schema] = [byTypes.byCase[at], bySchema[at]];
  expect(types && schema ? "both" : types ? "types" : schema ? "schema" : "neither", types + schema).toBe(who);
});

test("accessors read, make and replace the members of slices, and change nothing in place", async () => {
  const { results } = await import(join(dir, "consumer.ts"));
  const plain = { ...member, identifier: [{ system: "urn:other" }, card] };
  expect(results).toEqual({
    plain,
    visited: expect.anything(),
    shade: "red",
    number: "7",
    notes: [[], ["Late"]],
    cleared: plain,
    renumbered: [{ system: "urn:other" }, { ...card, value: "9" }],
    pressures: [120, undefined],
    families: ["Shaw"],
    url: url("Member"),
  });
  expect(schemaErrors(dir, [{ ...cases[0], value: results.visited }])).toEqual([""]);
});

test("the guide's words become doc comments, and the modules import only one another", () => {
  const module = guide.output("codegen/types/StructureDefinition-Member.ts");
  expect(module).toMatch(/\* A member of the club\.\n[^{]*export interface Member \{/);
  expect(module).toMatch(/\* What the club calls them\n[^;]*\n {2}name: /);
  const files = [...new Bun.Glob("types/*").scanSync({ cwd: dir, absolute: true })];
  const imports = files.flatMap((file) => new Bun.Transpiler({ loader: "ts" }).scanImports(readFileSync(file, "utf8")));
  expect(imports.filter(({ path }) => !path.startsWith("./"))).toEqual([]);
});
