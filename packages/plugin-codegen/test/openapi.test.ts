import { afterAll, expect, test } from "bun:test";
import { Ajv2020 } from "ajv/dist/2020.js";
import { openApi } from "../src/index.ts";
import { canonical, guideWith, profileOf } from "./guide.ts";
import { openApiErrors } from "./judges.ts";

const expectation = (valueCode) => [
  { url: "http://hl7.org/fhir/StructureDefinition/capabilitystatement-expectation", valueCode },
];
const codes = (...list) => list.map((code) => ({ code }));
const statement = (id, rest, more = {}) => ({
  resourceType: "CapabilityStatement",
  id,
  url: `${canonical}/CapabilityStatement/${id}`,
  rest: [{ mode: "server", ...rest }],
  ...more,
});

const guide = await guideWith(
  {
    "input/born.json": profileOf("Patient", "Born", {}, [{ path: "Patient.birthDate", min: 1 }]),
    "input/merge.json": {
      resourceType: "OperationDefinition",
      id: "merge",
      url: `${canonical}/OperationDefinition/merge`,
      code: "merge",
      affectsState: true,
      instance: true,
      parameter: [
        { name: "into", use: "in", min: 1, max: "1", type: "Patient" },
        {
          name: "why",
          use: "in",
          min: 0,
          max: "*",
          part: [{ name: "text", use: "in", min: 1, max: "1", type: "string" }],
        },
        { name: "count", use: "out", min: 1, max: "1", type: "integer" },
      ],
    },
    "input/base.json": statement("base", { resource: [{ type: "Device", interaction: codes("read") }] }),
    "input/server.json": statement(
      "server",
      {
        interaction: codes("transaction"),
        searchParam: [{ name: "_id", type: "token" }],
        resource: [
          {
            type: "Patient",
            profile: `${canonical}/StructureDefinition/Born`,
            conditionalUpdate: true,
            interaction: [
              ...codes("read", "vread", "create", "update", "patch", "search-type", "history-instance"),
              { code: "delete", extension: expectation("SHOULD-NOT") },
            ],
            searchRevInclude: ["Provenance:target"],
            searchParam: [{ name: "birthdate", type: "date", extension: expectation("SHALL") }],
            operation: [
              { name: "everything", definition: "http://hl7.org/fhir/OperationDefinition/Patient-everything" },
              { name: "merge", definition: `${canonical}/OperationDefinition/merge` },
            ],
          },
          { type: "Group", profile: "http://elsewhere.org/Team", interaction: codes("read", "delete") },
        ],
      },
      { imports: [`${canonical}/CapabilityStatement/base`], implementation: { url: "https://example.org/r4" } },
    ),
    "input/malformed.json": statement(
      "malformed",
      {
        resource: [
          { type: "Pateint", interaction: codes("read") },
          7,
          { type: "Group", interaction: { code: "read" }, operation: [{}], searchParam: [{}] },
        ],
      },
      { format: 5 },
    ),
  },
  { plugins: [openApi()] },
);
afterAll(() => guide.close());
const diagnostics = await guide.build();
const textOf = (id) => guide.output(`codegen/openapi/CapabilityStatement-${id}.openapi.json`);
const { paths, components, servers } = JSON.parse(textOf("server"));

const ajv = new Ajv2020({ strict: false, inlineRefs: false, code: { optimize: false } });
ajv.addSchema({ paths, components }, "api");
/** Whether a value passes the schema of a request or a response. */
const passes = (path, method, part, value) =>
  ajv.validate(
    `api#/paths/${encodeURIComponent(path.replaceAll("/", "~1"))}/${method}/${part}/content/application~1fhir+json/schema`,
    value,
  );

test.each(["server", "base", "malformed"])("the document for %s is valid OpenAPI 3.1", async (id) => {
  expect(await openApiErrors(textOf(id))).toBe("");
});

test("it has what the statement and its imports offer, and not what it advises against", () => {
  const methods = Object.entries(paths).map(([path, { parameters: _, ...item }]) => [
    path,
    Object.keys(item).join(" "),
  ]);
  expect(Object.fromEntries(methods)).toEqual({
    "/": "post",
    "/metadata": "get",
    "/Patient": "get post put",
    "/Patient/_search": "post",
    "/Patient/{id}": "get put patch",
    "/Patient/{id}/_history": "get",
    "/Patient/{id}/_history/{vid}": "get",
    "/Patient/$everything": "post get",
    "/Patient/{id}/$everything": "post get",
    "/Patient/{id}/$merge": "post",
    "/Group/{id}": "get delete",
    "/Device/{id}": "get",
  });
  const ids = Object.values(paths).flatMap((item) => Object.values(item).flatMap((each) => each.operationId ?? []));
  expect(new Set(ids).size).toBe(ids.length);
  expect(servers).toEqual([{ url: "https://example.org/r4" }]);
});

test("a search has the type's parameters and the system's", () => {
  expect(paths["/Patient"].get.parameters).toMatchObject([
    { name: "birthdate", in: "query", description: expect.stringContaining("SHALL"), schema: { type: "array" } },
    { name: "_id", schema: { type: "string" } },
    { name: "_revinclude", schema: { items: { enum: ["Provenance:target"] } } },
  ]);
});

test("bodies are held to the profile, and to an operation's parameters", () => {
  const patient = { resourceType: "Patient", birthDate: "1990" };
  const creates = (value) => passes("/Patient", "post", "requestBody", value);
  expect([patient, { resourceType: "Patient" }].map(creates)).toEqual([true, false]);

  const into = { name: "into", resource: patient };
  const merges = (...parameter) =>
    passes("/Patient/{id}/$merge", "post", "requestBody", { resourceType: "Parameters", parameter });
  const why = (part) => ({ name: "why", part: [{ name: "text", ...part }] });
  expect([merges(into), merges(into, why({ valueString: "Twins" }))]).toEqual([true, true]);
  expect([merges(into, into), merges(why({ valueString: "a" })), merges(into, why({ valueDate: "2020" }))]).toEqual([
    false,
    false,
    false,
  ]);
  expect(passes("/Patient/{id}/$merge", "post", "requestBody", patient)).toBe(true);
});

test("a profile that cannot be found is a warning, and its type stands in", () => {
  expect(diagnostics).toMatchObject([{ code: "codegen/missing-definition", file: "input/server.json" }]);
  expect(passes("/Group/{id}", "get", "responses/200", { resourceType: "Group", type: "person", actual: true })).toBe(
    true,
  );
});
