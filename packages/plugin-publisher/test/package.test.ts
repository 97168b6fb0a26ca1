import { expect, test } from "bun:test";
import {
  authored,
  canonical,
  core,
  definition,
  existingGuide,
  listed,
  packageOf,
  patient,
  profile,
  sushi,
  verdicts,
} from "./guide.ts";

const valueSet = (id, more) => definition("ValueSet", id, more);
const asXml = (inside) =>
  `<ValueSet xmlns="http://hl7.org/fhir"><id value="v"/><name value="V"/>${inside}<status value="draft"/><experimental value="false"/><description value="D"/></ValueSet>`;

const slips = [
  ["an empty string", "v.json", valueSet("v", { purpose: "" }), "publisher/empty-string", "Titled"],
  [
    "a stray byte",
    "v.xml",
    Buffer.concat([
      Buffer.from(asXml('<title value="é@"/>').split("@")[0]),
      Buffer.from([0x92]),
      Buffer.from(asXml('<title value="é@"/>').split("@")[1]),
    ]),
    "json/encoding",
    "é’",
  ],
  [
    "a raw line break",
    "v.json",
    JSON.stringify(valueSet("v")).replace("Titled", "Two\n\tlines"),
    "json/syntax",
    "Two\n\tlines",
  ],
  ["a repeated element", "v.xml", asXml('<title value="First"/><title value="Last"/>'), "json/xml-structure", "Last"],
];

test.each(slips)(
  "%s is repaired with a warning, and is an error when checks are strict",
  async (_, name, content, code, title) => {
    const files = { ...sushi(), [`input/resources/${name}`]: content };
    await using guide = await existingGuide(files);
    expect(await verdicts(guide)).toEqual([`warning ${code}`]);
    expect(guide.ctx.resource("ValueSet/v").title).toBe(title);
    expect(guide.ctx.resource("ValueSet/v")).not.toHaveProperty("purpose");
    await using strict = await existingGuide(files, { checks: "strict" });
    expect(await verdicts(strict)).toEqual([expect.stringMatching(/^error /)]);
  },
);

test("an example's empty string stays an error, as in the Publisher", async () => {
  await using guide = await existingGuide({
    ...sushi(),
    "input/examples/a.json": patient("a", { name: [{ text: "" }] }),
  });
  expect(await verdicts(guide)).toEqual(["error validate/bad-primitive"]);
});

test("an element's place, not its id, tells its slice", async () => {
  const elements = [
    { id: "Extension.extension:name", path: "Extension.extension", sliceName: "name" },
    { id: "Extension.extension:typo.url", path: "Extension.extension.url", fixedUri: "name" },
    { id: "Extension.url", path: "Extension.url", fixedUri: `${canonical}/StructureDefinition/e` },
  ];
  await using guide = await existingGuide({
    ...sushi(),
    "input/resources/e.json": profile("e", "Extension", elements, { fhirVersion: "3.0.2" }),
  });
  expect(await verdicts(guide)).toEqual(["warning publisher/element-id"]);
  const { differential, fhirVersion } = guide.ctx.resource("StructureDefinition/e");
  expect([differential.element[1].id, fhirVersion]).toEqual(["Extension.extension:name.url", "4.0.1"]);
});

test.skipIf(process.env.SOURCE_DATE_EPOCH)("without a date, only a resource that needs one gets today's", async () => {
  const server = definition("CapabilityStatement", "c", {
    kind: "requirements",
    fhirVersion: "4.0.1",
    format: ["json"],
    rest: [{ mode: "server" }],
  });
  await using guide = await existingGuide({
    ...sushi(),
    "input/resources/c.json": server,
    "input/resources/v.json": valueSet("v"),
  });
  expect(await verdicts(guide)).toEqual(["warning publisher/build-date"]);
  expect(["CapabilityStatement/c", "ValueSet/v"].map((key) => guide.ctx.resource(key).date)).toEqual([
    expect.stringMatching(/^\d{4}-/),
    undefined,
  ]);
});

test("R5's parameters are put under their own system, and get no warning", async () => {
  const parameter = [
    { code: { system: "http://hl7.org/fhir/guide-parameter-code", code: "releaselabel" }, value: "ci" },
  ];
  await using guide = await existingGuide(
    authored({ parameter, page: { title: "Contents", generation: "html" } }, { fhirVersion: ["5.0.0"] }),
    { checks: "publisher" },
  );
  expect(await verdicts(guide)).toEqual([]);
  expect(guide.ctx.resource("ImplementationGuide/test.clinic").definition.parameter[0].code.system).toEndWith(
    "/ig-parameters",
  );
});

