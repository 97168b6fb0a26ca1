import { describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import { codeSystem, concepts, cs, filesOf, guideOf, valueSet, vs } from "./guide.ts";

const legs = (count) => [{ code: "legs", valueInteger: count }];
const animals = codeSystem(
  "animals",
  [
    {
      code: "mammal",
      property: [{ code: "notSelectable", valueBoolean: true }],
      concept: [
        { code: "dog", display: "Dog", property: legs(4), concept: [{ code: "pug", property: legs(4) }] },
        { code: "whale", property: legs(0) },
      ],
    },
    { code: "bird", property: legs(2) },
    {
      code: "dodo",
      property: [
        { code: "parent", valueCode: "bird" },
        { code: "status", valueCode: "retired" },
      ],
    },
  ],
  { version: "1.0.0" },
);
const system = cs("animals");
const all = ["mammal", "dog", "pug", "whale", "bird", "dodo"];
const inline = (include, exclude = undefined) => valueSet("inline", include, exclude);
const snomed = "http://snomed.info/sct";

describe("filters", () => {
  test.each([
    ["concept is-a dog", "dog pug"],
    ["concept is-a bird", "bird dodo"],
    ["concept descendent-of mammal", "dog pug whale"],
    ["concept is-not-a mammal", "bird dodo"],
    ["concept generalizes pug", "mammal dog pug"],
    ["concept child-of mammal", "dog whale"],
    ["concept descendent-leaf mammal", "pug whale"],
    ["concept in dog,bird", "dog bird"],
    ["concept not-in dog,bird", "mammal pug whale dodo"],
    ["code regex do.", "dog"],
    ["legs = 4", "dog pug"],
    ["legs exists false", "mammal dodo"],
    ["parent = mammal", "dog whale"],
    ["notSelectable = true", "mammal"],
  ])("%s", async (filter, expected) => {
    await using guide = await guideOf([animals]);
    const [property, op, value] = filter.split(" ");
    const filtered = inline([{ system, filter: [{ property, op, value }] }]);
    expect(guide.codes(filtered).join(" ")).toBe(expected);
    expect(all.filter((code) => guide.verdict(filtered, system, code) !== "invalid").join(" ")).toBe(expected);
  });

  test.each(["colour = red", "concept is-a unicorn", "concept near dog", "code regex ("])(
    "%s cannot be applied, so it rejects no code",
    async (filter) => {
      await using guide = await guideOf([animals]);
      const [property, op, value] = filter.split(" ");
      const filtered = inline([{ system, filter: [{ property, op, value }] }]);
      expect(guide.verdict(filtered, system, "dog")).toBe("unknown");
      expect(guide.ctx.expand(filtered)).toMatchObject({ complete: false, codes: [] });
    },
  );
});

test("a code outside the code system is rejected until a newer version has it", async () => {
  const three = codeSystem("tests", concepts("a", "b", "c"), { version: "1.0.0" });
  const latest = valueSet("latest", [{ system: cs("tests") }], undefined, { version: "3" });
  const pinned = valueSet("pinned", [{ system: cs("tests"), version: "1.0.0" }]);
  await using guide = await guideOf([three, latest, pinned]);
  expect(guide.ctx.validateCode({ valueSet: vs("latest"), system: cs("tests"), code: "d" })).toEqual({
    verdict: "invalid",
    valueSet: `${vs("latest")}|3`,
    reason: `The code system ${cs("tests")}|1.0.0 has no code "d".`,
  });
  await guide.edit(filesOf([{ ...three, id: "next", version: "1.10.0", concept: concepts("a", "b", "c", "d") }]));
  expect(guide.verdict(vs("latest"), cs("tests"), "d")).toBe("valid");
  expect(guide.verdict(vs("pinned"), cs("tests"), "d")).toBe("invalid");
});

test("imports in one include intersect, includes add up, and excludes take away", async () => {
  await using guide = await guideOf([
    animals,
    valueSet("pets", [{ system, concept: concepts("dog", "bird") }]),
    valueSet("mammals", [{ system, filter: [{ property: "concept", op: "is-a", value: "mammal" }] }]),
  ]);
  const [pets, mammals] = [{ valueSet: [vs("pets")] }, { valueSet: [vs("mammals")] }];
  expect(guide.codes(inline([{ valueSet: [vs("pets"), vs("mammals")] }]))).toEqual(["dog"]);
  expect(guide.codes(inline([pets, mammals]))).toEqual(["dog", "bird", "mammal", "pug", "whale"]);
  expect(guide.codes(inline([mammals], [pets]))).toEqual(["mammal", "pug", "whale"]);
});

test("abstract and inactive codes are marked, and `inactive: false` leaves the latter out", async () => {
  await using guide = await guideOf([animals]);
  expect(guide.ctx.validateCode({ system, code: "mammal" })).toMatchObject({ verdict: "valid", abstract: true });
  expect(guide.ctx.validateCode({ system, code: "dodo" })).toMatchObject({ verdict: "valid", inactive: true });
  const active = { resourceType: "ValueSet", compose: { inactive: false, include: [{ system }] } };
  expect(guide.codes(active)).toEqual(all.slice(0, -1));
  expect(guide.verdict(active, system, "dodo")).toBe("invalid");
});

test("contained value sets and code systems are found", async () => {
  await using guide = await guideOf([]);
  const contained = [animals, valueSet("inner", [{ system, concept: concepts("dog") }])];
  expect(guide.codes({ ...inline([{ valueSet: ["#inner"] }]), contained })).toEqual(["dog"]);
});

test("a SNOMED code is checked against a value set that lists its codes", async () => {
  await using guide = await guideOf([valueSet("listed", [{ system: snomed, concept: concepts("38341003") }])]);
  expect(guide.verdict(vs("listed"), snomed, "38341003")).toBe("valid");
  expect(guide.verdict(vs("listed"), snomed, "73211009")).toBe("invalid");
  expect(guide.verdict(vs("listed"), "http://loinc.org", "38341003")).toBe("invalid");
  expect(guide.verdict(undefined, snomed, "38341003")).toBe("unknown");
});

describe("what only a server could know is unknown", () => {
  const gender = "http://hl7.org/fhir/administrative-gender";
  test.each(["fragment", "example", "not-present", undefined])("content: %s", async (content) => {
    await using guide = await guideOf([{ ...animals, content }]);
    expect(guide.verdict(inline([{ system }]), system, "cat")).toBe("unknown");
    expect(guide.verdict(inline([{ system }]), system, "dog")).toBe("valid");
    const mammals = inline([{ system, filter: [{ property: "concept", op: "is-a", value: "mammal" }] }]);
    expect(guide.verdict(mammals, system, "bird")).toBe("unknown");
    expect(guide.ctx.expand(inline([{ system }])).complete).toBe(false);
  });

  test.each([
    ["a missing code system", [{ system }, { system: cs("missing") }], undefined, undefined, "cat"],
    ["a missing version", [{ system: gender, version: "9.0.0" }], undefined, gender, "male"],
    ["a missing import", [{ system }, { valueSet: [vs("missing")] }], undefined, system, "cat"],
    ["a missing exclusion", [{ system }], [{ valueSet: [vs("missing")] }], system, "dog"],
    ["a circular import", [{ valueSet: [vs("inline")] }], undefined, system, "dog"],
    ["no rules", [], undefined, system, "dog"],
  ])("%s", async (_, include, exclude, system, code) => {
    await using guide = await guideOf([animals, inline(include, exclude)]);
    const answer = guide.ctx.validateCode({ valueSet: vs("inline"), system, code });
    expect(answer).toMatchObject({ verdict: "unknown", reason: expect.any(String) });
    expect(guide.ctx.expand(vs("inline"))).toMatchObject({ complete: false, reason: expect.any(String) });
  });

  test("a missing value set", async () => {
    await using guide = await guideOf([animals]);
    expect(guide.verdict(vs("missing"), system, "dog")).toBe("unknown");
    expect(guide.ctx.expand(vs("missing"))).toBeUndefined();
  });
});

test("a value set with only an expansion is used as it is, unless that is partial", async () => {
  await using guide = await guideOf([]);
  const stored = (total) => ({ resourceType: "ValueSet", expansion: { total, contains: [{ system, code: "dog" }] } });
  expect(["dog", "cat"].map((code) => guide.verdict(stored(1), system, code))).toEqual(["valid", "invalid"]);
  expect(["dog", "cat"].map((code) => guide.verdict(stored(9), system, code))).toEqual(["valid", "unknown"]);
});

test("the limit cuts an expansion short, and leaves membership exact", async () => {
  const resources = [animals, valueSet("all", [{ system }])];
  await using guide = await guideOf(resources, { expansionLimit: 2 });
  expect(guide.ctx.expand(vs("all"))).toMatchObject({
    complete: false,
    reason: expect.stringContaining("more than 2"),
  });
  expect(guide.codes(vs("all"))).toEqual(["mammal", "dog"]);
  expect(guide.verdict(inline([{ valueSet: [vs("all")] }]), system, "dodo")).toBe("valid");
  expect(guide.codes(inline([{ system }], [{ valueSet: [vs("all")] }]))).toEqual([]);
});

test("a hierarchy of 100,000 concepts in one chain", async () => {
  const chain = Array.from({ length: 100_000 }, (_, at) => ({
    code: `c${at}`,
    property: [{ code: "parent", valueCode: `c${at - 1}` }],
  }));
  await using guide = await guideOf([]);
  const below = inline([{ system: cs("long"), filter: [{ property: "concept", op: "is-a", value: "c10" }] }]);
  const contained = { ...below, contained: [codeSystem("long", chain)] };
  expect(guide.codes(contained)).toHaveLength(99_990);
  expect(chain.filter(({ code }) => guide.verdict(contained, cs("long"), code) === "invalid")).toHaveLength(10);
});

test.each(["4.0.1", "4.3.0", "5.0.0"])("FHIR %s's own value sets", async (fhir) => {
  await using guide = await guideOf([], { fhir });
  const gender = `http://hl7.org/fhir/ValueSet/administrative-gender|${fhir}`;
  expect(guide.codes(gender)).toEqual(["male", "female", "other", "unknown"]);
  expect(["male", "Male"].map((code) => guide.verdict(gender, undefined, code))).toEqual(["valid", "invalid"]);
  const clinical = `http://hl7.org/fhir/ValueSet/condition-clinical|${fhir}`;
  const statuses = "http://terminology.hl7.org/CodeSystem/condition-clinical";
  expect(["relapse", "cured"].map((code) => guide.verdict(clinical, statuses, code))).toEqual(["valid", "invalid"]);
});

test("a code system under terminology.hl7.org that only core has is complete", async () => {
  await using guide = await guideOf([]);
  const statuses = "http://hl7.org/fhir/ValueSet/medication-admin-status|4.0.1";
  expect(["completed", "done"].map((code) => guide.verdict(statuses, undefined, code))).toEqual(["valid", "invalid"]);
  const media = "http://terminology.hl7.org/CodeSystem/media-type";
  expect(["image", "smell"].map((code) => guide.verdict(undefined, media, code))).toEqual(["valid", "invalid"]);
});

test("HL7 Terminology's value sets that pin a version which it no longer ships still accept their codes", async () => {
  await using guide = await guideOf([]);
  const [sex, table] = ["ValueSet", "CodeSystem"].map((type) => `http://terminology.hl7.org/${type}/v2-0001`);
  expect(["F", "nonesuch"].map((code) => guide.verdict(sex, table, code))).toEqual(["valid", "unknown"]);
  const degrees = "http://terminology.hl7.org/CodeSystem/v2-0360|2.7";
  expect(guide.verdict("http://terminology.hl7.org/ValueSet/v2-2.7-0360", degrees, "BS")).toBe("valid");
});

test("law: a code is valid exactly when it is in the expansion, and never invalid when more is known", async () => {
  await using whole = await guideOf([animals, valueSet("pets", [{ system, concept: concepts("dog", "bird") }])]);
  await using partial = await guideOf([{ ...animals, content: "fragment", concept: concepts("dog", "mammal") }]);
  const code = fc.constantFrom(...all);
  const op = fc.constantFrom("is-a", "is-not-a", "descendent-of", "generalizes", "child-of", "=", "not-in");
  const rule = fc.record(
    {
      system: fc.constant(system),
      concept: fc.array(fc.record({ code }), { minLength: 1, maxLength: 3 }),
      filter: fc.array(fc.record({ property: fc.constant("concept"), op, value: code }), { maxLength: 2 }),
      valueSet: fc.constant([vs("pets")]),
    },
    { requiredKeys: ["system"] },
  );
  const law = (include, exclude) => {
    const subject = inline(include, exclude);
    const expanded = whole.codes(subject);
    for (const code of [...all, "cat"]) {
      const verdict = expanded.includes(code) ? "valid" : "invalid";
      expect(whole.verdict(subject, system, code)).toBe(verdict);
      if (code !== "cat") expect([verdict, "unknown"]).toContain(partial.verdict(subject, system, code));
    }
    expect(expanded).toEqual(expect.arrayContaining(partial.codes(subject)));
  };
  const rules = (minLength) => fc.array(rule, { minLength, maxLength: 3 });
  await fc.assert(fc.property(rules(1), rules(0), law), { seed: 1, numRuns: 500 });
});

test("law: no malformed value set or code system makes a hook throw", async () => {
  await using guide = await guideOf([animals]);
  const names = "include exclude system version concept code filter property op value valueSet contains designation";
  const { junk } = fc.letrec((tie) => ({
    junk: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(system, "dog", "is-a", "concept", "", 7, null, true),
      fc.array(tie("junk"), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom(...names.split(" ")), tie("junk"), { maxKeys: 5 }),
    ),
  }));
  const law = (rule, concept, expansion) => {
    const contained = [codeSystem("animals", concept)];
    const subject = { ...inline([{ system, ...rule }, rule]), expansion, contained };
    expect(guide.ctx.expand(subject)).toBeDefined();
    expect(guide.ctx.validateCode({ valueSet: subject, code: "dog", display: "x" }).valueSet).toBe(vs("inline"));
  };
  await fc.assert(fc.property(junk, junk, junk, law), { seed: 1, numRuns: 500 });
});
