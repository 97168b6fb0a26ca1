import type { Context, MenuItem } from "@fcc/core";
import { DomUtils } from "htmlparser2";
import { childElements, type Element, parseMarkup } from "../html/dom.ts";
import { renderLiquid } from "./render.ts";

/** The items of a `menu.xml`: nested lists of links. */
export function readMenu(ctx: Context, file: string): MenuItem[] {
  const document = parseMarkup(renderLiquid(ctx, file, { page: "index.html" }).text);
  return itemsOf(DomUtils.findOne(({ name }) => name === "ul", document.children));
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
