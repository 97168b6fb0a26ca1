import { expect, test } from "bun:test";
import { compare } from "@fcc/plugin-diff/compare";
import * as fc from "fast-check";
import { codeSystem, core, guideOf, own, profile, valueSet } from "./releases.ts";

const seed = Number(process.env.FUZZ_SEED ?? 1);
const runs = Number(process.env.FUZZ_RUNS ?? 160);

const system = own("c", "CodeSystem");
const terminology = [
  codeSystem("c", ["a", "b", "c"]),
  ...["a", "ab", "bc"].map((id) => valueSet(id, { system, concept: [...id].map((code) => ({ code })) })),
  ...["e", "f"].map((id) =>
    profile(id, "Extension", { url: { fixedUri: own(id) } }, { context: [{ type: "element", expression: "Element" }] }),
  ),
];
const concept = (...codes) => ({ coding: codes.map((code) => ({ system, code })) });
const one = fc.constantFrom;
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const some = (parts) => fc.record(parts, { requiredKeys: [] });

// A profile is a few aspects, each of which gives some of its rules.
const bounds = some({ min: one(0, 1), max: one("1", "2", "*") });
const single = one({}, { min: 1 }, { max: "0" });
const binding = fc.record({
  strength: one("required", "preferred"),
  valueSet: one("a", "ab", "bc").map((id) => own(id, "ValueSet")),
});
const coded = fc.oneof(
  some({ binding }),
  some({ patternCodeableConcept: one(concept("a"), concept("b"), concept("a", "b")) }),
  some({ fixedCodeableConcept: one(concept("a")) }),
);
const slicing = (type, path) =>
  fc.record({
    discriminator: fc.constant([{ type, path }]),
    rules: one("open", "open", "closed"),
    ordered: one(false, false, true),
  });
const sliced = (name, how, sliceOf) =>
  fc
    .tuple(how, maybe(sliceOf("one", "a")), maybe(sliceOf("two", "b")))
    .map(([rule, ...slices]) => Object.assign({ [name]: { slicing: rule } }, ...slices));
const aspects = {
  extension: fc
    .tuple(maybe(bounds), maybe(bounds))
    .map((all) =>
      Object.fromEntries(
        ["e", "f"].flatMap((id, at) =>
          all[at] ? [[`extension:${id}`, { ...all[at], type: [{ code: "Extension", profile: [own(id)] }] }]] : [],
        ),
      ),
    ),
  identifier: sliced("identifier", slicing("value", "system"), (name, code) =>
    fc.record({
      [`identifier:${name}`]: bounds,
      [`identifier:${name}.system`]: one({ min: 1, fixedUri: `urn:x:${code}` }, { patternUri: `urn:x:${code}` }),
      [`identifier:${name}.value`]: fc.oneof(single, some({ maxLength: one(1, 3) })),
    }),
  ),
  category: sliced("category", slicing("pattern", "$this"), (name, code) =>
    fc.record({
      [`category:${name}`]: fc
        .tuple(bounds, one(concept(code), concept(code, "c")))
        .map(([rule, patternCodeableConcept]) => ({ ...rule, patternCodeableConcept })),
      [`category:${name}.text`]: single,
    }),
  ),
  code: some({ code: coded, "code.coding": bounds, "code.text": single }),
  subject: some({
    subject: fc.oneof(
      single,
      fc
        .subarray(["Patient", "Group"], { minLength: 1 })
        .map((names) => ({ type: [{ code: "Reference", targetProfile: names.map(core) }] })),
    ),
  }),
  value: some({
    "value[x]": some({
      min: one(0, 1),
      type: one(["string", "integer"], ["string", "integer", "boolean"]).map((codes) =>
        codes.map((code) => ({ code })),
      ),
    }),
    "value[x]:valueString": some({ maxLength: one(1, 3), max: one("0", "1") }),
    "value[x]:valueInteger": some({ minValueInteger: one(0, 2), maxValueInteger: one(2, 5) }),
  }),
  note: some({
    note: fc.oneof(
      bounds,
      fc
        .record({
          key: one("k"),
          human: one("So"),
          severity: one("error", "warning"),
          expression: one("text.length() < 3", "time.exists()"),
        })
        .map((rule) => ({ constraint: [rule] })),
    ),
  }),
};
const names = Object.keys(aspects);
// Two releases that differ in one aspect, and share another.
const pairs = fc
  .tuple(one(...names), one(...names))
  .chain(([changed, kept]) =>
    fc
      .tuple(aspects[changed], aspects[changed], aspects[kept])
      .map(([before, after, same]) =>
        [before, after].map((rules) =>
          Object.assign({}, ...names.map((name) => (name === changed ? rules : name === kept ? same : {}))),
        ),
      ),
  );

const words = one("x", "xyz", "wxyz");
const list = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
const concepts = fc
  .tuple(fc.subarray(["a", "b", "c"], { minLength: 1 }), some({ text: words }))
  .map(([codes, more]) => ({ ...concept(...codes), ...more }));
const instances = fc
  .tuple(
    concepts,
    some({
      extension: list(one("e", "f").map((id) => ({ url: own(id), valueBoolean: true }))),
      identifier: list(
        fc.record({ system: one("urn:x:a", "urn:x:b", "urn:x:c"), value: words }, { requiredKeys: ["system"] }),
      ),
      category: list(concepts),
      subject: one({ reference: "Patient/1" }, { reference: "Group/1" }),
      note: list(fc.record({ text: words, time: one("2020") }, { requiredKeys: ["text"] })),
    }),
    one(
      {},
      { valueString: "x" },
      { valueString: "wxyz" },
      { valueInteger: 1 },
      { valueInteger: 4 },
      { valueBoolean: true },
    ),
  )
  .map(([code, more, value]) =>
    JSON.parse(JSON.stringify({ resourceType: "Observation", status: "final", code, ...more, ...value })),
  );

test("where no change is called breaking, what met the old profile meets the new; a guide against itself has no change", async () => {
  const sampled = await fc.sample(pairs, { seed, numRuns: runs });
  const data = await fc.sample(instances, { seed, numRuns: 80 });
  const release = (side) =>
    guideOf([...terminology, ...sampled.map((pair, at) => profile(`p${at}`, "Observation", pair[side]))]);
  await using old = await release(0);
  await using now = await release(1);
  await using again = await release(1);
  expect(compare(again.ctx, now.ctx).comparison).toMatchObject({ changes: [], examples: [], bump: "none" });

  const { changes } = compare(old.ctx, now.ctx).comparison;
  const byProfile = Map.groupBy(changes, ({ resource }) => resource);
  const errors = ({ ctx }, instance, at) =>
    ctx.validate(instance, [own(`p${at}`)]).filter(({ severity }) => severity === "error");
  let [loosened, met] = [0, 0];
  for (const [at, [before, after]] of sampled.entries()) {
    const found = byProfile.get(`StructureDefinition/p${at}`) ?? [];
    if (found.some(({ breaking }) => breaking) || Bun.deepEquals(before, after)) continue;
    loosened += Number(found.length > 0);
    for (const instance of data.filter((each) => errors(old, each, at).length === 0)) {
      met++;
      expect({ before, after, instance, errors: errors(now, instance, at) }).toEqual({
        before,
        after,
        instance,
        errors: [],
      });
    }
  }
  // The law would also hold if every change were called breaking, or if no instance were valid.
  expect(loosened).toBeGreaterThan(runs / 10);
  expect(met).toBeGreaterThan(runs * 3);
}, 600_000);
