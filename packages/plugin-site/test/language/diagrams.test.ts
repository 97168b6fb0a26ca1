import { describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { lacksBrowser, launchBrowser } from "../../../../test-support/browser.ts";
import { scratch } from "../../../../test-support/fcc.ts";
import { contentOf, siteFaults, siteGuide } from "../site-kit.ts";
import { source } from "./page-kit.ts";

const lacksPlantUml = !Bun.which("plantuml");
if (lacksPlantUml) console.warn("plantuml is not on the PATH, so the tests with a real PlantUML are skipped.");

const diagram = (body, name = "") => `@startuml ${name}\n${body}\n@enduml\n`;
const inFolder = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`input/images-source/${name}`, text]));

describe.skipIf(lacksPlantUml)("a real PlantUML", () => {
  test("draws each diagram under its name, with the guide's includes and macros", async () => {
    await using guide = await siteGuide({
      ...inFolder({
        "a.plantuml":
          diagram("' !include gone.iuml\n!include parts/who.iuml\nWHO -> Bo", "named") +
          diagram("A -> B\nnot a diagram"),
        "parts/who.iuml": "!define WHO Alice",
      }),
      [source]: "{% include named.svg %}",
    });
    expect(siteFaults(await guide.build())).toEqual([
      expect.stringMatching(/a\.plantuml:8 site\/(bad-diagram|old-plantuml)$/),
    ]);
    expect(contentOf(guide, "page.html")).toMatch(/<svg.*>Alice</s);
    expect(guide.output("site/named.svg")).not.toMatch(/@startuml|Java/);

    await guide.edit(inFolder({ "a.plantuml": diagram("A -> First") + diagram("A -> Second") }));
    await guide.build();
    expect(["a", "a_001"].map((name) => /First|Second/.exec(guide.output(`site/${name}.svg`))[0])).toEqual([
      "First",
      "Second",
    ]);
  }, 120_000);

  test("publishes no outside file, hidden file or variable", async () => {
    using outside = scratch({ "secret.txt": "A -> B : PLANTED" });
    const secret = join(outside.root, "secret.txt");
    const bodies = [
      `!include ${secret}`,
      "!include ../../.env",
      `!inc\\\nlude ${secret}`,
      `!$a = "!inc"\n!$b = "lude"\n$a$b ${secret}`,
      `A -> B : <img:${secret}>`,
      `!$a = "<im"\nA -> B : $a%substr("g", 0):${secret}>`,
      `sprite $a ${secret}`,
      'A -> B : %getenv("FCC_TEST_SECRET")',
    ];
    const files = bodies.map((body, at) => [`d${at}.puml`, diagram(body)]);
    const indirect = diagram('A -> B : got %call_user_func("%get" + "env", "FCC_TEST_SECRET")');
    process.env.FCC_TEST_SECRET = "PLANTED";
    try {
      await using guide = await siteGuide({
        ".env": "A -> B : PLANTED",
        ...inFolder({ ...Object.fromEntries(files), "e.puml": indirect }),
      });
      const diagnostics = await guide.build();
      const pictures = [...bodies.map((_, at) => `d${at}`), "e"].map((name) => guide.output(`site/${name}.svg`));
      expect(pictures.join() + JSON.stringify(diagnostics)).not.toContain("PLANTED");
      const refused = diagnostics
        .filter(({ code }) => code === "site/bad-diagram")
        .map(({ file }) => file.split("/").at(-1));
      // A newer PlantUML is left to its sandbox with the two that macros put together.
      expect(refused).toEqual(expect.arrayContaining([0, 1, 2, 4, 6, 7].map((at) => `d${at}.puml`)));
    } finally {
      delete process.env.FCC_TEST_SECRET;
    }
  }, 120_000);
});

test("only a guide with a Mermaid diagram has the script, and one that it cannot draw is reported", async () => {
  await using guide = await siteGuide({ [source]: "No diagram" });
  await guide.build();
  expect(existsSync(join(guide.out, "site/fcc-mermaid.js"))).toBe(false);
  await guide.edit({ [source]: "```mermaid\nmindmap\n  root\n```" });
  expect(siteFaults(await guide.build())).toEqual([`${source}:2 site/raw-markup`]);
  expect(["page", "index"].map((page) => guide.output(`site/${page}.html`).includes("fcc-mermaid.js"))).toEqual([
    true,
    false,
  ]);
});

test.skipIf(lacksBrowser("Mermaid's test"))(
  "Mermaid draws in a browser, from the site's own files",
  async () => {
    await using guide = await siteGuide({
      [source]: [
        "```mermaid\ngraph TD\n  A[One<br/>two] --> B\n```",
        '<div class="mermaid">\nsequenceDiagram\n  A->>B: Hello\n</div>',
        '{% class-diagram {"classes": ["Patient", "DomainResource"], "attributes": true} %}',
        "```mermaid\nnonsense\n```",
      ].join("\n\n"),
    });
    expect(siteFaults(await guide.build())).toEqual([]);
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      const asked = [];
      page.on("request", (request) => asked.push(request.url()));
      await page.goto(pathToFileURL(join(guide.out, "site/page.html")).href);
      await page.waitForSelector(".content .note.error", { timeout: 60_000 });
      const drawn = await page.locator(".diagram > svg").allTextContents();
      expect(drawn).toEqual([/One ?two/, /Hello/, /birthDate/].map((text) => expect.stringMatching(text)));
      expect(asked.filter((url) => !url.startsWith("file:"))).toEqual([]);
    } finally {
      await browser.close();
    }
  },
  120_000,
);
