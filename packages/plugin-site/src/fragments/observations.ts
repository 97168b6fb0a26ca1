import type { Context, GuideEntry } from "@fcc/core";
import { isObject, type JsonObject, objectsIn } from "@fcc/fhir";
import { artifacts, byTitle } from "../guide/groups.ts";
import { code } from "../html/blocks.ts";
import { canonicalLink, resourceLink } from "../html/links.ts";
import { type Html, join } from "../html/template.ts";

/** The guide's Observation profiles side by side. */
export function observationSummary(ctx: Context): { headings: string[]; rows: unknown[][] } {
  const row = ({ key, url = "" }: GuideEntry): unknown[][] => {
    const { type, snapshot } = ctx.structure(url) ?? {};
    if (type !== "Observation") return [];
    const at = (path: string) => snapshot?.element.filter((element) => element.path === `Observation.${path}`) ?? [];
    const codes = (path: string): Html => {
      const fixed = at(path).flatMap((element) =>
        codingsOf(element.patternCodeableConcept ?? element.fixedCodeableConcept),
      );
      const bound = canonicalLink(ctx, at(path)[0]?.binding?.valueSet, "ValueSet");
      return fixed.length ? join(fixed.map((coding) => code(coding.code))) : bound;
    };
    const types = (path: string): Html =>
      join(at(path)[0]?.max === "0" ? [] : at(path)[0]?.type?.map((type) => type.code));
    return [[resourceLink(ctx, key), codes("category"), codes("code"), types("effective[x]"), types("value[x]")]];
  };
  const rows = byTitle(ctx, artifacts(ctx, "StructureDefinition")).flatMap(row);
  return { headings: ["Profile", "Category", "Code", "Time", "Value"], rows };
}

function codingsOf(concept: unknown): JsonObject[] {
  return isObject(concept) ? objectsIn(concept.coding) : [];
}
