import { expect, test } from "bun:test";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { filesIn } from "../../../test-support/doc-files.ts";
import { repository, run, scratch } from "../../../test-support/fcc.ts";
import { amy, contentOf, siteFaults, siteGuide } from "./site-kit.ts";
import { defined } from "./view-kit.ts";

const filesOf = ({ out }) => readdirSync(join(out, "site"));

test("pages and downloads have the IG Publisher's names, and no link is dead", async () => {
  await using guide = await siteGuide();
  expect(siteFaults(await guide.build())).toEqual([]);
  const profile = [".html", "-definitions.html", "-mappings.html", "-examples.html", ".profile.json.html", ".xml"];
  expect(filesOf(guide)).toEqual(
    expect.arrayContaining([
      ...["index.html", "artifacts.html", "toc.html", "qa.html", "package.tgz", "full-ig.zip", "Patient-amy.xml.html"],
      ...profile.map((ending) => `StructureDefinition-person${ending}`),
    ]),
  );
  const zipped = (name) => Object.keys(unzipSync(readFileSync(join(guide.out, "site", name))));
  expect(zipped("examples.json.zip")).toEqual(["Patient-amy.json"]);
  expect(zipped("definitions.xml.zip")).toContain("CodeSystem-birds.xml");
  expect(zipped("full-ig.zip")).toContain("site/Patient-amy.html");
  expect(contentOf(guide, "Patient-amy.html")).toMatch(/StructureDefinition-person\.html.*Lund/s);
});

test("the exclude parameters leave out a format and the mappings", async () => {
  await using guide = await siteGuide({}, { config: { parameters: { excludexml: "true", excludemap: "true" } } });
  expect(siteFaults(await guide.build())).toEqual([]);
  expect(filesOf(guide).filter((file) => /xml|mappings/.test(file))).toEqual([]);
});

test("rarer downloads are made when a page names them", async () => {
  await using guide = await siteGuide({
    "input/pagecontent/index.md": "[a](csvs.zip) [b](Patient-amy.ttl) [c](StructureDefinition-person.sch)",
  });
  expect(siteFaults(await guide.build())).toEqual([]);
  expect(guide.output("site/Patient-amy.ttl")).toContain('"Lund"');
  expect(guide.output("site/StructureDefinition-person.sch")).toContain("f:gender");
  expect(filesOf(guide)).not.toContain("excels.zip");
});

test("the menu comes from menu.xml, and the QA page lists findings and dead links", async () => {
  await using guide = await siteGuide({
    "input/includes/menu.xml": '<ul><li><a href="Patient-amy.html">Our patient</a></li></ul>',
    "input/pagecontent/index.md": "[a](gone.html)",
    "input/examples/amy.json": { ...amy, gender: "robot" },
  });
  await guide.build();
  expect(guide.output("site/toc.html")).toContain('<a href="Patient-amy.html">Our patient</a>');
  for (const text of ["gone.html", "robot", "input/examples/amy.json"])
    expect(contentOf(guide, "qa.html")).toContain(text);
});

test("text from resources stays text, and an id steers no path", async () => {
  const attack = '"><script>alert(1)</script><img src=x onerror=alert(1)>';
  const div = `<div xmlns="http://www.w3.org/1999/xhtml"><script>alert(1)</script><a href="javascript:alert(1)" onclick="alert(1)">a</a></div>`;
  await using guide = await siteGuide({
    "input/a.json": defined("CodeSystem/a", {
      title: attack,
      description: `${attack} [a](javascript:alert(1)) {{ 6 | times: 7 }}`,
      concept: [{ code: attack, display: attack, definition: attack }],
    }),
    "input/b.json": { resourceType: "Patient", id: "../../../out", text: { status: "generated", div } },
  });
  await guide.build();
  const pages = filesOf(guide).filter((file) => file.endsWith(".html"));
  expect(pages.filter((file) => /^Patient-.*out/.test(file))).toHaveLength(3);
  const active = /<script>alert|<[a-z][^<>]* on(error|click)="?alert|<[a-z][^<>]*href="javascript:/;
  const unquoted = (html) => html.replace(/ (content|title|id)="[^"]*"/g, "");
  expect(pages.filter((file) => active.test(unquoted(guide.output(`site/${file}`))))).toEqual([]);
  expect(contentOf(guide, "CodeSystem-a.html")).toContain("{{ 6 | times: 7 }}");
});

