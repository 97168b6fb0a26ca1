import { expect, spyOn, test } from "bun:test";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { testGuide } from "@fcc/core/testing";
import { parseXmlTree } from "@fcc/fhir";
import json from "@fcc/plugin-json";
import { finishInterrupted, Publication, requestedRelease } from "@fcc/publish";
import { scratch } from "../../../test-support/fcc.ts";

const canonical = "http://example.org/fhir";

/** Publishes a guide whose site has a page for each of some value sets. */
async function publish(into, version, { request, ids = ["a"], dryRun, words = version } = {}) {
  const pages = ["index", ...ids.map((id) => `ValueSet-${id}`)].map((name) => [
    `dist/r4/site/${name}.html`,
    `<body><main>${name} ${words}</main></body>`,
  ]);
  await using guide = await testGuide({
    loaders: [json()],
    config: { version, title: "Paint & <Ink>", date: "2025-03-04", status: "active" },
    files: {
      ...Object.fromEntries([
        ...pages,
        ...ids.map((id) => [`input/${id}.json`, { resourceType: "ValueSet", id, url: `${canonical}/ValueSet/${id}` }]),
      ]),
      "dist/r4/site/package.tgz": words,
      "notes.md": "**Bold** <script>x</script> [a](javascript:x)",
      ...(request && { "publication-request.json": request }),
    },
  });
  return new Publication(requestedRelease(guide.ctx), into, { dryRun }).write(guide.ctx);
}

const contents = (dir) =>
  Object.fromEntries(
    fs
      .readdirSync(dir, { recursive: true })
      .sort()
      .flatMap((path) =>
        fs.statSync(join(dir, path)).isFile()
          ? [[path.replaceAll("\\", "/"), fs.readFileSync(join(dir, path), "latin1")]]
          : [],
      ),
  );
const listed = (web) =>
  JSON.parse(web.read("package-list.json")).list.map(({ version, current }) => (current ? `${version}*` : version));

