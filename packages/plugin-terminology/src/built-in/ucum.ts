import { checkUnit, convertUnit } from "@fcc/fhirpath";
import { invalid, type Lookup, type System, unknown, valid } from "../system.ts";

function lookup(code: string): Lookup {
  const check = checkUnit(code);
  if (check.valid) return valid({ code });
  if (check.valid === undefined)
    return unknown("The UCUM unit is very long, or combines one that is not on a ratio scale.");
  return invalid(`"${code}" is not a UCUM unit.${check.meant ? ` Did you mean "${check.meant}"?` : ""}`);
}

export const ucum: System = {
  url: "http://unitsofmeasure.org",
  builtIn: true,
  caseSensitive: true,
  gap: "UCUM units are made by a grammar, and cannot be listed.",
  terms: () => [],
  lookup,
  selector({ property, op, value }) {
    if (property !== "canonical" || (op !== "=" && op !== "in")) return undefined;
    const wanted = value.split(",").map((unit) => unit.trim());
    return ({ code }) => {
      if (wanted.some((unit) => convertUnit(1, code, unit) !== undefined)) return true;
      const comparable = [code, ...wanted].every((unit) => checkUnit(unit).valid);
      return comparable ? false : unknown(`The UCUM unit "${code}" cannot be compared with "${value}".`);
    };
  },
};
