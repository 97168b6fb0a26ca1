import type { Context, GuideEntry, Mention } from "@fcc/core";
import { endOfItem } from "@fcc/core/host";
import { pageFolders } from "@fcc/existing";
import type { Location } from "vscode-languageserver";
import { touches } from "../ranges.ts";
import type { Question } from "./question.ts";

/** With `implied`, the text there means the symbol in a way that only its loader's result shows, such as an import. */
export type Placed = Mention & { file: string; implied?: boolean };

/** How any file can name a resource: by its URL, as `Type/id`, by its page, or in a page's `[Name]` link. */
const spellings =
  /\b(?:https?:\/\/|urn:)[^\s"'`<>()[\]|#,\\]*[\w-]|(?<![\w/.-])[A-Z]\w+[/-][\w.-]*\w|(?<=\[)[A-Z][\w-]*(?=\](?![(:]))/g;
const pageEnding =
  /(?:-(?:definitions|mappings|examples|testing))?(?:\.(?:json|xml|ttl))?\.(?:html|json|xml)$|-(?:intro|notes)\.\w+$/;

function spelledIn(ctx: Context, file: string, isSource: boolean): Mention[] {
  const stems = new Map(ctx.entries().map((entry) => [entry.fileStem, entry]));
  return (ctx.readText(file) ?? "").split("\n").flatMap((text, at) =>
    [...text.matchAll(spellings)].flatMap(({ 0: written, index }) => {
      const mention = (symbol: string | undefined, length = written.length, byName = false): Mention[] =>
        symbol
          ? [{ line: at + 1, column: index + 1, endLine: at + 1, endColumn: index + 1 + length, symbol, byName }]
          : [];
      if (written.includes(":")) {
        const found = ctx.lookup(written);
        const local = written.startsWith(ctx.config.canonical) ? written.slice(ctx.config.canonical.length + 1) : "";
        return mention(found?.guide?.key ?? found?.dependency?.url ?? ctx.entry(local)?.key);
      }
      if (written.includes("/")) return mention(ctx.entry(written)?.key);
      const page = stems.get(written.replace(pageEnding, ""));
      if (page) return mention(page.key, page.fileStem.length);
      const named = !isSource && text[index - 1] === "[" ? ctx.find(written)?.guide : undefined;
      return named?.name === written ? mention(named.key, written.length, true) : [];
    }),
  );
}

/** The definition of a resource whose loader lists none: its name if that is written out, else its start. */
function definitionOf(ctx: Context, entry: GuideEntry): Mention {
  const { key: symbol, resourceType, name, file = "" } = entry;
  const lines = (ctx.readText(file) ?? "").split("\n");
  const { line = 1, column = 1 } = ctx.locate(symbol, name && `${resourceType}.name`) ?? {};
  const text = lines[line - 1] ?? "";
  const written =
    name && new RegExp(`^\\W*name\\W+(?:value\\W+)?(?=${RegExp.escape(name)}(?![\\w-]))`).exec(text.slice(column - 1));
  const start = column + (written ? written[0].length : 0);
  const endColumn = written ? start + name.length : endOfItem(text, column);
  return {
    line,
    column: start,
    endLine: line,
    endColumn,
    symbol,
    byName: Boolean(written),
    defines: { kind: resourceType, lastLine: line },
  };
}

/** What a file defines. */
export function definitionsIn(
  { ctx, session }: Question,
  file: string,
  listed = session.sources.loaderOf(file)?.mentions?.(file, ctx) ?? [],
): Placed[] {
  const defined = listed.filter(({ defines }) => defines);
  const others = ctx
    .entries()
    .filter((entry) => entry.file === file && !defined.some(({ symbol }) => symbol === entry.key));
  return [...defined, ...others.map((entry) => definitionOf(ctx, entry))].map((mention) => ({ ...mention, file }));
}

export function mentionsIn(question: Question, file: string): Placed[] {
  const { ctx, session } = question;
  const loader = session.sources.loaderOf(file);
  const listed = loader?.mentions?.(file, ctx) ?? [];
  const byPlace = new Map<string, Placed>();
  for (const mention of [
    ...definitionsIn(question, file, listed),
    ...listed,
    ...spelledIn(ctx, file, loader !== undefined),
  ])
    byPlace.getOrInsert(`${mention.line}:${mention.column}`, { ...mention, file });
  const mentions = [...byPlace.values()];
  // A loader that lists definitions has listed every use too.
  if (listed.some(({ defines }) => defines)) return mentions;

  const lines = (ctx.readText(file) ?? "").split("\n");
  const implied = ctx.entries().flatMap(({ key, file: own }) =>
    (own === file ? ctx.edgesFrom(key) : []).flatMap(({ to: symbol, path }): Placed[] => {
      const isWritten = !ctx.entry(symbol) || mentions.some((one) => one.symbol === symbol && !one.defines);
      const { file: where, line, column } = (isWritten ? undefined : ctx.locate(key, path)) ?? {};
      if (where !== file || !line || !column) return [];
      return [
        {
          file,
          symbol,
          line,
          column,
          endLine: line,
          endColumn: endOfItem(lines[line - 1] ?? "", column),
          implied: true,
        },
      ];
    }),
  );
  return [...mentions, ...implied];
}

/** Every mention of a symbol, in the sources, the pages and the config. */
export function mentionsOf(question: Question, symbol: string): Placed[] {
  const { ctx } = question;
  const pages = [...pageFolders.read(ctx.config), "input/includes"]
    .flatMap((folder) => ctx.listFiles(folder))
    .filter((file) => /\.(md|xml|x?html)$/.test(file));
  const files = new Set([...question.session.sources.all(), ...pages, ...(ctx.config.file ? [ctx.config.file] : [])]);
  const entry = ctx.entry(symbol);
  const dependency = entry ? undefined : ctx.lookup(symbol)?.dependency;
  const { id, name, url } = entry ?? dependency ?? { name: symbol.slice(symbol.indexOf(" ") + 1) };
  const users = new Set(
    [entry, ...(entry ? ctx.edgesTo(symbol) : []).map(({ from }) => ctx.entry(from))].map((one) => one?.file),
  );
  const mayMention = (file: string): boolean =>
    users.has(file) || [id, name, url].some((word) => word && ctx.readText(file)?.includes(word));
  return [...files]
    .filter(mayMention)
    .flatMap((file) => mentionsIn(question, file).filter((mention) => mention.symbol === symbol));
}

/** Of the mentions at the cursor, the shortest. */
export function mentionAt(question: Question): Placed | undefined {
  const { cursor } = question;
  const here = mentionsIn(question, cursor.file).filter((mention) => touches(mention, cursor));
  return here.sort((a, b) => a.endColumn - a.column - (b.endColumn - b.column))[0];
}

export function referencesAt(question: Question, withDefinition = false): Location[] {
  const symbol = mentionAt(question)?.symbol;
  const mentions = symbol ? mentionsOf(question, symbol) : [];
  return mentions.filter(({ defines }) => withDefinition || !defines).map(question.location);
}

/** Where a symbol of the guide is defined. */
export function definitionOfSymbol(question: Question, symbol: string): Placed | undefined {
  const file = question.ctx.entry(symbol)?.file;
  const mentions = file ? definitionsIn(question, file) : symbol.includes(" ") ? mentionsOf(question, symbol) : [];
  return mentions.find((mention) => mention.defines && mention.symbol === symbol);
}
