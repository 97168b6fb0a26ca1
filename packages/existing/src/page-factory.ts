import { type Context, defineTask, type PageConfig } from "@fcc/core";
import { type JsonObject, objectsIn, parseJson, textsIn } from "@fcc/fhir";
import { normalPath, parameterPaths, placeInConfig } from "./parameters.ts";
import { problems } from "./problems.ts";
import { isCanonicalType } from "./publisher.ts";

/** A page that the Publisher's `PageFactory` makes from a template. */
export interface FactoryPage extends PageConfig {
  title: string;
  /** The page that it stands under, such as `registry.html`. */
  parent: string;
  template: string;
  /** What to replace in the template's text, in this order. */
  replacements: [name: string, value: string][];
}

const required = ["item-factory", "source-file", "stated-file-name", "page-title"];

function typesOf(ctx: Context): { types: string[]; resources: string[] } {
  const defined = (ctx.packages.core?.entries() ?? []).filter(
    ({ resourceType, kind, derivation }) =>
      resourceType === "StructureDefinition" && kind !== "logical" && derivation === "specialization",
  );
  const names = (entries: typeof defined): string[] => entries.flatMap(({ type }) => type ?? []);
  return { types: names(defined), resources: names(defined.filter(({ kind }) => kind === "resource")) };
}

function itemsOf(factory: JsonObject, ctx: Context): string[] | undefined {
  const kind = factory["item-factory"];
  if (kind === "manual") return textsIn(factory.items);
  const { types, resources } = typesOf(ctx);
  if (kind === "types") return types;
  if (kind === "resources") return resources;
  if (kind === "datatypes") return types.filter((type) => !resources.includes(type));
  return kind === "canonicals" ? resources.filter((type) => isCanonicalType(type, ctx.types)) : undefined;
}

function pagesOf(file: string, ctx: Context): FactoryPage[] {
  const refuse = (why: string): [] => {
    ctx.report(problems["bad-page-factory"]({ file, why }), { file: ctx.config.file, ...placeInConfig(file, ctx) });
    return [];
  };
  const text = ctx.readText(file);
  const factory = text === undefined ? undefined : parseJson(text).value;
  if (!factory) return refuse(text === undefined ? "it does not exist." : "it is not a JSON object.");
  const lacking = required.find((key) => typeof factory[key] !== "string");
  if (lacking) return refuse(`it has no "${lacking}".`);
  const template = normalPath(String(factory["source-file"]));
  if (ctx.readText(template) === undefined) return refuse(`its template ${template} does not exist.`);
  const items = itemsOf(factory, ctx);
  if (!items) return refuse('its "item-factory" must be types, resources, datatypes, canonicals or manual.');

  const excepted = textsIn(factory["except-items"]);
  return [...new Set(items)]
    .filter((item) => !excepted.includes(item))
    .sort()
    .map((item) => {
      const filled = (key: string): string => String(factory[key]).replaceAll("%item%", () => item);
      const spelt = (how: unknown): string =>
        how === "lowercase" ? item.toLowerCase() : how === "uppercase" ? item.toUpperCase() : item;
      return {
        file: filled("stated-file-name"),
        title: filled("page-title"),
        generation: factory.generation === "markdown" ? "markdown" : "html",
        parent: filled("parent-page"),
        template,
        replacements: objectsIn(factory.variables).map(({ name, transform }) => [String(name), spelt(transform)]),
      };
    });
}

export const factoryPages = defineTask("existing:factory-pages", (ctx) =>
  parameterPaths(ctx.config, "page-factory").flatMap((file) => pagesOf(file, ctx)),
);

/** The source of a page that a factory makes from this template. Nothing, for any other page. */
export function factoryText(ctx: Context, template: string, page: string): string | undefined {
  const made = ctx.get(factoryPages).find((it) => it.file === page && it.template === template);
  return made?.replacements.reduce(
    (text, [name, value]) => text.replaceAll(name, () => value),
    ctx.readText(template) ?? "",
  );
}
