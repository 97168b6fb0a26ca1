import { invalid, type Lookup, type System, unknown, valid } from "../system.ts";

interface Library {
  validateUnitString(code: string): { status: string; ucumCode?: string | null; msg?: string[] };
  convertToBaseUnits(code: string, value: number): { status: string; unitToExp?: Record<string, number> };
}

let library: Library | undefined;

/** The library logs some faults to standard output, where fcc's results go. */
function quietly<Result>(use: (library: Library) => Result): Result | undefined {
  library ??= require("@lhncbc/ucum-lhc").UcumLhcUtils.getInstance() as Library;
  const { log } = console;
  console.log = () => {};
  try {
    return use(library);
  } catch {
    return undefined;
  } finally {
    console.log = log;
  }
}

// Units that are in nearly every guide, for which the library need not be loaded.
const everyday = new Set(
  "1 % a mo wk d h min s kg g mg ug m cm mm L dL mL Cel mm[Hg] /min kg/m2 g/L g/dL mg/dL mmol/L [lb_av] [in_i]".split(
    " ",
  ),
);
const longestUnit = 500;
const answers = new Map<string, Lookup>();

function check(code: string): Lookup {
  if (everyday.has(code)) return valid({ code });
  if (code.length > longestUnit) return unknown(`A unit of more than ${longestUnit} characters is not checked.`);
  // The library trims spaces, and takes the names of an object's own members for units.
  const wellFormed = /^[!-~]+$/.test(code) && !(code in Object.prototype);
  const result = wellFormed ? quietly((ucum) => ucum.validateUnitString(code)) : undefined;
  if (result?.status === "valid") return valid({ code });
  // UCUM's grammar allows products of special units, such as Cel/h. The library only cannot compute them.
  if (result?.msg?.some((message) => message.includes("non-ratio unit"))) {
    return unknown(`The UCUM unit "${code}" combines a unit that is not on a ratio scale.`);
  }
  const meant = result?.ucumCode && !result.ucumCode.includes("(") ? ` Did you mean "${result.ucumCode}"?` : "";
  return invalid(`"${code}" is not a UCUM unit.${meant}`);
}

function dimensionOf(code: string): string | undefined {
  const exponents = quietly((ucum) => ucum.convertToBaseUnits(code, 1))?.unitToExp;
  return exponents && Object.entries(exponents).sort().join();
}

export const ucum: System = {
  url: "http://unitsofmeasure.org",
  builtIn: true,
  caseSensitive: true,
  gap: "UCUM units are made by a grammar, and cannot be listed.",
  terms: () => [],
  lookup(code) {
    const answer = answers.get(code) ?? check(code);
    answers.set(code, answer);
    return answer;
  },
  selector({ property, op, value }) {
    if (property !== "canonical" || (op !== "=" && op !== "in")) return undefined;
    const wanted = value.split(",").map((unit) => dimensionOf(unit.trim()));
    return ({ code }) => {
      const dimension = dimensionOf(code);
      if (dimension !== undefined && wanted.includes(dimension)) return true;
      const comparable = dimension !== undefined && !wanted.includes(undefined);
      return comparable ? false : unknown(`The UCUM unit "${code}" cannot be compared with "${value}".`);
    };
  },
};