test("the top shows the latest milestone, whatever else is published", async () => {
  using web = scratch();
  await publish(web.root, "1.0.0-ballot", { request: { mode: "working", status: "ballot" } });
  expect(web.read("index.html")).toContain('href="history.html"');
  expect(web.read("ValueSet/a/index.html")).toContain('href="../../1.0.0-ballot/ValueSet-a.html"');
  await publish(web.root, "1.0.0", { ids: ["a", "b"] });
  await publish(web.root, "2.0.0", { request: { descmd: "@notes.md" } });
  await publish(web.root, "1.0.1");
  await publish(web.root, "3.0.0-ballot", {
    request: { mode: "working", path: `${canonical}/2025Mar` },
    ids: ["a", "c"],
  });

  expect(listed(web)).toEqual(["3.0.0-ballot", "2.0.0*", "1.0.1", "1.0.0", "1.0.0-ballot"]);
  const files = contents(web.root);
  expect(files).toMatchObject({
    "package.tgz": "2.0.0",
    "index.html": expect.stringMatching(/Paint &amp; &lt;Ink&gt;, version 2.0.0.*the current version.*index 2.0.0/),
    "1.0.0-ballot/index.html": expect.stringMatching(/superseded.*>2.0.0</),
    "1.0.0/ValueSet-b.html": expect.stringContaining('href="../index.html">2.0.0'),
    "2025Mar/index.html": expect.stringContaining("pre-release"),
    "ValueSet/a/index.html": expect.stringContaining('href="../../ValueSet-a.html"'),
    "ValueSet/b/index.html": expect.stringContaining('href="../../1.0.0/ValueSet-b.html"'),
    "ValueSet/c/index.html": expect.stringContaining('href="../../2025Mar/ValueSet-c.html"'),
    "history.html": expect.stringContaining("<strong>Bold</strong> &lt;script&gt;x&lt;/script&gt; a</p>"),
  });
  expect(Object.keys(files).filter((path) => /^(ValueSet-b|replaced|\.)/.test(path))).toEqual([]);
  expect(parseXmlTree(files["package-feed.xml"]).issues).toEqual([]);
  expect(files["package-feed.xml"].match(/(?<=<title>org.example.test#)[^<]+/g)).toHaveLength(5);
});

test("a version is published once, unless it is corrected", async () => {
  using web = scratch();
  await publish(web.root, "1.0.0", { ids: ["a", "b"] });
  const before = contents(web.root);
  await expect(publish(web.root, "1.0.0")).rejects.toThrow("already in");
  const request = { mode: "technical-correction", desc: "Typos" };
  const { changes } = await publish(web.root, "1.0.0", { request, words: "mended", dryRun: true });
  expect(contents(web.root)).toEqual(before);
  expect((await publish(web.root, "1.0.0", { request, words: "mended" })).changes).toEqual(changes);
  expect(contents(web.root)).toMatchObject({
    "package.tgz": "mended",
    "1.0.0/package.tgz": "mended",
    "replaced/1.0.0/1.0.0/package.tgz": "1.0.0",
    "ValueSet/b/index.html": expect.stringContaining("replaced/1.0.0/1.0.0/ValueSet-b.html"),
  });
  await publish(web.root, "1.0.1", { request });
  expect(JSON.parse(web.read("package-list.json")).list).toMatchObject([
    { version: "1.0.1", current: true, corrections: [{ desc: "Typos" }, { version: "1.0.0" }] },
    { version: "1.0.0", status: "corrected" },
  ]);
  await publish(web.root, "1.0.1", { request: { mode: "withdrawal" } });
  for (const page of ["index.html", "1.0.0/index.html", "history.html"])
    expect(web.read(page)).toContain("has been withdrawn");
});

const box = (words) =>
  `<body>caf\xe9<!--ReleaseHeader--><p id="publish-box">The current one</p><!--EndReleaseHeader-->${words}</body>`;
const publishersList = {
  "package-id": "org.example.test",
  title: "Paint",
  canonical,
  unknown: 1,
  list: [
    { version: "current", status: "ci-build", path: "https://build.example.org", current: true },
    {
      version: "1.0.0",
      path: "https://example.org/fhir/STU1",
      status: "trial-use",
      sequence: "STU 1",
      current: true,
      more: [2],
    },
  ],
};
function publishersFolder() {
  const web = scratch({ "package-list.json": `\uFEFF${JSON.stringify(publishersList)}` });
  const files = {
    "STU1/index.html": box("one"),
    "STU1/old.html": box("old"),
    "STU1/package.tgz": "one",
    "STU1/ValueSet/a/index.php": "a",
    "STU1/ValueSet/gone/index.php": "gone",
    "index.html": box("one, built again"),
    "old.html": box("old"),
    "only-here.html": box("alone"),
    "package.tgz": "one",
    "ValueSet/a/index.php": "a",
    "ValueSet/gone/index.php": "gone",
    "history.html": "theirs",
    "assets-hist/x.css": "x",
    "other-guide/package-list.json": "{}",
    "other-guide/index.html": box("other"),
    ".htaccess": "rules",
  };
  for (const [path, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(web.root, path)), { recursive: true });
    fs.writeFileSync(join(web.root, path), text, "latin1");
  }
  return web;
}

test("it continues the IG Publisher's folder, and loses nothing", async () => {
  using web = publishersFolder();
  const before = contents(web.root);
  await publish(web.root, "2.0.0");
  const after = contents(web.root);
  const [build, { current: _, ...first }] = publishersList.list;
  expect(JSON.parse(after["package-list.json"])).toEqual({
    ...publishersList,
    list: [build, expect.objectContaining({ version: "2.0.0", current: true }), first],
  });
  expect(after["STU1/old.html"]).toMatch(
    /^<body>caf\xe9<!--ReleaseHeader--><p id="publish-box">.*superseded.*<\/p><!--EndReleaseHeader-->old<\/body>$/,
  );
  const bare = (text) => text.replace(/<p id="publish-box">.*?<\/p>/, "");
  const kept = Object.values(after).map(bare);
  expect(Object.keys(before).filter((path) => !kept.includes(bare(before[path])))).toEqual(["package-list.json"]);
  expect(["old.html", "only-here.html", "ValueSet/a/index.php"].filter((path) => path in after)).toEqual([]);
  for (const path of ["assets-hist/x.css", "other-guide/index.html", ".htaccess", "ValueSet/gone/index.php"])
    expect(after[path]).toBe(before[path]);
});

test("stopped at any step, the folder is as it was, or the next run makes it as it should be", async () => {
  using whole = publishersFolder();
  const before = contents(whole.root);
  await publish(whole.root, "2.0.0");
  const after = contents(whole.root);
  const outcomes = new Set();
  for (let survives = 0, isStopped = true; isStopped; survives++) {
    using web = publishersFolder();
    let steps = 0;
    // From one step on, nothing reaches the folder, as after a kill.
    const { writeFileSync, renameSync, rmSync, rmdirSync } = fs;
    const spies = Object.entries({ writeFileSync, renameSync, rmSync, rmdirSync }).map(([name, real]) => {
      return spyOn(fs, name).mockImplementation((path, ...rest) => {
        if (String(path).startsWith(web.root) && steps++ >= survives) throw new Error("killed");
        return real(path, ...rest);
      });
    });
    isStopped = await publish(web.root, "2.0.0").then(
      () => false,
      ({ message }) => message === "killed",
    );
    for (const spy of spies) spy.mockRestore();
    const finished = finishInterrupted(web.root);
    outcomes.add(finished);
    expect(finished || !isStopped ? [after] : [before, after]).toContainEqual(contents(web.root));
  }
  expect([...outcomes]).toEqual([undefined, "2.0.0"]);
}, 120_000);

test.each([
  [{ version: "9.0.0" }, "the guide's is 1.0.0"],
  [{ "package-id": "other" }, "is for other"],
  [{ mode: "milestones" }, 'Did you mean "milestone"'],
  [{ path: `${canonical}/../x` }, "own folder"],
  [{ path: canonical }, "own folder"],
  [{ descmd: "@none.md" }, "no file none.md"],
  ["{ 1", ""],
])("the request %j is refused", async (request, words) => {
  using web = scratch();
  await expect(publish(web.root, "1.0.0", { request })).rejects.toMatchObject({
    diagnostic: {
      code: "publish/bad-request",
      file: "publication-request.json",
      message: expect.stringContaining(words),
    },
  });
});

test.each([
  [{ "package-list.json": { "package-id": "other", list: [] } }, "is that of other"],
  [{ "package-list.json": "{" }, "is not JSON"],
  [{ "1.0.0/index.html": "x" }, "already in"],
  [{ ValueSet: "a file" }, "is in the way"],
  [{ "index.html/inside": "x" }, "is in the way"],
])("the folder %j is refused, and left as it is", async (files, words) => {
  using web = scratch(files);
  const before = contents(web.root);
  await expect(publish(web.root, "1.0.0")).rejects.toThrow(words);
  expect(contents(web.root)).toEqual(before);
});

test("nothing is written through a link", async () => {
  using web = scratch({ "../elsewhere/file": "x" });
  fs.symlinkSync("../elsewhere", join(web.root, "ValueSet"), "junction");
  await expect(publish(web.root, "1.0.0")).rejects.toThrow("is a link");
  expect(contents(join(web.root, "../elsewhere"))).toEqual({ file: "x" });
});
