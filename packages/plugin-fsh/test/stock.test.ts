import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { withoutBroken } from "../src/sushi/parsing/broken-statements.ts";
import { compile, samples } from "./compile.ts";
import { generatedFile } from "./generated.ts";
import { entitiesOf, mutatedFile } from "./mutations.ts";
import { stockSushi } from "./stock.ts";

const runs = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 3) };
const { "later-releases": later, ...forR4 } = samples;

/** fcc may add to a message, or place one that SUSHI leaves without a place, so only the rest is compared. */
const placesOf = (messages) => [...new Set(messages.map((message) => message.split(" ", 2).join(" ")))].sort();

/** fcc leaves out only the statement with a syntax error, where SUSHI may lose more. So SUSHI gets the rest. */
const soundPart = (text) =>
  entitiesOf(text)
    .map((entity) => `${withoutBroken(entity).text}\n`)
    .join("\n");

async function expectAgreement(text, settings = {}) {
  const ours = await compile({ "input/a.fsh": text }, settings);
  const stock = await stockSushi({ "input/a.fsh": soundPart(text) }, settings);
  // When SUSHI's own code throws in one instance, it also loses those that embed it. fcc loses only their rule.
  if (stock.messages.some((message) => message.includes("is not an object"))) {
    const made = Object.keys(stock.resources);
    expect(Object.keys(ours.resources)).toEqual(expect.arrayContaining(made));
    return made.length;
  }
  expect(ours.resources).toEqual(stock.resources);
  const placed = placesOf(stock.messages).filter((place) => !place.endsWith("?"));
  const all = [...ours.messages, "SUSHI:", ...stock.messages].join("\n");
  expect(placesOf(ours.messages), all).toEqual(expect.arrayContaining(placed));
  if (stock.messages.length === 0 && soundPart(text).trim() === text.trim()) expect(ours.messages).toEqual([]);
  return Object.keys(stock.resources).length;
}

test.each(Object.keys(forR4))("%s.fsh gives stock SUSHI's bytes, and its messages at their lines", async (name) => {
  expect(await expectAgreement(forR4[name])).toBeGreaterThan(0);
});

test.each(["4.3.0", "5.0.0"])("so does FSH for FHIR %s", async (fhir) => {
  expect(await expectAgreement(later, { fhir })).toBeGreaterThan(0);
});

test("a choice can be walked into, and then one of its types", async () => {
  await expectAgreement("Profile: P\nParent: Observation\n* effective[x].extension 0..0\n* effectivePeriod.start 1..1");
});

test.each(["url[0]", "url[=]", "version[0]"])(
  "others see a rule for %s once its instance is exported",
  async (path) => {
    const questionnaire = (name, rule) =>
      `Instance: ${name}\nInstanceOf: Questionnaire\n* status = #draft\n* ${rule}\n`;
    const user = (name) => questionnaire(name, "derivedFrom = Canonical(b)");
    await expectAgreement([user("a"), questionnaire("b", `${path} = "http://example.org/b"`), user("c")].join("\n"));
  },
);

test.each([
  { instanceOptions: { setMetaProfile: "never", setId: "standalone-only" } },
  { instanceOptions: { setMetaProfile: "inline-only", manualSliceOrdering: true } },
  { applyExtensionMetadataToRoot: false, FSHOnly: true },
])("the options %j have SUSHI's effect", async (fsh) => {
  for (const name of ["inline", "slices", "extensions"]) await expectAgreement(forR4[name], { fsh });
});

test.each(Object.keys(forR4))("%s.fsh agrees with its rules changed and its entities shuffled", async (name) => {
  const law = fc.property(mutatedFile(forR4[name]), async (text) => void (await expectAgreement(text)));
  await fc.assert(law, { ...runs, endOnFailure: true });
});

test("profiles and instances drawn from FHIR's definitions give the same resources", async () => {
  const law = fc.property(generatedFile, async (text) => {
    const files = { "input/a.fsh": text };
    const { resources } = await stockSushi(files);
    expect(Object.keys(resources).length).toBeGreaterThan(3);
    expect((await compile(files)).resources).toEqual(resources);
  });
  await fc.assert(law, { ...runs, numRuns: runs.numRuns * 8, endOnFailure: true });
});
