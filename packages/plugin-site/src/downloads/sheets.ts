import { type Context, defineTask, type FileContent } from "@fcc/core";
import type { ElementDefinition, ElementType, StructureDefinition } from "@fcc/fhir";
import { observationSummary } from "../authored/generated/observations.ts";
import { render } from "../html/template.ts";
import { textOf } from "../html/text.ts";
import { artifacts } from "../structure/groups.ts";
import { choice, objects, texts } from "../views/reading.ts";
import { type Sheet, spreadsheet } from "./spreadsheet.ts";

function typeText({ code, profile, targetProfile }: ElementType): string {
  const profiles = [...texts(profile), ...texts(targetProfile)];
  return profiles.length ? `${code}(${profiles.join(" | ")})` : code;
}

const columns: Record<string, (element: ElementDefinition) => unknown> = {
  ID: ({ id }) => id,
  Path: ({ path }) => path,
  "Slice name": ({ sliceName }) => sliceName,
  Min: ({ min }) => min,
  Max: ({ max }) => max,
  "Must support": ({ mustSupport }) => (mustSupport ? "Y" : ""),
  Modifier: ({ isModifier }) => (isModifier ? "Y" : ""),
  Summary: ({ isSummary }) => (isSummary ? "Y" : ""),
  Types: ({ type, contentReference }) => contentReference ?? objects(type).map(typeText).join("\n"),
  Short: ({ short }) => short,
  Definition: ({ definition }) => definition,
  Comments: ({ comment }) => comment,
  Requirements: ({ requirements }) => requirements,
  "Fixed value": (element) => JSON.stringify(choice(element, "fixed")),
  Pattern: (element) => JSON.stringify(choice(element, "pattern")),
  "Max length": ({ maxLength }) => maxLength,
  "Binding strength": ({ binding }) => binding?.strength,
  "Value set": ({ binding }) => binding?.valueSet,
  Discriminators: ({ slicing }) => objects(slicing?.discriminator).map(({ type, path }) => `${type}:${path}`),
  "Slicing rules": ({ slicing }) => slicing?.rules,
  Invariants: ({ constraint }) => objects(constraint).map(({ key }) => key),
};

const elementRows = defineTask(
  "site:element-rows",
  (ctx, key): Sheet =>
    objects((ctx.resource(key) as StructureDefinition | undefined)?.snapshot?.element).map((element) =>
      Object.values(columns).map((column) => String(column(element) ?? "")),
    ),
  { transient: true },
);

/** One profile's snapshot, an element to a row. */
export function profileSheet(ctx: Context, key: string, format: string): FileContent {
  return spreadsheet([Object.keys(columns), ...ctx.get(elementRows, key)], format);
}

/** `all-profiles` or `observations-summary`, as `.csv` or `.xlsx`. */
export function guideSheet(ctx: Context, path: string): FileContent {
  const [name, format = ""] = path.split(".");
  if (name === "observations-summary") {
    const { headings, rows } = observationSummary(ctx);
    return spreadsheet([headings, ...rows.map((row) => row.map((cell) => textOf(render(cell))))], format);
  }
  const rows = artifacts(ctx, "StructureDefinition").flatMap(({ key, id }) =>
    ctx.get(elementRows, key).map((row) => [id, ...row]),
  );
  return spreadsheet([["Profile", ...Object.keys(columns)], ...rows], format);
}
