import { describe, expect, spyOn, test } from "bun:test";
import { scratch } from "../../../test-support/fcc.ts";
import { headerOf } from "../src/header.ts";
import * as translator from "../src/translator/translate.ts";
import { base, cqlGuide, elmOf, faults, helpers, library, modelInfo, supportFiles, withLibraries } from "./guide.ts";

const common = `library Common version '1.0.0'
using FHIR version '4.0.1'
codesystem Kinds: '${base}/CodeSystem/kinds'
valueset Fevers: '${base}/ValueSet/fevers'
code Visit: 'visit' from Kinds display 'Visit'
parameter Span Interval<DateTime>
context Patient
define Visits: [Encounter: Visit] E where Span is not null
define Unrelated: [Condition]`;

const main = `library Main
using FHIR version '4.0.1'
include FHIRHelpers version '4.0.1'
include Common version '1.0.0' called C
parameter Limit Quantity default 38 'Cel'
context Patient
define Feverish: [Condition: C.Fevers]
define Counted: Patient.active and exists C.Visits
define private Hidden: 1
define function twice(n Integer): 2 * n
define Pair: { a: 1 }`;

const described = (type, id, rest) => ({
  resourceType: type,
  id,
  url: `${base}/${type}/${id}`,
  status: "draft",
  ...rest,
});
const criteria = (expression) => ({ language: "text/cql-identifier", expression });
const measure = (expression, rest) =>
  described("Measure", "m", {
    library: [`${base}/Library/Main`],
    group: [{ population: [{ criteria: criteria(expression) }] }],
    ...rest,
  });

const files = {
  ...withLibraries({ Common: common, Main: main, FHIRHelpers: helpers }),
  "input/cql/fhir-modelinfo-4.0.1.xml": modelInfo,
  "input/cql/cql-options.json": { options: ["EnableAnnotations"], formats: ["XML", "JSON"] },
  "input/resources/kinds.json": described("CodeSystem", "kinds", {
    content: "complete",
    concept: [{ code: "visit", display: "Visit" }],
  }),
  "input/resources/fevers.json": described("ValueSet", "fevers"),
  "input/resources/m.json": measure("Counted"),
};
const brief = (parameters) => parameters.map(({ use, name, type, max }) => `${use} ${name} ${type} ${max}`);

