import { expect, test } from "bun:test";
import { Decimal, decodeText, numberOf, parseJson, parseXml, parseXmlTree, parseYaml, toXml } from "@fcc/fhir";
import * as fc from "fast-check";
import { stringify } from "yaml";
import { coreTypes } from "./core-types.ts";

const runs = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 150) };
const r4 = coreTypes("r4");

const awkward = ["007", "no", "null", "1.10", "a\n\tb\r", " <&>\"' ", "]]>", "\\", "a: b #c", "😀\u2028\u0085"];
const words = fc.oneof(fc.constantFrom(...awkward), fc.string({ minLength: 1, unit: "grapheme" }));
const decimals = fc.stringMatching(/^-?(0|[1-9]\d{0,18})(\.\d{1,8})?([eE][+-]?\d)?$/).map(numberOf);

function primitive(type, draw) {
  if (type === "boolean") return draw(fc.boolean);
  if (type === "xhtml") return '<div xmlns="http://www.w3.org/1999/xhtml">a &amp;\n <b>b</b></div>';
  if (type === "decimal") return draw(() => decimals);
  return /^(integer|\w+Int)$/.test(type) ? draw(fc.integer) : draw(() => words);
}

/** Random content of the right shape. */
function objectOf(shape, types, draw, depth) {
  const all = [...shape.values()].filter(({ primitive }) => primitive || depth < 3);
  const chosen = [0, 1, 2].map(() => all[draw(fc.nat, all.length - 1)]);
  const object = {};
  for (const property of new Map(chosen.map((item) => [item.element, item])).values()) {
    const one = () => {
      if (property.primitive) return primitive(property.type, draw);
      if (property.type === "Resource") return resourceOf(types, draw, depth + 1);
      return objectOf(property.shape(), types, draw, depth + 1);
    };
    const twinned =
      property.primitive && property.type !== "xhtml" && !property.element.representation && draw(fc.nat, 3) === 3;
    object[property.name] = property.repeats ? [one(), twinned ? null : one()] : one();
    if (twinned) object[`_${property.name}`] = property.repeats ? [null, { id: "x" }] : { id: "x" };
  }
  return object;
}

function resourceOf(types, draw, depth = 0) {
  const resourceType = draw(
    fc.constantFrom,
    "Patient",
    "Observation",
    "Questionnaire",
    "Bundle",
    "Parameters",
    "Claim",
  );
  return { resourceType, ...objectOf(types.shape(resourceType), types, draw, depth) };
}

const decimalTag = { identify: (value) => value instanceof Decimal, default: true, tag: "!decimal", resolve: numberOf };
const formats = {
  JSON: { write: (resource) => JSON.stringify(resource, null, 1), read: (text) => parseJson(text, { strict: true }) },
  "JSON with comments": { write: (resource) => `/**/${JSON.stringify(resource)}`, read: (text) => parseJson(text) },
  XML: { write: toXml, read: parseXml },
  YAML: {
    write: (resource) => stringify(resource, { customTags: [{ ...decimalTag, stringify: ({ value }) => value.text }] }),
    read: parseYaml,
  },
};

for (const [name, { write, read }] of Object.entries(formats)) {
  test.each(["r4", "r5"])(`a resource of %s survives ${name}`, async (release) => {
    const types = coreTypes(release);
    const law = fc.property(fc.gen(), (draw) => {
      const resource = resourceOf(types, draw);
      const { value, issues } = read(write(resource, types), types);
      expect({ value, issues }).toEqual({ value: resource, issues: [] });
    });
    await fc.assert(law, runs);
  });

  test(`damaged ${name} gives a value or a located fault, and never throws`, async () => {
    const pieces = [..."{}[]<>\"'\\:,&*!#|-\n\t ?%", "<<: ", "&a ", "*a", "1e", "-.", "/*", "<!--", "<![CDATA[", "\0"];
    const edit = fc.tuple(fc.nat(), fc.nat(4), fc.constantFrom("", ...pieces));
    const law = fc.property(fc.gen(), fc.array(edit, { minLength: 1, maxLength: 4 }), (draw, edits) => {
      let text = write(resourceOf(r4, draw), r4);
      for (const [place, cut, piece] of edits) {
        const at = place % text.length;
        text = text.slice(0, at) + piece + text.slice(at + cut);
      }
      const { value, issues, locate } = read(text, r4);
      expect(value ?? issues[0]).toBeDefined();
      expect(issues.filter(({ line }) => !(line >= 1 && line <= text.split("\n").length))).toEqual([]);
      expect(locate("Patient.name[0]").line).toBeGreaterThan(0);
      if (name === "JSON") expect(issues.some(({ code }) => !/key|object/.test(code))).toBe(!isJson(text));
      if (value) expect(parseXmlTree(toXml(JSON.parse(JSON.stringify(value)), r4)).issues).toEqual([]);
    });
    await fc.assert(law, { ...runs, numRuns: runs.numRuns * 4 });
  });
}

function isJson(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

test("any bytes decode to clean text or to an error", async () => {
  const marks = fc.constantFrom([], [0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf]);
  const law = fc.property(marks, fc.uint8Array(), (mark, bytes) => {
    const { text, error } = decodeText(Uint8Array.from([...mark, ...bytes]));
    expect(error ?? text).not.toMatch(/\0|\r|^\uFEFF/);
  });
  await fc.assert(law, { ...runs, numRuns: runs.numRuns * 10 });
});
