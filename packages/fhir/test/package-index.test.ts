import { expect, test } from "bun:test";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { compareVersions } from "../src/index.ts";
import { topLevelStrings } from "../src/packages/contents/top-level-strings.ts";
import { valueSet, world } from "./package-world.ts";

const url = "http://example.org/ValueSet/v";
const offline = { offline: true };

test("a bare URL takes the latest version, and a pinned one its own or a near one", async () => {
  using w = world();
  const versions = {
    "org.a": "1.10.0",
    "org.b": "1.2.3",
    "org.c": "1.2.1",
    "org.d": "1.10.0-ballot",
    "org.e": "1.2.1",
  };
  for (const [name, version] of Object.entries(versions))
    w.put(`${name}#1.0.0`, { resources: [valueSet("v", version)] });
  const packages = await w.load(
    Object.keys(versions).map((name) => `${name}#1.0.0`),
    offline,
  );
  const from = (suffix, type) => packages.find(url + suffix, type)?.package.name;
  expect(
    ["", "|1.2.1", "|1.2.0", "|1.2", "|1.x", "|1.10.0-ballot", "|1.2.3-draft", "|2.0.0"].map((it) => from(it)),
  ).toEqual(["org.a", "org.e", "org.b", "org.b", "org.a", "org.d", undefined, undefined]);
  expect(from("", "CodeSystem")).toBeUndefined();
  expect(packages.versionsOf(url)).toHaveLength(5);
});

test("core's own terminology wins, but not its copies of HL7's, nor its extensions", async () => {
  using w = world();
  const held = (version) => [
    valueSet("v", version),
    {
      resourceType: "CodeSystem",
      url: "http://terminology.hl7.org/CodeSystem/c",
      version: version === "4.0.1" ? "2018-08-12" : version,
    },
    { resourceType: "StructureDefinition", url: "http://example.org/e", version, derivation: "constraint" },
  ];
  w.put("hl7.fhir.r4.core#4.0.1", { resources: held("4.0.1") });
  w.put("org.a#1.0.0", { resources: held("5.0.0") });
  const packages = await w.load(["org.a#1.0.0"], offline);
  expect(held("").map((it) => packages.find(it.url).package.role)).toEqual(["core", "declared", "declared"]);
});

test("the index takes files as they come, and resources keep their decimals and pages", async () => {
  using w = world();
  w.put("org.a#1.0.0", { resources: [valueSet("w", "1")], url: "file:///author", canonical: "http://example.org/a" });
  w.write(join(w.cache, "org.a#1.0.0/package"), {
    "any name.JSON": `\uFEFF{ "contained": [{ "url": "inner" }], "type": ["x"], "value": 1.50, "url": "${url}", "resourceType": "ValueSet" }`,
    "cut.json": '{"resourceType": "ValueSet", "url": "cut"',
    "list.json": "[]",
    "other/spec.internals": { paths: { [url]: "elsewhere.html" } },
  });
  const packages = await w.load(["org.a#1.0.0"], offline);
  const [a] = packages.all;
  expect(a.entries().map((entry) => a.pageOf(entry))).toEqual([
    "http://example.org/a/ValueSet-w.html",
    "http://example.org/a/elsewhere.html",
  ]);
  expect(packages.find(url).type).toBeUndefined();
  expect(JSON.stringify(a.read(packages.find(url)))).toContain('"value":1.50');
});

test("a damaged or unwritable index cache costs only time", async () => {
  using w = world();
  for (const name of ["org.a", "org.b"]) w.put(`${name}#1.0.0`, { resources: [valueSet("v", "1")] });
  const { fingerprint } = await w.load(["org.a#1.0.0"], offline);
  const folder = join(process.env.FCC_CACHE_DIR, "packages-v1");
  for (const file of readdirSync(folder).filter((name) => name.endsWith(".index")))
    writeFileSync(join(folder, file), "junk\n[]");
  const again = await w.load(["org.a#1.0.0"], offline);
  expect([again.fingerprint, again.find(url).id]).toEqual([fingerprint, "v"]);
  w.write(w.top, { file: "" });
  process.env.FCC_CACHE_DIR = join(w.top, "file/cache");
  expect((await w.load(["org.b#1.0.0"], offline)).find(url).id).toBe("v");
});

test("the scanner finds the strings that JSON.parse does", async () => {
  const key = fc.constantFrom("url", "id", 'a"b', "\\", "é");
  const object = fc.dictionary(key, fc.oneof(fc.string({ unit: "grapheme" }), fc.json(), fc.jsonValue()));
  await fc.assert(
    fc.property(object, fc.nat(2), (value, indent) => {
      const strings = Object.entries(value).filter(([name, item]) => name !== "id" && typeof item === "string");
      const json = Buffer.from(JSON.stringify(value, null, indent));
      expect(topLevelStrings(json, new Set(["url", 'a"b', "\\", "é"]))).toEqual(new Map(strings));
      expect(topLevelStrings(json.subarray(0, -1), new Set())).toBeUndefined();
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("versions sort from old to new", async () => {
  const ordered = [
    "0.9",
    "1.0.0-ballot",
    "1.0.0-ballot2",
    "1.0.0-ballot10",
    "1.0.0",
    "1.2.0",
    "1.10.0",
    "2",
    "2018-08-12",
    "2019-01-01",
  ];
  await fc.assert(
    fc.property(fc.shuffledSubarray(ordered), (some) => {
      expect(some.toSorted(compareVersions)).toEqual(ordered.filter((version) => some.includes(version)));
    }),
    { seed: 1 },
  );
});
