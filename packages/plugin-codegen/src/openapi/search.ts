import { extensionsOf, type JsonObject, textsIn } from "@fcc/fhir";
import { expectationOf, partsOf, supportNote } from "../model/statement.ts";
import type { Schema } from "../schema/keywords.ts";
import { paragraphs, textOf } from "../texts.ts";
import type { Api } from "./api.ts";

export interface QueryParameter extends JsonObject {
  name: string;
  in: "query";
  description?: string;
  schema: Schema;
}

/** These repeat to give a range, as in `date=ge2020&date=lt2021`. */
const ordered = new Set(["date", "number", "quantity"]);

/** The search parameters of a resource or a whole system. Any can have a prefix or be a list, so all are strings. */
export function searchParameters(holders: JsonObject[], api: Api): QueryParameter[] {
  const declared = partsOf(holders, "searchParam").flatMap((parameter): QueryParameter[] => {
    const [name, url, type] = [parameter.name, parameter.definition, parameter.type].map(textOf);
    if (!name) return [];
    const definition = url ? api.ctx.resolve(url, "SearchParameter") : undefined;
    // One that many resources share describes itself once for each of them.
    const meaning = textsIn(definition?.base).length > 1 ? undefined : definition?.description;
    const description = paragraphs(meaning, parameter.documentation, type && `Type: ${type}.`, supportNote(parameter));
    const schema = ordered.has(`${type}`) ? { type: "array", items: { type: "string" } } : { type: "string" };
    return [{ name, in: "query", description, schema }];
  });
  const includes = Object.entries({ _include: "searchInclude", _revinclude: "searchRevInclude" });
  const included = includes.flatMap(([name, element]): QueryParameter[] => {
    const values = [...new Set(holders.flatMap((holder) => textsIn(holder[element])))];
    return values.length > 0
      ? [{ name, in: "query", schema: { type: "array", items: { type: "string", enum: values } } }]
      : [];
  });
  return [...declared, ...included];
}

/** The combinations of parameters that a resource's statement names, as a markdown list. */
export function combinations(holders: JsonObject[]): string | undefined {
  const lines = holders
    .flatMap((holder) => extensionsOf(holder, "capabilitystatement-search-parameter-combination"))
    .map((combination) => {
      const named = (part: string): string[] =>
        textsIn(extensionsOf(combination, part).map((item) => item.valueString));
      const names = [...named("required"), ...named("optional").map((name) => `[${name}]`)];
      return `- ${expectationOf(combination) ?? "Supports"}: ${names.join(" + ")}`;
    });
  return lines.length > 0 ? `Combinations of parameters:\n\n${lines.join("\n")}` : undefined;
}
