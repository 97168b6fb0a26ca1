import type { Context, MenuItem } from "@fcc/core";
import { DomUtils } from "htmlparser2";
import { childElements, type Element, parseMarkup } from "../html/dom.ts";
import { withoutMarks } from "../html/embedded.ts";
import { placeOfText } from "../language/raw-markup.ts";
import { renderLiquid } from "./render.ts";

/** The items of a `menu.xml`: nested lists of links. */
export function readMenu(ctx: Context, file: string): MenuItem[] {
  const document = parseMarkup(withoutMarks(renderLiquid(ctx, file, { page: "index.html" }).text));
  return itemsOf(DomUtils.findOne(({ name }) => name === "ul", document.children));
}

/** SUSHI writes the config's menu as a `menu.xml`, so Liquid runs in its labels and URLs. */
export function withLiquid(ctx: Context, items: MenuItem[]): MenuItem[] {
  const file = ctx.config.file ?? "";
  const rendered = (text: string): string => {
    if (!/\{[{%]/.test(text)) return text;
    const above = "\n".repeat((placeOfText(ctx, [file], { text }).line ?? 1) - 1);
    return withoutMarks(renderLiquid(ctx, file, { page: "index.html" }, above + text).text).trim();
  };
  return items.map(({ label, url, items: below, ...rest }) => ({
    ...rest,
    label: rendered(label),
    url: url && rendered(url),
    items: below && withLiquid(ctx, below),
  }));
}

function itemsOf(list: Element | null | undefined): MenuItem[] {
  return (list ? childElements(list) : []).flatMap((item): MenuItem | [] => {
    const submenu = childElements(item).find(({ name }) => name === "ul");
    const own = item.children.filter((child) => child !== submenu);
    const { href, target } = DomUtils.findOne(({ name }) => name === "a", own)?.attribs ?? {};
    const label = DomUtils.textContent(own).replace(/\s+/g, " ").trim();
    if (!label) return [];
    return { label, url: href === "#" ? undefined : href, newTab: target === "_blank", items: itemsOf(submenu) };
  });
}
