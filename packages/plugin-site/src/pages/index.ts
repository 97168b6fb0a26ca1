import type { Context } from "@fcc/core";
import { attempt } from "../attempt.ts";
import { movedTo } from "../guide/added-pages.ts";
import { note } from "../html/blocks.ts";
import { splitRoute } from "../route.ts";
import { dress, type PageContent } from "../theme/shell.ts";
import { authoredPage, pluginPage, standardPage } from "./guide.ts";
import { withRootLinks } from "./languages.ts";
import { resourcePage, resourceTab } from "./resource.ts";

const kinds = {
  resource: resourcePage,
  tab: resourceTab,
  authored: authoredPage,
  plugin: pluginPage,
  standard: standardPage,
};

const failed: PageContent = {
  path: "",
  title: "This page could not be made",
  layout: "page",
  content: note("The QA report says why.", "error").text,
  breadcrumbs: [],
};

export function renderPage(ctx: Context, route: string): string {
  const [kind, rest] = splitRoute(route);
  const content = attempt(ctx, `The page for ${rest}`, () => kinds[kind as keyof typeof kinds](ctx, rest));
  const document = withRootLinks(ctx, dress(ctx, content ?? failed));
  return kind === "plugin" ? movedTo(rest, document) : document;
}
