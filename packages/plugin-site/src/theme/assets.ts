import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import type { Context, FileContent, Theme } from "@fcc/core";
import { mermaidPath, mermaidScript, needsMermaid } from "../language/diagrams/mermaid.ts";
import { problems } from "../problems.ts";
import { scriptWithLabels, styleWithLabels } from "./languages.ts";

export const stylePath = "fcc.css";
export const scriptPath = "fcc.js";
export const searchIndexPath = "fcc-search.js";

const viewsDir = join(import.meta.dir, "../views");

export function logoPath({ logo }: Theme = {}): string | undefined {
  return logo && `fcc-logo${extname(logo).toLowerCase()}`;
}

export function assetPaths(ctx: Context): string[] {
  return [stylePath, scriptPath, needsMermaid(ctx) ? mermaidPath : [], logoPath(ctx.config.theme) ?? []].flat();
}

export function asset(ctx: Context, path: string): FileContent {
  const { theme = {} } = ctx.config;
  const orReport = <Content>(file: string, content: Content | undefined): Content | "" => {
    if (content === undefined) ctx.report(problems["missing-theme-file"](file), { file: ctx.config.file });
    return content ?? "";
  };
  if (path === mermaidPath) return mermaidScript();
  if (path === scriptPath)
    return scriptWithLabels([...filesIn(import.meta.dir, ".js"), ...filesIn(viewsDir, ".js")].join("\n"));
  if (path !== stylePath) return orReport(theme.logo ?? "", ctx.readBytes(theme.logo ?? ""));
  const own = (theme.styles ?? []).map((file) => orReport(file, ctx.readText(file)));
  const standard = [...filesIn(import.meta.dir, ".css"), ...filesIn(viewsDir, ".css")].map(styleWithLabels);
  return [...standard, tokenRules(theme), ...own].join("\n");
}

/** In the order of their names. */
function filesIn(dir: string, extension: string): string[] {
  const names = readdirSync(dir).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => readFileSync(join(dir, name), "utf8"));
}

function tokenRules({ tokens = {}, darkTokens = {} }: Theme): string {
  const [light, dark] = [tokens, darkTokens].map((table) =>
    Object.entries(table)
      .map(([name, value]) => `--${name}: ${value};`)
      .join(" "),
  );
  return `:root { ${light} }
@media screen and (prefers-color-scheme: dark) { :root:not([data-theme="light"]) { ${dark} } }
@media screen { :root[data-theme="dark"] { ${dark} } }\n`;
}
