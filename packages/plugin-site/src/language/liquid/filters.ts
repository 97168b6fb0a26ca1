import { isObject } from "@fcc/fhir";
import { type FilterImplOptions, type Liquid, toValue } from "liquidjs";
import { serialize } from "../../html/dom.ts";
import { kramdown } from "../kramdown/index.ts";

type Filter = Extract<FilterImplOptions, (...args: never[]) => unknown>;

const overValues = ["where_exp", "find", "find_exp", "group_by", "group_by_exp"];
const dates = ["date", "date_to_string", "date_to_long_string", "date_to_xmlschema", "date_to_rfc822"];

/** Jekyll's filters take a hash as the list of its values. */
function listOf(input: unknown): unknown[] {
  return Array.isArray(input) ? input : isObject(input) ? Object.values(input) : [];
}

/** Jekyll compares as text, and looks into lists. */
function where(input: unknown, property: unknown, wanted: unknown): unknown[] {
  const steps = String(property).split(".");
  const target = toValue(wanted);
  return listOf(input).filter((item) => {
    let value = item;
    for (const step of steps) value = isObject(value) ? value[step] : undefined;
    if (target == null) return value == null;
    if (Array.isArray(value)) return value.some((member) => String(member) === String(target));
    return String(value ?? "") === String(target);
  });
}

/** Makes liquidjs's filters act as Jekyll's do, and as they did on any other day: `now` is the guide's date. */
export function useJekyllFilters(liquid: Liquid, now: () => string | undefined): void {
  const adapt = (name: string, change: (input: unknown) => unknown): void => {
    const original = liquid.filters[name] as Filter;
    liquid.registerFilter(name, function (input, ...args) {
      return original.call(this, change(input), ...args);
    });
  };
  for (const name of overValues) adapt(name, listOf);
  for (const name of dates) adapt(name, (input) => (input === "now" || input === "today" ? now() : input));
  adapt("sort", (input) => (isObject(input) ? Object.entries(input) : input));
  liquid.registerFilter("where", where);
  liquid.registerFilter("sample", (input, count) => (count ? listOf(input).slice(0, count) : listOf(input)[0]));
  liquid.registerFilter("markdownify", (input) => serialize(kramdown(String(input ?? "")).children));
}
