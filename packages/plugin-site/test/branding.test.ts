import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import * as fc from "fast-check";
import { lacksBrowser, launchBrowser } from "../../../test-support/browser.ts";
import { contrast, readableOn } from "../src/branding/colors.ts";
import { contentOf, siteFaults, siteGuide } from "./site-kit.ts";

const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"/>';
const logo = (id, name) =>
  `<div id="${id}"><a href="http://${name}.example"><img alt="${name}" src="{{site.data.info.assets}}assets/${name}.svg"/></a></div>`;

const base = {
  "package/package.json": JSON.stringify({ name: "org.base", version: "1.0.0", type: "fhir.template" }),
  "config.json": '{ "multilanguage-format": true }',
  "scripts/ant.xml": "<project/>",
  "includes/fragment-header.html": `<!-- ${logo("x", "old")} -->${logo("family-nav", "family")}<a href="searchform.html">Search</a>`,
  "includes/fragment-footer.html": 'Links: <a href="toc.html">Contents</a> | <a href="../qa.html">QA</a>',
  "includes/greeting.md": "Hello",
  "content/assets/family.svg": svg,
  "content/assets/named.svg": svg,
  "content/assets/unnamed.svg": svg,
  "content/assets/css/project.css": ":root { --navbar-bg-color: #7b1fad; --box: #ffeb7e }",
};
const own = {
  "ig.ini": "[IG]\ntemplate = #look",
  "look/package/package.json": {
    name: "org.look",
    version: "1.0.0",
    base: "org.base",
    dependencies: { "org.base": "1.0.0" },
  },
  "look/includes/_append.fragment-header.html": `${logo("project-nav", "owner")}${logo("x", "absent")}{% include gone.html %}`,
  "look/includes/_append.fragment-footer.html":
    '| <a href="{{site.data.fhir.canonical}}/history.html">History</a> | Made here <a href="javascript:x()">Bad</a><script src="https://counter.example/a.js"></script>',
  "look/includes/_append.fragment-css.html":
    '<link rel="stylesheet" href="assets/css/own.css"><style>.inline { color: navy }</style>',
  "look/includes/_append.greeting.md": "again",
  "look/content/assets/owner.svg": svg,
  "look/content/assets/ico/favicon.svg": svg,
  "look/content/assets/css/own.css": `@import url("https://fonts.example/a.css");
    :root { --navbar-bg-color: #3fa9d9; --text: yellow }
    // not a comment
    body, nav, header, .sidebar, .top { display: none; color: yellow }
    nav, header { display: none }
    td { border: 3px solid #000 }
    .container .pale { color: #ffd800 }
    .boxed { background: var(--box) }
    .tinted { background: #fff2ff; color: maroon }
    .deep { background-color: navy; color: blue }
    .middling { background: cornflowerblue url(http://pictures.example/a.png); background-color: cornflowerblue }`,
  "input/pagecontent/index.md": `{% include greeting.md %} ![A](assets/named.svg) [Package](../package.tgz) [Me](en/index.html#none)

<p class="pale">Pale</p><p class="inline">Inline</p>
${["boxed", "tinted", "deep", "middling"].map((name) => `<p class="${name}">Text and <a href="toc.html">a link</a></p>`).join("")}

| a |
|---|
| b |`,
};

