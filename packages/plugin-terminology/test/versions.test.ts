import { expect, test } from "bun:test";
import { codeSystem, concepts, cs, guideOf, valueSet } from "./guide.ts";

const system = cs("fruit");
const fruit = (version, ...concept) => codeSystem(`fruit-${version}`, concept, { url: system, version });
const versions = [
  fruit("1.0.0", { code: "a", display: "Apple" }, { code: "b" }),
  fruit("1.2.0", { code: "a", display: "Malus" }, { code: "c" }),
];
const pinned = (...wanted) => wanted.map((version) => ({ system, version }));
const extension = (name, rest) => [{ url: `http://hl7.org/fhir/StructureDefinition/${name}`, ...rest }];

function withParameter(subject, name, valueString) {
  const parts = [
    { url: "name", valueCode: name },
    { url: "value", valueString },
  ];
  return {
    ...subject,
    compose: { ...subject.compose, extension: extension("valueset-expansion-parameter", { extension: parts }) },
  };
}

test.each([
  ["1.x.x", "1.0.0", "b", "valid"],
  ["1.x.x", undefined, "c", "valid"],
  ["1.0.x", "1.2.0", "a", "invalid"],
  ["1.0.0", "2.4.0", "a", "invalid"],
  [undefined, "2.4.0", "a", "invalid"],
  ["1", undefined, "a", "invalid"],
])("with version %s included, version %s of %s is %s", async (included, version, code, verdict) => {
  await using guide = await guideOf(versions);
  expect(guide.ctx.validateCode({ valueSet: valueSet("v", pinned(included)), system, version, code }).verdict).toBe(
    verdict,
  );
});

test("the versions of a code are separate members, unless the value set says that they match", async () => {
  await using guide = await guideOf(versions);
  const members = (subject) => guide.ctx.expand(subject).codes.map(({ code, version }) => `${code} ${version}`);
  const both = valueSet("both", pinned("1.0.0", "1.2.0"));
  expect(members(both)).toEqual(["a 1.0.0", "b 1.0.0", "a 1.2.0", "c 1.2.0"]);
  expect(members(withParameter(both, "versionsMatch", "true"))).toEqual(["a 1.0.0", "b 1.0.0", "c 1.2.0"]);
  const added = valueSet("added", pinned("1.2.0"), pinned("1.0.0"));
  expect(members(added)).toEqual(["c 1.2.0"]);
  expect(members(withParameter(added, "versionsMatch", "false"))).toEqual(["a 1.2.0", "c 1.2.0"]);
  const answer = guide.ctx.validateCode({ valueSet: both, system, code: "a", display: "Malus" });
  expect([answer.codeSystem, answer.wrongDisplay]).toEqual([`${system}|1.2.0`, undefined]);
});

test("an expansion names the versions behind it, through imports and excludes", async () => {
  const inner = valueSet("inner", [{ system }, { system: "http://loinc.org", concept: concepts("1-1") }]);
  await using guide = await guideOf([...versions, inner]);
  const { codeSystems } = guide.ctx.expand(valueSet("outer", [{ valueSet: [inner.url] }], pinned("1.0.0")));
  expect(codeSystems).toEqual([`${system}|1.0.0`, `${system}|1.2.0`, "http://loinc.org"]);
});

test("a supplement is for the version that it names, and a value set chooses its supplements", async () => {
  const pomme = codeSystem("pomme", [{ code: "a", display: "Pomme" }], {
    content: "supplement",
    supplements: `${system}|1.0.0`,
  });
  await using guide = await guideOf([...versions, pomme]);
  const ask = (version, subject) =>
    guide.ctx.validateCode({ valueSet: subject, system, version, code: "a", display: "Pomme" });
  const needing = (valueCanonical) =>
    valueSet("v", [{ system }], undefined, { extension: extension("valueset-supplement", { valueCanonical }) });
  const answers = [
    ask("1.0.0"),
    ask("1.2.0"),
    ask("1.0.0", needing(pomme.url)),
    ask("1.0.0", valueSet("v", [{ system }])),
  ];
  expect(answers.map(({ wrongDisplay }) => wrongDisplay)).toEqual([undefined, true, undefined, true]);
  expect(ask("1.0.0", needing(cs("absent"))).verdict).toBe("unknown");
  expect(guide.ctx.expand(needing(cs("absent"))).reason).toContain("needs the supplement");
});

test("a value set's own language judges a display", async () => {
  const german = { code: "a", display: "Apple", designation: [{ language: "de", value: "Apfel" }] };
  await using guide = await guideOf([{ ...fruit("1.0.0", german), language: "en" }]);
  const all = valueSet("all", [{ system }]);
  const subjects = [all, { ...all, language: "en" }, withParameter(all, "displayLanguage", "en")];
  const answers = subjects.map((subject) =>
    guide.ctx.validateCode({ valueSet: subject, system, code: "a", display: "Apfel" }),
  );
  expect(answers.map(({ wrongDisplay }) => wrongDisplay)).toEqual([undefined, true, true]);
});

test("notSelectable selects by what a concept states, and an answer tells its status", async () => {
  const having = (code, name, value) => ({ code, property: [{ code: name, ...value }] });
  const stated = [false, true].map((valueBoolean) => having(`${valueBoolean}`, "notSelectable", { valueBoolean }));
  const statuses = ["retired", "deprecated"].map((valueCode) => having(valueCode, "status", { valueCode }));
  await using guide = await guideOf([fruit("1.0.0", ...stated, ...statuses)]);
  const filter = [{ property: "notSelectable", op: "=", value: "false" }];
  expect(guide.codes(valueSet("v", [{ system, filter }]))).toEqual(["false"]);
  const active = { ...valueSet("active"), compose: { inactive: false, include: [{ system }] } };
  const ask = (code) => guide.ctx.validateCode({ valueSet: active, system, code });
  expect([ask("retired"), ask("deprecated")]).toMatchObject([
    { verdict: "invalid", inactive: true },
    { verdict: "valid", deprecated: true },
  ]);
});

test("a value set that excludes its own importer cannot be expanded", async () => {
  const outer = valueSet("outer", [{ system }, { valueSet: [valueSet("inner").url] }]);
  await using guide = await guideOf([...versions, outer, valueSet("inner", [{ system }], [{ valueSet: [outer.url] }])]);
  expect(guide.ctx.expand(outer.url).reason).toContain("in terms of itself");
});
