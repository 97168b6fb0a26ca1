import { expect, test } from "bun:test";
import { markdownOf } from "@fcc/plugin-diff/compare";
import { codeSystem, compared, core, own, profile, valueSet } from "./releases.ts";

const observation = (rules) => profile("p", "Observation", rules);
const types = (...codes) => ({ type: codes.map((code) => ({ code })) });
const targets = (...urls) => ({ type: [{ code: "Reference", targetProfile: urls }] });
const bound = (strength, id) => ({ binding: { strength, valueSet: own(id, "ValueSet") } });
const invariant = (key, expression, severity = "error") => ({
  constraint: [{ key, severity, human: "So", expression }],
});
const sliced = (more = {}) => ({
  slicing: { discriminator: [{ type: "value", path: "system" }], rules: "open", ...more },
});
const slice = (name, rule = {}) => ({
  [`identifier:${name}`]: rule,
  [`identifier:${name}.system`]: { min: 1, fixedUri: `urn:${name}` },
});
const system = own("c", "CodeSystem");
const shared = [
  codeSystem("c", ["a", "b"]),
  valueSet("ab", { system }),
  valueSet("a", { system, concept: [{ code: "a" }] }),
  profile("person", "Patient"),
];

// Each of these is breaking one way, and only loosens the other way.
test.each([
  ["cardinality", "subject", {}, { min: 1 }],
  ["cardinality", "note", {}, { max: "1" }],
  ["cardinality", "code.text", {}, { max: "0" }],
  ["type", "value[x]", types("Quantity", "string"), types("Quantity")],
  ["target", "subject", {}, targets(core("Patient"))],
  ["target", "subject", targets(core("Patient")), targets(own("person"))],
  ["profile", "value[x]", types("Quantity"), { type: [{ code: "Quantity", profile: [core("SimpleQuantity")] }] }],
  ["binding", "method", bound("preferred", "ab"), bound("extensible", "ab")],
  ["binding", "method", bound("required", "ab"), bound("required", "a")],
  ["pattern", "method", { patternCodeableConcept: { text: "x" } }, { patternCodeableConcept: { text: "x", id: "y" } }],
  ["fixed", "status", {}, { fixedCode: "final" }],
  ["length", "code.text", { maxLength: 20 }, { maxLength: 10 }],
  ["range", "issued", { minValueInstant: "2020-01-01T00:00:00Z" }, { minValueInstant: "2021-01-01T00:00:00Z" }],
  ["invariant", "code", {}, invariant("k-1", "text.exists()")],
  ["must-support", "code", {}, { mustSupport: true }],
  ["slicing", "identifier", sliced(), sliced({ rules: "closed" })],
  ["slicing", "identifier", sliced(), sliced({ ordered: true })],
])("%s at %s", async (kind, step, loose, tight) => {
  const [before, after] = [loose, tight].map((rule) => [...shared, observation({ [step]: rule })]);
  expect((await compared(before, after)).brief).toEqual([`breaking ${kind} Observation.${step}`]);
  expect((await compared(after, before)).brief).toEqual([`loosening ${kind} Observation.${step}`]);
});

test.each([
  [
    "a choice narrowed in place or by a slice",
    { "value[x]": types("string"), "value[x]:valueString": { maxLength: 5 } },
    { "value[x]": { ...types("string"), maxLength: 5 } },
  ],
  ["walking into a type", {}, { "code.coding.system": { min: 0 } }],
  [
    "an invariant's spacing and key",
    { code: invariant("a-1", "text . exists( )") },
    { code: invariant("a-2", "text.exists()") },
  ],
  ["a version pin", { subject: targets(core("Patient")) }, { subject: targets(`${core("Patient")}|4.0.1`) }],
  ["a slicing without slices", {}, { identifier: sliced() }],
])("%s is no change", async (_, before, after) => {
  expect(await compared([observation(before)], [observation(after)])).toMatchObject({ changes: [], bump: "none" });
});

test.each([
  ["removed", slice("a"), {}, "breaking slice-removed Observation.identifier:a"],
  ["required", {}, slice("a", { min: 1 }), "breaking slice-added Observation.identifier:a"],
  [
    "that only names its items",
    slice("a"),
    { ...slice("a"), ...slice("b") },
    "addition slice-added Observation.identifier:b",
  ],
  ["that limits its items", {}, slice("a", { max: "1" }), "breaking slice-added Observation.identifier:a"],
  [
    "that asks more of its items",
    {},
    { ...slice("a"), "identifier:a.value": { min: 1 } },
    "breaking slice-added Observation.identifier:a",
  ],
  ["made required", slice("a"), slice("a", { min: 1 }), "breaking cardinality Observation.identifier:a"],
])("a slice %s", async (_, before, after, expected) => {
  const [old, now] = [before, after].map((rules) => [observation({ identifier: sliced(), ...rules })]);
  expect((await compared(old, now)).brief).toEqual([expected]);
});

