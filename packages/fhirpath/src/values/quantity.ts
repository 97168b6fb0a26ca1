import { Decimal, isNumber, type JsonObject } from "@fcc/fhir";
import { type Duration, durationNamed, durations } from "./calendar.ts";
import { areEquivalentNumbers, asDecimal, calculate, compareNumbers, type Numeric } from "./numbers.ts";
import { checkUnit, convertUnit, ucumUrl } from "./ucum.ts";

const durationCodes: Record<Duration, string> = {
  year: "a",
  month: "mo",
  week: "wk",
  day: "d",
  hour: "h",
  minute: "min",
  second: "s",
  millisecond: "ms",
};
const codeDurations = new Map(Object.entries(durationCodes).map(([name, code]) => [code, name as Duration]));

/** The system of `1 year` and `3 days`. */
export const calendar = "http://hl7.org/fhirpath/CodeSystem/calendar-units";

export class Quantity {
  constructor(
    readonly value: Decimal,
    readonly unit: string,
    /** UCUM, `calendar`, another code system, or empty for a unit that is only text. */
    readonly system: string = ucumUrl,
    /** In a resource, `a` and `mo` also mean the calendar's (FHIRPath in FHIR, "Use of FHIR Quantity"). */
    private readonly isFromResource = false,
  ) {}

  /** A literal's unit. `1 'month'` is also `1 month`. */
  static of(value: Numeric, unit: string): Quantity {
    return new Quantity(asDecimal(value), unit, durationNamed(unit) ? calendar : ucumUrl);
  }

  /** From the JSON of a Quantity or Money. Undefined without a value. */
  static from({ value, system, code, unit, currency }: JsonObject): Quantity | undefined {
    if (!isNumber(value)) return undefined;
    if (code === undefined) return new Quantity(asDecimal(value), String(currency ?? unit ?? ""), "");
    return new Quantity(asDecimal(value), String(code), String(system ?? ucumUrl), true);
  }

  /** The calendar's unit that it stands for. UCUM's year and month are averages, and stand for none. */
  get duration(): Duration | undefined {
    if (this.system === calendar || this.system === "") return durationNamed(this.unit);
    const found = this.system === ucumUrl ? codeDurations.get(this.unit) : undefined;
    return this.isFromResource || (found !== "year" && found !== "month") ? found : undefined;
  }

  /** Its UCUM unit. The calendar's year and month have one only `loosely`. */
  ucum(loosely = false): string | undefined {
    if (this.system === ucumUrl) return this.unit;
    const { duration } = this;
    return duration && (loosely || (duration !== "year" && duration !== "month")) ? durationCodes[duration] : undefined;
  }

  with(value: Numeric): Quantity {
    return new Quantity(asDecimal(value), this.unit, this.system, this.isFromResource);
  }

  /** Its value in another's unit, if it has one. */
  valueIn(other: Quantity, loosely = false): Numeric | undefined {
    if (this.unit === other.unit && (this.system === other.system || !this.system || !other.system)) return this.value;
    const [from, to] = [this.ucum(loosely), other.ucum(loosely)];
    const [own, theirs] = [this.duration, other.duration];
    const areAverages = from && to && [from, to].some((unit) => unit === "a" || unit === "mo");
    if (own && theirs && !areAverages) {
      const inMonths = durations[own] >= durations.month && durations[theirs] >= durations.month;
      const length = (unit: Duration): Decimal => asDecimal(inMonths ? (unit === "year" ? 12 : 1) : durations[unit]);
      const total = calculate("*", this.value, length(own));
      return total === undefined ? undefined : calculate("/", total, length(theirs));
    }
    const converted = from && to ? convertUnit(Number(this.value), from, to) : undefined;
    return converted === undefined ? undefined : new Decimal(String(converted));
  }

  /** Negative, zero or positive; undefined when the units do not convert. */
  compare(other: Quantity): number | undefined {
    const value = this.valueIn(other);
    return value === undefined ? undefined : compareNumbers(value, other.value);
  }

  equals(other: Quantity): boolean | undefined {
    const order = this.compare(other);
    if (order !== undefined) return order === 0;
    // HL7's FHIRPathEngine.qtyEqual: a length is known not to be a mass.
    const isKnown = (unit: string | undefined): boolean => !!unit && checkUnit(unit).valid === true;
    return isKnown(this.ucum()) && isKnown(other.ucum()) ? false : undefined;
  }

  /** Compares in the larger unit, so that `4 'g' ~ 4040 'mg'`. */
  isEquivalent(other: Quantity): boolean {
    const [small, large] = Number(this.with(1).valueIn(other, true)) > 1 ? [other, this] : [this, other];
    const value = small.valueIn(large, true);
    return value !== undefined && areEquivalentNumbers(value, large.value);
  }

  toString(): string {
    return this.system === calendar ? `${this.value} ${this.unit}` : `${this.value} '${this.unit || "1"}'`;
  }
}

/** Undefined when the units do not allow it. A sum is in the smaller of the two units. */
export function calculateQuantities(operator: "+" | "-" | "*" | "/", a: Quantity, b: Quantity): Quantity | undefined {
  if (operator === "+" || operator === "-") {
    const target = Number(a.with(1).valueIn(b)) > 1 ? b : a;
    const [x, y] = [a.valueIn(target), b.valueIn(target)];
    const sum = x === undefined || y === undefined ? undefined : calculate(operator, x, y);
    return sum === undefined ? undefined : target.with(sum);
  }
  const value = calculate(operator, a.value, b.value);
  if (value === undefined) return undefined;
  if (b.unit === "1") return a.with(value);
  if (a.unit === "1" && operator === "*") return b.with(value);
  if (a.unit === b.unit && operator === "/") return Quantity.of(value, "1");
  const [left, right] = [a.ucum(), b.ucum()].map((unit) => unit?.replace(/^\//, "1/"));
  if (!left || !right) return undefined;
  return Quantity.of(value, `${left}${operator === "*" ? "." : "/"}${/[./]/.test(right) ? `(${right})` : right}`);
}
