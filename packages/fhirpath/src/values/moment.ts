const clock = String.raw`(\d\d)(?::(\d\d)(?::(\d\d)(?:\.(\d+))?)?)?`;
const dateParts = new RegExp(String.raw`^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?(T(?:${clock}(Z|[+-]\d\d:\d\d)?)?)?$`);
const timeParts = new RegExp(`^T?${clock}$`);

export type MomentType = "Date" | "DateTime" | "Time";

/** The places of `Moment.parts`. */
export const [YEAR, MONTH, DAY, HOUR, MINUTE, SECOND] = [0, 1, 2, 3, 4, 5];

export function daysIn(year: number, month: number): number {
  if (month !== 2) return [4, 6, 9, 11].includes(month) ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

const millisecondsIn400Years = 146_097 * 864e5;

/** Parts as milliseconds since 1970. Date.UTC reads a year below 100 as 19xx, but the calendar repeats every 400. */
export function millisecondsOf([year = 1, month = 1, day = 1, ...time]: readonly number[]): number {
  return Date.UTC(year + 400, month - 1, day, ...time) - millisecondsIn400Years;
}

export function partsOf(milliseconds: number): number[] {
  const date = new Date(milliseconds);
  const time = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
  return [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate(), ...time];
}

function compareParts(a: readonly number[], b: readonly number[]): number | undefined {
  for (let at = 0; at < a.length && at < b.length; at++) {
    if (a[at] !== b[at]) return (a[at] as number) - (b[at] as number);
  }
  return a.length === b.length ? 0 : undefined;
}

/** A Date, DateTime or Time, to the precision with which it was written. No time zone of the machine enters into it. */
export class Moment {
  constructor(
    readonly type: MomentType,
    /** From the year on, as far as they are known. A Time is on 1 January 2000. */
    readonly parts: readonly number[],
    /** The digits after the seconds' point. */
    readonly fraction = "",
    /** `Z` or such as `+10:00`. */
    readonly zone: string | undefined = undefined,
  ) {}

  /** FHIR's text, or a literal without its `@`. Without a type, the text tells it. */
  static parse(text: string, type?: MomentType): Moment | undefined {
    const date = type === "Time" ? null : dateParts.exec(text);
    const time = date || (type && type !== "Time") ? null : timeParts.exec(text);
    if (!date && !time) return undefined;
    const written = date ? [...date.slice(1, 4), ...date.slice(5, 8)] : ["2000", "1", "1", ...(time ?? []).slice(1, 4)];
    const parts = written.filter((part) => part !== undefined).map(Number);
    const [year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0] = parts;
    const isReal = month >= 1 && month <= 12 && day >= 1 && day <= daysIn(year, month);
    if (!isReal || hour > 23 || minute > 59 || second > 60 || (date?.[5] && !date[3])) return undefined;
    if (!date) return new Moment("Time", parts, time?.[4]);
    return new Moment(date[4] ? "DateTime" : (type ?? "Date"), parts, date[8], date[9]);
  }

  get hasTime(): boolean {
    return this.parts.length > HOUR;
  }

  /** Minutes east of Greenwich. */
  get offset(): number {
    if (!this.zone || this.zone === "Z") return 0;
    return (this.zone.startsWith("-") ? -1 : 1) * (Number(this.zone.slice(1, 3)) * 60 + Number(this.zone.slice(4)));
  }

  /** Its parts at Greenwich. A time without an offset is taken to be there. */
  get universal(): readonly number[] {
    if (this.offset === 0) return this.parts;
    return partsOf(millisecondsOf(this.parts) - this.offset * 60_000).slice(0, this.parts.length);
  }

  /** Its digits, as `precision()` counts them. */
  get precision(): number {
    return this.parts.length * 2 + this.fraction.length + (this.type === "Time" ? -6 : 2);
  }

  /** Negative, zero or positive; undefined when they agree as far as the less precise one goes. */
  compare(other: Moment): number | undefined {
    if ((this.type === "Time") !== (other.type === "Time")) return undefined;
    // A date has no offset. It is first taken to be where the other is, and then, as by HL7's engine, at Greenwich.
    const asWritten = this.hasTime && other.hasTime ? undefined : compareParts(this.parts, other.parts);
    const order = asWritten ?? compareParts(this.universal, other.universal);
    // Seconds and their fraction are one precision (FHIRPath, "Date/Time Equality").
    return order === 0 ? Number(`0.${this.fraction}`) - Number(`0.${other.fraction}`) : order;
  }

  equals(other: Moment): boolean | undefined {
    if ((this.type === "Time") !== (other.type === "Time")) return false;
    if (this.hasTime !== other.hasTime) return compareParts(this.parts, other.parts) === undefined ? undefined : false;
    if (!this.zone !== !other.zone) {
      // The one without an offset may be anywhere on earth.
      return Math.abs(millisecondsOf(this.universal) - millisecondsOf(other.universal)) > 14 * 36e5 ? false : undefined;
    }
    const order = this.compare(other);
    return order === undefined ? undefined : order === 0;
  }

  /** As FHIR writes it. */
  toString(): string {
    const texts = this.parts.map((part, at) => String(part).padStart(at === YEAR ? 4 : 2, "0"));
    const time = texts.slice(HOUR).join(":") + (this.fraction && `.${this.fraction}`);
    if (this.type === "Time") return time;
    return texts.slice(0, HOUR).join("-") + (time && `T${time}${this.zone ?? ""}`);
  }
}
