import { type Context, defineTask, label, type Place } from "@fcc/core";
import { parameter } from "@fcc/existing";
import { flatten, pageTree } from "../guide/page-tree.ts";
import { table } from "../html/blocks.ts";
import { link, pageOfFound, titleOf } from "../html/links.ts";
import { type Html, html, join, raw } from "../html/template.ts";
import { placeOfText } from "../language/raw-markup.ts";
import { placeholders, type Statement } from "../language/statements.ts";
import { problems } from "../problems.ts";
import { rendered, type Source, sourceAround } from "./sources.ts";

interface Listed extends Statement {
  page: string;
  /** The source that it is in, as the argument of `rendered`. */
  source: string;
}

/** The statements of all pages, each with an id, and the page of the first table. */
const allStatements = defineTask("site:statements", (ctx): { all: Listed[]; home?: string } => {
  const sources = [
    ...flatten(ctx.get(pageTree)).map(({ path, file }): Source | undefined =>
      file ? [file, { page: path }] : undefined,
    ),
    ...ctx.entries().flatMap((entry) => [sourceAround(ctx, entry, "intro"), sourceAround(ctx, entry, "notes")]),
  ].filter((source) => source !== undefined);
  const all: Listed[] = [];
  const pages = new Map<string, string>();
  let [home, unnamed] = [undefined as string | undefined, 0];
  for (const each of sources) {
    const [source, { page }] = [JSON.stringify(each), each[1]];
    const { statements = [], hasTable, files } = ctx.get(rendered, source);
    if (hasTable) home ??= page;
    for (const statement of statements) {
      const id = statement.id || String(++unnamed);
      const place = (): Place => placeOfText(ctx, files, { text: id, context: `§${id}` });
      const report = (cause: string): void => ctx.report(problems["bad-statement"]({ id, cause }), place());
      if (pages.has(id)) report(`has the id of one on ${pages.get(id)}.`);
      for (const actor of statement.actors)
        if (!ctx.find(actor, "ActorDefinition"))
          report(`names the actor "${actor}", and no ActorDefinition has that id.`);
      pages.getOrInsert(id, page);
      all.push({ ...statement, id, page, source });
    }
  }
  return { all, home };
});

/** The IG Publisher gives a statement and its row one anchor, which cannot be when they share a page. */
const rowAnchor = ({ id, page }: Listed, home: string): string => `${page === home ? "ci-t" : "ci-c"}-${id}`;

function statementTable(ctx: Context, all: Listed[], home: string): Html {
  const valueSet = parameter(ctx.config, "requirements-category-vs");
  const displays = new Map((valueSet ? ctx.expand(valueSet)?.codes : [])?.map(({ code, display }) => [code, display]));
  const actor = (id: string): unknown => {
    const found = ctx.find(id, "ActorDefinition");
    return found ? link(pageOfFound(ctx, found), titleOf(ctx, found)) : id;
  };
  const byId = new Intl.Collator("en", { numeric: true });
  const rows = all
    .toSorted((a, b) => byId.compare(a.id, b.id))
    .map((statement) => ({
      id: rowAnchor(statement, home),
      cells: [
        link(`${statement.page}#ci-c-${statement.id}`, `§${statement.id}`),
        join(statement.expectations),
        statement.conditional && label("Yes"),
        join(statement.actors.map(actor)),
        join(statement.categories.map((code) => displays.get(code) ?? code)),
        raw(statement.summary.replaceAll(' href="#', ` href="${statement.page}#`)),
      ],
    }));
  if (!rows.length) return html`<p>${label("This guide marks no conformance statements.")}</p>`;
  return table(["Id", "Expectation", "Conditional", "Actors", "Categories", "Rule"], rows);
}

/** Fills in what one page's statements need to know of the others. */
export function withStatements(ctx: Context, source: string, markup: string): string {
  const { all, home } = ctx.get(allStatements);
  const own = all.filter((statement) => statement.source === source);
  const { page } = (JSON.parse(source) as Source)[1];
  return markup.replace(placeholders, (_, at?: string) => {
    if (at === undefined) return statementTable(ctx, all, page).text;
    const statement = own[Number(at)];
    if (!statement) return "";
    const target = home && `${home}#${rowAnchor(statement, home)}`;
    return html`<sup id="ci-c-${statement.id}">${link(target, `§${statement.id}`)}</sup>`.text;
  });
}
