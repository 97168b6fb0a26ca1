import { expect, test } from "bun:test";
import { join } from "node:path";
import * as fc from "fast-check";
import { Names, pascalCase } from "../src/model/names.ts";
import { docComment, quoted } from "../src/typescript/syntax.ts";
import { canonical, guideWith, profileOf } from "./guide.ts";
import { openApiErrors, schemaErrors, typeErrors } from "./judges.ts";

// biome-ignore-start lint/suspicious/noTemplateCurlyInString: it is the text under test.
const awkward = "It ends */ here, \"quotes\" 'too', `${ticks}`, a back\\slash,\n@ts-nocheck\u2028and $& </script>";
const codes = ['a"b', "*/", "\\", "${x}"];
// biome-ignore-end lint/suspicious/noTemplateCurlyInString: as above.

test("names that collide, reserved words and any text in a description still give valid code", async () => {
  const names = [
    "Same",
    "Same",
    "same",
    "Patient",
    "class",
    "Array",
    "Including",
    "One",
    "2nd",
    "患者",
    "Record",
    "codes",
  ];
  const sliceNames = ["url", "default", "a-b", "aB", "__proto__", "1", "constructor", "@x[y]"];
  const slicing = { discriminator: [{ type: "value", path: "system" }], rules: "open" };
  const elements = [
    { id: "Patient.identifier", path: "Patient.identifier", slicing, short: awkward },
    ...sliceNames.flatMap((sliceName, at) => [
      { id: `Patient.identifier:${sliceName}`, path: "Patient.identifier", sliceName, max: "1", definition: awkward },
      {
        id: `Patient.identifier:${sliceName}.system`,
        path: "Patient.identifier.system",
        min: 1,
        fixedUri: `urn:${at}`,
      },
    ]),
    { id: "Patient.name.text", path: "Patient.name.text", fixedString: awkward },
    {
      id: "Patient.address.state",
      path: "Patient.address.state",
      binding: { strength: "required", valueSet: `${canonical}/ValueSet/odd` },
    },
  ];
  const properties = ["class", "constructor", "toString", "new", "resourceType"];
  const model = profileOf("Model", "model", {
    kind: "logical",
    type: `${canonical}/StructureDefinition/model`,
    baseDefinition: "http://hl7.org/fhir/StructureDefinition/Element",
    derivation: "specialization",
    differential: {
      element: [
        { id: "model", path: "model" },
        ...properties.map((name) => ({ path: `model.${name}`, min: 0, max: "1", type: [{ code: "string" }] })),
      ],
    },
  });
  await using guide = await guideWith({
    ...Object.fromEntries(
      names.map((name, at) => [
        `input/p${at}.json`,
        profileOf("Patient", `p${at}`, { name, title: awkward, description: awkward }, elements),
      ]),
    ),
    "input/model.json": model,
    "input/odd.json": {
      resourceType: "ValueSet",
      id: "odd",
      url: `${canonical}/ValueSet/odd`,
      name: "AdministrativeGender",
      title: awkward,
      compose: { include: [{ system: 'urn:"', concept: codes.map((code) => ({ code })) }] },
    },
    "input/server.json": {
      resourceType: "CapabilityStatement",
      id: "server",
      title: awkward,
      rest: [
        {
          mode: "server",
          resource: [
            {
              type: "Patient",
              supportedProfile: names.map((_, at) => `${canonical}/StructureDefinition/p${at}`),
              interaction: [{ code: "read" }],
            },
          ],
        },
      ],
    },
  });
  expect(await guide.build()).toEqual([]);
  const dir = join(guide.out, "codegen");
  const patient = { resourceType: "Patient", name: [{ text: awkward }], address: codes.map((state) => ({ state })) };
  const cases = [
    { file: "StructureDefinition-p0", name: "Same", value: patient },
    {
      file: "StructureDefinition-model",
      name: "Model",
      value: Object.fromEntries(properties.map((name) => [name, "a"])),
    },
  ];
  expect(await typeErrors(dir, cases)).toEqual({ byCase: ["", ""], others: [] });
  expect(schemaErrors(dir, cases)).toEqual(["", ""]);
  expect(await openApiErrors(guide.output("codegen/openapi/CapabilityStatement-server.openapi.json"))).toBe("");

  const exported = await import(join(dir, "types/index.ts"));
  const urls = Object.values(exported).flatMap((value) => value.url ?? []);
  expect(new Set(urls).size).toBe(names.length + 1);
  const identifier = sliceNames.map((_, at) => ({ system: `urn:${at}` }));
  const accessors = Object.values(exported.Same).filter((value) => value.get);
  expect(accessors.map((accessor) => accessor.get({ identifier }))).toEqual(identifier);
}, 60_000);

const anyText = fc.string({
  unit: fc.oneof(fc.constantFrom(..."*/\\\"'`@\n\r\u2028"), fc.string({ unit: "binary", maxLength: 1 })),
});

test("any texts give distinct identifiers", async () => {
  const wishes = fc.array(fc.oneof(anyText, fc.constantFrom("a", "A", "a2", "A-2", "array", "2")));
  const property = fc.property(wishes, (texts) => {
    const names = new Names();
    const claimed = texts.map((text) => names.claim(pascalCase(text)));
    expect(new Set(claimed).size).toBe(texts.length);
    for (const name of claimed) expect(name).toMatch(/^[A-Z_]\w*$/);
  });
  await fc.assert(property, { seed: 7 });
});

test("any text stays inside its comment and its string", async () => {
  const property = fc.property(anyText, (text) => {
    expect(new Function([...docComment(text), `return ${quoted(text)};`].join("\n"))()).toBe(text);
  });
  await fc.assert(property, { seed: 7, numRuns: 500 });
});
