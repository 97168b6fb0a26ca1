import { posix } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { didYouMean, listOf, parseJson } from "@fcc/fhir";
import { problems } from "./problems.ts";

/** The parts of `cql-options.json` that change what is compiled, with `cql-publisher-options.json`. */
export interface Options {
  options: string[];
  formats: string[];
  errorLevel: string;
  signatureLevel: string;
  compatibilityLevel: string;
  validateUnits: boolean;
  correctModelUrls: boolean;
}

const choices = {
  options: `EnableDateRangeOptimization EnableAnnotations EnableLocators EnableResultTypes EnableDetailedErrors
    DisableListTraversal DisableListDemotion DisableListPromotion EnableIntervalDemotion EnableIntervalPromotion
    DisableMethodInvocation RequireFromKeyword DisableDefaultModelInfoLoad`.split(/\s+/),
  formats: ["XML", "JSON"],
  errorLevel: ["Info", "Warning", "Error"],
  signatureLevel: ["None", "Differing", "Overloads", "All"],
  compatibilityLevel: ["1.3", "1.4", "1.5", "2.0"],
};

/** CqlTranslatorOptions.defaultOptions(), which holds for a folder without the file. */
const defaults: Options = {
  options: ["EnableAnnotations", "EnableLocators", "DisableListDemotion", "DisableListPromotion"],
  formats: ["XML"],
  errorLevel: "Info",
  signatureLevel: "Overloads",
  compatibilityLevel: "1.5",
  validateUnits: true,
  correctModelUrls: true,
};

function read(file: string, ctx: Context): ReturnType<typeof parseJson> | undefined {
  const text = ctx.readText(file);
  if (text === undefined) return undefined;
  const parsed = parseJson(text);
  for (const { message, line, column } of parsed.issues) {
    ctx.report(problems["bad-options"](message), { file, line, column });
  }
  return parsed;
}

/** The options of the CQL files in a folder. */
export const optionsIn = defineTask("cql:options", (ctx, folder): Options => {
  const correctModelUrls =
    read(posix.join(folder, "cql-publisher-options.json"), ctx)?.value?.correctModelUrls !== false;
  const file = posix.join(folder, "cql-options.json");
  const parsed = read(file, ctx);
  const given = parsed?.value;
  if (!given) return { ...defaults, correctModelUrls };
  const chosen = (key: keyof typeof choices): string[] =>
    listOf(given[key] ?? undefined)
      .map(String)
      .filter((value) => {
        if (choices[key].includes(value)) return true;
        const hint = didYouMean(value, choices[key]) || ` Use one of: ${choices[key].join(", ")}.`;
        const problem = problems["bad-options"](`"${value}" is no choice for "${key}".${hint}`);
        ctx.report(problem, { file, ...parsed.locate(`Options.${key}`) });
        return false;
      });
  return {
    options: chosen("options"),
    formats: given.formats === undefined ? defaults.formats : chosen("formats"),
    errorLevel: chosen("errorLevel")[0] ?? defaults.errorLevel,
    signatureLevel: chosen("signatureLevel")[0] ?? defaults.signatureLevel,
    compatibilityLevel: chosen("compatibilityLevel")[0] ?? defaults.compatibilityLevel,
    validateUnits: given.validateUnits !== false,
    correctModelUrls,
  };
});
