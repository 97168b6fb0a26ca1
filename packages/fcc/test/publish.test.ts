import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { lacksBrowser, launchBrowser } from "../../../test-support/browser.ts";
import { configWith, scratch } from "../../../test-support/fcc.ts";

const codeSystem = (id) => ({
  resourceType: "CodeSystem",
  id,
  url: `http://example.org/fhir/CodeSystem/${id}`,
  name: "Colors",
  title: `All ${id}`,
  status: "active",
  content: "complete",
  concept: [{ code: "red" }],
});
const version = (number) => ({ "fcc.config.ts": configWith(`version: "${number}", title: "Paint",`) });

test.skipIf(lacksBrowser("the published folder's links"))(
  "two versions, in a browser",
  async () => {
    using guide = scratch({
      ...version("1.0.0"),
      "input/a.json": codeSystem("colors"),
      "input/b.json": codeSystem("shades"),
    });
    const web = join(guide.root, "..", "web");
    expect(await guide.fcc("publish", "--into", web)).toMatchObject({ code: 0 });
    guide.write({ ...version("2.0.0"), "input/b.json": null });
    expect(await guide.fcc("publish", "--into", web)).toMatchObject({ code: 0 });
    const archive = await new Bun.Archive(await Bun.file(join(web, "1.0.0/package.tgz")).bytes()).files();
    expect(await archive.get("package/package.json").json()).toMatchObject({
      version: "1.0.0",
      url: "http://example.org/fhir/1.0.0",
    });

    // A static host under a path, and one that adds no slash to a folder's address.
    await using server = Bun.serve({
      hostname: "127.0.0.1",
      port: 0,
      async fetch(request) {
        const path = join(web, new URL(request.url).pathname.replace(/^\/fhir/, ""));
        for (const file of [Bun.file(join(path, "index.html")), Bun.file(path)])
          if (await file.exists()) return new Response(file);
        return new Response("", { status: 404 });
      },
    });
    await using browser = await launchBrowser();
    const page = await browser.newPage();
    const base = `${server.url}fhir`;
    const notice = page.locator("#publish-box");

    await page.goto(`${base}/CodeSystem/colors#root`, { waitUntil: "commit" });
    await page.waitForURL(`${base}/CodeSystem-colors.html#root`);
    expect(await notice.innerText()).toMatch(/Paint, version 2.0.0.*This is the current version/);
    await notice.getByRole("link", { name: "history" }).click();
    await page.waitForURL(`${base}/history.html`);
    expect(await page.locator("tbody td:first-child").allInnerTexts()).toEqual(["2.0.0 current", "1.0.0"]);
    await page.getByRole("link", { name: "1.0.0" }).click();
    await page.waitForURL(`${base}/1.0.0/index.html`);
    expect(await notice.innerText()).toMatch(/version 1.0.0.*superseded. The current version is 2.0.0/);

    await page.goto(`${base}/1.0.0/CodeSystem-colors.html`);
    await notice.getByRole("link", { name: "2.0.0" }).click();
    await page.waitForURL(`${base}/CodeSystem-colors.html`);
    await page.goto(`${base}/CodeSystem/shades/`, { waitUntil: "commit" });
    await page.waitForURL(`${base}/1.0.0/CodeSystem-shades.html`);
    expect(await notice.isVisible()).toBe(true);
  },
  180_000,
);

test("a guide with errors is refused, and a dry run only lists", async () => {
  using guide = scratch({ ...version("1.0.0"), "input/amy.json": { resourceType: "Patient", id: "amy", gender: "x" } });
  expect(await guide.fcc("publish", "--into", "web")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("nothing was published"),
  });
  guide.write({ "input/amy.json": { resourceType: "Patient", id: "amy" } });
  expect(await guide.fcc("publish", "--into", "web", "--dry-run")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^add +1.0.0\/package.tgz$/m),
  });
  expect(["web", "dist"].filter((name) => existsSync(join(guide.root, name)))).toEqual([]);
}, 120_000);
