import { didYouMean } from "@fcc/fhir";
import { collectionFunctions } from "./collections.ts";
import { conversionFunctions } from "./conversions.ts";
import { dateFunctions } from "./dates.ts";
import type { Definition } from "./definition.ts";
import { fhirFunctions } from "./fhir.ts";
import { mathFunctions } from "./math.ts";
import { stringFunctions } from "./strings.ts";

const functions = new Map(
  [collectionFunctions, stringFunctions, conversionFunctions, mathFunctions, dateFunctions, fhirFunctions].flatMap(
    (group) => Object.entries(group),
  ),
);

export const functionNamed = (name: string): Definition | undefined => functions.get(name);

/** What is wrong with a call's name or its number of arguments, as a sentence. */
export function callFault(name: string, count: number): string | undefined {
  const definition = functions.get(name);
  if (!definition) return `There is no function ${name}().${didYouMean(name, functions.keys())}`;
  const [fewest, most] = definition;
  if (count >= fewest && count <= most) return undefined;
  const range = fewest === most ? most : Number.isFinite(most) ? `${fewest} to ${most}` : `at least ${fewest}`;
  return `${name}() takes ${range} argument${range === 1 ? "" : "s"}, not ${count}.`;
}
