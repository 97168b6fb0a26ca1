import { dirname, resolve } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { highlight } from "../html/highlight.ts";
import { html, render } from "../html/template.ts";
import { problems } from "../problems.ts";

const timeout = 120_000;

/** The SVG of a PlantUML file, unless it cannot be drawn. */
const drawn = defineTask("site:diagram", (ctx, file): string | undefined => {
  const source = ctx.readText(file) ?? "";
  const program = Bun.which("plantuml", { PATH: process.env.PATH });
  if (!program) return void ctx.report(problems["no-plantuml"]());
  // PlantUML reads its own includes, so that an edit to one must count as an edit to the diagram.
  if (source.includes("!include")) for (const other of ctx.listFiles(dirname(file))) ctx.readBytes(other);
  const { root } = ctx.config;
  const { stdout, stderr, success } = Bun.spawnSync([program, "-tsvg", "-pipe", "-charset", "UTF-8", "-nometadata"], {
    stdin: Buffer.from(source),
    cwd: resolve(root, dirname(file)),
    env: { ...process.env, PLANTUML_SECURITY_PROFILE: "ALLOWLIST", "plantuml.allowlist.path": root },
    timeout,
  });
  const svg = /<svg[\s\S]*<\/svg>/.exec(stdout.toString())?.[0];
  if (success && svg) return svg;
  const [, line, cause] = /^ERROR\s+(\d+)\s+(.*)/s.exec(stderr.toString()) ?? [];
  const message = (cause ?? stderr.toString()).trim().replace(/\s+/g, " ") || "it gave no picture.";
  ctx.report(problems["bad-diagram"](message), { file, line: line ? Number(line) + 1 : undefined });
  return undefined;
});

/** For an include: the picture, or else its source. */
export function diagramMarkup(ctx: Context, file: string): string {
  const svg = ctx.get(drawn, file);
  if (svg) return `<div class="diagram">${svg}</div>`;
  const source = highlight((ctx.readText(file) ?? "").trim(), "plantuml");
  return html`<details class="diagram-source" open><summary>Diagram, as PlantUML source</summary>${source}</details>`
    .text;
}

/** For an `<img>`: the picture, or else a picture of its source. */
export function diagramFile(ctx: Context, file: string): string {
  const svg = ctx.get(drawn, file);
  if (svg) return svg;
  const lines = (ctx.readText(file) ?? "").trim().split("\n");
  const width = 8 * lines.reduce((most, { length }) => Math.max(most, length), 0) + 16;
  const text = lines.map((line, at) => `<text x="8" y="${18 * at + 20}">${render(line)}</text>`).join("");
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${18 * lines.length + 12}" font-family="monospace" font-size="13" xml:space="preserve">${text}</svg>\n`;
}
