import { expect, test } from "bun:test";
import { parameterTable } from "@fcc/existing";
import { authored, definition, existingGuide, listed, packageOf, patient, profile, sushi, verdicts } from "./guide.ts";

const keys = (guide) => guide.ctx.entries().flatMap(({ key }) => (key.startsWith("ImplementationGuide/") ? [] : key));
const messages = async (guide, code) =>
  (await guide.check()).filter((it) => it.code === code).map(({ file, message }) => `${file} ${message}`);

test.each([
  "input/resources/Patient/amy.json",
  "input/resources/patient/amy.json",
  "input/patient-amy.json",
  "input/amy.Patient.json",
  "input/Resources/whatever.JSON",
])("a listed resource is found at %s", async (file) => {
  await using guide = await existingGuide({ ...authored({ resource: listed("Patient/amy") }), [file]: patient("amy") });
  expect([keys(guide), await verdicts(guide)]).toEqual([["Patient/amy"], []]);
});

test("a listed resource that is nowhere is one error", async () => {
  await using guide = await existingGuide(authored({ resource: listed("Patient/amy") }));
  expect(await verdicts(guide)).toEqual(["error ig-resource/unknown-resource"]);
});

test("a scanned resource wins over a stale copy that only its name leads to", async () => {
  await using guide = await existingGuide({
    ...authored({ resource: listed("Patient/amy") }),
    "input/examples/first.json": patient("amy", { active: true }),
    "input/resources/patient/amy.json": patient("amy"),
  });
  expect([guide.ctx.source("Patient/amy").active, await verdicts(guide)]).toEqual([true, ["warning core/overridden"]]);
});

test("a listed Binary is a file of any kind", async () => {
  const as = (valueCode) => [
    { url: "http://hl7.org/fhir/tools/StructureDefinition/implementationguide-resource-format", valueCode },
  ];
  const [note, logo] = listed("Binary/Note", "Binary/logo");
  await using guide = await existingGuide({
    ...authored({
      resource: [
        { ...note, extension: as("application/json") },
        { ...logo, extension: as("image/png") },
      ],
    }),
    "input/resources/binary-Note.json": "{}",
    "input/examples/logo.png": Buffer.from([0x89, 0, 0xff]),
  });
  expect(await verdicts(guide)).toEqual([]);
  expect(["Binary/Note", "Binary/logo"].map((key) => guide.ctx.source(key).data)).toEqual(["e30=", "iQD/"]);
});

test("what the Publisher leaves out is left out, and the author is told why", async () => {
  await using guide = await existingGuide({
    ...sushi("parameters: { path-resource: input/more/* }"),
    "input/examples/parked/a.json": patient("a"),
    "input/examples/parked/b.json": patient("b"),
    "input/examples/c.json.txt": JSON.stringify(patient("c")),
    "input/examples/d.ttl": "[ a fhir:Patient; fhir:nodeRole fhir:treeRoot ] .",
    "input/resources/x-spreadsheet.xml": '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>',
    "input/examples/site.js.map": '{"version":3}',
    "input/cql/Logic.cql": "library Logic",
    "input/images/shown.json": patient("shown"),
    "input/more/deep/e.json": patient("e"),
    "input/more/invariant-tests/f.json": patient("f"),
    "input/old/a.map": 'map "http://clinic.test/a" = "A"',
  });
  expect(keys(guide)).toEqual(["Patient/e"]);
  expect(await messages(guide, "publisher/not-loaded")).toEqual([
    expect.stringMatching(/^input\/cql\/Logic.cql .*"path-binary"/),
    expect.stringMatching(/^input\/examples\/c.json.txt .*neither .json nor .xml/),
    expect.stringMatching(/^input\/examples\/d.ttl .*Turtle/),
    expect.stringMatching(
      /^input\/examples\/parked\/a.json This file and 1 more .*path-resource: input\/examples\/parked/,
    ),
    expect.stringMatching(/^input\/old\/a.map /),
    expect.stringMatching(/x-spreadsheet.xml .*no spreadsheets/),
  ]);
});

test("without autoload-resources only the listed are loaded", async () => {
  await using guide = await existingGuide({
    ...authored({ resource: listed("Patient/a"), parameter: [{ code: "autoload-resources", value: "false" }] }),
    "input/examples/a.json": patient("a"),
    "input/examples/b.json": patient("b"),
  });
  expect(keys(guide)).toEqual(["Patient/a"]);
  expect(await messages(guide, "publisher/not-loaded")).toEqual([expect.stringMatching(/b.json .*does not list it/)]);
});

test("a package.json needs no canonical, and its folders may have any name", async () => {
  await using guide = await existingGuide({
    "package.json": { name: "test.loose", fhirVersions: ["4.0.1"] },
    "Profiles/people/pet.json": profile("pet", "Patient", [{ path: "Patient.name", min: 1 }], {
      url: "http://loose.test/pet",
    }),
    "other/package.json": { name: "test.other" },
    "other/amy.json": patient("amy"),
  });
  expect([keys(guide), await verdicts(guide)]).toEqual([["StructureDefinition/pet"], ["warning publisher/not-loaded"]]);
  expect((await packageOf(guide))["package.json"]).not.toHaveProperty("canonical");
});

