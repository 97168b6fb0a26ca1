import { type Context, defineTask, type FileContent } from "@fcc/core";
import {
  choiceValue,
  type ElementDefinition,
  type ElementType,
  objectsIn,
  type StructureDefinition,
  textsIn,
} from "@fcc/fhir";
import { observationSummary } from "../fragments/observations.ts";
import { artifacts } from "../guide/groups.ts";
import { render } from "../html/template.ts";
import { textOf } from "../html/text.ts";
import { splitRoute } from "../route.ts";
import { toSchematron } from "./schematron.ts";
import { type Sheet, spreadsheet } from "./spreadsheet.ts";

function typeText({ code, profile, targetProfile }: ElementType): string {
  const profiles = [...textsIn(profile), ...textsIn(targetProfile)];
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
  Types: ({ type, contentReference }) => contentReference ?? objectsIn(type).map(typeText).join("\n"),
  Short: ({ short }) => short,
  Definition: ({ definition }) => definition,
  Comments: ({ comment }) => comment,
  Requirements: ({ requirements }) => requirements,
  "Fixed value": (element) => JSON.stringify(choiceValue(element, "fixed")),
  Pattern: (element) => JSON.stringify(choiceValue(element, "pattern")),
  "Max length": ({ maxLength }) => maxLength,
  "Binding strength": ({ binding }) => binding?.strength,
  "Value set": ({ binding }) => binding?.valueSet,
  Discriminators: ({ slicing }) => objectsIn(slicing?.discriminator).map(({ type, path }) => `${type}:${path}`),
  "Slicing rules": ({ slicing }) => slicing?.rules,
  Invariants: ({ constraint }) => objectsIn(constraint).map(({ key }) => key),
};

const elementRows = defineTask(
  "site:element-rows",
  (ctx, key): Sheet =>
    objectsIn((ctx.resource(key) as StructureDefinition | undefined)?.snapshot?.element).map((element) =>
      Object.values(columns).map((column) => String(column(element) ?? "")),
    ),
  { transient: true },
);

/** For `<format> <Type/id>`: a profile's Schematron, or its snapshot with an element to a row. */
export function profileFile(ctx: Context, formatAndKey: string): FileContent {
  const [format, key] = splitRoute(formatAndKey);
  const profile = ctx.resource(key) as StructureDefinition | undefined;
  if (!profile) return "";
  if (format === "sch") return toSchematron(profile);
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
