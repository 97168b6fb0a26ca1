import { expect, test } from "bun:test";
import { defineTask } from "@fcc/core";
import { testGuide } from "@fcc/core/testing";
import fsh from "@fcc/plugin-fsh";
import json from "@fcc/plugin-json";
import narrative from "@fcc/plugin-narrative";
import snapshot from "@fcc/plugin-snapshot";
import { scratch } from "../../../test-support/fcc.ts";
import { installedVersions } from "../src/own-code.ts";

const amy = { resourceType: "Patient", id: "amy", name: [{ family: "Pond" }] };
const open = (plugins, files = {}) =>
  testGuide({ files: { "input/amy.json": amy, ...files }, plugins, loaders: [json(), fsh()], cache: true });
const emitting = (name, file) => ({ name, generateBundle: (ctx) => ctx.emitFile(file) });

test("two tasks with one name keep their own results, in whatever order they are first used", async () => {
  const saying = (word) => defineTask("same", () => word);
  const tasks = [saying("a"), saying("b"), defineTask("same", () => "c")];
  await using guide = await open([]);
  expect(tasks.map((task) => guide.ctx.get(task))).toEqual(["a", "b", "c"]);
  await guide.restart();
  expect(tasks.toReversed().map((task) => guide.ctx.get(task))).toEqual(["c", "b", "a"]);
});

test.each([
  ["a Map", (value) => new Map([["key", value]])],
  ["a nested Set", (value) => ({ list: [new Set([value])] })],
  ["a Date", (value) => [new Date(value.length)]],
  ["NaN", (value) => ({ value, count: Number.NaN })],
  ["a BigInt", (value) => BigInt(value.length)],
])("a task that returns %s gives it whole, after an edit and after a restart", async (_, make) => {
  const task = defineTask("odd", (ctx) => make(ctx.readText("note.txt")));
  const reader = defineTask("reader", (ctx) => Bun.inspect(ctx.get(task)));
  await using guide = await open([], { "note.txt": "one" });
  guide.ctx.get(reader);
  await guide.edit({ "note.txt": "three" });
  expect(guide.ctx.get(reader)).toBe(Bun.inspect(make("three")));
  await guide.restart();
  expect(guide.ctx.get(task)).toEqual(make("three"));
});

test("a hook that changes its argument changes only its own result", async () => {
  const marking = {
    name: "marking",
    transform: (resource) => void resource.name.push({ family: "Williams" }),
    narrative: (resource) => Object.assign(resource, { text: { status: "empty" } }),
  };
  await using guide = await open([marking]);
  expect(guide.ctx.resource("Patient/amy")).toMatchObject({ name: [{}, { family: "Williams" }], text: {} });
  expect(guide.ctx.transformed("Patient/amy").text).toBeUndefined();
  expect(guide.ctx.source("Patient/amy")).toEqual(amy);
});

test("two files at one path name both plugins, unless they are the same", async () => {
  const file = (path, content) => ({ path, content });
  await using guide = await open([
    emitting("one", file("a.txt", "1")),
    emitting("again", file("./a.txt", "1")),
    emitting("two", file("a.txt", "2")),
    emitting("report", file("qa.json", "")),
  ]);
  expect((await guide.build()).map(({ code, message }) => `${code} ${message}`)).toEqual([
    expect.stringMatching(/^core\/duplicate-file .*"again" and "two" both emit a.txt.* another path/),
    expect.stringMatching(/"report" and "core" both emit qa.json/),
  ]);
  expect(guide.output("a.txt")).toBe("2");
});

test("a misspelt hook is named, and a plugin's own state and methods are not", async () => {
  class Typed {
    name = "typed";
    count = 0;
    loader = [];
    buildStart() {
      this.tally();
    }
    tally() {}
    closeBundle() {}
  }
  await using guide = await open([{ name: "slip", tranform() {} }, new Typed()]);
  expect((await guide.check()).map(({ message }) => message)).toEqual([
    'The plugin "slip" has "tranform", which is no hook, so fcc ignores it. Did you mean "transform"?',
    expect.stringMatching(/"typed" has "closeBundle".* Remove it/),
    expect.stringMatching(/"typed" has "loader".* Did you mean "loaders"/),
  ]);
});

test("two plugins with one name are reported", async () => {
  await using guide = await open([narrative(), narrative()]);
  expect(await guide.check()).toMatchObject([
    { code: "core/duplicate-plugin", message: expect.stringContaining('named "narrative"') },
  ]);
});

test("a first-answer hook after fcc's own is asked before them", async () => {
  const text = { status: "generated", div: "mine" };
  const mine = { name: "mine", narrative: (resource) => (resource.id === "amy" ? { ...resource, text } : undefined) };
  await using guide = await open([narrative(), mine], { "input/bo.json": { ...amy, id: "bo" } });
  expect(guide.ctx.resource("Patient/amy").text).toEqual(text);
  expect(guide.ctx.resource("Patient/bo").text.div).toContain("Pond");
});

test("a supplied profile is seen by look-ups, and by FSH as a parent and as an instance's profile", async () => {
  const url = "http://elsewhere.example/StructureDefinition/born";
  const born = {
    ...{ resourceType: "StructureDefinition", id: "born", url, name: "Born", status: "active", abstract: false },
    ...{ kind: "resource", type: "Patient", derivation: "constraint" },
    baseDefinition: "http://hl7.org/fhir/StructureDefinition/Patient",
    differential: { element: [{ id: "Patient.birthDate", path: "Patient.birthDate", min: 1 }] },
  };
  const supplier = {
    name: "supplier",
    resolveCanonical: (asked, ctx) => (asked === url && !ctx.lookup(asked) ? born : undefined),
  };
  const source = `Profile: Child\nParent: ${url}\n* gender 1..1\n\nInstance: bo\nInstanceOf: ${url}\n* birthDate = 2020-01-01`;
  await using guide = await open([snapshot(), supplier], { "input/child.fsh": source });
  expect(await guide.check()).toEqual([]);
  const { dependency } = guide.ctx.lookup(url, "StructureDefinition");
  expect([dependency.name, dependency.package.read(dependency)]).toEqual(["Born", born]);
  expect(guide.ctx.find(url).dependency).toBe(dependency);
  expect(guide.ctx.lookup(url, "ValueSet")).toBeUndefined();
  const { element } = guide.ctx.resource("StructureDefinition/Child").snapshot;
  expect(element.filter(({ min, id }) => min && /^\w+\.\w+$/.test(id)).map(({ id }) => id)).toEqual([
    "Patient.gender",
    "Patient.birthDate",
  ]);
  expect(guide.ctx.resource("Patient/bo").meta.profile).toEqual([url]);
});

test("the cache's key has the installed version of each library, and of theirs", () => {
  const manifest = (name, version, dependencies) => JSON.stringify({ name, version, dependencies });
  using folder = scratch({
    "package.json": manifest("app", "1.0.0", { a: "^1.0.0" }),
    "node_modules/a/package.json": manifest("a", "1.4.2", { b: "*", app: "*" }),
    "node_modules/b/package.json": manifest("b", "2.0.1", { a: "*" }),
    "node_modules/unused/package.json": manifest("unused", "1.0.0"),
  });
  expect(installedVersions([folder.root])).toEqual(["a@1.4.2", "app@1.0.0", "b@2.0.1"]);
});
