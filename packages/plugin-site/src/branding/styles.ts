import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import type { ChildNode, Declaration, Root, Rule } from "postcss";
import parseCss from "postcss-safe-parser";
import {
  asLine,
  asTint,
  black,
  type Color,
  contrast,
  hex,
  inBothModes,
  isDark,
  parseColor,
  readableOn,
  suitsLinks,
  white,
} from "./colors.ts";
import { authoredClass, type Branding, brandingOf } from "./index.ts";
import { inlineStylePath, textOfContent } from "./read.ts";

/** What HL7's base template has until an owner chooses. */
const placeholders = { bar: "#7b1fad", link: "#428bca" };
/** The base template's own sheet, which a child may replace to set its colours. */
const baseSheet = "assets/css/project.css";
const scope = `@scope (.${authoredClass}, .narrative) to (.views, .scroll, .facts, pre.source, .permalink)`;
const ownTokens =
  /^--(font|font-mono|background|surface|border|text|muted|accent|accent-soft|good|warning|error|radius|(content|sidebar)-width|header-height|bar|bar-text|tone|depth|caption)$/;
/** What surrounds an author's text on the Publisher's pages. */
const surroundings = /^(?:(?:html|body|#segment-content|\.container|\.inner-wrapper|\.col-12)(?:\s*>\s*|\s+))+/;
/** The Publisher's frame, and plain links, whose colour is the accent. */
const notContent =
  /^(html|body|:root|\*|a(:\w+)?|\.container|\.content)$|#segment-|\.navbar|\.dropdown|\.breadcrumb|#(ig-status|stripe|publish-box)\b/;
const isRootRule = ({ selectors }: Rule): boolean => selectors.some((it) => /^(:root|html|body)$/.test(it));

function sheetOf(ctx: Context, path: string): Root {
  const css = path === inlineStylePath ? (brandingOf(ctx)?.inlineStyle ?? "") : textOfContent(ctx, path);
  return parseCss(css, { map: { prev: false } }) as Root;
}

interface Palette {
  variables: Record<string, string>;
  /** The background that a rule gives the Publisher's menu bar. */
  bar?: string;
}

const palette = defineTask("site:template-palette", (ctx): Palette => {
  const found: Palette = { variables: {} };
  for (const path of [baseSheet, ...(brandingOf(ctx) as Branding).allSheets]) {
    for (const rule of sheetOf(ctx, path).nodes.filter((node) => node.type === "rule")) {
      const isBar = rule.selectors.some((it) => /(^|\s)\.navbar-inverse$/.test(it));
      rule.walkDecls(({ prop, value }) => {
        if (prop.startsWith("--") && isRootRule(rule)) found.variables[prop] = value.trim();
        if (isBar && /^background(-color)?$/.test(prop)) found.bar = value;
      });
    }
  }
  return found;
});

function resolved(value: string, { variables }: Palette): string {
  let text = value;
  for (let depth = 0; depth < 4 && text.length < 1000 && text.includes("var("); depth++)
    text = text.replace(
      /var\(\s*(--[\w-]+)\s*(?:,([^()]*))?\)/g,
      (all, name, other) => variables[name] ?? other ?? all,
    );
  return text.trim();
}

const colorWord = /(?:rgb|hsl|oklch)a?\([^()]*\)|url\([^)]*\)|#?\w+/gi;

/** The first colour in a value such as `1px solid navy`. */
function colorIn(value: string | undefined, colors: Palette): Color | undefined {
  return (resolved(value ?? "", colors).match(colorWord) ?? []).map(parseColor).find(Boolean);
}

/** The rules that give the frame the template's colours. */
export function frameStyle(ctx: Context): string {
  const colors = ctx.get(palette);
  const chosen = (value: string | undefined, placeholder: string): Color | undefined => {
    const color = colorIn(value, colors);
    return color && hex(color) !== placeholder ? color : undefined;
  };
  const bar = chosen(colors.bar, placeholders.bar) ?? chosen("var(--navbar-bg-color)", placeholders.bar);
  const accent = [chosen("var(--link-color)", placeholders.link), bar].find((color) => color && suitsLinks(color));
  const variables = Object.entries(colors.variables).filter(
    ([name, value]) => !ownTokens.test(name) && !/url\(/i.test(value),
  );
  const tokens = variables.map(([name, value]) => `${name}: ${value};`);
  const paper = colorIn("var(--ig-header-container-color)", colors);
  if (paper) tokens.push(`--logo-paper: ${hex(paper)};`);
  if (accent) tokens.push(`--accent: ${inBothModes(accent)};`);
  if (bar && contrast(bar, white) > 1.3) {
    // White is what most owners put on their colour, so a middling one is darkened for it.
    const text = contrast(bar, white) >= 3 ? white : black;
    tokens.push(`--bar: ${hex(readableOn(text, bar, 6))}; --bar-text: ${hex(text)};`);
  }
  const onColor = tokens.at(-1)?.startsWith("--bar:")
    ? readFileSync(join(import.meta.dir, "colored-bar.css"), "utf8")
    : "";
  return `${readFileSync(join(import.meta.dir, "branding.css"), "utf8")}${onColor}:root { ${tokens.join(" ")} }\n`;
}

/** Text keeps its contrast in both modes. On a strong background it takes the mode that suits that. */
function keepReadable(rule: Rule, colors: Palette): void {
  const declarations = rule.nodes.filter((node) => node.type === "decl");
  const last = (name: RegExp): Declaration | undefined => declarations.findLast(({ prop }) => name.test(prop));
  const [ink, paper] = [last(/^color$/i), last(/^background(-color|-image)?$/i)];
  const background = colorIn(paper?.value, colors);
  const color = colorIn(ink?.value, colors);
  const isTint =
    paper && background && contrast(background, white) < 1.18 && /^[^\s(]+$|^\w+\([^()]*\)$/.test(paper.value);
  if (isTint) paper.value = asTint(background);
  else if (background) {
    const text = hex(readableOn(background, color ?? (isDark(background) ? white : [36, 42, 53])));
    ink?.remove();
    rule.append({ prop: "color", value: text, important: ink?.important });
    rule.append({ prop: "color-scheme", value: isDark(background) ? "dark" : "light" });
    if (Math.min(contrast(background, white), contrast(background, black)) > 1.35)
      for (const prop of ["--accent", "--muted", "--tone"]) rule.append({ prop, value: text });
    return;
  }
  if (ink && color) ink.value = inBothModes(color);
  for (const line of declarations.filter(({ prop }) => /^border(?!.*(radius|collapse|spacing))/.test(prop))) {
    line.value = resolved(line.value, colors).replace(colorWord, (word) => {
      const found = parseColor(word);
      return found ? asLine(found) : word;
    });
  }
}

/** A sheet of the template's, confined to what authors wrote. It loads nothing from other hosts. */
export function confinedSheet(ctx: Context, path: string): string {
  const [sheet, colors] = [sheetOf(ctx, path), ctx.get(palette)];
  const isRemote = (text: string): boolean => /(^|url\()\s*["']?\s*(https?:)?\/\//i.test(text);
  sheet.walkComments((comment) => void comment.remove());
  sheet.walkDecls((declaration) => {
    const { prop, value } = declaration;
    // The frame numbers no headings.
    if (
      isRemote(value) ||
      (prop === "content" && value.includes("counter(") && /\bh[1-6]\b/.test(`${declaration.parent}`))
    )
      declaration.remove();
  });
  sheet.walkRules((rule) => {
    if (rule.parent?.type === "atrule" && /keyframes$/.test(rule.parent.name)) return;
    const selectors = rule.selectors
      .map((it) => it.replace(surroundings, ""))
      .filter((it) => it && !notContent.test(it));
    if (selectors.length === 0 || rule.nodes.length === 0) return void rule.remove();
    rule.selectors = selectors;
    keepReadable(rule, colors);
  });
  const named = (node: ChildNode, names: RegExp): boolean => node.type === "atrule" && names.test(node.name);
  const imports = sheet.nodes.filter(
    (node) => node.type === "atrule" && node.name === "import" && !isRemote(node.params),
  );
  const whole = sheet.nodes.filter((node) => named(node, /^font-face$|keyframes$/));
  const rules = sheet.nodes.filter((node) => node.type === "rule" || named(node, /^(media|supports|container|layer)$/));
  const statements = imports.map((node) => `${node};\n`).join("");
  return `${statements}${whole.join("\n")}\n@layer template {\n${scope} {\n${rules.join("\n")}\n}\n}\n`;
}
