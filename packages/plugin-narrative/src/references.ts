import { isObject, type JsonObject } from "@fcc/fhir";
import { labelOf } from "./label.ts";
import { definitionAt, labelAt, pageOf } from "./lookups.ts";
import type { Scope } from "./scope.ts";
import { join, link, plain, text, withDetail } from "./xhtml.ts";

export function reference(value: JsonObject, { ctx, nearby }: Scope): string {
  const [target, display] = [plain(value.reference), text(value.display)];
  if (!target)
    return withDetail(display, isObject(value.identifier) && join([text(value.type), text(value.identifier.value)]));

  const key = target.replace(`${ctx.config.canonical}/`, "").replace(/\/_history\/[^/]*$/, "");
  const near = nearby.map((resources) => resources.get(target) ?? resources.get(key)).find(Boolean);
  if (near) {
    const where = target.startsWith("#") ? "contained" : "in this bundle";
    return withDetail(display || text(labelOf(near)) || text(near.id) || text(target), text(near.resourceType), where);
  }
  const entry = ctx.entry(key);
  if (!entry) return withDetail(display, text(target));
  const label = display || text(ctx.get(labelAt, key));
  return withDetail(link(pageOf(entry), label || text(key)), label && text(entry.resourceType));
}

export function canonical(url: string, { ctx, nearby }: Scope): string {
  const contained = url.startsWith("#") && nearby[0]?.get(url);
  if (contained) return withDetail(text(labelOf(contained) || url), "contained");
  const found = url ? ctx.get(definitionAt, url) : undefined;
  return found ? link(found.page, text(found.title)) : text(url);
}
