import { expect, spyOn, test } from "bun:test";
import * as fs from "node:fs";
import { join } from "node:path";
import { defineTask } from "@fcc/core";
import { testGuide } from "@fcc/core/testing";
import json from "@fcc/plugin-json";

const patient = (id) => ({ resourceType: "Patient", id });
const copies = {
  name: "copies",
  generateBundle(ctx) {
    for (const { key, id } of ctx.entries())
      ctx.emitFile({ path: `site/${id}.json`, content: JSON.stringify(ctx.resource(key)) });
  },
};
const open = (out, files) =>
  testGuide({
    files: { "input/a.json": patient("a"), "input/b.json": patient("b"), ...files },
    plugins: [copies],
    loaders: [json()],
    config: { targets: [{ name: "r4", fhir: "4.0.1", out }] },
  });
const filesIn = (dir) => [...new Bun.Glob("**").scanSync({ cwd: dir, dot: true })].sort();
const contentOf = (dir) => filesIn(dir).map((file) => [file, fs.readFileSync(join(dir, file), "utf8")]);

test("stale output goes, and other files in the folder stay", async () => {
  await using guide = await open("dist/r4");
  await guide.build();
  await guide.edit({ "input/b.json": null, "dist/r4/site/CNAME": "example.org" });
  await guide.build();
  expect(filesIn(join(guide.root, "dist"))).toEqual([
    "r4/.fcc-output.json",
    "r4/qa.json",
    "r4/site/CNAME",
    "r4/site/a.json",
  ]);
});

test.each(["input", "."])("out may be %p: sources stay, and output is never read as a source", async (out) => {
  await using guide = await open(out);
  await guide.build();
  await guide.restart();
  expect(await guide.build()).toEqual([]);
  expect(filesIn(guide.root)).toEqual(expect.arrayContaining(["input/a.json", "input/b.json"]));
});

test("a file in the way that fcc did not write is never replaced", async () => {
  await using guide = await open("public", { "public/site/b.json": "mine" });
  await expect(guide.build()).rejects.toThrow("site/b.json is in the way");
  expect(contentOf(guide.out)).toEqual([["site/b.json", "mine"]]);
});

test("a manifest cannot have a file outside the folder deleted", async () => {
  await using guide = await open("dist", { "dist/.fcc-output.json": { files: { build: ["../input/a.json"] } } });
  await guide.build();
  expect(fs.existsSync(join(guide.root, "input/a.json"))).toBe(true);
});

test.each([{}, { "dist/notes.txt": "shared" }])("a full disk leaves the previous output whole: %j", async (files) => {
  await using guide = await open("dist", files);
  await guide.build();
  const before = contentOf(guide.out);
  await guide.edit({
    "input/a.json": { ...patient("a"), active: true },
    "input/b.json": null,
    "input/c.json": patient("c"),
  });
  const write = fs.writeFileSync;
  const full = spyOn(fs, "writeFileSync").mockImplementation((path, ...rest) => {
    if (String(path).endsWith("c.json")) throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
    return write(path, ...rest);
  });
  await expect(guide.build().finally(() => full.mockRestore())).rejects.toThrow("no space left");
  expect(contentOf(guide.out)).toEqual(before);
  await guide.build();
  expect(filesIn(join(guide.out, "site"))).toEqual(["a.json", "c.json"]);
});

test("a build recovers from a kill in the middle of a swap", async () => {
  await using guide = await open("dist");
  await guide.build();
  const before = contentOf(guide.out);
  fs.renameSync(guide.out, join(guide.root, ".dist.fcc-old"));
  await guide.edit({ ".dist.fcc-stage/site/half": "" });
  await guide.build();
  expect(contentOf(guide.out)).toEqual(before);
  expect(fs.readdirSync(guide.root).sort()).toEqual([".fcc", "dist", "input"]);
});

