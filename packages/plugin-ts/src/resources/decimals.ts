import { type FhirNumber, numberOf } from "@fcc/fhir";
import type { Spot } from "../authoring/origins.ts";
import { compiled } from "../modules/compile.ts";
import { outline } from "../modules/graph.ts";
import { problems } from "../problems.ts";
import type { Names } from "./names.ts";

/**
 * A decimal with the digits that its source has. JavaScript forgets them, so a number that came through a constant or
 * an argument is looked for among those of the resource's module, of the module that placed it, and of their imports.
 */
export function withDigits(value: number, spot: Spot | undefined, file: string, names: Names): FhirNumber {
  if (spot?.digits === "") return value;
  if (spot?.digits !== undefined && Number(spot.digits) === value) return numberOf(spot.digits);
  const { ctx } = names;
  const near = [file, spot?.file ?? file];
  for (const module of new Set([...near, ...near.flatMap((each) => ctx.get(outline, each).scripts)])) {
    const numbers = ctx.get(compiled, module)?.numbers;
    const found = numbers?.free.get(Math.abs(value)) ?? numbers?.held.get(Math.abs(value)) ?? [];
    const spellings = [...found].map((digits) => (value < 0 ? `-${digits}` : digits));
    if (spellings.length === 0) continue;
    if (spellings.length === 1) return numberOf(spellings[0] as string);
    names.report(problems["unclear-decimal"](spellings.sort((a, b) => b.length - a.length)), spot);
    break;
  }
  return value;
}
