import { describe, expect, test } from "bun:test";
import { bindingStrength, typeName } from "@fcc/fhir";
import * as fc from "fast-check";
import { core, derived, element, generator, profile, slicedBy } from "./profiles.ts";

const runs = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 60) };
const strengths = ["example", "preferred", "extensible", "required"];
const most = (max) => (max === "*" ? Infinity : Number(max));

// Some releases give an id the wrong type, which the generator corrects.
const hasErratum = ({ path }) => ["Resource.id", "Element.id"].includes(path);

/** What an element means for instances. Prose differs, as its links are made absolute. */
function meaningOf({ id, min, max, base, type, slicing, binding, constraint, contentReference, ...rest }) {
  return {
    ...{ id, min, max, base, slicing },
    type: hasErratum(base) ? undefined : type,
    binding:
      id === "ExplanationOfBenefit.priority" ? [] : [bindingStrength({ path: rest.path, binding }), binding?.valueSet],
    constraints: constraint?.map(({ key }) => key),
    content: contentReference?.split("#")[1],
    ...Object.fromEntries(Object.entries(rest).filter(([key]) => /^(fixed|pattern|must|is|max|min)/.test(key))),
  };
}

/** The ways in which an element allows what its base does not. */
function widenings(base, made) {
  const allows = (type) =>
    base.type.some(
      (other) =>
        (typeName(other) === typeName(type) || other.code === "Resource") &&
        (!other.profile || type.profile) &&
        (!other.targetProfile ||
          other.targetProfile.includes(core("Resource")) ||
          type.targetProfile?.every((url) => other.targetProfile.includes(url))),
    );
  const strength = (element) => strengths.indexOf(bindingStrength(element));
  const fixed = Object.keys(base).find((key) => key.startsWith("fixed"));
  const faults = {
    min: made.min < base.min,
    max: most(made.max) > most(base.max),
    // An id, or an extension's URL, is plain text that may be called string, id or uri.
    type: base.type && !hasErratum(base.base) && base.base.path !== "Extension.url" && !made.type.every(allows),
    binding: strength(base) >= 2 && made.binding && strength(made) < strength(base),
    mustSupport: base.mustSupport && !made.mustSupport,
    maxLength: base.maxLength !== undefined && !(made.maxLength <= base.maxLength),
    fixed: fixed && !Bun.deepEquals(made[fixed], base[fixed]),
    constraint: base.constraint?.some(({ key }) => !made.constraint.some((other) => other.key === key)),
    slicing: base.slicing?.rules === "closed" && made.slicing?.rules !== "closed",
  };
  return Object.keys(faults).flatMap((name) => (faults[name] ? `${made.id} ${name}` : []));
}

/** Changes to one element, legal or not. */
function changesTo({ id, type = [], binding, max }, draw) {
  const one = (...values) => draw(fc.constantFrom, ...values);
  const code = typeName(one({ code: "string" }, ...type, ...type));
  const named = id.replace(/\[x\]$/, code[0].toUpperCase() + code.slice(1));
  const range = () => one({ min: 0 }, { min: 1 }, { min: 2 }, { max: "0" }, { max: "1" }, { max: "2" }, { max: "*" });
  const ways = [
    () => [element(id, range())],
    () => [element(named, range())],
    () => [element(id, { mustSupport: one(true, false) })],
    () => [element(id, { maxLength: one(5, 10) })],
    () => [element(`${id}.extension`, range())],
    () => [element(id, { type: [one({ code }, { code, targetProfile: [core("Patient")] }, ...type)] })],
    binding && (() => [element(id, { binding: { ...binding, strength: one(...strengths) } })]),
    code === "code" && (() => [element(id, { fixedCode: one("a", "b") })]),
    most(max) > 1 &&
      !/:[^.]*$/.test(id) &&
      (() => [element(id, slicedBy("id", one("open", "closed"))), element(`${id}:${one("a", "b")}`, range())]),
  ];
  return one(...ways.filter(Boolean))();
}

