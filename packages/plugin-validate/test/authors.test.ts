import { describe, expect, test } from "bun:test";
import { filesIn } from "../../../test-support/doc-files.ts";
import { configWith, scratch } from "../../../test-support/fcc.ts";
import {
  claiming,
  concept,
  core,
  cs,
  definition,
  faultsIn,
  fileOf,
  guideOf,
  observation,
  patient,
  profile,
  sd,
} from "./guide.ts";

const named = profile("named", "Patient", { name: { min: 1 } });
const places = (diagnostics) =>
  diagnostics.filter(({ severity }) => severity !== "info").map(({ code, file, line }) => `${file}:${line} ${code}`);
const reported = ({ stdout }) => places(JSON.parse(stdout).diagnostics);
const xml = (body) => `<Patient xmlns="http://hl7.org/fhir">\n${body}\n</Patient>`;

describe("in a guide", () => {
  test("a fault is at its line in every language, and a negative example must fail", async () => {
    const negative = (id, code, gender) =>
      `import { negative } from "fcc";\nexport default negative("Patient", "${code}", { id: "${id}", gender: "${gender}" });`;
    using guide = scratch({
      "fcc.config.ts": configWith(),
      "input/a.fsh": "Instance: a\nInstanceOf: Patient\n* active = true\n* gender = #robot\n* birthDate = 2000-01-01",
      "input/b.ts":
        'import { example } from "fcc";\nexport default example("Patient", {\n  id: "b",\n  contact: [\n    { gender: "male" },\n  ],\n});',
      "input/c.json": patient({ id: "c", name: [{ use: "robot" }] }),
      "input/d.yaml": "resourceType: Patient\nid: d\ngender: robot\n",
      "input/e.xml": xml('<id value="e"/>\n<active value="true"/>\n<gender value="robot"/>'),
      "input/fails.ts": negative("fails", "validate/binding", "robot"),
      "input/passes.ts": negative("passes", "validate/binding", "male"),
    });
    const { code, stdout } = await guide.fcc("build", "--format", "json");
    expect(reported({ stdout })).toEqual([
      "input/a.fsh:4 validate/binding",
      "input/b.ts:5 validate/invariant",
      "input/c.json:6 validate/binding",
      "input/d.yaml:3 validate/binding",
      "input/e.xml:4 validate/binding",
      "input/passes.ts:2 core/negative-passed",
    ]);
    expect(code).toBe(1);
    const archive = new Bun.Archive(await Bun.file(`${guide.root}/dist/r4/package.tgz`).bytes());
    const examples = [...(await archive.files()).keys()].flatMap((file) => /Patient-(\w+)\.json/.exec(file)?.[1] ?? []);
    expect(examples.sort()).toEqual(["a", "b", "c", "d", "e"]);
    expect((await guide.fcc("check", "--format", "github")).stdout).toMatch(
      /^::error file=input\/a\.fsh,line=4,.*robot/m,
    );
  });

  test("the validation page's guide builds cleanly", async () => {
    using guide = scratch(filesIn("docs/validation.md"));
    expect(await guide.fcc("check")).toMatchObject({
      code: 0,
      stderr: expect.stringContaining(" 0 errors, 0 warnings"),
    });
  });

  test.each([
    ["a global profile", { guide: { global: [{ type: "Patient", profile: sd("named") }] } }, ["cardinality"]],
    ["the profile that it is an example of", { resources: { "Patient/a": { example: sd("named") } } }, ["cardinality"]],
    ["no other profile", {}, []],
  ])("a resource is held to %s", async (_, config, faults) => {
    await using guide = await guideOf([named, patient({ id: "a" })], { config });
    expect(faultsIn(await guide.check())).toEqual(faults);
  });

  test("no-validate exempts a resource", async () => {
    const resources = ["a", "b"].map((id) => patient({ id, gender: "robot" }));
    await using guide = await guideOf(resources, { config: { parameters: { "no-validate": "Patient/a" } } });
    expect((await guide.check()).map(({ resource }) => resource)).toEqual(["Patient/b"]);
  });

  test("what the guide should define itself is missed, until it does", async () => {
    await using guide = await guideOf([
      observation({ id: "o", code: concept(cs("typo"), "a"), subject: { reference: "Patient/a" } }),
    ]);
    const missed = "?unresolved-reference code.coding[0].system";
    expect(faultsIn(await guide.check())).toEqual([missed, "?unresolved-reference subject"]);
    await guide.edit({ [fileOf(patient({ id: "a" }))]: patient({ id: "a" }) });
    expect(faultsIn(await guide.check())).toEqual([missed]);
  });

  test("a URL that the canonical and the id do not give is a warning", async () => {
    await using guide = await guideOf([{ ...named, url: "http://example.com/named" }]);
    expect(faultsIn(await guide.check())).toEqual(["?url-mismatch url"]);
  });

  test("an edit validates again only what read the edited resource", async () => {
    await using guide = await guideOf([named, claiming("named", patient({ id: "a" })), patient({ id: "b" })]);
    expect(faultsIn(await guide.check())).toEqual(["cardinality"]);
    await guide.edit({ [fileOf(named)]: profile("named", "Patient", { name: { max: "1" } }) });
    expect(faultsIn(await guide.check())).toEqual([]);
    expect(guide.recomputed("guide:validate")).toEqual(["Patient/a", "StructureDefinition/named"]);
  });

  test("a suppression silences one invariant of one resource, and an unused one is reported", async () => {
    const suppress = ["pat-1", "per-1"].map((code) => ({ code, resource: "Patient/a", reason: "As received" }));
    const resources = ["a", "b"].map((id) => patient({ id, contact: [{ gender: "male" }] }));
    await using guide = await guideOf(resources, { config: { suppress } });
    expect((await guide.build()).map(({ code, resource }) => [code, resource])).toEqual([
      ["validate/invariant", "Patient/b"],
      ["core/unused-suppression", undefined],
    ]);
  });

  test("ignoreWarnings.txt silences warnings by key and wildcard, but no error", async () => {
    const resources = [
      { ...named, name: "not a name" },
      observation({ id: "o", status: "robot", code: { coding: [{ code: "a" }] } }),
    ];
    await using guide = await guideOf(resources);
    expect(faultsIn(await guide.check())).toEqual(["?bad-coding code.coding[0]", "?sdf-0", "binding status"]);
    const entries = [
      "== Suppressed Messages ==",
      "Constraint failed: sdf-0: 'Name should be usable'",
      "%has no system%",
      "%robot%",
      "Wording of another tool",
    ];
    await guide.edit({ "input/ignoreWarnings.txt": entries.join("\n") });
    expect(faultsIn(await guide.check())).toEqual(["binding status"]);
  });

  test("what follows from a missing dependency is summarised", async () => {
    const foreign = (id) => patient({ id, extension: [{ url: `http://example.com/${id}`, valueString: "a" }] });
    // Core's copy of this extension does not allow it here, but its maintained definition might.
    const capability = observation({
      id: "o",
      extension: [{ url: core("patient-importance"), valueCodeableConcept: { text: "a" } }],
    });
    await using guide = await guideOf([foreign("a"), foreign("b"), capability], {
      config: { deps: { "hl7.fhir.uv.extensions.r4": "0.0.1" } },
    });
    const codes = (await guide.check()).map(({ code }) => code);
    expect(codes.sort()).toEqual(["core/follows-from-missing-package", "core/package-missing", "validate/not-checked"]);
  });
});

