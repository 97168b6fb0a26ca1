import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { diagrams, diagramsIn } from "../../guide/diagrams.ts";
import { highlight } from "../../html/highlight.ts";
import { html, render } from "../../html/template.ts";
import { problems } from "../../problems.ts";
import { splitRoute } from "../../route.ts";
import { Refusal, readingIn, wholeDiagram } from "./plantuml-source.ts";

const timeout = 120_000;
/** What Java and Graphviz need to start. A CI job's secrets are in the rest. */
const passedOn = ["PATH", "JAVA_HOME", "GRAPHVIZ_DOT", "SystemRoot", "PATHEXT", "ComSpec", "LANG"];
/** Variables, macros and libraries can put together what the source does not spell out. */
const computes = /^\s*!(?!pragma\b|theme\b)|%\w+\(/m;

const findProgram = (): string | null => Bun.which("plantuml", { PATH: process.env.PATH });

/** In an empty folder. `-preproc` takes no pipe, so it goes through files there. */
function run(program: string, options: string[], input = ""): { output: string; errors: string; success: boolean } {
  const cwd = mkdtempSync(join(tmpdir(), "fcc-plantuml-"));
  const env = {
    ...Object.fromEntries(passedOn.map((name) => [name, process.env[name]])),
    PLANTUML_SECURITY_PROFILE: "SANDBOX",
    // For a run of seconds, the optimising compiler costs more than it saves.
    JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1",
  };
  const expanded = join(cwd, "diagram.preproc");
  try {
    writeFileSync(join(cwd, "diagram.txt"), input);
    const { stdout, stderr, success } = Bun.spawnSync([program, ...options, "-charset", "UTF-8"], {
      stdin: Buffer.from(input),
      cwd,
      env,
      timeout,
    });
    return {
      output: existsSync(expanded) ? readFileSync(expanded, "utf8") : stdout.toString(),
      errors: stderr.toString().replace(/^Picked up .*/gm, ""),
      success,
    };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

const hasSandbox = defineTask(
  "site:plantuml-sandbox",
  (_, program) => {
    const [, year, number] = /version 1\.(\d{4})\.(\d+)/.exec(run(program, ["-version"]).output) ?? [];
    return Number(year) > 2020 || (year === "2020" && Number(number) >= 11);
  },
  { volatile: true },
);

/** What PlantUML is given for `<index> <file>`, and where each of its lines is from. */
function prepare(ctx: Context, program: string, diagram: string): { source: string; places: Refusal["place"][] } {
  const [index, file] = splitRoute(diagram);
  const lines = wholeDiagram(ctx, file, Number(index));
  const source = lines.map(({ text }) => text).join("\n");
  const start = lines[0] ?? { file, line: 1 };
  // A name after `@start` would choose the file that the preprocessor writes.
  const [opening = "", ...rest] = source.split("\n");
  if (/^(?:[^\w~\n]|<[^<>]*>)*[@\\]start/im.test(rest.join("\n").replaceAll("\\\n", "")))
    throw new Refusal("it starts a second diagram inside the first.", start);
  if (!computes.test(source) || ctx.get(hasSandbox, program)) return { source, places: lines };
  // Without a sandbox, what is drawn is what the preprocessor made, once that is seen to read nothing.
  const expanded = ctx.get(preprocessed, [/@start\w+/.exec(opening)?.[0], ...rest].join("\n"));
  const refused = readingIn(expanded) ?? computes.exec(expanded)?.[0];
  if (refused)
    throw new Refusal(`its macros make "${refused.trim()}", which this old PlantUML cannot run safely.`, start);
  return { source: expanded, places: [start] };
}

const preprocessed = defineTask(
  "site:plantuml-expanded",
  (_, source) => run(findProgram() as string, ["-preproc", "diagram.txt"], source).output,
);

const drawing = ["-tsvg", "-pipe", "-nometadata"];
/** Its comments hold the source, and facts about the machine. */
const svgIn = (output: string): string | undefined => /<svg.*<\/svg>/s.exec(output)?.[0].replace(/<!--.*?-->/gs, "");

/** Java takes longer to start than a diagram to draw, so all are tried in one run. It gives none if any is faulty. */
const drawnTogether = defineTask("site:diagrams-drawn", (ctx, program): Record<string, string | undefined> => {
  const sources = [...new Set(ctx.get(diagrams).values())].flatMap((diagram) => {
    try {
      return [[diagram, prepare(ctx, program, diagram).source] as const];
    } catch (error) {
      if (error instanceof Refusal) return [];
      throw error;
    }
  });
  if (sources.length < 2) return {};
  const delimiter = "--fcc-next-diagram--";
  const { output, errors, success } = run(
    program,
    [...drawing, "-pipedelimitor", delimiter],
    sources.map(([, source]) => `${source}\n`).join(""),
  );
  const pictures = output.split(delimiter).slice(0, -1);
  const isSound = success && !/^ERROR/m.test(errors) && pictures.length === sources.length;
  return isSound ? Object.fromEntries(sources.map(([diagram], at) => [diagram, svgIn(pictures[at] as string)])) : {};
});

function draw(ctx: Context, program: string, diagram: string): string | undefined {
  const { source, places } = prepare(ctx, program, diagram);
  const ready = ctx.get(drawnTogether, program)[diagram];
  if (ready) return ready;
  const { output, errors, success } = run(program, drawing, source);
  const svg = svgIn(output);
  if (success && svg) return svg;
  const [, line, cause = errors] = /^ERROR\s+(\d+)\s+(.*)/ms.exec(errors) ?? [];
  const place = places[Number(line)] ?? places[0] ?? { file: splitRoute(diagram)[1], line: 1 };
  const message = cause.trim().replace(/\s+/g, " ") || "it gave no picture.";
  // The IG Publisher's templates bring a recent one, so guides use syntax that an old one lacks.
  if (ctx.get(hasSandbox, program)) throw new Refusal(message, place);
  return void ctx.report(problems["old-plantuml"](message), { file: place.file, line: place.line });
}

/** The SVG for `<index> <file>`, unless it cannot be drawn. */
const drawn = defineTask("site:diagram", (ctx, diagram): string | undefined => {
  const program = findProgram();
  if (!program) return void ctx.report(problems["no-plantuml"]());
  try {
    return draw(ctx, program, diagram);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return void ctx.report(problems["bad-diagram"](error.message), { file: error.place.file, line: error.place.line });
  }
});

function sourceLines(ctx: Context, diagram: string): string[] {
  const [index, file] = splitRoute(diagram);
  const text = ctx.readText(file) ?? "";
  const { from = 0, to = Infinity } = diagramsIn(text)[Number(index)] ?? {};
  return text
    .trimEnd()
    .split("\n")
    .slice(from, to + 1);
}

/** For an include: the picture, or else its source. */
export function diagramMarkup(ctx: Context, diagram: string): string {
  const svg = ctx.get(drawn, diagram);
  if (svg) return `<div class="diagram">${svg}</div>`;
  const source = highlight(sourceLines(ctx, diagram).join("\n"), "plantuml");
  return html`<details class="diagram-source" open><summary>Diagram, as PlantUML source</summary>${source}</details>`
    .text;
}

/** For an `<img>`: the picture, or else a picture of its source. */
export function diagramFile(ctx: Context, diagram: string): string {
  const svg = ctx.get(drawn, diagram);
  if (svg) return svg;
  const lines = sourceLines(ctx, diagram);
  const width = 8 * lines.reduce((most, { length }) => Math.max(most, length), 0) + 16;
  const text = lines.map((line, at) => `<text x="8" y="${18 * at + 20}">${render(line)}</text>`).join("");
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${18 * lines.length + 12}" font-family="monospace" font-size="13" xml:space="preserve">${text}</svg>\n`;
}