describe("a guide with CQL", () => {
  test("gives a Library its ELM, dependencies, parameters and data requirements, and a page", async () => {
    const stale = [
      { type: "depends-on", resource: `${base}/Library/Gone` },
      { type: "citation", citation: "A book" },
    ];
    await using guide = await cqlGuide({
      ...files,
      "input/resources/Main.json": library("Main", { relatedArtifact: stale }),
    });
    expect(await faults(guide)).toEqual([
      expect.stringMatching(/^cql\/warning input\/cql\/FHIRHelpers.cql:\d .*hiding/),
      expect.stringMatching(/^cql\/unmapped-type input\/cql\/Main.cql:11 .*Tuple/),
    ]);
    const made = guide.ctx.resource("Library/Main");
    expect(made.content.map(({ contentType }) => contentType)).toEqual([
      "text/cql",
      "application/elm+xml",
      "application/elm+json",
    ]);
    expect(JSON.parse(elmOf(made)).library.identifier).toEqual({ id: "Main", system: base });
    expect(elmOf(made, "xml")).toContain('name="Feverish"');
    expect(elmOf(made)).not.toMatch(/"locator"|"resultTypeSpecifier"/);
    expect(made.relatedArtifact.map(({ display, resource, citation }) => citation ?? `${display} ${resource}`)).toEqual(
      ["A book", `Library FHIRHelpers ${base}/Library/FHIRHelpers|4.0.1`, `Library C ${base}/Library/Common|1.0.0`],
    );
    expect(brief(made.parameter)).toEqual([
      "in Limit Quantity 1",
      "out Patient Patient 1",
      "out Feverish Condition *",
      "out Counted boolean 1",
      "out Pair Any 1",
    ]);
    expect(made.dataRequirement.at(-1)).toEqual({
      type: "Condition",
      profile: ["http://hl7.org/fhir/StructureDefinition/Condition"],
      codeFilter: [{ path: "code", valueSet: `${base}/ValueSet/fevers` }],
    });
    const targets = (key) => guide.ctx.edgesFrom(key).map(({ to }) => to);
    expect(targets("Library/Main")).toContain("Library/Common");
    expect(targets("Library/Common")).toContain("ValueSet/fevers");

    await guide.build();
    const page = guide.output("site/Library-Main.html");
    expect(page).toContain('<b>include</b> <a href="Library-Common.html">Common</a>');
    expect(guide.output("site/Library-Common.html")).toContain('<a href="ValueSet-fevers.html">&#x27;http');
  });

  test("gives a Measure what its own expressions need, through includes, and nothing else", async () => {
    await using guide = await cqlGuide(files);
    const { contained, extension } = guide.ctx.resource("Measure/m");
    expect(extension).toEqual([
      { url: expect.stringContaining("crmi-effective"), valueCanonical: `#${contained[0].id}` },
    ]);
    const [{ parameter, dataRequirement, relatedArtifact, extension: parts }] = contained;
    expect(brief(parameter)).toEqual(["in Span Period 1", "out Counted boolean 1"]);
    const visit = { system: `${base}/CodeSystem/kinds`, code: "visit", display: "Visit" };
    expect(dataRequirement.map(({ type, codeFilter }) => [type, codeFilter])).toEqual([
      ["Patient", undefined],
      ["Encounter", [{ path: "type", code: [visit] }]],
    ]);
    expect(relatedArtifact.map(({ display }) => display)).toEqual([
      "FHIR model information",
      "Library FHIRHelpers",
      "Library C",
      "Code system Kinds",
    ]);
    expect(parts[0].valueCoding).toEqual(visit);
    expect(parts.at(-1).extension[2].valueString).toBe("define Counted: Patient.active and exists C.Visits");

    // What was published before is replaced, not repeated.
    await guide.edit({ "input/resources/m.json": measure("Countd", { contained, extension }) });
    expect(guide.ctx.resource("Measure/m")).toMatchObject({ contained: [{}], extension });
    expect(await faults(guide)).toContainEqual(
      expect.stringMatching(/^cql\/unknown-expression input\/resources\/m.json:\d+ .*"Counted"\?/),
    );
  });

  test("compiles only what an edit touches, and nothing in a second build, even with another config", async () => {
    const config = { guide: { copyright: "First" } };
    const translate = spyOn(translator, "translate");
    const compiled = () =>
      translate.mock.calls
        .splice(0)
        .map(([{ text }]) => headerOf(text).library.name)
        .sort();
    await using guide = await cqlGuide(files, { cache: true, config });
    await guide.check();
    expect(compiled()).toEqual(["Common", "FHIRHelpers", "Main"]);
    await guide.edit({ "input/cql/Main.cql": `${main}\ndefine More: 2` });
    await guide.check();
    expect(compiled()).toEqual(["Main"]);
    await guide.edit({ "input/cql/Common.cql": common.replace("define Visits", "define Other") });
    expect(await faults(guide)).toContainEqual(expect.stringMatching(/^cql\/error input\/cql\/Main.cql:8 .*Visits/));
    expect(compiled()).toEqual(["Common", "Main"]);
    // The engine's own results are kept under a key that covers the config.
    config.guide.copyright = "Changed";
    await guide.restart({ "input/cql/Common.cql": common });
    await guide.check();
    expect([guide.recomputed("cql:compile").length, compiled()]).toEqual([3, []]);
    translate.mockRestore();
  });
});

describe("a fault", () => {
  const sums = (body) => withLibraries({ Sums: `library Sums\n${body}` });
  test.each([
    ["an unknown name", sums("\ndefine A: Tow + 1"), /^cql\/error input\/cql\/Sums.cql:3 .*Tow/],
    ["bad syntax", sums("define A: 1\ndefine B: (1 +"), /^cql\/error input\/cql\/Sums.cql:3 /],
    ["a unit that is not UCUM", sums("define A: 1 'kilo'"), /^cql\/error input\/cql\/Sums.cql:2 .*kilo/],
    ["a missing include", sums("include Sum"), /^cql\/not-found input\/cql\/Sums.cql:2 .*"Sums"\?/],
    ["an unknown package", sums("include org.none.X"), /^cql\/not-found input\/cql\/Sums.cql:2 .*org.none/],
    ["a cycle", sums("include Sums"), /^cql\/error input\/cql\/Sums.cql:2 .*itself/],
    ["a missing model", sums("using FHIR version '4.0.1'"), /^cql\/not-compiled input\/cql\/Sums.cql:2 .*model FHIR/],
    [
      "a bad option",
      { ...sums(""), "input/cql/cql-options.json": '{\n"options": ["EnableLocator"]}' },
      /^cql\/bad-options \S+:2 .*"EnableLocators"/,
    ],
    ["a file without a Library", { "input/cql/Lone.cql": "library Lone" }, /^cql\/unused-file input\/cql\/Lone.cql:1/],
    [
      "an unknown code",
      sums("codesystem G: 'http://hl7.org/fhir/administrative-gender'\ncode R: 'robot' from G"),
      /^cql\/bad-code input\/cql\/Sums.cql:3 .*robot/,
    ],
    [
      "an error in an include",
      {
        ...sums("include Fine\ninclude Broken"),
        ...withLibraries({ Fine: "library Fine", Broken: "library Broken\ndefine A: B" }),
      },
      /^cql\/error input\/cql\/Sums.cql:3 .*Broken has an error at its line 2/,
    ],
  ])("is at its line: %s", async (_what, given, expected) => {
    await using guide = await cqlGuide(given);
    expect(await faults(guide)).toContainEqual(expect.stringMatching(expected));
  });
});

