import { expect, test } from "bun:test";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import * as fc from "fast-check";
import { resolveConfig } from "../../core/src/config/resolve.ts";
import fsh from "../../plugin-fsh/src/index.ts";
import { readExistingConfig, UnusableConfig } from "../src/config/index.ts";

const defaults = { plugins: () => [], loaders: [fsh(), { name: "json" }, { name: "xml" }, { name: "fml" }] };

const brief = ({ severity, file, line, message }) => `${severity} ${file}:${line} ${message}`;

/** The config, which must be one that fcc accepts, and what was said. A refusal has no config. */
function read(files) {
  const root = mkdtempSync(join(tmpdir(), "fcc-config-"));
  try {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, file)), { recursive: true });
      writeFileSync(join(root, file), content.constructor === Object ? JSON.stringify(content, null, 2) : content);
    }
    const existing = readExistingConfig(root);
    if (existing) resolveConfig({ root, value: existing.config }, { defaults });
    return { ...existing, said: existing?.warnings.map(brief) };
  } catch (error) {
    if (!(error instanceof UnusableConfig)) throw error;
    return { said: [brief(error.diagnostic)] };
  } finally {
    rmSync(root, { recursive: true });
  }
}

const head = "id: org.example.x\ncanonical: http://example.org/x\nfhirVersion: 4.0.1\n";
const sushi = (more, files) => read({ "sushi-config.yaml": head + more, ...files });
const folders = ({ sources }, recursive) =>
  sources.filter((it) => it.loader === "json" && it.recursive === recursive).map((it) => it.dir);

const everyKey = `${head}packageId: org.example.package
name: X
title: The X guide
status: "#active"
version: 1.10
date: 2024-02-03
license: CC0-1.0
language: no
experimental: True
description: 007
copyright: 2024
copyrightLabel: Label
versionAlgorithmCoding: http://hl7.org/fhir/version-algorithm#semver
copyrightYear: 2024
releaselabel: ci-build
meta: { profile: "http://example.org/p", tag: ["http://example.org/t|2#a \\"A\\""] }
publisher:
  - { name: First, email: a@example.org }
  - name: Second
contact:
  name: Desk
  telecom: { system: "#phone", value: 0123, rank: 1 }
jurisdiction: urn:iso:std:iso:3166#US "United States"
useContext:
  code: http://example.org/c#age
  valueRange: { low: 18.0 'a' }
extension:
  - { url: "http://example.org/e", valueInteger: 2 }
  - { url: "http://example.org/e", valueCode: 007 }
dependencies:
  org.a: 1.10
  old@npm:org.a: { version: 0.1.0, id: a, uri: "http://a.example.org", reason: Why, extension: [{ url: e, valueBoolean: false }] }
global:
  Patient: [P1, P2]
definition:
  extension: [{ url: d, valueString: true }]
templates: { code: "#t", source: s }
groups:
  g: { description: G, resources: [Patient/a] }
resources:
  Patient/a: { name: 12, exampleCanonical: P1, profile: [P1, P2], groupingId: g }
  Patient/b: omit
  Patient/c: { isExample: false }
pages:
  index.md:
    title: Home
    child.xml:
  other.html: { generation: markdown }
menu:
  2: two.html
  1:
    Spec: new-tab {{site.data.fhir.path}}index.html
parameters:
  path-resource: [input\\more/*, fsh-generated/resources, input]
  apply-version: False
instanceOptions: { setMetaProfile: never, setId: standalone-only, manualSliceOrdering: true }
applyExtensionMetadataToRoot: false
`;