describe("a template", () => {
  let [cache, guide, diagnostics] = [];
  beforeAll(async () => {
    cache = mkdtempSync(join(tmpdir(), "fcc-templates-"));
    for (const [file, text] of Object.entries(base)) {
      mkdirSync(dirname(join(cache, "org.base#1.0.0", file)), { recursive: true });
      writeFileSync(join(cache, "org.base#1.0.0", file), text);
    }
    guide = await siteGuide(own, { config: { template: "#look" }, packageCache: cache });
    diagnostics = await guide.build();
  }, 60_000);
  afterAll(() => {
    guide?.close();
    rmSync(cache, { recursive: true });
  });
  const part = (name) => new RegExp(`<${name}\\b.*?</${name}>`, "s").exec(guide.output("site/Patient-amy.html"))[0];

  test("gives the frame its logos, icon and links, the owner's first", () => {
    expect([...part("header").matchAll(/<img src="(.*?)"/g)].map(([, src]) => src)).toEqual([
      "assets/owner.svg",
      "assets/family.svg",
    ]);
    expect(part("header")).not.toContain("searchform");
    expect(part("head")).toContain('<link rel="icon" href="assets/ico/favicon.svg">');
    expect(part("footer")).toContain(
      'QA report</a> · <a href="http://example.org/fhir/history.html">History</a> · Made here · Bad<',
    );
  });

  test("gives pages its includes, and of a package's files those that are named", () => {
    expect(contentOf(guide, "index.html")).toContain("Hello\nagain");
    expect(["named", "unnamed"].map((name) => existsSync(join(guide.out, `site/assets/${name}.svg`)))).toEqual([
      true,
      false,
    ]);
  });

  test("says once what it leaves, and its own faults are not the guide's", () => {
    expect(siteFaults(diagnostics).sort()).toEqual([
      "ig.ini:2 site/template-unused",
      "input/pagecontent/index.md:1 site/dead-anchor",
    ]);
    const { message } = diagnostics.find(({ code }) => code === "site/template-unused");
    for (const what of ["Ant, XSLT", "JavaScript", "fonts.example", "a part of fragment-header.html"])
      expect(message).toContain(what);
  });

  test.skipIf(lacksBrowser("the test of a template's styles"))(
    "styles only what authors wrote, readably, and en/ leads to the page",
    async () => {
      const browser = await launchBrowser();
      try {
        const [page, root, asked] = [await browser.newPage(), `${pathToFileURL(join(guide.out, "site"))}/`, []];
        page.on("request", (request) => request.url().startsWith(root) || asked.push(request.url()));
        const style = (selector, name) => page.$eval(selector, (it, name) => getComputedStyle(it)[name], name);
        await page.goto(`${root}en/index.html?a#b`, { waitUntil: "commit" });
        await page.waitForURL(`${root}index.html?a#b`);
        expect(await page.getAttribute("text=Package >> nth=1", "href")).toBe("package.tgz");
        await page.evaluate(axe.source);
        for (const colorScheme of ["light", "dark"]) {
          await page.emulateMedia({ colorScheme });
          const { violations } = await page.evaluate(() => axe.run({ preload: false }));
          expect(
            violations
              .filter(({ impact }) => /serious|critical/.test(impact))
              .flatMap(({ nodes }) => nodes.map((it) => it.html)),
          ).toEqual([]);
        }
        expect(await style(".top", "backgroundColor")).toBe("rgb(63, 169, 217)");
        expect([await style(".boxed", "backgroundColor"), await style("td", "borderTopWidth")]).toEqual([
          "rgb(255, 235, 126)",
          "3px",
        ]);
        await page.goto(`${root}artifacts.html`);
        expect([await style("td", "borderTopWidth"), await page.isVisible(".sidebar"), asked]).toEqual([
          "1px",
          true,
          [],
        ]);
      } finally {
        await browser.close();
      }
    },
  );
});

test("a base that cannot be had is one warning, and a theme wins over what remains", async () => {
  const theme = { logo: "mine.svg", tokens: { bar: "green" } };
  await using guide = await siteGuide(
    { ...own, "mine.svg": svg, "input/pagecontent/index.md": "Home" },
    { config: { template: "#look", theme } },
  );
  const warnings = (await guide.build()).filter(
    ({ code, severity }) => code.startsWith("site/") && severity !== "info",
  );
  expect(warnings).toMatchObject([
    { code: "site/template-missing", line: 2, message: expect.stringContaining('"org.base#1.0.0"') },
  ]);
  expect(guide.output("site/index.html")).toMatch(/rel="icon" href="fcc-logo.svg".*own\.css/s);
  expect(guide.output("site/index.html")).not.toContain("owner.svg");
  expect(guide.output("site/fcc.css")).toMatch(/--bar: #3fa9d9.*\n}\n:root { --bar: green/s);
  await guide.edit({ "look/content/assets/css/own.css": ".navbar-inverse { background: #123456 }" });
  await guide.build();
  expect(guide.output("site/fcc.css")).toContain("--bar: #123456");
});

test("any colour can be made readable on any other", () => {
  const color = fc.tuple(...Array(3).fill(fc.integer({ min: 0, max: 255 })));
  const isReadable = (background, text) => contrast(readableOn(background, text), background) >= 4.5;
  fc.assert(fc.property(color, color, isReadable), { seed: 15, numRuns: 500 });
});
