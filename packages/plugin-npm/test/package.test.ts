import { expect, test } from "bun:test";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { testGuide } from "@fcc/core/testing";
import json from "@fcc/plugin-json";
import { scratch } from "../../../test-support/fcc.ts";
import npm from "../src/index.ts";

const url = "http://example.org/fhir/ValueSet/colours";
const longId = "x".repeat(64);
const files = {
  "input/colours.json": { resourceType: "ValueSet", id: "colours", url, version: "1", name: "Colours" },
  "input/weight.json": '{ "resourceType": "Observation", "id": "weight", "valueQuantity": { "value": 19.00 } }',
  "input/long.json": { resourceType: "MedicinalProductUndesirableEffect", id: longId },
};
const open = (options = {}) => testGuide({ plugins: [npm()], loaders: [json()], files, ...options });
const bytesOf = (ig, path = "package.tgz") => readFileSync(join(ig.out, path));

/** Read by another tar reader than the one that fcc has. */
async function built(ig) {
  await ig.build();
  const entries = [...(await new Bun.Archive(bytesOf(ig)).files())];
  return Object.fromEntries(
    await Promise.all(entries.map(async ([path, file]) => [path.replace("package/", ""), await file.text()])),
  );
}

test("the package has an index, examples apart, long names and exact decimals", async () => {
  await using ig = await open();
  const content = await built(ig);
  expect(Object.keys(content)).toEqual([
    "package.json",
    ".index.json",
    "ValueSet-colours.json",
    "example/.index.json",
    `example/MedicinalProductUndesirableEffect-${longId}.json`,
    "example/Observation-weight.json",
    "other/spec.internals",
  ]);
  expect(content["example/Observation-weight.json"]).toContain('"value":19.00');
  expect(JSON.parse(content[".index.json"])).toEqual({
    "index-version": 2,
    files: [{ filename: "ValueSet-colours.json", resourceType: "ValueSet", id: "colours", url, version: "1" }],
  });
  expect(JSON.parse(content["other/spec.internals"]).paths).toMatchObject({
    "http://example.org/fhir/Observation/weight": "Observation-weight.html",
    [url]: "ValueSet-colours.html",
    [`${url}|1`]: "ValueSet-colours.html",
  });
  expect(bytesOf(ig, "site/package.tgz")).toEqual(bytesOf(ig));
});

test("the manifest describes the guide, and names no path", async () => {
  using local = scratch({ "package.json": { name: "org.local", version: "2.0.0" } });
  const config = {
    title: "Test",
    date: "2024-05",
    publisher: "Publisher",
    license: "CC0-1.0",
    guide: {
      contact: [{ name: "Nobody" }, { name: "Desk", telecom: [{ system: "email", value: "desk@example.org" }] }],
      jurisdiction: [{ coding: [{ system: "urn:iso:std:iso:3166", code: "NZ" }] }],
    },
    deps: { "org.local": `file:${local.root}`, "old@npm:org.a": "1.2.x" },
  };
  await using ig = await open({ config });
  expect(JSON.parse((await built(ig))["package.json"])).toEqual({
    name: "org.example.test",
    version: "0.1.0",
    "tools-version": 3,
    type: "IG",
    date: "20240501000000",
    license: "CC0-1.0",
    canonical: "http://example.org/fhir",
    url: "http://example.org/fhir",
    title: "Test",
    description: "Test",
    fhirVersions: ["4.0.1"],
    dependencies: {
      "hl7.fhir.r4.core": "4.0.1",
      "hl7.terminology.r4": "7.0.1",
      "hl7.fhir.uv.extensions.r4": "5.3.0-ballot-tc1",
      "org.local": "2.0.0",
      "old@npm:org.a": "1.2.x",
    },
    author: "Publisher",
    maintainers: [{ name: "Desk", email: "desk@example.org" }],
    directories: { lib: "package", example: "example" },
    jurisdiction: "urn:iso:std:iso:3166#NZ",
  });
});

test("the same sources give the same bytes, with no trace of the clock or the system", async () => {
  await using first = await open();
  await using second = await open({ files: Object.fromEntries(Object.entries(files).reverse()) });
  await Promise.all([first.build(), second.build()]);
  expect(bytesOf(first)).toEqual(bytesOf(second));
  expect([...bytesOf(first).subarray(4, 10)]).toEqual([0, 0, 0, 0, 0, 255]);
  const mtime = Buffer.from(Bun.gunzipSync(bytesOf(first))).toString("latin1", 136, 147);
  expect(new Date(Number.parseInt(mtime, 8) * 1000).getUTCFullYear()).toBe(1985);
});

test("a cached build leaves the package alone, and an edit reaches it", async () => {
  await using ig = await open({ cache: true });
  await ig.build();
  const writtenAt = () => statSync(join(ig.out, "package.tgz")).mtimeMs;
  const before = writtenAt();
  await ig.restart();
  await ig.build();
  expect([ig.recomputed("npm:files"), writtenAt()]).toEqual([[], before]);
  await ig.restart({ "input/weight.json": { resourceType: "Observation", id: "weight", status: "final" } });
  expect((await built(ig))["example/Observation-weight.json"]).toContain("final");
});

test("another guide can depend on the tarball, and links to its pages", async () => {
  await using ig = await open();
  await ig.build();
  await using user = await open({
    files: { "a.tgz": bytesOf(ig) },
    config: { id: "org.user", deps: { "org.example.test": "file:a.tgz" } },
  });
  const entry = user.ctx.packages.find(url);
  expect(entry.package.pageOf(entry)).toBe("http://example.org/fhir/ValueSet-colours.html");
});
