import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import type { Context, FileContent, Theme } from "@fcc/core";
import { brandingOf } from "../branding/index.ts";
import { contentParts, images } from "../guide/folders.ts";
import { namedFiles } from "../guide/named-files.ts";
import { templateFolder } from "../guide/template.ts";
import { mermaidPath, mermaidScript, needsMermaid } from "../language/diagrams/mermaid.ts";
import { problems } from "../problems.ts";
import { scriptWithLabels, styleWithLabels } from "./languages.ts";
import { pictureNamed } from "./pictures/index.ts";

export const stylePath = "fcc.css";
export const scriptPath = "fcc.js";
export const searchIndexPath = "fcc-search.js";

const viewsDir = join(import.meta.dir, "../views");

export function logoPath({ logo }: Theme = {}): string | undefined {
  return logo && `fcc-logo${extname(logo).toLowerCase()}`;
}

export function assetPaths(ctx: Context): string[] {
  const own = [stylePath, scriptPath, needsMermaid(ctx) ? mermaidPath : [], logoPath(ctx.config.theme) ?? []].flat();
  const { allSheets = [], files = [] } = brandingOf(ctx) ?? {};
  // A template's package has megabytes for the Publisher's own pages, so only what is named is taken from it.
  const borrowed = [...files, ...ctx.get(namedFiles)].filter(
    (path) => !ctx.get(images).has(path) && (ctx.get(templateFolder, "content").has(path) || pictureNamed(path)),
  );
  return [...own, ...allSheets, ...borrowed];
}

const templateStyles = (): typeof import("../branding/styles.ts") => require("../branding/styles.ts");

/** A file of the template's, or one of the small images that the IG Publisher gives every site. */
function borrowedFile(ctx: Context, path: string): FileContent {
  if (brandingOf(ctx)?.allSheets.includes(path)) return templateStyles().confinedSheet(ctx, path);
  const [parts, picture] = [contentParts(ctx, path), pictureNamed(path)];
  if (parts.length > 0 || !picture) return Buffer.concat(parts.flatMap((file) => ctx.readBytes(file) ?? []));
  return (require("./pictures/draw.ts") as typeof import("./pictures/draw.ts")).draw(picture, path);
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
  if (path === logoPath(theme)) return orReport(theme.logo ?? "", ctx.readBytes(theme.logo ?? ""));
  if (path !== stylePath) return borrowedFile(ctx, path);
  const own = (theme.styles ?? []).map((file) => orReport(file, ctx.readText(file)));
  const standard = [...filesIn(import.meta.dir, ".css"), ...filesIn(viewsDir, ".css")].map(styleWithLabels);
  if (ctx.packages.template?.layers.length) standard.push(templateStyles().frameStyle(ctx));
  // Whatever their selectors, the template's rules win over the default's, and the theme's over both.
  const layered = brandingOf(ctx)?.sheets.length ? ["@layer fcc, template;\n@layer fcc {", ...standard, "}"] : standard;
  return [...layered, tokenRules(theme), ...own].join("\n");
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
