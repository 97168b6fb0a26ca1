import { expect, test } from "bun:test";
import { codeSystem, concepts, cs, guideOf, valueSet, vs } from "./guide.ts";

const system = cs("colours");
const red = { code: "red", display: "Red", designation: [{ value: "Crimson" }, { language: "de", value: "Rot" }] };
const colours = codeSystem("colours", [red, { code: "blue", display: "Blue" }]);

test.each([
  [true, "invalid"],
  [false, "valid"],
  [undefined, "valid"],
])("with caseSensitive %p a code in another case is %s", async (caseSensitive, verdict) => {
  await using guide = await guideOf([{ ...colours, caseSensitive }]);
  expect(guide.verdict(undefined, system, "RED")).toBe(verdict);
  expect(guide.verdict(valueSet("listed", [{ system, concept: concepts("red") }]), system, "RED")).toBe(verdict);
});

test.each([
  ["Red", undefined, false],
  ["rED", undefined, false],
  ["Red ", undefined, true],
  ["Crimson", undefined, false],
  ["Rot", "de", false],
  ["Rot", "fr;q=0.5, de-CH", false],
  ["Rot", "en", true],
  ["Red", "de", true],
  ["Red", "fr", false],
  ["Rouge", "fr", true],
  ["Blau", "de", true],
  ["Blue", undefined, true],
])("the display %p in the language %p is wrong: %p", async (display, language, wrong) => {
  await using guide = await guideOf([{ ...colours, language: "en" }]);
  const answer = guide.ctx.validateCode({ system, code: "red", display, language });
  expect([answer.verdict, answer.wrongDisplay ?? false]).toEqual(["valid", wrong]);
});

test("a supplement adds names and properties, and is no code system", async () => {
  const rouge = { code: "red", display: "Rouge", property: [{ code: "warm", valueBoolean: true }] };
  const french = codeSystem("french", [rouge], { content: "supplement", supplements: system, language: "fr" });
  await using guide = await guideOf([colours, french]);
  expect(guide.ctx.validateCode({ system, code: "red", language: "fr-CA" }).display).toBe("Rouge");
  const warm = valueSet("warm", [{ system, filter: [{ property: "warm", op: "=", value: "true" }] }]);
  expect(guide.codes(warm)).toEqual(["red"]);
  expect(guide.verdict(undefined, cs("french"), "red")).toBe("invalid");
});

test("a mistyped code gets a suggestion, from the value set if there is one", async () => {
  const numbers = { system: "http://loinc.org", concept: concepts("1234-5") };
  await using guide = await guideOf([colours, valueSet("some", [{ system, concept: concepts("blue") }, numbers])]);
  const reason = (valueSet, system, code) => guide.ctx.validateCode({ valueSet, system, code }).reason ?? "";
  expect(reason(undefined, system, "bleu")).toEndWith('no code "bleu". Did you mean "blue"?');
  expect(reason(vs("some"), undefined, "bleu")).toEndWith('Did you mean "blue"?');
  expect(reason(vs("some"), system, "redd")).not.toContain("Did you mean");
  expect(reason(vs("some"), numbers.system, "1234-6")).not.toContain("Did you mean");
});

test("a value set's URL is not a system", async () => {
  await using guide = await guideOf([colours, valueSet("colours", [{ system }])]);
  expect(guide.ctx.validateCode({ system: vs("colours"), code: "red" }).reason).toContain("is a value set");
});

test("CodeSystem.valueSet names the value set of all its codes", async () => {
  await using guide = await guideOf([{ ...colours, valueSet: vs("implied") }]);
  expect(guide.codes(vs("implied"))).toEqual(["red", "blue"]);
});

test.each([
  [
    "http://unitsofmeasure.org",
    ["mg/dL", "10*3/uL", "{beats}/min", "mm[Hg]", "[iU]/L"],
    ["mmHg", "mg /dL", "toString"],
  ],
  ["urn:ietf:bcp:47", ["en", "de-CH-1996", "zh-Hant-TW", "es-419", "x-own", "EN-us"], ["en_US", "english", "en-Abcd"]],
  ["urn:ietf:bcp:13", ["text/plain; charset=utf-8", "application/fhir+json", "json"], ["plain text", "text/"]],
  ["urn:iso:std:iso:3166", ["AU", "AUS", "036"], ["au", "Australia"]],
  ["urn:iso:std:iso:3166:-2", ["US-CA"], ["California"]],
  ["urn:iso:std:iso:4217", ["EUR"], ["euro"]],
  ["http://unstats.un.org/unsd/methods/m49/m49.htm", ["001", "036"], ["world"]],
])("%s is checked without a package", async (system, good, bad) => {
  await using guide = await guideOf([]);
  expect(good.filter((code) => guide.verdict(undefined, system, code) !== "valid")).toEqual([]);
  expect(bad.filter((code) => guide.verdict(undefined, system, code) !== "invalid")).toEqual([]);
});

test("a withdrawn currency or country is not called invalid", async () => {
  await using guide = await guideOf([]);
  expect(guide.verdict(undefined, "urn:iso:std:iso:4217", "DEM")).toBe("unknown");
  expect(guide.verdict(undefined, "urn:iso:std:iso:3166", "YU")).toBe("unknown");
});

test("UCUM's canonical filter selects the units of one dimension", async () => {
  await using guide = await guideOf([]);
  const system = "http://unitsofmeasure.org";
  const lengths = valueSet("lengths", [{ system, filter: [{ property: "canonical", op: "=", value: "m" }] }]);
  expect(["[in_i]", "kg"].map((code) => guide.verdict(lengths, system, code))).toEqual(["valid", "invalid"]);
});