test("every key of sushi-config.yaml is read, and no value is retyped", () => {
  const { config, said } = read({ "sushi-config.yaml": everyKey });
  const { sources, guide, ...rest } = config;
  expect(said).toEqual([]);
  expect(rest).toEqual({
    checks: "publisher",
    asPublisher: true,
    id: "org.example.package",
    canonical: "http://example.org/x",
    name: "X",
    title: "The X guide",
    status: "active",
    version: "1.10",
    date: "2024-02-03",
    license: "CC0-1.0",
    description: "007",
    publisher: "First",
    targets: [{ name: "r4", fhir: "4.0.1" }],
    deps: {
      "org.a": "1.10",
      "old@npm:org.a": { version: "0.1.0", id: "a", uri: "http://a.example.org", reason: "Why" },
    },
    groups: [{ id: "g", name: "g", description: "G", resources: ["Patient/a"] }],
    resources: {
      "Patient/a": { name: "12", example: "P1", otherProfiles: ["P2"], groupingId: "g" },
      "Patient/b": { omit: true },
      "Patient/c": { example: false },
    },
    pages: [
      { file: "index.md", title: "Home", pages: [{ file: "child.xml" }] },
      { file: "other.html", generation: "markdown" },
    ],
    menu: [
      { label: "2", url: "two.html" },
      { label: "1", items: [{ label: "Spec", url: "{{site.data.fhir.path}}index.html", newTab: true }] },
    ],
    parameters: {
      copyrightyear: ["2024"],
      releaselabel: ["ci-build"],
      "path-resource": ["input\\more/*", "fsh-generated/resources", "input"],
      "apply-version": ["false"],
    },
    fsh: {
      instanceOptions: { setMetaProfile: "never", setId: "standalone-only", manualSliceOrdering: true },
      applyExtensionMetadataToRoot: false,
    },
  });
  expect(JSON.stringify(guide.useContext)).toContain(
    '"low":{"value":18.0,"system":"http://unitsofmeasure.org","code":"a"}',
  );
  expect({ ...guide, useContext: undefined }).toEqual({
    id: "org.example.x",
    meta: {
      profile: ["http://example.org/p"],
      tag: [{ system: "http://example.org/t", version: "2", code: "a", display: "A" }],
    },
    language: "no",
    experimental: true,
    copyright: "2024",
    copyrightLabel: "Label",
    versionAlgorithmCoding: { system: "http://hl7.org/fhir/version-algorithm", code: "semver" },
    contact: [
      { name: "First", telecom: [{ system: "email", value: "a@example.org" }] },
      { name: "Second" },
      { name: "Desk", telecom: [{ system: "phone", value: "0123", rank: 1 }] },
    ],
    jurisdiction: [{ coding: [{ system: "urn:iso:std:iso:3166", code: "US", display: "United States" }] }],
    extension: [
      { url: "http://example.org/e", valueInteger: 2 },
      { url: "http://example.org/e", valueCode: "007" },
    ],
    dependsOn: [{ packageId: "old@npm:org.a", extension: [{ url: "e", valueBoolean: false }] }],
    global: [
      { type: "Patient", profile: "P1" },
      { type: "Patient", profile: "P2" },
    ],
    definition: { extension: [{ url: "d", valueString: "true" }], template: [{ code: "t", source: "s" }] },
  });
  expect(folders(config, true)).toEqual(["input/more"]);
  expect(folders(config, false)).toContainValues(["input/examples", "input/maps", "input"]);
});

test("byte-order marks, UTF-16 and other line ends change nothing", () => {
  const { config } = read({ "sushi-config.yaml": everyKey });
  const saved = [
    `\uFEFF${everyKey}`,
    everyKey.replaceAll("\n", "\r\n"),
    everyKey.replaceAll("\n", "\r"),
    Buffer.from(`\uFEFF${everyKey}`, "utf16le"),
  ];
  for (const content of saved) expect(read({ "sushi-config.yml": content }).config).toEqual(config);
});

test.each([
  ["[5.0.0, 4.0.1]", "r5", []],
  ["[3.0.2, 4.3.0]", "r4b", []],
  ["4.0.0", "r4", ["warning sushi-config.yaml:3 FHIR 4.0.0 is read as 4.0.1."]],
])("fhirVersion: %s builds for %s", (versions, name, expected) => {
  const { config, said } = read({ "sushi-config.yaml": head.replace("4.0.1", versions) });
  expect([config.targets.map((target) => target.name), said]).toEqual([[name], expected]);
});

test.each([
  ["titel: X", 'warning sushi-config.yaml:4 The key "titel" is unknown here. Did you mean "title"?'],
  [
    "parameters:\n  shownav: true\n  apply-verison: true",
    'warning sushi-config.yaml:6 The parameter "apply-verison" is unknown, and has no effect. Did you mean "apply-version"?',
  ],
  ["parameters:\n  a: { b: c }", 'error sushi-config.yaml:5 "a" must be a single value'],
  ["status: final", 'error sushi-config.yaml:4 "status" cannot be "final"'],
  ["date: 3 May 2024", 'error sushi-config.yaml:4 "date" must be a date'],
  ["jurisdiction: US", 'error sushi-config.yaml:4 "jurisdiction" must be a code'],
  ["menu:\n  - Home", 'error sushi-config.yaml:4 "menu" must hold keys'],
  ["dependencies:\n  org.a:", 'error sushi-config.yaml:5 "org.a" has no version'],
  [
    "dependencies:\n  hl7.fhir.extensions.r5: 4.0.1",
    'warning sushi-config.yaml:5 "hl7.fhir.extensions.r5" was never a package: hl7.fhir.uv.xver-r5.r4',
  ],
  [
    "pages:\n  index.md:\n    titel: Home",
    'warning sushi-config.yaml:6 The value of "titel" has no effect. Did you mean "title"?',
  ],
  ["template: x", 'warning sushi-config.yaml:4 "template" has no effect'],
])("a fault in an optional key is reported at its line, and the rest is read: %j", (more, expected) => {
  const { config, said } = sushi(`${more}\nname: X`);
  expect(said).toEqual([expect.stringContaining(expected)]);
  expect(config.name).toBe("X");
});

