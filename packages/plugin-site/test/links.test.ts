import { afterAll, beforeAll, expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { contentOf, siteGuide } from "./site-kit.ts";
import { defined, filesOf, idsOf, profile, urlOf } from "./view-kit.ts";

let [guide, diagnostics] = [];
beforeAll(async () => {
  const comment =
    "See [a](observation.html#obsgrouping), [b](references.html), [c](security.html) and [d](nowhere.html).";
  guide = await siteGuide({
    ...filesOf([
      profile("reading", "Observation", {
        "Observation.status": { comment },
        "Observation.valueString": { min: 1 },
        "Observation.code": { min: 5 },
      }),
      defined("ValueSet/birds", {
        description: "All [birds]\nthat fly",
        identifier: ["urn:oid:1.2.3", "http://example.org/other"].map((value) => ({
          system: "urn:ietf:rfc:3986",
          value,
        })),
        compose: { include: [{ system: urlOf("CodeSystem/birds") }] },
      }),
      defined("ValueSet/open", { compose: { include: [{ system: "http://loinc.org" }] } }),
    ]),
    "input/pagecontent/security.md": "Ours",
    "input/images/help.png": "the author's",
    "input/pagecontent/index.md": `![a](icon-fhir-32.png) ![b](./icon_element.gif) ![c](tbl_bck10.png) ![d](help.png) ![e](icon_unknown.png)

[a](/fhir/toc.html) [b](/toc.html#pages) [c](/fhir/gone.html) [d](//other.example/x.html)

${["Observation.status", "Observation.valueString", "constraints", "tabs-all"].map((it) => `[a](StructureDefinition-reading.html#${it})`).join(" ")}`,
  });
  diagnostics = await guide.build();
}, 60_000);
afterAll(() => guide?.close());

test("links from the host's root are checked, and the Publisher's anchors and images are there", () => {
  const dead = diagnostics
    .filter(({ code }) => code.startsWith("site/"))
    .map(({ message }) => /"(.*?)"/.exec(message)[1]);
  expect([...new Set(dead)].sort()).toEqual(["/fhir/gone.html", "icon_unknown.png", "nowhere.html"]);
  const ids = idsOf(guide.output("site/StructureDefinition-reading.html"));
  expect(ids).toEqual([...new Set(ids)]);
});

test("only the small images that are named are drawn, and an author's own comes first", () => {
  const bytes = (name) => readFileSync(join(guide.out, "site", name));
  const pictures = readdirSync(join(guide.out, "site")).filter((name) => /\.(png|gif)$/.test(name));
  expect(pictures.sort()).toEqual(["help.png", "icon-fhir-32.png", "icon_element.gif", "tbl_bck10.png"]);
  expect([`${bytes("help.png")}`, bytes("icon-fhir-32.png").readUInt32BE(16)]).toEqual(["the author's", 32]);
  expect(bytes("icon_element.gif").toString("latin1", 0, 6)).toBe("GIF89a");
});

test("a resource's link to a page of the specification leads there, unless the guide has that page", () => {
  const page = contentOf(guide, "StructureDefinition-reading-definitions.html");
  for (const href of [
    "http://hl7.org/fhir/R4/observation.html#obsgrouping",
    "http://hl7.org/fhir/R4/references.html",
    "security.html",
  ])
    expect(page).toContain(`href="${href}"`);
});

test("a resource's findings and source are on the QA page, and not on its own", () => {
  const source = "input/resources/StructureDefinition-reading.json";
  expect(guide.output("site/qa.html")).toContain(source);
  expect(guide.output("site/StructureDefinition-reading.html")).not.toMatch(/input\/|class="findings"/);
});

test("programs find the guide's canonicals, expansions, package and pages", () => {
  const json = (name) => JSON.parse(guide.output(`site/${name}`));
  const { version } = guide.ctx.config;
  expect(json("canonicals.json")).toContainEqual({
    id: "birds",
    type: "ValueSet",
    url: urlOf("ValueSet/birds"),
    version,
    name: "birds",
    oids: ["1.2.3"],
    "alt-urls": ["http://example.org/other"],
  });
  expect(json("package.manifest.json")).toMatchObject({ name: "org.example.test", version, fhirVersion: ["4.0.1"] });
  const expansions = json("expansions.json");
  expect(expansions.entry.map(({ resource }) => resource.expansion)).toMatchObject([
    { total: 1, parameter: [{ valueUri: `${urlOf("CodeSystem/birds")}|${version}` }], contains: [{ code: "kf" }] },
  ]);
  expect(guide.ctx.validate(expansions).filter(({ severity }) => severity === "error")).toEqual([]);
  expect(contentOf(guide, "ValueSet-birds.html")).toMatch(
    new RegExp(`Expanded from</b> <a[^>]*>Birds</a> <small>version ${version}`),
  );
  expect(guide.output("site/llms.txt")).toMatch(
    /^# .*\n## Pages\n\n- \[Home]\(index.html\).*\(ValueSet-birds.json\): All \[birds] that fly\n/s,
  );
});

test("no-expansions-files leaves out expansions.json, and llms.txt does not name it", async () => {
  await using other = await siteGuide({}, { config: { parameters: { "no-expansions-files": "true" } } });
  await other.build();
  expect(readdirSync(join(other.out, "site")).filter((name) => /^(canonicals|expansions)/.test(name))).toEqual([
    "canonicals.json",
  ]);
  expect(other.output("site/llms.txt")).not.toContain("expansions.json");
});
