export const ucumUrl = "http://unitsofmeasure.org";

interface Library {
  validateUnitString(code: string): { status: string; ucumCode?: string | null; msg?: string[] };
  convertUnitTo(from: string, value: number, to: string): { status: string; toVal: number | null };
}

let library: Library | undefined;
const longestUnit = 500;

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

export interface UnitCheck {
  /** Undefined when it cannot be told. */
  valid: boolean | undefined;
  /** The unit that was probably meant. */
  meant?: string;
}

// Units that are in nearly every guide, for which the library need not be loaded.
const everyday =
  "1 % a mo wk d h min s kg g mg ug m cm mm L dL mL Cel mm[Hg] /min kg/m2 g/L g/dL mg/dL mmol/L [lb_av] [in_i]";
const checks = new Map<string, UnitCheck>(everyday.split(" ").map((code) => [code, { valid: true }]));

/** Whether a code is a UCUM unit. */
export function checkUnit(code: string): UnitCheck {
  return checks.getOrInsertComputed(code, () => {
    if (code.length > longestUnit) return { valid: undefined };
    // The library trims spaces, and takes the names of an object's own members for units.
    const wellFormed = /^[!-~]+$/.test(code) && !(code in Object.prototype);
    const result = wellFormed ? quietly((ucum) => ucum.validateUnitString(code)) : undefined;
    if (result?.status === "valid") return { valid: true };
    // UCUM's grammar allows products of special units, such as Cel/h. The library only cannot compute them.
    if (result?.msg?.some((message) => message.includes("non-ratio unit"))) return { valid: undefined };
    return { valid: false, meant: result?.ucumCode && !result.ucumCode.includes("(") ? result.ucumCode : undefined };
  });
}

/** A value in another UCUM unit, to 14 digits. Undefined when the units measure different things. */
export function convertUnit(value: number, from: string, to: string): number | undefined {
  if (from === to) return value;
  if (!checkUnit(from).valid || !checkUnit(to).valid) return undefined;
  // The library converts no arbitrary unit, not even [IU]/L to [IU]/mL. A base unit that neither uses stands in.
  const [a = from, b = to] = [from, to].map((unit) => unit.replace(/\[[iI]U\]/g, "cd"));
  const result = (a === from) === (b === to) ? quietly((ucum) => ucum.convertUnitTo(a, value, b)) : undefined;
  const converted = result?.status === "succeeded" ? result.toVal : null;
  return converted !== null && Number.isFinite(converted) ? Number(converted.toPrecision(14)) : undefined;
}
