import type { Context, Mention } from "@fcc/core";

const commentOrString = /\/\/.*|\/\*[\s\S]*?\*\/|(["'`])((?:(?!\1)[^\\\n]|\\.)*)\1/g;

/** Where the helpers take a definition, alone or in a list. */
const takesDefinition =
  /\b(?:(?:parent|baseDefinition|valueSet|system|profile|targetProfile|type|context)["']?\s*:|(?:example|negative|reference|canonical|ext|coding|concept)\s*\()\s*(?:\[\s*)?(?:(?:["'][^"'\n]*["']|[\w.]+)\s*,\s*)*$/;

/** Any other canonical element takes a name too, so it is easier to say where a string is only text. */
const takesText =
  /\b(?:id|name|title|description|short|definition|comment|display|text|code|key|human|value(?:String|Code|Markdown)?|family|given)["']?\s*:\s*\[?\s*$|\b(?:from|import|(?:profile|extension|logical|valueSet|codeSystem)\s*\()\s*$/;

/** The strings that name a definition. What a module imports shows in the edges of its resources. */
export function mentionsIn(file: string, ctx: Context): Mention[] {
  const text = ctx.readText(file) ?? "";
  return [...text.matchAll(commentOrString)].flatMap(({ 0: whole, 2: written, index }) => {
    const [name = ""] = written?.split("|") ?? [];
    const before = text.slice(Math.max(0, index - 200), index);
    const isKey = /^\s*:/.test(text.slice(index + whole.length, index + whole.length + 9)) && !before.endsWith("? ");
    const found = /^[\w.-]+$/.test(name) && !isKey && !takesText.test(before) ? ctx.find(name) : undefined;
    const byName = found?.guide?.name === name;
    const symbol = found?.guide?.key ?? found?.dependency?.url;
    if (!symbol || !(byName || takesDefinition.test(before))) return [];
    const line = text.slice(0, index).split("\n").length;
    const column = index + 1 - text.lastIndexOf("\n", index);
    return { line, column, endLine: line, endColumn: column + name.length, symbol, byName };
  });
}
