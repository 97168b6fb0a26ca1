import { expect, test } from "bun:test";
import { testGuide } from "@fcc/core/testing";
import json from "@fcc/plugin-json";
import site from "@fcc/plugin-site";
import terminology from "@fcc/plugin-terminology";
import validate from "@fcc/plugin-validate";
import fml, { mapPages } from "../src/index.ts";

const url = (name) => `http://example.org/fhir/StructureMap/${name}`;
const copy = `/// url = "${url("Copy")}"
/// name = "Copy"
uses "http://hl7.org/fhir/StructureDefinition/Patient" alias From as source
imports "${url("Shared*")}"
group Main(source src : From, target tgt) {
  src.name as n -> tgt.name as m then Name(n, m);
  src.gender as g -> tgt.gender = g;
}`;
const shared = {
  resourceType: "StructureMap",
  id: "SharedNames",
  url: url("SharedNames"),
  name: "SharedNames",
  status: "draft",
  group: [
    {
      name: "Name",
      typeMode: "none",
      documentation: "<script>",
      input: [{ name: "a", mode: "source" }],
      rule: [{ name: "text", source: [{ context: "a", element: "text" }] }],
    },
  ],
};
const open = (files, options) =>
  testGuide({ files, loaders: [json(), fml()], plugins: [terminology(), validate(), site(), mapPages()], ...options });
const errors = async (guide) =>
  (await guide.check())
    .filter(({ severity }) => severity === "error")
    .map(({ code, file, line }) => `${code} ${file}:${line}`);

test.each(["4.0.1", "4.3.0", "5.0.0"])("a map is valid in FHIR %s, also as Windows saves it", async (fhir) => {
  await using guide = await open(
    { "input/maps/a.MAP": `\uFEFF${copy.replaceAll("\n", "\r\n")}`, "input/app.js.map": '{"version":3}' },
    { fhir },
  );
  expect([await errors(guide), guide.ctx.entries().map(({ key }) => key)]).toEqual([[], ["StructureMap/Copy"]]);
});

test("what validation finds is at its line, and an edit parses one file", async () => {
  await using guide = await open({ "input/a.fml": copy, "input/b.fml": copy.replaceAll("Copy", "Other") });
  await guide.check();
  await guide.edit({ "input/a.fml": copy.replace("= g;", "= shout(g);") });
  expect([await errors(guide), guide.recomputed("fml:parse")]).toEqual([
    ["validate/binding input/a.fml:7"],
    ["input/a.fml"],
  ]);
  await guide.edit({ "input/a.fml": copy.replace("= g;", "= g") });
  expect(await errors(guide)).toEqual(["fml/syntax input/a.fml:8"]);
});

test("a page shows the language with links, whatever the source", async () => {
  await using guide = await open({
    "input/a.fml": copy,
    "input/b.json": shared,
    "input/c.json": {
      resourceType: "StructureMap",
      id: "odd",
      group: [{ rule: [{ source: 1, target: [{ transform: 2 }] }] }, 3],
    },
  });
  expect((await guide.build()).filter(({ code }) => code.startsWith("site/"))).toEqual([]);
  const page = guide.output("site/StructureMap-Copy.html");
  expect(page).toContain('<a href="StructureMap-SharedNames.html#group-Name">Name</a>(n, m)');
  expect(page).toMatch(/src : <a href="[^"]*patient.html">From<\/a>/);
  expect(guide.output("site/StructureMap-SharedNames.html")).toContain(
    '<s>// &lt;script&gt;</s>\n<b>group</b> <span id="group-Name">',
  );
});
