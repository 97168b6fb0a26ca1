import { expect, test } from "bun:test";
import { testGuide } from "@fcc/core/testing";
import json from "@fcc/plugin-json";
import igResource from "../src/index.ts";

const base = "http://example.org/fhir";
const extension = (name, valueCode) => ({
  url: `http://hl7.org/fhir/StructureDefinition/structuredefinition-${name}`,
  valueCode,
});
const valueSet = (id, more) => ({ resourceType: "ValueSet", id, url: `${base}/ValueSet/${id}`, ...more });
const guide = {
  contact: [{ name: "Guide" }],
  jurisdiction: [{ text: "Guide" }],
  copyright: "© {{{year}}} Guide",
  extension: [extension("wg", "fhir"), extension("standards-status", "trial-use")],
};
const own = {
  version: "9",
  status: "active",
  date: "2000",
  publisher: "Own",
  contact: [{ name: "Own" }],
  copyright: "Own",
  extension: [extension("wg", "pa"), extension("standards-status", "normative")],
};

function open(parameters, resources, files = {}) {
  return testGuide({
    plugins: [igResource()],
    loaders: [json()],
    files: { ...Object.fromEntries(resources.map((it) => [`input/${it.id}.json`, it])), ...files },
    config: { version: "1.0.0", publisher: "Guide", date: "2024-05-06", guide, parameters },
  });
}

test("the guide's metadata overwrites a resource's and fills its gaps, in the order of its definition", async () => {
  const device = { resourceType: "Device", id: "device", url: "http://example.org/device" };
  await using ig = await open({}, [
    valueSet("own", own),
    { resourceType: "ValueSet", id: "bare", compose: {} },
    device,
  ]);
  const stamps = { version: "1.0.0", publisher: "Guide", contact: guide.contact, jurisdiction: guide.jurisdiction };
  expect(ig.ctx.resource("ValueSet/own")).toEqual(
    valueSet("own", { ...own, ...stamps, extension: [guide.extension[0], own.extension[1]] }),
  );
  const bare = ig.ctx.resource("ValueSet/bare");
  expect(bare).toEqual(
    valueSet("bare", {
      ...stamps,
      status: "draft",
      date: "2024-05-06",
      copyright: "© 2024 Guide",
      extension: guide.extension.map((extension) => expect.objectContaining(extension)),
      compose: {},
    }),
  );
  expect(Object.keys(bare).join(" ")).toBe(
    "resourceType id extension url version status date publisher contact jurisdiction copyright compose",
  );
  expect(ig.ctx.resource("Device/device")).toEqual(device);
});

test("apply-* can be turned off, and default-* then fills gaps", async () => {
  const off = [
    "apply-version",
    "apply-publisher",
    "apply-contact",
    "apply-jurisdiction",
    "apply-copyright",
    "apply-wg",
    "propagate-status",
  ];
  const parameters = { ...Object.fromEntries(off.map((code) => [code, false])), "default-version": true };
  await using ig = await open(parameters, [valueSet("own", own), valueSet("bare")]);
  expect(ig.ctx.resource("ValueSet/own")).toEqual(valueSet("own", own));
  expect(ig.ctx.resource("ValueSet/bare")).toEqual(
    valueSet("bare", { version: "1.0.0", status: "draft", date: "2024-05-06" }),
  );
});

test("two versions of one URL keep them, and a NamingSystem keeps its publisher", async () => {
  const naming = { resourceType: "NamingSystem", id: "n", publisher: "Own" };
  await using ig = await open({}, [
    valueSet("v", { version: "1" }),
    { ...valueSet("v", { version: "2" }), id: "v2" },
    naming,
  ]);
  expect(["v", "v2"].map((id) => ig.ctx.resource(`ValueSet/${id}`).version)).toEqual(["1", "2"]);
  expect(ig.ctx.resource("NamingSystem/n").publisher).toBe("Own");
  expect(ig.ctx.resource("NamingSystem/n")).not.toHaveProperty("version");
});