test.each([
  ["", "1 The file must hold keys"],
  ["id: x\nfhirVersion: 4.0.1", '1 "canonical" is missing'],
  [head.replace("http://", ""), '2 "canonical" must be an absolute URL'],
  [head.replace("4.0.1", "3.0.2"), '3 "fhirVersion" is 3.0.2, which is not supported'],
  [`${head}title: a: b`, "4 Invalid YAML"],
  [`${head}id: y`, '4 The key "id" is given twice'],
  [`${head}a: ${"[".repeat(300)}${"]".repeat(300)}`, "4 This is nested more than"],
  [
    `${head}a0: &a0 [x, x]\n${Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join("\n")}`,
    "The aliases here expand",
  ],
])("an unusable sushi-config.yaml is refused: %#", (content, expected) => {
  expect(read({ "sushi-config.yaml": content })).toEqual({ said: [expect.stringContaining(expected)] });
});

test("any value for any key gives a usable config or a refusal", async () => {
  const keys = fc.constantFrom(...everyKey.match(/[a-zA-Z]+(?=:)/g), "__proto__", "");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.jsonValue({ maxDepth: 0 }),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(keys, tie("value"), { maxKeys: 3 }),
    ),
  }));
  await fc.assert(
    fc.property(fc.dictionary(keys, value), (more) => {
      const yaml = JSON.stringify({ id: "x", canonical: "http://example.org", fhirVersion: "4.0.1", ...more });
      const { config, said } = read({ "sushi-config.yaml": yaml });
      expect(Boolean(config) || said.length === 1).toBe(true);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("FSHOnly needs no id, and overwrites nothing in resources", () => {
  const { config } = read({
    "sushi-config.yaml": "canonical: https://www.example.org/fhir/X\nfhirVersion: 5.0.0\nFSHOnly: true",
  });
  expect(config).toMatchObject({
    id: "org.example.fhir.x",
    parameters: { "apply-version": ["false"], "default-version": ["true"] },
  });
});

const xmlGuide = `<?xml version="1.0"?>
<ImplementationGuide xmlns="http://hl7.org/fhir">
  <id value="x"/><url value="http://example.org/x/ImplementationGuide/x"/><version value="1.10"/><status value="active"/>
  <contact><telecom><system value="url"/><value value="http://example.org"/></telecom></contact>
  <packageId value="org.example.x"/><fhirVersion value="4.0.1"/>
  <dependsOn id="a"><uri value="http://a.example.org/ImplementationGuide/org.a"/><version value="1.0.0"/></dependsOn>
  <global><type value="Patient"/><profile value="http://example.org/p"/></global>
  <definition>
    <grouping id="g"><name value="G"/></grouping>
    <resource><reference><reference value="Patient/a"/></reference><exampleCanonical value="http://example.org/p"/></resource>
    <page><nameUrl value="toc.html"/><page><nameUrl value="index.html"/><title value="Home"/><generation value="markdown"/></page></page>
    <parameter><code value="path-resource"/><value value="source/*"/></parameter>
  </definition>
</ImplementationGuide>`;

const fromGuide = {
  id: "org.example.x",
  canonical: "http://example.org/x",
  version: "1.10",
  guide: {
    id: "x",
    contact: [{ telecom: [{ system: "url", value: "http://example.org" }] }],
    global: [{ type: "Patient", profile: "http://example.org/p" }],
  },
  deps: { "org.a": { id: "a", version: "1.0.0" } },
  groups: [{ id: "g", name: "G" }],
  resources: { "Patient/a": { example: "http://example.org/p" } },
  pages: [{ file: "index.md", title: "Home" }],
  parameters: { "path-resource": ["source/*"] },
};

test.each([
  "[IG]\nig = input/ig.xml\ntemplate = #local",
  "\uFEFF [ig] \r\n# ig = old.xml\r\nexamples:\r\n\tIG=.\\input\\ig.xml  \r\n",
  "[IG]\nig = input/ig ; no extension\n[Other]\nx = 1",
])("ig.ini leads to its XML ImplementationGuide: %j", (ini) => {
  const { config, said, reads } = read({ "ig.ini": ini, "input/ig.xml": xmlGuide });
  expect(config).toMatchObject(fromGuide);
  expect([said, reads, folders(config, true)]).toEqual([[], ["ig.ini", "input/ig.xml"], ["source"]]);
});

test("an R5 ImplementationGuide in JSON says the same", () => {
  const guide = {
    resourceType: "ImplementationGuide",
    ...fromGuide.guide,
    url: "http://example.org/x/ImplementationGuide/x",
    version: "1.10",
    packageId: "org.example.x",
    fhirVersion: ["5.0.0"],
    dependsOn: [{ id: "a", packageId: "org.a", version: "1.0.0" }],
    definition: {
      grouping: fromGuide.groups,
      resource: [{ reference: { reference: "Patient/a" }, isExample: true, profile: ["http://example.org/p"] }],
      page: { name: "toc.html", page: [{ name: "index.html", title: "Home", generation: "markdown" }] },
      parameter: [{ code: { code: "path-resource" }, value: "source/*" }],
    },
  };
  const { config } = read({ "ig.ini": "[IG]\nig = ig.json", "ig.json": guide });
  expect(config).toMatchObject({ ...fromGuide, targets: [{ name: "r5", fhir: "5.0.0" }] });
});

test.each([
  [{ "ig.ini": "[IG]\ntemplate = x" }, "ig.ini:1 No guide is named"],
  [{ "ig.ini": "[IG]\n\nig = ig.xml" }, "ig.ini:3 The ImplementationGuide ig.xml does not exist"],
  [{ "ig.ini": "[IG]\nig = fsh-generated/resources/ig.json" }, "restore that file"],
  [
    { "ig.ini": "[IG]\nig = a.json", "a.json": { resourceType: "Patient" } },
    "a.json:1 This is not an ImplementationGuide",
  ],
  [{ "ig.ini": "[IG]\nig = a.xml", "a.xml": xmlGuide.replace("</contact>", "</kontakt>") }, "a.xml:4"],
  [
    { "ig.ini": "[IG]\nig = a.xml", "a.xml": xmlGuide.replace("x/ImplementationGuide/x", "x") },
    'a.xml:3 "url" must have the form',
  ],
])("an unusable ig.ini guide is refused: %#", (files, expected) => {
  expect(read(files)).toEqual({ said: [expect.stringContaining(expected)] });
});

test("beside an authored guide, SUSHI's config still says how FSH is compiled", () => {
  const more = "FSHOnly: true\ninstanceOptions: { setId: standalone-only }\ndependencies: { org.b: 1.0.0 }";
  const { config } = sushi(more, { "ig.ini": "[IG]\nig = input/ig.xml", "input/ig.xml": xmlGuide });
  expect(config).toMatchObject({ ...fromGuide, fsh: { instanceOptions: { setId: "standalone-only" } } });
  expect([config.status, Object.keys(config.deps)]).toEqual([undefined, ["org.b", "org.a"]]);
});

test("a FHIR package.json is a config, and npm's is not", () => {
  const manifest = {
    name: "org.example.x",
    version: "1.0.0",
    author: { name: "Someone" },
    dependencies: {
      "hl7.fhir.r4b.core": "^4.3.0",
      "org.a": "~1.2.0",
      "org.b": "*",
      typescript: "7",
      "@types/bun": "1",
    },
  };
  const guide = {
    resourceType: "ImplementationGuide",
    id: "x",
    url: "http://example.org/x/ImplementationGuide/x",
    packageId: "org.example.x",
  };
  const { config } = read({
    "package.json": manifest,
    "Broken.json": Buffer.from([0xe9]),
    "ImplementationGuide-x.json": guide,
  });
  expect(config).toMatchObject({
    canonical: "http://example.org/x",
    publisher: "Someone",
    guide: { id: "x" },
    targets: [{ name: "r4b" }],
  });
  expect(config.deps).toEqual({ "org.a": "1.2.0", "org.b": "latest" });
  expect(read({ "package.json": { name: "app", keywords: ["canonical"] } })).toEqual({});
});

test("a stray byte in a config is read as Windows-1252, with a warning", () => {
  const { config, said } = read({ "sushi-config.yaml": Buffer.from(`${head}title: Caf\xe9`, "latin1") });
  expect([config.title, said]).toEqual(["Café", [expect.stringContaining("warning sushi-config.yaml:4")]]);
});

test("a package takes the base of most of its URLs, and never a dependency's", () => {
  const canonicalOf = (urls, dependencies = {}) => {
    const files = urls.map((url, at) => [`any/${at}.json`, { resourceType: "ValueSet", url: `${url}/ValueSet/${at}` }]);
    const manifest = { name: "org.example.x", fhirVersions: ["4.0.1"], dependencies };
    return read({ "package.json": manifest, ...Object.fromEntries(files) }).config.canonical;
  };
  const [own, none] = ["http://example.org/x", "http://fhir.org/packages/org.example.x"];
  expect(canonicalOf(["http://hl7.org/fhir", own, own, "http://other.example.org"])).toBe(own);
  expect(canonicalOf(["http://hl7.org/fhir"])).toBe(none);
  expect(canonicalOf([own, "http://other.example.org"])).toBe(none);
  expect(canonicalOf(["http://hl7.org/fhir/us/core"], { "hl7.fhir.us.core": "7.0.0" })).toBe(none);
});