describe("fcc validate", () => {
  test("is strict about JSON and XML, and gives each fault its line", async () => {
    using folder = scratch({
      "comment.json": '{\n// no\n"resourceType": "Patient" }',
      "comma.json": '{ "resourceType": "Patient",\n"active": true, }',
      "twice.json": '{ "resourceType": "Patient", "active": true,\n"active": false }',
      "order.xml": xml('<gender value="male"/>\n<active value="true"/>'),
      "namespace.xml": "<Patient/>",
      "code.xml": xml('<gender value="robot"/>'),
      "good.xml": xml('<gender value="male"/>'),
    });
    const files = ["comment.json", "comma.json", "twice.json", "order.xml", "namespace.xml", "code.xml", "good.xml"];
    const result = await folder.fcc("validate", ...files, "--format", "json");
    expect(reported(result).map((place) => place.split(" ")[0])).toEqual([
      "comment.json:2",
      "comma.json:2",
      "twice.json:2",
      "order.xml:3",
      "namespace.xml:1",
      "code.xml:2",
    ]);
    expect(result.code).toBe(1);
  });

  test("takes a profile as a file, by URL, or from a loaded guide's global profiles", async () => {
    const global = [{ type: "Patient", profile: sd("named") }];
    using folder = scratch({
      "a.json": patient(),
      "named.json": named,
      "guide.json": definition("ImplementationGuide", "g", {
        packageId: "org.example.g",
        fhirVersion: ["4.0.1"],
        global,
      }),
    });
    for (const flags of [
      ["--profile", "named.json"],
      ["--load", "named.json", "--profile", sd("named")],
      ["--load", "named.json", "--load", "guide.json"],
    ]) {
      const { code, stdout } = await folder.fcc("validate", "a.json", ...flags, "--format", "outcome");
      expect([code, JSON.parse(stdout).issue]).toMatchObject([
        1,
        [
          {
            severity: "error",
            expression: ["Patient"],
            details: { text: expect.stringContaining('"name" is required') },
          },
        ],
      ]);
    }
    expect((await folder.fcc("validate", "a.json", "--load", "named.json")).code).toBe(0);
    expect((await folder.fcc("validate", "a.json", "--profile", sd("named"))).code).toBe(2);
  });

  test("follows --fhir", async () => {
    using folder = scratch({ "a.json": { resourceType: "Citation", status: "draft" } });
    const exit = async (fhir) => (await folder.fcc("validate", "a.json", "--fhir", fhir)).code;
    expect([await exit("4.0.1"), await exit("4.3.0"), await exit("5.0.0")]).toEqual([1, 0, 0]);
  });
});