const gender = "http://hl7.org/fhir/ValueSet/administrative-gender";
// Both core and HL7's terminology package define it.
const twice = "http://terminology.hl7.org/ValueSet/v3-NullFlavor";
const imports = [`${base}/ValueSet/b`, gender, twice, `${gender}|4.0`, "http://example.org/unknown"];
const pinnable = [
  valueSet("a", { compose: { include: [{ valueSet: imports }] } }),
  valueSet("b", {
    compose: {
      include: [{ valueSet: [`${base}/ValueSet/a`] }, { system: "http://hl7.org/fhir/administrative-gender" }],
    },
  }),
  { resourceType: "StructureDefinition", id: "s", differential: { element: [{ path: "X", patternCanonical: twice }] } },
  { resourceType: "QuestionnaireResponse", id: "q", questionnaire: twice },
];

test.each([
  ["pin-all", ["|1.0.0", "|4.0.1", "|3.0.0", "", ""]],
  ["pin-multiples", ["", "", "|3.0.0", "", ""]],
  ["pin-none", ["", "", "", "", ""]],
])("%s", async (policy, pins) => {
  await using ig = await open({ "pin-canonicals": policy }, pinnable);
  expect(ig.ctx.resource("ValueSet/a").compose.include[0].valueSet).toEqual(imports.map((url, at) => url + pins[at]));
  expect(ig.ctx.source("ValueSet/a")).toEqual(pinnable[0]);
  expect(ig.ctx.resource("StructureDefinition/s").differential).toEqual(pinnable[2].differential);
  expect(ig.ctx.resource("QuestionnaireResponse/q")).toEqual(pinnable[3]);
  expect(await ig.check()).toEqual([]);
});

test("with pin-manifest the pins go there, after the author's own", async () => {
  const manifest = {
    resourceType: "Parameters",
    id: "m",
    parameter: [{ name: "default-valueset-version", valueCanonical: `${twice}|1` }],
  };
  await using ig = await open({ "pin-canonicals": "pin-all", "pin-manifest": "m" }, [...pinnable, manifest]);
  expect(ig.ctx.resource("ValueSet/a").compose).toEqual(pinnable[0].compose);
  expect(ig.ctx.resource("Parameters/m").parameter.map((it) => Object.values(it).join(" "))).toEqual([
    `default-valueset-version ${twice}|1`,
    `default-valueset-version ${base}/ValueSet/a|1.0.0`,
    `default-valueset-version ${base}/ValueSet/b|1.0.0`,
    `default-valueset-version ${gender}|4.0.1`,
    "system-version http://hl7.org/fhir/administrative-gender|4.0.1",
  ]);
});

test("a value that means nothing is reported", async () => {
  await using ig = await open({ "pin-canonicals": "all", "apply-version": "no", "pin-manifest": "none" }, [
    valueSet("v"),
  ]);
  expect((await ig.check()).map(({ code }) => code)).toEqual([
    "ig-resource/bad-parameter",
    "ig-resource/bad-parameter",
    "ig-resource/unknown-resource",
  ]);
});

test("ig-loader placeholders take their files from path-binary", async () => {
  const library = {
    resourceType: "Library",
    id: "l",
    content: [{ id: "ig-loader-a.cql" }, { id: "ig-loader-../secret.txt" }],
  };
  const binary = { resourceType: "Binary", id: "b", data: "ig-loader-b.pdf" };
  await using ig = await open({ "path-binary": "files" }, [library, binary], {
    "files/a.cql": "one",
    "files/b.pdf": "pdf",
    "secret.txt": "x",
  });
  expect(ig.ctx.resource("Binary/b")).toEqual({ ...binary, contentType: "application/pdf", data: btoa("pdf") });
  await ig.edit({ "files/a.cql": "two" });
  expect(ig.ctx.resource("Library/l").content).toEqual([
    { contentType: "text/cql", data: btoa("two") },
    library.content[1],
  ]);
  expect(await ig.check()).toMatchObject([{ code: "ig-resource/attachment-missing", file: "input/l.json", line: 9 }]);
});