describe.each(["4.0.1", "4.3.0", "5.0.0"])("FHIR %s", (fhir) => {
  const make = generator(fhir);
  const context = async () => (await make(profile("p", "Patient", {}))).ctx;

  test("an empty differential gives the base's elements", async () => {
    const ctx = await context();
    const bases = ctx.packages.core
      .entries()
      .filter(({ resourceType, kind }) => resourceType === "StructureDefinition" && kind !== "logical");
    const law = fc.property(fc.nat(), async (at) => {
      const base = ctx.structure(bases[(at % 100_003) % bases.length].url);
      const { elements, diagnostics } = await make(derived("p", base, {}));
      expect(diagnostics).toEqual([]);
      expect(elements.map(meaningOf)).toEqual(base.snapshot.element.map(meaningOf));
    });
    await fc.assert(law, { ...runs, endOnFailure: true });
  });

  test("no accepted differential widens its base", async () => {
    const ctx = await context();
    const starts = fc.constantFrom("Patient", "Observation", "Questionnaire", "Extension", "vitalsigns");
    let [accepted, refused] = [0, 0];
    const law = fc.property(starts, fc.gen(), async (start, draw) => {
      const chain = [];
      let base = ctx.structure(start);
      // Each step changes the same few elements, so that it meets what the steps before it did.
      const ids = [0, 1].map(() => draw(fc.constantFrom, ...base.snapshot.element.slice(1).map(({ id }) => id)));
      for (let step = 0; step < 5; step++) {
        const near = base.snapshot.element.filter(({ id }) => ids.some((it) => id === it || id.startsWith(`${it}:`)));
        const next = derived(`p${step}`, base, changesTo(draw(fc.constantFrom, ...near), draw));
        const { definition, diagnostics, at } = await make(...chain, next);
        expect(diagnostics.filter(({ code }) => !code.startsWith("snapshot/"))).toEqual([]);
        if (diagnostics.some(({ severity }) => severity !== "info")) refused++;
        else {
          accepted++;
          // Children beside a content reference only repeat it, and may go.
          const referring = definition.snapshot.element.filter(({ contentReference }) => contentReference);
          const kept = base.snapshot.element.filter(
            ({ id }) => at(id) || !referring.some((it) => id.startsWith(`${it.id}.`)),
          );
          expect(kept.flatMap((each) => widenings(each, at(each.id)))).toEqual([]);
          chain.push(next);
          base = definition;
        }
      }
    });
    await fc.assert(law, { ...runs, numRuns: runs.numRuns / 2, endOnFailure: true });
    expect(Math.min(accepted, refused)).toBeGreaterThan(runs.numRuns / 4);
  });
});

const make = generator();

test("a differential of any shape gets diagnostics, never a crash", async () => {
  const ids = ["", ".name", ".name:a", ".name:a/b", ".name.given", ".extension:a", ".deceased[x]", ".deceasedBoolean"];
  const keys = `id path sliceName slicing min max type binding constraint mapping example extension contentReference
    fixedCode patternHumanName base _definition _min alias condition minValueInteger`.split(/\s+/);
  const inner = fc.constantFrom(
    ..."code profile _profile url key discriminator path map additional extension".split(" "),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, "", "Patient", "#Patient", "*", 1, -1, true),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(inner, tie("value"), { maxKeys: 2, noNullPrototype: true }),
    ),
  }));
  const item = fc.tuple(fc.constantFrom(...ids), fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 3 }));
  const derivation = fc.constantFrom("constraint", "specialization");
  const law = fc.property(fc.array(item, { maxLength: 4 }), derivation, async (items, derivation) => {
    const elements = items.map(([id, properties]) => element(`Patient${id}`, properties));
    const base = profile("base", "Patient", elements, { derivation });
    const made = await make(base, derived("p", base, elements));
    expect(made.diagnostics.filter(({ code }) => !code.startsWith("snapshot/"))).toEqual([]);
    expect(made.elements.map(({ path }) => path)).toContain("Patient.name");
  });
  await fc.assert(law, { ...runs, numRuns: runs.numRuns * 2 });
});