test("OIDs come from oids.ini, and new ones follow them without a change to the sources", async () => {
  const own = [{ system: "urn:ietf:rfc:3986", value: "urn:oid:2.999.7" }];
  await using guide = await existingGuide({
    ...sushi("parameters: { auto-oid-root: 2.999.1 }"),
    "oids.ini": "[Key]\r\nValueSet = 4\r\n\r\n[ValueSet]\r\nold.one = 2.999.1.48.4\r\n",
    "input/resources/a.json": valueSet("new"),
    "input/resources/b.json": valueSet("old.one"),
    "input/examples/d.json": { resourceType: "Device", id: "d" },
    "input/resources/c.json": valueSet("own", { identifier: own }),
  });
  const oids = () =>
    guide.ctx.entries("ValueSet").map(({ key }) =>
      guide.ctx
        .resource(key)
        .identifier.map(({ value }) => value)
        .join(),
    );
  expect(await verdicts(guide)).toEqual(["warning publisher/oid-unrecorded"]);
  const expected = ["urn:oid:2.999.1.48.5", "urn:oid:2.999.1.48.4", "urn:oid:2.999.7"];
  expect(oids()).toEqual(expected);
  expect(guide.ctx.resource("Device/d").identifier).toBeUndefined();
  await guide.build();
  await guide.edit({ "oids.ini": guide.output("oids.ini") });
  expect([await verdicts(guide), oids()]).toEqual([[], expected]);
});

test("a definition takes the guide's maturity and status, unless it is experimental", async () => {
  const extension = [
    { url: `${core}structuredefinition-fmm`, valueInteger: 2 },
    { url: `${core}structuredefinition-standards-status`, valueCode: "trial-use" },
  ];
  await using guide = await existingGuide({
    ...authored({}, { extension }),
    "input/resources/a.json": valueSet("a"),
    "input/resources/b.json": valueSet("b", { experimental: true }),
  });
  const source = { extension: [{ valueCanonical: guide.ctx.config.guide.url }] };
  expect(guide.ctx.resource("ValueSet/a").extension).toMatchObject([
    { valueInteger: 2, _valueInteger: source },
    { valueCode: "trial-use" },
  ]);
  expect(guide.ctx.resource("ValueSet/b").extension).toMatchObject([{ valueCode: "informative", _valueCode: source }]);
});

test("a snapshot has the corrected vital signs, and lacks suppressed mappings", async () => {
  await using guide = await existingGuide({
    ...sushi('parameters: { suppress-mappings: "http://hl7.org/v2" }'),
    "input/resources/p.json": profile("p", "Observation", [{ path: "Observation.issued", min: 1 }], {
      baseDefinition: `${core}vitalsigns`,
    }),
  });
  const { snapshot, mapping } = guide.ctx.resource("StructureDefinition/p");
  expect(snapshot.element.find(({ id }) => id === "Observation.component.value[x]").binding.strength).toBe(
    "extensible",
  );
  const identities = new Set(
    [...mapping, ...snapshot.element.flatMap((it) => it.mapping ?? [])].map(({ identity }) => identity),
  );
  expect([identities.has("v2"), identities.has("rim")]).toEqual([false, true]);
});

test("the package has what the Publisher adds, and only flagged examples apart", async () => {
  await using guide = await existingGuide({
    ...authored(
      { resource: [{ ...listed("Patient/a")[0], exampleBoolean: true }] },
      { id: "old", packageId: "hl7.fhir.test.clinic" },
    ),
    "input/examples/a.json": patient("a"),
    "input/resources/b.json": patient("b"),
  });
  expect(await verdicts(guide)).toEqual([]);
  const files = await packageOf(guide);
  expect(Object.keys(files)).toContainValues(["example/Patient-a.json", "Patient-b.json"]);
  expect(files["package.json"].license).toBe("CC0-1.0");
  expect(files["other/spec.internals"].paths[`${canonical}/Patient/a`]).toBe("Patient-a.html");
  const {
    dependsOn,
    definition: { resource },
  } = files["ImplementationGuide-hl7.fhir.test.clinic.json"];
  expect(dependsOn.map(({ id, packageId }) => `${id} ${packageId}`)).toEqual([
    "hl7tx hl7.terminology.r4",
    "hl7ext hl7.fhir.uv.extensions.r4",
  ]);
  expect(resource[0].extension).toMatchObject([{ valueString: "Patient" }, { valueUri: "Patient-a.html" }]);
});

test("a stray byte in FSH loses nothing", async () => {
  const fsh = Buffer.from('Instance: amy\nInstanceOf: Patient\n* name.text = "Am\xe9lie"', "latin1");
  await using guide = await existingGuide({ ...sushi(), "input/fsh/a.fsh": fsh });
  expect(await verdicts(guide)).toEqual(["warning core/unreadable-file"]);
  expect(guide.ctx.source("Patient/amy").name[0].text).toBe("Amélie");
});

test.each(["4.0.1", "4.3.0", "5.0.0"])(
  "what is added to the ImplementationGuide is never reported, in %s",
  async (fhir) => {
    const config = sushi()["sushi-config.yaml"].replace("4.0.1", fhir);
    await using guide = await existingGuide({
      "sushi-config.yaml": config,
      "input/pagecontent/index.md": "Home",
      "input/examples/a.json": patient("a"),
    });
    expect(await verdicts(guide)).toEqual([]);
  },
);

test("an aliased dependency is published under its name", async () => {
  const dependsOn = [
    { uri: "http://other.test/ImplementationGuide/o", packageId: "old@npm:test.other", version: "1.0.0" },
  ];
  await using guide = await existingGuide(authored({}, { dependsOn }));
  expect(guide.ctx.resource("ImplementationGuide/test.clinic").dependsOn.slice(2)).toMatchObject([
    { id: "old", packageId: "test.other" },
  ]);
});
