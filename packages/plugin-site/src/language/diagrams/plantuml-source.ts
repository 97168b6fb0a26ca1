import { posix } from "node:path";
import type { Context } from "@fcc/core";
import { diagramsIn } from "../../guide/diagrams.ts";

export interface Line {
  text: string;
  file: string;
  line: number;
}

/** Why a diagram is not given to PlantUML, and where. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly place: Omit<Line, "text">,
  ) {
    super(message);
  }
}

const maxLines = 200_000;
const standardLibrary = String.raw`[ \t]*<\w[\w/-]*(?:\.\w+)?>[ \t]*$`;
const include = new RegExp(
  String.raw`^\s*!include(_once|_many|sub|url)?\b(?!${standardLibrary})\s*(.*?)(?:!(\w+))?\s*$`,
);
const image = /<img(?::|\s+src\s*=\s*["']?|\s+)(?!data:)([^\s"'>{}]+)["']?/gi;

/** All the ways in which PlantUML reads a file, a URL or the environment. */
const reading = new RegExp(
  [
    `!include(?!${standardLibrary})`,
    String.raw`!import|!theme\b.*\bfrom\b|<style\s+file|^\s*skin\s+\S*[./\\]`,
    String.raw`%(?:getenv|file_exists|load_?json|dirpath)|\\(?:includegraphics|input)\b`,
    String.raw`<img(?!(?::|\s+(?:src\s*=\s*["']?)?)data:image/[\w+]+;base64,)`,
    String.raw`^\s*sprite\s+\S+\s+(?![\s[{<]|jar:[\w/-]+\s*$)\S`,
  ].join("|"),
  "im",
);

/** What in a text would make PlantUML read something. It joins continued lines and drops comments before it reads. */
export function readingIn(text: string): string | undefined {
  const joined = text.replace(/\\\n/g, "");
  return [text, joined, joined.replace(/\/'.*?'\//g, "")].map((each) => reading.exec(each)?.[0]).find(Boolean);
}

/** Without comments, so that an include in one is not followed. */
function linesOf(text: string, file: string): Line[] {
  const bare = text.replace(/\r/g, "\n").replace(/^[ \t]*\/'.*?'\//gms, (comment) => comment.replace(/[^\n]/g, ""));
  return bare.split("\n").map((each, at) => ({ text: /^\s*'/.test(each) ? "" : each, file, line: at + 1 }));
}

/** The part of a file that `!include file!part` or `!includesub file!part` means. */
function partOf(text: string, file: string, part: string | undefined, isSub: boolean): Line[] {
  const lines = linesOf(text, file);
  if (isSub) {
    let isInside = false;
    return lines.filter(({ text: each }) => {
      const [mark, name] = /^\s*!(?:startsub\s+(\w+)|endsub)/.exec(each) ?? [];
      if (mark) isInside = name === part;
      return isInside && !mark;
    });
  }
  const all = diagramsIn(text);
  const chosen = all[Number(part ?? 0)] ?? all.find(({ from }) => lines[from]?.text.includes(`(id=${part})`));
  return chosen ? lines.slice(chosen.from + 1, chosen.to) : lines;
}

/**
 * One diagram of a file, with its includes and pictures in it. fcc reads those itself, as far as a build may read,
 * since PlantUML before 1.2020.11 has no security profile and would publish any file.
 */
export function wholeDiagram(ctx: Context, file: string, index: number): Line[] {
  const result: Line[] = [];
  const included = new Set<string>();
  const read = (name: string, from: Line): { path: string; bytes: Uint8Array } => {
    const path = posix.join(posix.dirname(from.file), name.replaceAll("\\", "/"));
    const bytes = /^([a-z]+:|[/\\])/i.test(name) ? undefined : ctx.readBytes(path);
    if (!bytes)
      throw new Refusal(
        `the guide has no file "${name}". A diagram may use the guide's files and PlantUML's <library>, and no URL.`,
        from,
      );
    return { path, bytes };
  };
  const add = (lines: Line[], depth: number): void => {
    for (const line of lines) {
      if (depth > 32 || result.length > maxLines) throw new Refusal("its includes do not end.", line);
      const [, kind, name, part] = include.exec(line.text) ?? [];
      if (name) {
        const { path } = read(name, line);
        const isRepeat = included.has(`${path}!${part}`) && kind !== "_many" && kind !== "sub";
        included.add(`${path}!${part}`);
        if (!isRepeat) add(partOf(ctx.readText(path) ?? "", path, part, kind === "sub"), depth + 1);
        continue;
      }
      const text = line.text.replace(image, (_, picture: string) => {
        const type = /\.svg$/i.test(picture) ? "svg+xml" : "png";
        return `<img:data:image/${type};base64,${Buffer.from(read(picture, line).bytes).toString("base64")}`;
      });
      result.push({ ...line, text });
    }
  };
  const text = ctx.readText(file) ?? "";
  const { from = 0, to = Infinity } = diagramsIn(text)[index] ?? {};
  add(linesOf(text, file).slice(from, to + 1), 0);
  const refused = readingIn(result.map((line) => line.text).join("\n"));
  const place = result.find((line) => readingIn(line.text)) ?? { file, line: from + 1 };
  if (refused) throw new Refusal(`"${refused.trim()}" could read files or the environment, so it is not run.`, place);
  return result;
}
