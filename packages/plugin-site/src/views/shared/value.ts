import type { Context } from "@fcc/core";
import { isObject, type JsonObject, listOf } from "@fcc/fhir";
import { code, list } from "../../html/blocks.ts";
import { type Html, html, join } from "../../html/template.ts";
import { coding } from "./codes.ts";

const codingElements = new Set(["system", "version", "code", "display"]);

function isCoding(value: JsonObject): boolean {
  return "code" in value && Object.keys(value).every((name) => codingElements.has(name) && !isObject(value[name]));
}

/** A value of any FHIR type, with all that it holds: a fixed value must be shown whole. */
export function dataValue(ctx: Context, value: unknown): Html {
  if (Array.isArray(value)) return join(value.map((item) => dataValue(ctx, item)));
  if (!isObject(value)) return code(typeof value === "boolean" ? String(value) : value);
  if (isCoding(value)) return coding(ctx, value);
  const names = Object.keys(value);
  if (names.join() === "coding") return dataValue(ctx, value.coding);
  return list(names.flatMap((name) => listOf(value[name]).map((item) => html`${name}: ${dataValue(ctx, item)}`)));
}