test("a page does not grow with the number of resources", async () => {
  await using guide = await siteGuide();
  await guide.build();
  const before = guide.output("site/CodeSystem-birds.html");
  const more = Array.from({ length: 30 }, (_, at) => [`input/examples/${at}.json`, { ...amy, id: `p${at}` }]);
  await guide.edit(Object.fromEntries(more));
  await guide.build();
  expect(guide.output("site/CodeSystem-birds.html")).toBe(before);
});

test("a part of a theme that throws is named, and the default's stands in", async () => {
  const footer = () => {
    throw new Error("no ink");
  };
  await using guide = await siteGuide({}, { config: { theme: { partials: { footer }, logo: "gone.svg" } } });
  const messages = (await guide.build()).map(({ message }) => message).join("\n");
  expect(messages).toMatch(/theme's footer.*no ink/);
  expect(messages).toContain('"gone.svg" does not exist');
  expect(guide.output("site/index.html")).toContain("<footer");
});

const clean = { code: 0, stderr: expect.stringContaining(" 0 errors, 0 warnings") };

test("the themed example has its own look, and its plugin's page, section and tag", async () => {
  using guide = scratch();
  const filter = (path) => !/[\\/](\.fcc|dist)$/.test(path);
  cpSync(join(repository, "examples/themed"), guide.root, { recursive: true, filter });
  expect(await guide.fcc("build")).toMatchObject(clean);
  expect(await run([join(repository, "node_modules/.bin/tsc"), "-p", "."], guide.root)).toMatchObject({
    code: 0,
    stdout: "",
  });
  const built = (file) => guide.read(`dist/r4/site/${file}`);
  expect(built("fcc.css")).toMatch(/--accent: #1d6334.*\.motto/s);
  expect(built("index.html")).toMatch(/fcc-logo\.svg.*class="contents".*therapy team.*<footer.*Grown by hand/s);

  guide.write({ "input/data/owners.json": { "StructureDefinition/garden-session": "<night> shift" } });
  await guide.fcc("build");
  for (const page of ["index", "owners", "StructureDefinition-garden-session"])
    expect(built(`${page}.html`)).toContain("&lt;night&gt; shift");
});

test("the code of the themes page builds", async () => {
  using guide = scratch(filesIn("docs/themes.md"));
  expect(await guide.fcc("build")).toMatchObject(clean);
  expect(guide.read("dist/r4/site/index.html")).toMatch(/Draft for comment.*has 1 profile/s);
});

test("a plugin replaces the view of a type, and one that fails leaves the standard view", async () => {
  const views = {
    Patient: ({ gender }) => ({ sections: [{ id: "card", title: "Card", html: `<p>Is ${gender}</p>` }] }),
    CodeSystem: (_, { sections }) => ({ facts: [{ label: "Habitat", html: "<i>Rivers</i>" }], sections }),
    StructureDefinition: () => "<p>No view</p>",
  };
  await using own = await siteGuide(
    { "input/pagecontent/page.md": "{% include Patient-amy-card.xhtml %}" },
    { plugins: [{ name: "cards", site: { views } }] },
  );
  const failures = (await own.build()).filter(({ code }) => code === "site/render-failed");
  expect(contentOf(own, "Patient-amy.html")).toContain('<h2 id="card">Card</h2><p>Is female</p>');
  expect(contentOf(own, "Patient-amy.html")).not.toContain('id="narrative"');
  expect(contentOf(own, "page.html")).toContain("Is female");
  expect(contentOf(own, "CodeSystem-birds.html")).toMatch(/Habitat<dd><i>Rivers.*Kingfisher/s);
  expect(failures.map(({ message }) => message)).toEqual([expect.stringContaining('the plugin "cards"')]);
  expect(contentOf(own, "StructureDefinition-person.html")).toContain('<h2 id="profile">');
});