const large = defineTask("large:page", (ctx, key) => JSON.stringify(ctx.resource(key)).padEnd(3 << 20), {
  bulky: true,
});
const sizeOf = defineTask("large:size", (ctx, key) => ctx.get(large, key).trim().length);
const sizes = defineTask("large:sizes", (ctx) =>
  ctx
    .entries()
    .map(({ key }) => ctx.get(sizeOf, key))
    .join(),
);
const idOf = defineTask("large:id", (ctx, key) => `${ctx.resource(key).id}`);

function openLarge(parts = []) {
  const joined = { count: 0 };
  const plugin = {
    name: "large",
    generateBundle(ctx) {
      const entries = ctx.entries();
      ctx.emitFile({
        path: "all.txt",
        parts: [
          { path: "head", content: "start" },
          ...entries.map(({ id }) => ({ path: id, emitted: `${id}.txt` })),
          { path: "own", task: idOf, argument: "Patient/a" },
          ...parts,
        ],
        async *join(members) {
          joined.count++;
          for await (const { path, content } of members) yield Buffer.from(`${path}=${content.toString().trim()}\n`);
        },
      });
      for (const { key, id } of entries)
        ctx.emitFile({ path: `${id}.txt`, task: large, argument: key, alongside: sizeOf });
      ctx.emitFile({ path: "sizes.txt", task: sizes });
    },
  };
  const files = Object.fromEntries(["a", "b", "c", "d"].map((id) => [`input/${id}.json`, patient(id)]));
  return testGuide({ files, plugins: [plugin], loaders: [json()], cache: true }).then((guide) => ({ guide, joined }));
}

test("a joined file follows its parts, and is joined again only when one has changed", async () => {
  const { guide, joined } = await openLarge();
  await using _ = guide;
  const line = (id, more = {}) => `${id}=${JSON.stringify({ ...patient(id), ...more })}\n`;
  expect(await guide.build()).toEqual([]);
  expect(guide.output("all.txt")).toBe(`head=start\n${line("a")}${line("b")}${line("c")}${line("d")}own=a\n`);
  await guide.restart();
  await guide.build();
  expect(joined.count).toBe(1);
  await guide.restart({ "input/c.json": { ...patient("c"), active: true }, "dist/r4/b.txt": "damaged" });
  await guide.build();
  expect(guide.recomputed("large:page")).toEqual(["Patient/b", "Patient/c"]);
  const rest = `${line("b")}${line("c", { active: true })}`;
  expect(guide.output("all.txt")).toBe(`head=start\n${line("a")}${rest}${line("d")}own=a\n`);
  await guide.edit({ "input/d.json": null });
  await guide.build();
  expect(guide.output("all.txt")).toBe(`head=start\n${line("a")}${rest}own=a\n`);
});

test("a bulky result is made once for its file and what runs alongside, and the cache holds no copy", async () => {
  const { guide } = await openLarge();
  await using _ = guide;
  await guide.build();
  expect(guide.recomputed("large:page")).toEqual(["Patient/a", "Patient/b", "Patient/c", "Patient/d"]);
  expect(guide.output("sizes.txt")).toBe("35,35,35,35");
  await guide.restart({ dist: null });
  const cache = join(guide.root, ".fcc/cache");
  for (const file of filesIn(cache)) expect(fs.statSync(join(cache, file)).size).toBeLessThan(1 << 20);
  await guide.build();
  expect(guide.output("d.txt")).toHaveLength(3 << 20);
  expect(guide.recomputed("large:size")).toEqual([]);
});

test("a part that is not emitted is the plugin's fault, and the other files are written", async () => {
  const { guide } = await openLarge([{ path: "lost", emitted: "lost.txt" }]);
  await using _ = guide;
  expect(await guide.build()).toMatchObject([{ message: expect.stringContaining("lost.txt is not emitted") }]);
  expect(filesIn(guide.out)).toEqual([".fcc-output.json", "a.txt", "b.txt", "c.txt", "d.txt", "qa.json", "sizes.txt"]);
});
