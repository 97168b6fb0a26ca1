import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import { lacksBrowser, launchBrowser } from "../../../test-support/browser.ts";
import { defined, faults, po, translatedGuide } from "./guide.ts";

const es = "input/translations/es";
const files = {
  "input/pagecontent/index.md": "Welcome. {% include note.md %} [Get it](package.tgz) ![](logo.svg)",
  "input/pagecontent/more.md":
    "### More\n\nOnly in English: {{ include.lang }}, {{ site.data.languages.langs | map: 'code' | join }}.",
  "input/includes/note.md": "A note.",
  "input/images/logo.svg": "<svg/>",
  "input/resources/all.json": defined("ValueSet", "all", {
    compose: { include: [{ system: "http://example.org/fhir/CodeSystem/colours" }] },
  }),
  [`${es}/pagecontent/index.xml`]: "<p>Bienvenidos. {% include note.md %} <a href='package.tgz'>Paquete</a></p>",
  [`${es}/includes/note.md`]: "Una nota.",
  [`${es}/CodeSystem-colours.po`]: po(
    ["CodeSystem.title", "Colours", "Colores"],
    ["CodeSystem.concept.display", "Red", "Rojo"],
  ),
  [`${es}/ImplementationGuide-org.example.test.po`]: po(
    ["ImplementationGuide.title", "Paints", "Pinturas"],
    ["ImplementationGuide.definition.page.title", "More", "Más"],
  ),
  [`${es}/labels.po`]: po(["label", "Concepts", "<Ideas>"]),
  "input/translations/ja/pagecontent/index.md": "これは小さな実装ガイドです。",
};

test("a guide in one language keeps its URLs, and has that language's labels, or its own", async () => {
  await using guide = await translatedGuide(
    {},
    { config: { language: "de-CH", languages: [], labels: { "de-CH": { Search: "Finden" } } } },
  );
  await guide.build();
  const page = guide.output("site/CodeSystem-colours.html");
  expect(page).toMatch(/<html lang="de-CH">.*<span>Finden<.*Offizielle URL.*Es führt 2 Konzepte auf/s);
  expect([page.includes('class="languages"'), existsSync(join(guide.out, "site/de-CH"))]).toEqual([false, false]);
});

test("a language's code cannot lead out of the site", () => {
  expect(translatedGuide({}, { config: { languages: ["../x"] } })).rejects.toThrow("not a language's code");
});

describe("a guide in several languages", () => {
  let [guide, diagnostics] = [];
  beforeAll(async () => {
    guide = await translatedGuide(files, { config: { languages: ["es", "ja", "ar"] } });
    diagnostics = await guide.build();
  }, 60_000);
  afterAll(() => guide?.close());
  const page = (path) => guide.output(`site/${path}`);

  test("has translated pages, includes, titles, resources and labels in each folder, and no dead link", () => {
    expect(faults(diagnostics)).toEqual([]);
    expect(page("es/index.html")).toMatch(
      /<html lang="es">.*<title>Pinturas<.*>Más<.*Bienvenidos. Una nota. <a href="..\/package.tgz"/s,
    );
    expect(page("en/index.html")).toMatch(/Welcome. A note./);
    expect(page("es/CodeSystem-colours.html")).toMatch(/>Colores<\/h1>.*>&lt;Ideas&gt;<\/h2>.*Rojo/s);
    expect(page("es/ValueSet-all.html")).toContain("Rojo");
    expect(page("en/ValueSet-all.html")).not.toContain("Rojo");
    expect(JSON.parse(page("CodeSystem-colours.json"))).toMatchObject({ title: "Colours", _title: {} });
  });

  test("says of an untranslated page that it is, and keeps its direction", () => {
    expect(page("es/more.html")).toMatch(
      /no está traducida. Se muestra en inglés.*lang="en">.*English: es, en es ja ar/s,
    );
    expect(page("ar/more.html")).toMatch(/<html lang="ar" dir="rtl">.*class="untranslated" lang="en" dir="ltr"/s);
    expect(page("es/index.html") + page("en/more.html")).not.toContain("untranslated");
  });

  test("follows edits as a clean build would, and remakes only that language's page", async () => {
    const added = { [`${es}/pagecontent/more.md`]: "Ahora sí.", [`${es}/pagecontent/extra.md`]: "Sin original." };
    await using edited = await translatedGuide(files);
    await edited.build();
    await edited.edit(added);
    expect(faults(await edited.build())).toEqual(["site/no-original es/pagecontent/extra.md:1"]);
    expect([edited.recomputed("site:page@en"), edited.recomputed("site:page@es")]).toEqual([
      [],
      expect.not.arrayContaining(["resource ValueSet/all"]),
    ]);
    await using clean = await translatedGuide({ ...files, ...added });
    await clean.build();
    const whole = ({ out }) => Bun.hash(readFileSync(join(out, "site/full-ig.zip")));
    expect([edited.output("site/es/more.html"), whole(edited)]).toEqual([
      expect.stringContaining("Ahora sí."),
      whole(clean),
    ]);
  });

  describe.skipIf(lacksBrowser("the tests of languages"))("in a browser", () => {
    let browser;
    beforeAll(async () => {
      browser = await launchBrowser();
    }, 60_000);
    afterAll(() => browser?.close());
    const url = (path) => pathToFileURL(join(guide.out, "site/")).href + path;

    test("a root page leads to the reader's language, and then to the one that was chosen", async () => {
      const tab = await browser.newPage({ locale: "es-MX" });
      await tab.goto(url("more.html?q#more"));
      await tab.waitForURL(url("es/more.html?q#more"));
      await tab.click(".languages summary");
      await tab.click("text=日本語");
      await tab.waitForURL(url("ja/more.html?q#more"));
      await tab.goto(url("index.html"));
      await tab.waitForURL(url("ja/index.html"));

      await tab.click(".open-search");
      await tab.keyboard.type("実装");
      await tab.waitForSelector("[role=option] mark");
      expect(await tab.textContent("dialog [role=status]")).toBe("1件");
    });

    test("a page that reads right to left fits a phone, and is accessible", async () => {
      const tab = await browser.newPage({ viewport: { width: 360, height: 700 } });
      await tab.goto(url("ar/CodeSystem-colours.html"));
      await tab.click(".languages summary");
      expect(await tab.evaluate("document.documentElement.scrollWidth")).toBe(360);
      await tab.evaluate(axe.source);
      expect(await tab.evaluate("axe.run().then(({ violations }) => violations.map(({ id }) => id))")).toEqual([]);
    });
  });
});
