// bun scripts/compare-pages.ts [--min PERCENT] [--show] GUIDE...
// Renders each page of some guides with fcc and with Jekyll, which must be installed, and says how many agree.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { defineTask } from "@fcc/core";
import { testGuide } from "@fcc/core/testing";
import json, { xml, yaml } from "@fcc/plugin-json";
import { pageSources } from "../packages/plugin-site/src/guide/folders.ts";
import { withoutMarks } from "../packages/plugin-site/src/html/embedded.ts";
import { siteVariable } from "../packages/plugin-site/src/language/data/site-data.ts";
import { kramdown } from "../packages/plugin-site/src/language/kramdown/index.ts";
import { liquidWith } from "../packages/plugin-site/src/language/liquid/render.ts";
import { outline } from "../packages/plugin-site/test/language/outline.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { min: { type: "string", default: "0" }, show: { type: "boolean" } },
});
const folders = ["input/includes", "input/pagecontent", "input/pages", "input/intro-notes"];
const silent = ["fragment", "sql", "sqlToData", "json"];
const renderLiquid = liquidWith(defineTask("compare:generated", () => ""));
const counts = { pages: 0, refused: 0, liquid: 0, markdown: 0, kramdown: 0, whole: 0 };

/** The pages, data and resources, without the marks that only the IG Publisher reads. */
function filesOf(root: string): Record<string, string> {
  const names = new Bun.Glob("input/{pagecontent,pages,intro-notes,includes,data,resources,examples}/**").scanSync(
    root,
  );
  const read = (name: string): string =>
    readFileSync(join(root, name), "utf8")
      .replace(/^\uFEFF|\r/g, "")
      .replace(/\{% (lang-fragment|multi-map|class-diagram)/g, "{% fragment")
      .replaceAll("[[[", "[ [ [")
      .replaceAll("{%!", "{ %!");
  return Object.fromEntries([...names].map((name) => [name, read(name)]));
}

function agree(what: string, ours: string, theirs: string): number {
  if (ours === theirs) return 1;
  let at = 0;
  while (ours[at] === theirs[at]) at++;
  const around = (text: string): string => JSON.stringify(text.slice(Math.max(0, at - 70), at + 90));
  if (values.show) console.log(`${what}\n  fcc    ${around(ours)}\n  Jekyll ${around(theirs)}`);
  return 0;
}

for (const root of positionals) {
  const tags = Object.fromEntries(silent.map((name) => [name, () => ""]));
  await using guide = await testGuide({
    files: filesOf(root),
    loaders: [json(), xml(), yaml()],
    plugins: [{ name: "silent", site: { tags } }],
  });
  const { ctx } = guide;
  const pages = [...ctx.get(pageSources).values()].filter((file) => /\.(md|xml)$/.test(file));
  const request = JSON.stringify({ root: guide.root, folders, silent, pages, data: siteVariable(ctx).data });
  const ruby = Bun.spawnSync(["ruby", join(import.meta.dir, "compare-pages.rb")], {
    stdin: Buffer.from(request),
    stderr: "inherit",
  });
  const results: { text: string; html: string; error?: string }[] = JSON.parse(ruby.stdout.toString());
  for (const [at, { text, html, error }] of results.entries()) {
    const file = pages[at] as string;
    if (error) {
      counts.refused++;
      if (values.show) console.log(`${root}/${file}: Jekyll fails: ${error.slice(0, 200)}`);
      continue;
    }
    const ours = ctx.get(
      defineTask("compare:page", (inner, name) => renderLiquid(inner, name, { page: "page.html" }).text),
      file,
    );
    const isMarkdown = file.endsWith(".md");
    counts.pages++;
    counts.markdown += Number(isMarkdown);
    counts.liquid += agree(`${root}/${file}: Liquid`, withoutMarks(ours), text);
    if (isMarkdown)
      counts.kramdown += agree(`${root}/${file}: kramdown`, outline(kramdown(text).markup), outline(html));
    counts.whole += Number(outline(withoutMarks(isMarkdown ? kramdown(ours).markup : ours)) === outline(html));
  }
}

const share = (100 * counts.whole) / counts.pages;
console.log(
  `Liquid gives the same characters for ${counts.liquid} of ${counts.pages} pages. Jekyll fails on ${counts.refused} more.`,
);
console.log(
  `From Jekyll's Liquid, markdown gives the same text and structure for ${counts.kramdown} of ${counts.markdown}.`,
);
console.log(
  `From the source, ${counts.whole} of ${counts.pages} pages have the same text and structure: ${share.toFixed(1)}%.`,
);
process.exitCode = share >= Number(values.min) ? 0 : 1;
