import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import snapshot from "@fcc/plugin-snapshot";
import axe from "axe-core";
import { lacksBrowser, launchBrowser } from "../../../test-support/browser.ts";
import site from "../src/index.ts";
import { guideOf, profile } from "./view-kit.ts";

const person = profile("person", "Patient", {
  "Patient.identifier": { slicing: { rules: "open", discriminator: [{ type: "value", path: "system" }] } },
  "Patient.identifier:mrn": { min: 1, mustSupport: true },
  "Patient.identifier:mrn.system": { fixedUri: "http://example.org/a/rather/long/system/that/must/wrap/on/a/phone" },
  "Patient.gender": { min: 1 },
  "Patient.photo": { max: "0" },
});
const differential = ["Patient", "identifier", "mrn", "system", "gender", "photo"];

describe.skipIf(lacksBrowser("the element tree's tests"))("the element tree", () => {
  let browser;
  let guide;
  beforeAll(async () => {
    guide = await guideOf([person], { plugins: [snapshot(), site()] });
    await guide.build();
    browser = await launchBrowser();
  }, 60_000);
  afterAll(async () => {
    await browser?.close();
    guide?.close();
  });

  async function open(suffix, options = {}) {
    const page = await browser.newPage(options);
    await page.goto(pathToFileURL(join(guide.out, "site", "StructureDefinition-person")).href + suffix);
    return page;
  }
  const names = (page) => page.locator(".tree th > a:visible").allTextContents();

  test("switches views by keyboard, without JavaScript", async () => {
    await using page = await open(".html", { javaScriptEnabled: false });
    expect(await names(page)).toEqual(expect.arrayContaining([...differential, "active"]));
    expect(await names(page)).not.toContain("birthDate");
    await page.getByRole("radio", { name: "Key elements" }).press("ArrowRight");
    expect(await names(page)).toEqual(differential);
    await page.keyboard.press("ArrowRight");
    expect(await names(page)).toContain("birthDate");
  }, 30_000);

  test("opens the view in the URL, and keeps the open one over a reload", async () => {
    await using page = await open(".html#tabs-snap");
    expect(await names(page)).toContain("birthDate");
    await page.getByRole("radio", { name: "Differential" }).check();
    await page.reload();
    expect(await names(page)).toEqual(differential);
  }, 30_000);

  test("folds and filters", async () => {
    await using page = await open(".html#tabs-diff");
    await page.getByRole("button", { name: "Children of mrn" }).press("Enter");
    expect(await names(page)).toEqual(["Patient", "identifier", "mrn", "gender", "photo"]);
    await page.getByRole("searchbox", { name: "Filter elements" }).fill("rather/long");
    expect(await names(page)).toEqual(["Patient", "identifier", "mrn", "system"]);
    await page.getByRole("searchbox", { name: "Filter elements" }).fill("");
    await page.getByRole("button", { name: "Expand all" }).click();
    expect(await names(page)).toEqual(differential);
    await page.getByRole("button", { name: "Collapse all" }).click();
    expect(await names(page)).toEqual(["Patient", "identifier", "gender", "photo"]);
  }, 30_000);

  test.each([
    [".html", 1300, "light"],
    [".html#tabs-diff", 360, "dark"],
    ["-definitions.html", 360, "light"],
  ])(
    "%s fits a width of %i and has no serious accessibility fault in %s mode",
    async (suffix, width, colorScheme) => {
      await using page = await open(suffix, { viewport: { width, height: 800 }, colorScheme });
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(width);
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate('axe.run("main", { resultTypes: ["violations"] })');
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
    },
    60_000,
  );
});
