import { type Context, label } from "@fcc/core";
import { choiceValue, isObject, type JsonObject, objectsIn } from "@fcc/fhir";
import { code } from "../../html/blocks.ts";
import { canonicalLink, link, lookup, resourceLink } from "../../html/links.ts";
import { type Html, html, join, phrase } from "../../html/template.ts";
import { coding } from "./codes.ts";
import { dataValue } from "./value.ts";

const hasOnly = (value: JsonObject, names: string): boolean =>
  Object.keys(value).every((name) => /^(_|id$|extension$)/.test(name) || names.split(" ").includes(name));

/** What a canonical URL means, else the URL, which may be a web page's. */
export function urlLink(ctx: Context, url: unknown, text?: unknown): Html {
  const isWeb = typeof url === "string" && /^https?:[^|]+$/.test(url) && !lookup(ctx, url);
  return isWeb ? link(url, text ?? url) : canonicalLink(ctx, url, undefined, text);
}

/** A value as a reader would say it. Unlike `dataValue`, it leaves out what only a program needs. */
export function readable(ctx: Context, value: unknown): Html {
  if (Array.isArray(value))
    return join(
      value.map((item) => readable(ctx, item)),
      "; ",
    );
  if (typeof value === "boolean") return html`${label(value ? "Yes" : "No")}`;
  if (typeof value === "string" && /^(https?|urn):\S+$/.test(value)) return canonicalLink(ctx, value);
  if (!isObject(value)) return html`${value}`;
  if (hasOnly(value, "coding text")) {
    const codings = objectsIn(value.coding);
    const isSaid = codings.some(({ display }) => display === value.text);
    return join([!isSaid && value.text, join(codings.map((each) => coding(ctx, each)))], ": ");
  }
  if ("value" in value && hasOnly(value, "value comparator unit system code"))
    return join([html`${value.comparator}${value.value}`, value.unit ?? value.code], " ");
  if (hasOnly(value, "start end") || hasOnly(value, "low high"))
    return html`${readable(ctx, value.start ?? value.low)} – ${readable(ctx, value.end ?? value.high)}`;
  if ("language" in value || "expression" in value) return expression(ctx, value);
  if (hasOnly(value, "concept reference") && !(typeof value.reference === "string"))
    return readable(ctx, Object.values(value));
  if (hasOnly(value, "reference display type")) return resourceLink(ctx, String(value.reference ?? ""), value.display);
  if (hasOnly(value, "name telecom"))
    return link(objectsIn(value.telecom).find((it) => it.system === "url")?.value, value.name ?? "");
  if (isObject(value.repeat) && hasOnly(value, "event repeat code")) return timing(ctx, value, value.repeat);
  return dataValue(ctx, value);
}

function timing(ctx: Context, { event, code: name }: JsonObject, repeat: JsonObject): Html {
  const { frequency, frequencyMax, period, periodMax, periodUnit, ...rest } = repeat;
  const range = (least: unknown, most: unknown): Html => join([least, most], "–");
  const rate =
    period !== undefined && html`${range(frequency ?? 1, frequencyMax)} × / ${range(period, periodMax)} ${periodUnit}`;
  const others = Object.entries(rate ? rest : repeat).map(([element, part]) => html`${element} ${readable(ctx, part)}`);
  return join([readable(ctx, name), readable(ctx, event), rate, ...others]);
}

/** An element that may have several types, such as `subject[x]`. */
export function readableChoice(ctx: Context, holder: JsonObject, name: string): Html {
  return readable(ctx, choiceValue(holder, name) ?? holder[name]);
}

export function expression(ctx: Context, value: unknown): Html {
  if (!isObject(value)) return code(value);
  const language = String(value.language ?? "").replace(/^(text|application)\/(x-)?/, "");
  const where = value.reference && phrase("in {library}", { library: canonicalLink(ctx, value.reference) });
  const logic = join(
    [code(value.expression ?? value.name), where, language && html`<small>(${language})</small>`],
    " ",
  );
  return join([value.description, logic], ": ");
}