test("the model and FHIRHelpers come from hl7.fhir.uv.cql, which does not become a dependency", async () => {
  using guide = scratch({
    "sushi-config.yaml": `id: org.example.test\ncanonical: ${base}\nname: Test\nstatus: draft\nversion: 1.0.0\nfhirVersion: 4.0.1\ncopyrightYear: 2026\nreleaseLabel: ci\nparameters:\n  path-binary: input/cql\n`,
    "input/cql/A.cql":
      "library A\nusing FHIR version '4.0.1'\ninclude FHIRHelpers version '4.0.1'\ncontext Patient\ndefine On: not Patient.active",
    "input/resources/A.json": JSON.stringify(library("A")),
    ...Object.fromEntries(
      Object.entries(
        supportFiles("node_modules/hl7.fhir.uv.cql", "hl7.fhir.uv.cql", "2.0.0", "http://hl7.org/fhir/uv/cql"),
      ).map(([file, content]) => [file, JSON.stringify(content)]),
    ),
  });
  // The translator logs, and this first run is the one that loads it.
  const checked = await guide.fcc("check", "--format", "json");
  expect([checked.code, JSON.parse(checked.stdout)]).toEqual([0, expect.any(Object)]);
  const { code, stdout, stderr } = await guide.fcc("build");
  expect([code, stdout, stderr]).toEqual([0, "", expect.not.stringContaining("cql/")]);
  const made = JSON.parse(guide.read("dist/r4/site/Library-A.json"));
  expect(elmOf(made, "xml")).toContain('path="http://hl7.org/fhir/FHIRHelpers"');
  expect(made.relatedArtifact).toBeUndefined();
  expect(guide.read("dist/r4/site/ImplementationGuide-org.example.test.json")).not.toContain("uv.cql");
});

test("a dependency's library is included by its package's name, in R5 too", async () => {
  const text = "library A\nusing FHIR version '4.0.1'\ninclude org.example.base.FHIRHelpers\ndefine Nothing: null";
  await using guide = await cqlGuide(
    {
      ...supportFiles("base/package", "org.example.base", "1.0.0", "http://example.org/base"),
      ...withLibraries({ A: text }),
    },
    { fhir: "5.0.0", config: { deps: { "org.example.base": "file:base" } } },
  );
  expect(await faults(guide)).toEqual([]);
  const { relatedArtifact, parameter } = guide.ctx.resource("Library/A");
  expect([relatedArtifact[0].resource, brief(parameter)]).toEqual([
    "http://example.org/base/Library/FHIRHelpers",
    ["out Nothing Base 1"],
  ]);
});

test("a guide's own model may build on another, and is a dependency of what uses it", async () => {
  const own = modelInfo
    .replace(/name="FHIR" version.*/s, 'name="Own" version="1" url="http://example.org/own">')
    .concat('<requiredModelInfo name="System"/><requiredModelInfo name="FHIR" version="4.0.1"/>')
    .concat('<typeInfo xsi:type="ClassInfo" namespace="Own" name="Ill" baseType="FHIR.Condition" retrievable="true"')
    .concat(' target="Condition" identifier="http://example.org/own/ill"/></modelInfo>');
  await using guide = await cqlGuide({
    ...withLibraries({ A: "library A\nusing Own version '1'\ndefine Ills: [Ill]" }),
    "input/cql/fhir-modelinfo.xml": modelInfo,
    "input/cql/own-modelinfo.xml": own,
    "input/resources/model.json": library("Own-ModelInfo", {
      version: "1",
      content: [{ id: "ig-loader-own-modelinfo.xml" }],
    }),
  });
  expect(await faults(guide)).toEqual([expect.stringContaining("cql/unmapped-type")]);
  expect(guide.ctx.resource("Library/A")).toMatchObject({
    relatedArtifact: [{ display: "Model Own", resource: `${base}/Library/Own-ModelInfo|1` }],
    dataRequirement: [{ type: "Condition", profile: ["http://example.org/own/ill"] }],
  });
});

test("declarations are found past comments and strings, and not among the statements", () => {
  const text = `/* using X */ library "My Lib" version '1' // include Y\nvalueset V: 'include Z'\ninclude a.b.\`C\` version '2' called D\ndefine include: 1`;
  expect(headerOf(text)).toEqual({
    library: { name: "My Lib", version: "1", line: 1 },
    usings: [],
    includes: [{ name: "C", namespace: "a.b", version: "2", line: 3 }],
  });
});
