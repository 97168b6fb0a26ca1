import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { renameSync } from "node:fs";
import { join } from "node:path";
import { lacksBrowser, launchBrowser } from "../../../test-support/browser.ts";
import { configWith, dev, eventually, scratch } from "../../../test-support/fcc.ts";

const patient = (id, family = "Original") => ({ resourceType: "Patient", id, name: [{ family }] });
const profile = (description) => `Profile: Born\nParent: Patient\nDescription: "${description}"\n* birthDate 1..\n`;
const profileUrl = "http://example.org/fhir/StructureDefinition/Born";
const routes = `{ name: "count", configureServer: (server) => server.route("/count", (_, ctx) => Response.json(ctx.entries("Patient").length)) }`;
const files = {
  "fcc.config.ts": configWith(`plugins: [...defaults(), ${routes}],`),
  "input/amy.json": patient("amy"),
  "input/bo.json": { ...patient("bo"), link: [{ type: "seealso", other: { reference: "Patient/amy" } }] },
  "input/born.fsh": profile("First words"),
  "input/pagecontent/index.md": "Welcome",
};

describe("watching", () => {
  test("follows edits, atomic saves, renames, deletions and a flood of new files", async () => {
    using guide = scratch(files);
    await using server = await dev(guide);
    const shows = (page, text) => eventually(async () => expect(await server.text(page)).toContain(text));
    await shows("StructureDefinition-Born.html", "First words");
    await eventually(() => expect(server.log()).toContain("Ready"));

    guide.write({ "input/born.fsh": profile("Second words") });
    await shows("StructureDefinition-Born.html", "Second words");
    await eventually(() =>
      expect(server.log()).toMatch(/input\/born.fsh changed: rebuilt StructureDefinition\/Born, .* in \d/),
    );

    guide.write({ "input/.amy.json.tmp": patient("amy", "Saved") });
    renameSync(join(guide.root, "input/.amy.json.tmp"), join(guide.root, "input/amy.json"));
    await shows("Patient-amy.html", "Saved");

    guide.write(Object.fromEntries(Array.from({ length: 200 }, (_, n) => [`input/many/p${n}.json`, patient(`p${n}`)])));
    await shows("count", "202");
    renameSync(join(guide.root, "input/many"), join(guide.root, "input/moved"));
    await shows("__fcc/resources/Patient", "input/moved/p199.json");
    guide.write({ "input/moved": null, "input/pagecontent/index.md": "Goodbye" });
    await shows("/", "Goodbye");
    await eventually(async () => expect((await server.fetch("Patient-p1.html")).status).toBe(404));
  });

  test("outlives a broken config, and follows the modules that it imports", async () => {
    const config = `import title from "./title.ts";\n${configWith("title,")}`;
    using guide = scratch({ ...files, "fcc.config.ts": config, "title.ts": "export default )" });
    await using server = await dev(guide);
    expect((await server.fetch("/")).status).toBe(503);
    guide.write({ "title.ts": 'export default "Alpha"' });
    await eventually(async () => expect(await server.text("/")).toContain("Alpha"));
    guide.write({ "title.ts": "export default 7" });
    await eventually(async () => expect(await server.text("__fcc/diagnostics")).toContain("core/bad-config"));
    expect(await server.text("/")).toContain("Alpha");
    guide.write({ "title.ts": 'export default "Beta"' });
    await eventually(async () => expect(await server.text("/")).toContain("Beta"));
    expect(await server.text("__fcc/diagnostics")).not.toContain("core/bad-config");
  });
});

