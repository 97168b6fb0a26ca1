import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { isValid } from "../src/sources.ts";
import { splitIntoBlocks } from "../src/syntax/blocks.ts";
import { fshGuide, samples } from "./compile.ts";

const places = (diagnostics) => diagnostics.map(({ code, line }) => `${line} ${code}`);
const headings = (text) => splitIntoBlocks(text, isValid).blocks.map(({ kind, name }) => `${kind} ${name}`);

const around = (typed) => `Profile: A
Parent: Patient
${typed}
* name ^short = "A name"
* extension contains data-absent-reason named absent 0..1

Profile: B
Parent: A
Description: """
  More
"""
* generalPractitioner only Reference(Practitioner)

Instance: b
InstanceOf: B
* extension[absent].valueCode = #unknown
* name.text = "O'Hara, B"
`;

test.each([
  'Title: "Half',
  "Title:",
  "Descr",
  "*",
  'Description: """Half',
  'Description: """\n  Half',
  '* gender ^short = "Half a \\',
  '* gender ^short = "Half a "word',
  "* gender ^example.valueQuantity = 1 'mg",
  "* gender =",
  "* gender ^",
  "* ",
  "* link.other only Reference(",
  "* insert Rules(a",
  "* insert ",
])("%j is one fault, and hides neither later rules nor later entities", async (typed) => {
  await using guide = await fshGuide({ "input/a.fsh": around(typed) });
  const found = await guide.check();
  expect(new Set(found.map(({ line }) => line))).toEqual(new Set([3]));
  expect(guide.ctx.resource("Patient/b").extension[0].valueCode).toBe("unknown");
});

test("a string that is closed may quote a heading", async () => {
  const text = 'ValueSet: A\nDescription: "Write\nProfile: B\n* name 1..1\nfor that"\n* http://example.org#a';
  await using guide = await fshGuide({ "input/a.fsh": text });
  expect([await guide.check(), guide.ctx.entries().map(({ key }) => key)]).toEqual([[], ["ValueSet/A"]]);
});

test("cutting any line short leaves the file's other entities", () => {
  const law = fc.property(fc.constantFrom(...Object.values(samples)), fc.noBias(fc.nat(1e6)), (text, choice) => {
    const at = choice % text.length;
    const [start, end] = [text.lastIndexOf("\n", at) + 1, text.indexOf("\n", at)];
    fc.pre(start <= at && !/\/\*|\*\//.test(text.slice(start, end)));
    const isHeading = headings(text.slice(start, end))[0]?.startsWith("Stray") === false;
    const kept = headings(text.slice(0, at) + text.slice(end));
    const lost = headings(text).filter((heading) => !kept.includes(heading));
    expect(lost.length, text.slice(start, at)).toBeLessThanOrEqual(isHeading ? 1 : 0);
  });
  fc.assert(law, { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: 300 * Number(process.env.FUZZ_RUNS ?? 1) });
});

test.each([
  'Instance: a\nInstanceOf: Patient\n* name[20240101].text = "A"\n* active = true',
  'Profile: A\nParent: Patient\n* name ^alias[20240101] = "A"',
  'CodeSystem: A\nId: a\n* ^contact[20240101].name = "A"',
])("an index that is far too large is refused: %j", async (text) => {
  await using guide = await fshGuide({ "input/a.fsh": text });
  expect(places(await guide.check())).toEqual(["3 fsh/limit"]);
  expect(guide.ctx.entries().filter(({ key }) => guide.ctx.resource(key))).toHaveLength(1);
});
