import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { parseMap } from "../src/syntax/parse-map.ts";
import { printMap } from "../src/syntax/print-map.ts";

const sample = readFileSync(join(import.meta.dir, "syntax.fml"), "utf8").replaceAll("\r", "");
const plain = (value) => JSON.parse(JSON.stringify(value));
const inGroup = (rules) => `group g(source src, target tgt) {\n${rules}\n}`;
const rulesOf = (rules, release = "r5") => plain(parseMap(inGroup(rules), release).map.group[0].rule);
const runs = { seed: Number(process.env.FCC_SEED ?? 1), numRuns: Number(process.env.FCC_STEPS ?? 1500) };

describe("a rule", () => {
  const copied = (element) => ({
    source: [{ context: "src", element, variable: "vvv" }],
    target: [{ context: "tgt", element, variable: "vvv", transform: "create" }],
  });
  test("spells out the short forms", () => {
    expect(rulesOf('src.a -> tgt.a; src -> tgt: b, c "my-";')).toEqual([
      { name: "a", ...copied("a") },
      { name: "myb", ...copied("b") },
      { name: "myc", ...copied("c") },
    ]);
  });

  test("takes its name from its source, and its documentation from the lines above", () => {
    const [first, second] = rulesOf("// One\n//\n// Two\nsrc.value : dateTime; // Not the next one's\nsrc.b;");
    expect([first.name, first.documentation, second.documentation]).toEqual(["valueDateTime", "One\r\nTwo", undefined]);
  });

  test("holds FHIRPath as HL7's parser reprints it", () => {
    const [{ source }] = rulesOf(`src.a 0..* default "x" only_one as a where (a>1 and b="c") check a=-1 log a;`);
    expect(source).toEqual([
      {
        context: "src",
        element: "a",
        min: 0,
        max: "*",
        defaultValue: "'x'",
        listMode: "only_one",
        variable: "a",
        condition: "(a > 1) and (b = 'c')",
        check: "a = ( - 1)",
        logMessage: "a",
      },
    ]);
  });

  test.each([
    ["v", "copy", '[{"valueId":"v"}]'],
    ["1.50", "copy", '[{"valueDecimal":1.50}]'],
    ["-2", "copy", '[{"valueInteger":-2}]'],
    ["'a\\'b'", "copy", `[{"valueString":"a'b"}]`],
    ["@2026-01-31", "copy", '[{"valueDate":"2026-01-31"}]'],
    ["(v+1)", "evaluate", '[{"valueString":"v + 1"}]'],
    ["evaluate(v, a.b)", "evaluate", '[{"valueId":"v"},{"valueString":"a.b"}]'],
    ["cc('s', true)", "cc", '[{"valueString":"s"},{"valueBoolean":true}]'],
    ["uuid()", "uuid", undefined],
  ])("reads the value %s", (value, transform, parameters) => {
    const [target] = parseMap(inGroup(`src.a as v -> tgt.a = ${value};`), "r5").map.group[0].rule[0].target;
    expect([target.transform, JSON.stringify(target.parameter)]).toEqual([transform, parameters]);
  });

  test("has the elements of its release", () => {
    const rule = "src.a as a -> tgt.a as b then h(a, b);";
    expect(rulesOf(rule, "r4")[0]).toMatchObject({
      target: [{ contextType: "variable" }],
      dependent: [{ variable: ["a", "b"] }],
    });
    expect(rulesOf(rule, "r5")[0].dependent).toEqual([{ name: "h", parameter: [{ valueId: "a" }, { valueId: "b" }] }]);
  });
});

describe("a map", () => {
  test("gets its id, status and description from its header", () => {
    const old = parseMap(`map "http://a" = "My map_1"\n// About\n${inGroup("")}`, "r4").map;
    expect(old).toMatchObject({
      id: "Mymap1",
      url: "http://a",
      status: "draft",
      description: "About",
      group: [{ typeMode: "none" }],
    });
    const { map, remarks } = parseMap(
      `/// name = 'A'\n/// version = '1'\n/// description = """a\n"b" c"""\n//// Rule\n${inGroup("")}`,
      "r5",
    );
    expect([map.description, map.version, remarks.map(({ line }) => line)]).toEqual(['a\n"b" c', undefined, [2]]);
  });

  test.each([
    ["r4", { equivalence: "wider" }, "provided"],
    ["r5", { relationship: "source-is-narrower-than-target" }, "use-source-code"],
  ])("contains its concept maps in %s", (release, relation, mode) => {
    const [{ element, unmapped }] = parseMap(sample, release).map.contained[0].group;
    expect([element.at(-1), unmapped]).toEqual([{ code: "c", target: [{ code: "d", ...relation }] }, { mode }]);
  });

  test("may be in STU3's syntax", () => {
    const text =
      "group for types g input src : A as source input tgt as target r: for src.a as a make tgt.a = a endgroup";
    expect(parseMap(text, "r5").map.group).toEqual(
      parseMap('group g(source src : A, target tgt) <<types>> { src.a as a -> tgt.a = a "r"; }', "r5").map.group,
    );
  });

  test.each([
    [inGroup("src.a -> tgt.a\nsrc.b;"), 3, 'Expected ";", but found "src"'],
    [inGroup("\nsrc -> tgt.a = 1;"), 3, "needs a name"],
    [inGroup("src.a where a = ;"), 2, "Expected a value"],
    [inGroup("src.a -> tgt.a = 'x;"), 2, "not closed"],
    [inGroup("src.a -> tgt.a = 'c:\\dir';"), 2, "no escape"],
    ['conceptmap "c" {\n s:a == t:b }', 2, '"s" is no prefix'],
    ["\nlet a = 1;", 2, "needs FHIR R5"],
    ["", 1, "the map ends"],
    [inGroup("src then {".repeat(5000)), 2, "more than 100 deep"],
    [inGroup(`src.a where ${"(".repeat(5000)}`), 2, "nested"],
  ])("has its fault at its line (%#)", (text, line, message) => {
    expect(parseMap(text, "r4").fault).toMatchObject({ line, message: expect.stringContaining(message) });
  });
});

describe.each(["r4", "r5"])("in %s", (release) => {
  const pieces = sample.match(/\/\/.*|\/\*[\s\S]*?\*\/|'[^']*'|"[^"]*"|\w+|->|\s+|./g);
  const edit = fc.tuple(
    fc.nat(pieces.length - 1),
    fc.nat(2),
    fc.oneof(fc.constantFrom("", ...pieces), fc.string({ maxLength: 3 })),
  );
  const mutated = fc
    .array(edit, { maxLength: 3 })
    .map((edits) => edits.reduce((all, [at, count, text]) => all.toSpliced(at, count, text), pieces).join(""));

  test("any text gives a fault inside it, or a map that printing and parsing leave as it is", () => {
    let parsed = 0;
    const law = fc.property(mutated, (text) => {
      const { map, fault } = parseMap(text, release);
      if (fault) return void expect(fault.line).toBeWithin(1, text.split("\n").length + 1);
      parsed++;
      const again = parseMap(printMap(map, release), release);
      expect(plain(again.map ?? again.fault)).toEqual(plain(map));
    });
    fc.assert(law, runs);
    expect(parsed).toBeGreaterThan(runs.numRuns / 5);
  });
});