test("a parameter is acted on, or said to have no effect", async () => {
  await using guide = await existingGuide(sushi("parameters: { path-qa: qa, home-made: 1, apply-version: true }"));
  expect(await messages(guide, "publisher/parameter-ignored")).toEqual([
    expect.stringContaining('"home-made" has no effect. Neither'),
    expect.stringContaining(`"path-qa" has no effect. ${parameterTable["path-qa"].about}`),
  ]);
});

test("an R4 guide may profile ActorDefinition, and hold one in XML", async () => {
  await using guide = await existingGuide({
    ...sushi(),
    "input/resources/role.json": profile("role", "ActorDefinition", [{ path: "ActorDefinition.title", min: 1 }]),
    "input/resources/clerk.xml":
      '<ActorDefinition xmlns="http://hl7.org/fhir"><id value="clerk"/><status value="draft"/><type value="person"/></ActorDefinition>',
  });
  expect(await verdicts(guide)).toEqual([]);
  expect(guide.ctx.elements(guide.ctx.entry("StructureDefinition/role").url).child("title").min).toBe(1);
  expect(guide.ctx.source("ActorDefinition/clerk").type).toBe("person");
});

test("resources that stamping or a file system would merge are reported", async () => {
  const colours = definition("ValueSet", "colours");
  await using guide = await existingGuide({
    ...sushi(),
    "input/resources/a.json": { ...colours, version: "1" },
    "input/resources/b.json": { ...colours, id: "hues", version: "2" },
    "input/examples/a.json": patient("amy"),
    "input/examples/b.json": patient("Amy"),
  });
  expect(await verdicts(guide)).toContainValues(["warning ig-resource/id-case", "error core/duplicate"]);
});

test("a missing package is one error and one summary", async () => {
  const fsh = `Profile: Tagged
Parent: Patient
* extension contains http://absent.test/StructureDefinition/tag named tag 0..1
* extension[tag] MS
Profile: Heir
Parent: AbsentPatient
Instance: amy
InstanceOf: Tagged
* extension[tag].valueString = "x"
Instance: bo
InstanceOf: Heir
Profile: AboutHeir
Parent: Observation
* subject only Reference(Heir)
Logical: Holder
* heir 0..1 http://absent.test/StructureDefinition/Part "A part"`;
  await using guide = await existingGuide({
    ...sushi("dependencies: { test.absent: 1.0.0 }\nresources: { Patient/bo: { name: Bo } }"),
    "input/fsh/a.fsh": fsh,
  });
  expect(await verdicts(guide)).toEqual(["error core/package-missing", "warning core/follows-from-missing-package"]);
});

test("where SUSHI trips over an undefined type, the message is not JavaScript's", async () => {
  const fsh = 'Logical: Holder\n* part 0..1 http://absent.test/StructureDefinition/Part "A part"';
  await using guide = await existingGuide({ ...sushi(), "input/fsh/a.fsh": fsh });
  const errors = (await guide.check()).filter(({ severity }) => severity === "error");
  expect(errors).toMatchObject([{ line: 2, message: expect.stringContaining("is defined") }]);
});

test("a dependency that brings R5's extensions does not replace R4's", async () => {
  const dependencies = { "hl7.fhir.uv.extensions.r5": "5.3.0-ballot-tc1" };
  await using guide = await existingGuide({
    ...sushi("dependencies: { test.other: file:other }"),
    "other/package/package.json": {
      name: "test.other",
      version: "1.0.0",
      fhirVersions: ["4.0.1"],
      canonical: "http://other.test",
      dependencies,
    },
  });
  const { dependency } = guide.ctx.lookup("http://hl7.org/fhir/StructureDefinition/workflow-reason");
  expect(await verdicts(guide)).not.toContain("error validate/implementation-guide");
  expect(dependency.package.name).toBe("hl7.fhir.uv.extensions.r4");
});

test("the entries of a Bundle that the guide names are its resources", async () => {
  const extension = [{ url: "http://hl7.org/fhir/tools/StructureDefinition/igpublisher-bundle", valueUrl: "people" }];
  await using guide = await existingGuide({
    ...authored({ extension, resource: listed("Patient/a") }),
    "input/resources/bundle-people.json": {
      resourceType: "Bundle",
      entry: [{ resource: patient("a") }, { resource: patient("b", { gender: "none" }) }],
    },
  });
  expect(keys(guide)).toEqual(["Patient/a", "Patient/b"]);
  expect((await guide.check()).filter(({ severity }) => severity === "error")).toMatchObject([
    { resource: "Patient/b", line: 14 },
  ]);
});