describe("serving", () => {
  let guide;
  let server;
  beforeAll(async () => {
    guide = scratch(files);
    server = await dev(guide);
  });
  afterAll(async () => {
    await server[Symbol.asyncDispose]();
    guide[Symbol.dispose]();
  });
  const json = (path) => server.fetch(path).then((response) => response.json());

  test("resources, graph and capabilities", async () => {
    expect((await json("__fcc/resources/Patient/amy")).id).toBe("amy");
    expect((await json(`__fcc/resources?url=${profileUrl}`)).snapshot.element[0].id).toBe("Patient");
    expect((await json("__fcc/graph")).edges).toContainEqual(
      expect.objectContaining({ from: "Patient/bo", to: "Patient/amy" }),
    );
    const capabilities = await json("fhir/metadata");
    expect(capabilities.rest[0].resource.find(({ type }) => type === "Patient").supportedProfile).toEqual([profileUrl]);
    expect(await post("CapabilityStatement/$validate", capabilities)).toEqual([200, []]);
  });

  test("nothing but the site, and only to its own origin", async () => {
    for (const path of [
      "fcc.config.ts",
      "..%2fqa.json",
      "%2e%2e%2f%2e%2e%2f%2e%2e%2ffcc.config.ts",
      "input/amy.json",
    ]) {
      expect((await server.fetch(path)).status).toBe(404);
    }
    expect((await server.fetch("/", { headers: { host: "other.example" } })).status).toBe(403);
    expect((await server.fetch("/__fcc/socket", { headers: { origin: "http://other.example" } })).status).toBe(403);
    expect((await server.fetch("/", { headers: { origin: new URL(server.url).origin } })).status).toBe(200);
  });

  test("a busy port is named", async () => {
    const { port } = new URL(server.url);
    expect(await guide.fcc("dev", "--port", port)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`Port ${port} is in use`),
    });
  });

  async function post(path, content) {
    const body = typeof content === "object" ? JSON.stringify(content) : content;
    const response = await server.fetch(`fhir/${path}`, { method: "POST", body });
    const { issue } = await response.json();
    return [response.status, issue.filter(({ severity }) => severity === "error").map(({ details }) => details.text)];
  }
  const parameters = (...parameter) => ({ resourceType: "Parameters", parameter });
  const xml = '<Patient xmlns="http://hl7.org/fhir"><gender value="f"/></Patient>';

  test.each([
    ["Patient/$validate", patient("x"), 200],
    ["Patient/$validate", xml, 200, '"f"'],
    [`Patient/$validate?profile=${profileUrl}`, patient("x"), 200, "birthDate"],
    [
      "Patient/$validate",
      parameters({ name: "resource", resource: patient("x") }, { name: "profile", valueUri: profileUrl }),
      200,
      "birthDate",
    ],
    ["Parameters/$validate", parameters({ name: "a", valueString: "b" }), 200],
    ["Patient/$validate?mode=create", patient("not an id"), 200],
    ["Patient/amy/$validate?mode=update", patient("amy"), 200],
    ["Patient/amy/$validate?mode=update", patient("bo"), 200, 'needs the id "amy"'],
    ["Patient/amy/$validate?mode=delete", undefined, 200, "Patient/bo refers to it"],
    ["Patient/bo/$validate", parameters({ name: "mode", valueCode: "delete" }), 200],
    ["Patient/$validate?mode=update", patient("amy"), 400, "needs an id"],
    ["Patient/cy/$validate?mode=delete", undefined, 404, "no Patient/cy"],
    ["Patient/$validate?mode=upsert", patient("x"), 400, "no mode"],
    ["Patient/$validate?profile=urn:x", patient("x"), 400, "urn:x"],
    ["Observation/$validate", patient("x"), 400, "is for Observation"],
    ["Patinet/$validate", patient("x"), 404, 'Did you mean "Patient"'],
    ["Patient/$validate", "{", 400, "cannot be read"],
    ["Patient/$validate", undefined, 400, "Send the resource"],
  ])("POST %s (%#)", async (path, body, status, error = undefined) => {
    expect(await post(path, body)).toEqual([status, error ? [expect.stringContaining(error)] : []]);
  });

  test("GET validates the guide's own resource, at instance level only", async () => {
    const outcome = await server.fetch(`fhir/Patient/bo/$validate?profile=${profileUrl}`);
    expect([outcome.status, await outcome.text()]).toEqual([200, expect.stringContaining("birthDate")]);
    expect((await server.fetch("fhir/Patient/cy/$validate")).status).toBe(404);
    const allowed = async (path, method) => (await server.fetch(`fhir/${path}`, { method })).headers.get("allow");
    expect(await allowed("Patient/$validate", "GET")).toBe("POST");
    expect(await allowed("Patient/bo/$validate", "PUT")).toBe("GET, POST");
  });

  test.each([
    ["application/fhir+xml;q=0.5, application/fhir+json", "json"],
    ["application/fhir+json; q=0.9, Application/FHIR+XML; fhirVersion=4.0; q=1.0", "xml"],
    ["application/fhir+xml, application/fhir+json", "xml"],
    ["application/json, application/xml", "json"],
    ["application/fhir+xml;q=0", "json"],
    ["application/fhir+json;q=0, */*", "xml"],
    ["*/*, text/xml", "xml"],
    ["*/*", "json"],
    ["application/fhir+json", "xml", "?_format=application/fhir+xml"],
    ["application/fhir+xml", "json", "?_format=json"],
  ])("Accept: %s gives %s", async (accept, format, query = "") => {
    const { headers } = await server.fetch(`fhir/Patient/bo/$validate${query}`, { headers: { accept } });
    expect(headers.get("content-type")).toStartWith(`application/fhir+${format}`);
  });

  test("an oversized body is refused", async () => {
    expect(await post("Patient/$validate", " ".repeat(41 << 20))).toEqual([413, [expect.stringContaining("40 MB")]]);
  });
});

describe.skipIf(lacksBrowser("the live reload tests"))("in a browser", () => {
  test("an edit reloads its page alone; a broken file keeps the page under an overlay until it is mended", async () => {
    using guide = scratch(files);
    await using server = await dev(guide);
    await using browser = await launchBrowser();
    const [page, other] = [await browser.newPage({ viewport: { width: 900, height: 300 } }), await browser.newPage()];
    await page.goto(`${server.url}Patient-amy.html`);
    await other.goto(`${server.url}StructureDefinition-Born.html`);
    await other.evaluate("window.untouched = true");
    await page.evaluate("scrollTo({ top: 120, behavior: 'instant' })");
    const showing = (text) => page.locator("main").getByText(text).first().waitFor({ state: "attached" });

    guide.write({ "input/amy.json": patient("amy", "Edited") });
    await showing("Edited");
    await eventually(async () => expect(await page.evaluate("scrollY")).toBe(120));

    guide.write({ "input/amy.json": '{ "resourceType": "Patient", "id": <b>' });
    await page.getByRole("alertdialog").getByText("input/amy.json:1").first().waitFor();
    expect(await page.getByRole("alertdialog").textContent()).toContain("<b>");
    expect(await page.locator("main").textContent()).toContain("Edited");

    guide.write({ "input/amy.json": patient("amy", "Mended") });
    await showing("Mended");
    await page.getByRole("alertdialog").waitFor({ state: "detached" });
    expect(await other.evaluate("window.untouched")).toBe(true);

    const unknown = "http://other.example/StructureDefinition/unknown";
    guide.write({ "input/amy.json": { ...patient("amy", "Mended"), meta: { profile: [unknown] } } });
    await page.locator("fcc-findings").getByText(unknown).first().waitFor({ state: "attached" });
    expect(await other.locator("fcc-findings").getByText(unknown).count()).toBe(0);
  });
});