test("a new optional extension breaks nothing", async () => {
  const extension = profile("e", "Extension", { url: { fixedUri: own("e") }, "value[x]": types("string") });
  const used = observation({ "extension:e": { max: "1", type: [{ code: "Extension", profile: [own("e")] }] } });
  const { brief, bump } = await compared([observation({})], [used, extension]);
  expect([bump, ...brief]).toEqual([
    "minor",
    "addition resource-added StructureDefinition",
    "addition slice-added Observation.extension:e",
  ]);
});

test("an inherited change is reported once, at its cause and its line", async () => {
  const family = (rule, valueRule) => [
    profile("parent", "Patient", { birthDate: rule }),
    profile("child", "Patient", {}, { baseDefinition: own("parent") }),
    profile(
      "grandchild",
      "Patient",
      {
        "extension:e": { type: [{ code: "Extension", profile: [own("e")] }] },
        "extension:e.value[x]": { mustSupport: true },
      },
      { baseDefinition: own("child") },
    ),
    profile("e", "Extension", { url: { fixedUri: own("e") }, "value[x]": { ...types("string"), ...valueRule } }),
  ];
  const { changes } = await compared(family({}, {}), family({ min: 1 }, { maxLength: 3 }));
  expect(changes).toMatchObject([
    { resource: "StructureDefinition/e", path: "Extension.value[x]", inheritedBy: ["StructureDefinition/grandchild"] },
    {
      resource: "StructureDefinition/parent",
      path: "Patient.birthDate",
      breaking: true,
      inheritedBy: ["StructureDefinition/child", "StructureDefinition/grandchild"],
      file: "input/StructureDefinition-parent.json",
      line: 17,
    },
  ]);
});

test("what slices have from the element that they slice is told once", async () => {
  const with_ = (rule) => [
    observation({ identifier: sliced(), "identifier.value": rule, ...slice("a"), ...slice("b") }),
  ];
  expect((await compared(with_({}), with_({ min: 1 }))).brief).toEqual([
    "breaking cardinality Observation.identifier.value",
  ]);
});

test("prose is told apart, and asks only for a patch", async () => {
  const { brief, bump } = await compared(
    [observation({ code: { short: "A" } })],
    [observation({ code: { short: "B" } })],
  );
  expect([bump, ...brief]).toEqual(["patch", "prose prose Observation.code"]);
});

test("only the examples that were valid are evidence", async () => {
  const example = (id, more) => ({ resourceType: "Patient", id, meta: { profile: [`${own("p")}|1.0.0`] }, ...more });
  const examples = [
    example("undated"),
    example("dated", { birthDate: "2000" }),
    example("wrong", { birthDate: "2000", gender: "x" }),
  ];
  const result = await compared(
    [profile("p", "Patient"), ...examples],
    [profile("p", "Patient", { birthDate: { min: 1 } })],
    { version: "1.1.0" },
  );
  expect(result.examples).toMatchObject([
    { example: "Patient/undated", errors: [{ message: expect.stringContaining("birthDate") }] },
  ]);
  expect(markdownOf(result)).toContain("The major version should rise: 1.0.0 → 2.0.0. The guide's is 1.1.0.");
});

test("the config accepts a change with a reason, and a stale entry is reported", async () => {
  const accept = [
    { resource: "StructureDefinition/*", path: "Observation.code", reason: "Agreed" },
    { resource: "ValueSet/gone", reason: "Old" },
  ];
  const after = observation({ "code.text": { min: 1 }, subject: { min: 1 } });
  const { changes, warnings } = await compared([observation({})], [after], { diff: { accept } });
  expect(changes.map(({ accepted }) => accepted)).toEqual(["Agreed", undefined]);
  expect(warnings).toMatchObject([
    { code: "diff/unused-acceptance", message: expect.stringContaining("ValueSet/gone") },
  ]);
});

test("authors' text stays text in release notes", async () => {
  const constraint = [{ key: "k", severity: "error", human: "<b>{% x %}</b>\n# [a](b)", expression: "true" }];
  const notes = markdownOf(await compared([observation({})], [observation({ code: { constraint } })]));
  expect(notes).toContain("&#60;b&#62;&#123;% x %}&#60;/b&#62; # \\[a\\](b)");
});

test("a choice allows the types that it lists, though its slicing is called closed", async () => {
  const before = { "value[x]:valueString": { maxLength: 1 } };
  const after = { ...before, "value[x]:valueInteger": { minValueInteger: 2 } };
  const { brief } = await compared([observation(before)], [observation(after)]);
  expect(brief).toEqual(["breaking range Observation.value[x]:valueInteger"]);
});
