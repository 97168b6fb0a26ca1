import { expect, test } from "bun:test";
import { differentialOf, errorsIn, guideOf, source, urlOf, validGuide } from "./guide.ts";

const titleOf = (guide, id) => guide.ctx.source(`ValueSet/${id}`)?.title;

test("an edit to an imported module, anywhere, makes again only what used it", async () => {
  await using guide = await validGuide(
    {
      "shared/index.ts": 'export * from "./words.js";',
      "shared/words.ts": 'import data from "./data.json";\nexport const title: string = data.title;',
      "shared/data.json": { title: "First" },
      "input/a.ts": source('import { title } from "../shared";\nvalueSet("a", { title });'),
      "input/b.ts": source('import text from "../shared/b.md";\nvalueSet("b", { title: text });'),
      "shared/b.md": "From text",
    },
    { cache: true },
  );
  expect([titleOf(guide, "a"), titleOf(guide, "b")]).toEqual(["First", "From text"]);
  await guide.edit({ "shared/data.json": { title: "Second" } });
  await guide.check();
  expect([titleOf(guide, "a"), guide.recomputed("guide:load")]).toEqual(["Second", ["ValueSet/a"]]);

  await guide.restart();
  await guide.check();
  expect(guide.recomputed("ts:evaluate")).toEqual([]);
  await guide.restart({ "shared/words.ts": 'export const title = "Third";' });
  expect(titleOf(guide, "a")).toBe("Third");
});

test("a missing module is an error until it appears", async () => {
  await using guide = await guideOf('import { title } from "../words";\nvalueSet("a", { title });');
  expect(await errorsIn(guide)).toMatchObject([{ code: "ts/bad-import", line: 1 }]);
  await guide.edit({ "words.ts": 'export const title = "Here";' });
  expect([await errorsIn(guide), titleOf(guide, "a")]).toEqual([[], "Here"]);
});

test("moving a definition down its file moves its diagnostics, and validates nothing again", async () => {
  const code = source('example("Patient", { id: "a", birthDate: "soon" });');
  await using guide = await guideOf({ "input/a.ts": code });
  expect(await errorsIn(guide)).toMatchObject([{ line: 1 }]);
  await guide.edit({ "input/a.ts": `\n\n${code}` });
  expect(await errorsIn(guide)).toMatchObject([{ line: 3 }]);
  expect(guide.recomputed("guide:validate")).toEqual([]);
});

test("modules may import one another when their bodies are functions, and are told so otherwise", async () => {
  const files = (start, end) => ({
    "input/a.ts": source(`import b from "./b";
      export default profile("a", ${start}{ parent: "Patient", diff: { "link.other": { type: reference(b) } } }${end});`),
    "input/b.ts": source(`import a from "./a";
      export default profile("b", ${start}{ parent: "RelatedPerson", diff: { patient: { type: reference(a) } } }${end});`),
  });
  await using guide = await validGuide(files("() => (", ")"));
  expect(differentialOf(guide, "b")["RelatedPerson.patient"].type[0].targetProfile).toEqual([urlOf("a")]);
  await guide.edit(files("", ""));
  expect((await errorsIn(guide))[0]).toMatchObject({
    code: "ts/import-cycle",
    message: expect.stringContaining("input/a.ts → input/b.ts → input/a.ts"),
  });
});

test("definitions may be made in a loop, with an installed library, and other scripts are not run", async () => {
  await using guide = await validGuide({
    "node_modules/shout/package.json": { name: "shout", main: "index.js" },
    "node_modules/shout/index.js": "module.exports = (text) => text.toUpperCase();",
    "input/a.ts": source(
      'import shout from "shout";\nfor (const id of ["x", "y"]) valueSet(id, { title: shout(id) });',
    ),
    "input/a.test.ts": source('throw new Error("It must not be run");'),
    "input/script.ts": 'throw new Error("It must not be run");',
  });
  expect(guide.ctx.entries().map(({ id }) => titleOf(guide, id))).toEqual(["X", "Y"]);
});

test("a default export that is no definition is pointed out", async () => {
  await using guide = await guideOf({ "input/amy.ts": 'export default { resourceType: "Patient", id: "amy" };' });
  expect(await guide.check()).toMatchObject([{ code: "ts/skipped", file: "input/amy.ts" }]);
});

test("a byte-order mark, CRLF and an upper-case extension change neither the resource nor a line", async () => {
  const code = source(
    '\nexample("Patient", {\n  id: "a",\n  birthDate: "soon",\n  name: [{ text: `Zoë\nShaw` }],\n});',
  );
  await using guide = await guideOf({ "input/A.TS": `\uFEFF${code.replaceAll("\n", "\r\n")}` });
  expect(await errorsIn(guide)).toMatchObject([{ file: "input/A.TS", line: 4, column: 3 }]);
  expect(guide.ctx.source("Patient/a").name).toEqual([{ text: "Zoë\nShaw" }]);
});
