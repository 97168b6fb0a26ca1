import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import { lacksBrowser, launchBrowser } from "../../../test-support/browser.ts";
import { amy, siteGuide } from "./site-kit.ts";

const phone = { viewport: { width: 360, height: 700 } };

describe.skipIf(lacksBrowser("the site's tests"))("the site", () => {
  let [browser, guide, server] = [];
  beforeAll(async () => {
    guide = await siteGuide({
      "input/pagecontent/index.md": "### Scope\n\nSee [Amy](Patient-amy.html).\n\n### Table\n\n| a |\n|---|\n| b |",
      "input/examples/bad.json": { ...amy, id: "bad", gender: "robot", birthDate: "soon" },
      "input/examples/all.json": {
        resourceType: "Bundle",
        id: "all",
        type: "collection",
        entry: [{ fullUrl: "http://example.org/fhir/Patient/amy", resource: amy }],
      },
    });
    await guide.build();
    browser = await launchBrowser();
    server = Bun.serve({
      hostname: "127.0.0.1",
      port: 0,
      fetch({ url }) {
        const [, name] = /\/guides\/test\/([\w.-]+)$/.exec(url) ?? [];
        return name ? new Response(Bun.file(join(guide.out, "site", name))) : new Response(null, { status: 404 });
      },
    });
  }, 60_000);
  afterAll(async () => {
    await browser?.close();
    await server?.stop(true);
    guide?.close();
  });

  const roots = {
    "a file": () => `${pathToFileURL(join(guide.out, "site"))}/`,
    "a sub-path": () => `${server.url}guides/test/`,
  };

  /** Closing it fails the test if the page logged an error, or asked for anything outside the site. */
  async function open(name, options = {}, root = roots["a file"]()) {
    const page = await browser.newPage(options);
    page.setDefaultTimeout(15_000);
    const faults = [];
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => request.url().startsWith(root) || faults.push(request.url()));
    await page.goto(root + name);
    return {
      page,
      async [Symbol.asyncDispose]() {
        await page.close();
        expect(faults).toEqual([]);
      },
    };
  }

  test.each(Object.keys(roots))("is navigated and searched by keyboard from %s", async (where) => {
    await using visit = await open("index.html", {}, roots[where]());
    const { page } = visit;
    await page.keyboard.press("Tab");
    expect(await page.locator(":focus").textContent()).toBe("Skip to content");
    await page.getByRole("link", { name: "Amy", exact: true }).press("Enter");
    await page.waitForURL(/Patient-amy\.html$/);
    await page.keyboard.press("/");
    await page.keyboard.type("kingfis");
    await page.getByRole("option", { name: /Birds/ }).waitFor();
    await page.keyboard.press("Enter");
    await page.waitForURL(/CodeSystem-birds\.html/);
    expect(await page.locator("h1").textContent()).toBe("Birds");
  });

  test.each([
    ["a desktop", {}],
    ["a phone", phone],
    ["a phone without JavaScript", { ...phone, javaScriptEnabled: false }],
  ])("is navigated by its menu on %s", async (_, options) => {
    await using visit = await open("index.html", options);
    const { page } = visit;
    if (options.viewport) await page.getByRole("button", { name: "Menu" }).click();
    await page.getByRole("link", { name: "Code systems" }).click();
    await page.getByRole("link", { name: "Birds" }).click();
    await page.waitForURL(/CodeSystem-birds\.html$/);
    expect(await page.getByText("Kingfisher").isVisible()).toBe(true);
  });

  test("follows the system's mode, and remembers the reader's choice", async () => {
    await using visit = await open("index.html", { colorScheme: "dark" }, roots["a sub-path"]());
    const { page } = visit;
    const isDark = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) < 128);
    expect(await isDark()).toBe(true);
    await page.getByRole("button", { name: "Dark mode" }).click();
    await page.getByRole("link", { name: "Amy", exact: true }).click();
    await page.waitForURL(/Patient-amy\.html$/);
    expect(await isDark()).toBe(false);
  });

  test("filters the QA report", async () => {
    await using visit = await open("qa.html");
    const findings = visit.page.locator(".qa-files [data-severity]:visible");
    expect(await findings.count()).toBeGreaterThan(1);
    await visit.page.getByRole("searchbox").first().fill("soon");
    expect(await findings.allTextContents()).toEqual([expect.stringContaining("soon")]);
  });

  const pages = "index artifacts qa profile-map CodeSystem-birds Patient-bad Patient-amy.json Bundle-all".split(" ");
  test.each(pages)("%s.html fits, and has no serious accessibility fault, in both modes", async (name) => {
    for (const options of [{ colorScheme: "light" }, { ...phone, colorScheme: "dark" }]) {
      await using visit = await open(`${name}.html`, options, roots["a sub-path"]());
      await visit.page.evaluate(axe.source);
      const { violations } = await visit.page.evaluate(() => window.axe.run());
      const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
      expect(serious.map(({ id, nodes }) => `${id} ${nodes[0].html}`)).toEqual([]);
      expect(await visit.page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
    }
  });
});
