import { expect, test } from "bun:test";
import { codeSystem, compared, own, profile, resource, valueSet } from "./releases.ts";

const system = own("c", "CodeSystem");
const snomed = (value) => ({ system: "http://snomed.info/sct", filter: [{ property: "concept", op: "is-a", value }] });

test("a removed code is reported at its code system, not at each value set or binding", async () => {
  const guide = (codes) => [
    codeSystem("c", codes),
    valueSet("all", { system }),
    valueSet("outer", { valueSet: [own("all", "ValueSet")] }),
    profile("p", "Observation", { method: { binding: { strength: "required", valueSet: own("outer", "ValueSet") } } }),
  ];
  const { changes } = await compared(guide(["a", "b"]), guide(["a", "c"]));
  const inheritedBy = ["ValueSet/all", "ValueSet/outer"];
  expect(changes).toMatchObject([
    { resource: "CodeSystem/c", kind: "code-removed", breaking: true, codes: [`${system}#b`], inheritedBy },
    { resource: "CodeSystem/c", kind: "code-added", breaking: false, codes: [`${system}#c`], inheritedBy },
  ]);
});

test.each([
  ["the same codes, written another way", [{ system }], [{ system, concept: [{ code: "b" }, { code: "a" }] }], []],
  ["fewer codes", [{ system }], [{ system, concept: [{ code: "a" }] }], ["breaking"]],
  ["rules that cannot be expanded, reordered", [snomed("1"), snomed("2")], [snomed("2"), snomed("1")], []],
  ["one such rule less", [snomed("1"), snomed("2")], [snomed("1")], ["breaking"]],
  ["the whole system in its place", [snomed("1")], [{ system: "http://snomed.info/sct" }], ["loosening"]],
  [
    "a listed code less",
    [{ system: "http://loinc.org", concept: [{ code: "1-8" }, { code: "2-6" }] }],
    [{ system: "http://loinc.org", concept: [{ code: "1-8" }] }],
    ["breaking"],
  ],
])("a value set with %s", async (_, before, after, effects) => {
  const [old, now] = [before, after].map((rules) => [codeSystem("c", ["a", "b"]), valueSet("v", ...rules)]);
  expect((await compared(old, now)).changes.map(({ effect }) => effect)).toEqual(effects);
});

const input = (name, more = {}) => ({ name, use: "in", min: 0, max: "1", type: "string", ...more });
const serving = (more) => ({ rest: [{ mode: "server", resource: [{ type: "Patient", ...more }] }] });

test.each([
  [
    "SearchParameter",
    { base: ["Patient", "Group"] },
    { base: ["Patient"] },
    "breaking search-parameter SearchParameter.base",
  ],
  [
    "SearchParameter",
    { expression: "A.b" },
    { expression: "A.b | A.c" },
    "addition search-parameter SearchParameter.expression",
  ],
  ["OperationDefinition", { parameter: [input("a")] }, {}, "breaking parameter OperationDefinition.parameter:a"],
  ["OperationDefinition", {}, { parameter: [input("a")] }, "addition parameter OperationDefinition.parameter:a"],
  [
    "OperationDefinition",
    { parameter: [input("a", { use: "out", min: 1 })] },
    { parameter: [input("a", { use: "out" })] },
    "breaking parameter OperationDefinition.parameter:a.min",
  ],
  [
    "CapabilityStatement",
    serving({ searchParam: [{ name: "a" }] }),
    serving({}),
    "breaking search-parameter CapabilityStatement.rest:server.resource:Patient.searchParam:a",
  ],
  [
    "CapabilityStatement",
    serving({ operation: [{ name: "a" }] }),
    serving({}),
    "breaking operation CapabilityStatement.rest:server.resource:Patient.operation:a",
  ],
  [
    "Questionnaire",
    { item: [{ linkId: "1" }] },
    { item: [{ linkId: "1", required: true }] },
    "breaking questionnaire Questionnaire.item:1.required",
  ],
  ["Library", { content: [{ data: "YQ==" }] }, { content: [{ data: "Yg==" }] }, "unjudged content Library.content"],
  [
    "Library",
    { title: "A", version: "1", date: "2020" },
    { title: "B", version: "2", date: "2021" },
    "prose prose Library",
  ],
])("%s: %j to %j", async (type, before, after, expected) => {
  expect((await compared([resource(type, "x", before)], [resource(type, "x", after)])).brief).toEqual([expected]);
});

test("resources pair by URL", async () => {
  const before = ["kept", "gone", "readdressed"].map((id) => resource("SearchParameter", id));
  const after = [
    { ...before[0], id: "renamed" },
    { ...before[2], url: "http://example.org/other" },
  ];
  expect((await compared(before, after)).changes).toMatchObject([
    {
      resource: "SearchParameter/gone",
      kind: "resource-removed",
      file: "input/SearchParameter-gone.json",
      inEarlier: true,
    },
    { resource: "SearchParameter/readdressed", kind: "url", breaking: true, line: 4 },
  ]);
});

test("an example that fails for no listed cause is itself the breaking change", async () => {
  const example = { resourceType: "Basic", id: "e", code: { coding: [{ system, code: "unlisted" }] } };
  const { changes, bump } = await compared([example], [codeSystem("c", ["a"])]);
  expect([bump, changes[0]]).toMatchObject(["major", { resource: "Basic/e", kind: "example", breaking: true }]);
});
