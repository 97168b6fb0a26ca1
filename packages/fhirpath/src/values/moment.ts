const dateParts =
  /^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?(?:T(?:(\d\d)(?::(\d\d)(?::(\d\d(?:\.\d+)?))?)?)?)?(Z|[+-]\d\d:\d\d)?$/;
const timeParts = /^T?(\d\d)(?::(\d\d)(?::(\d\d(?:\.\d+)?))?)?$/;

export function daysIn(year: number, month: number): number {
  if (month !== 2) return [4, 6, 9, 11].includes(month) ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** A date, a date with a time, or a time of day, to the precision with which it was written. */
export class Moment {
  private constructor(
    readonly text: string,
    /** From the year, or for a time of day from the hour, as far as they are known. */
    private readonly parts: readonly number[],
    readonly isTime: boolean,
    private readonly zone: string | undefined,
  ) {}

  static parse(text: string): Moment | undefined {
    const date = dateParts.exec(text);
    const parts = date?.slice(1, 7) ?? timeParts.exec(text)?.slice(1);
    return parts && new Moment(text, parts.filter((part) => part !== undefined).map(Number), !date, date?.[7]);
  }

  /** The earliest or latest instant that it could mean. */
  boundary(high: boolean): Moment {
    const [year = 1, month = 12] = this.parts;
    const fill = high ? [year, 12, daysIn(year, month), 23, 59, 59.999] : [year, 1, 1, 0, 0, 0];
    const parts = fill.slice(this.isTime ? 3 : 0).map((part, at) => this.parts[at] ?? part);
    return new Moment(this.text, parts, this.isTime, this.zone ?? (high ? "-12:00" : "+14:00"));
  }

  /** Negative, zero or positive; undefined when they agree as far as the less precise one goes. */
  compare(other: Moment): number | undefined {
    if (this.isTime !== other.isTime) return undefined;
    if (this.parts.length === 6 && other.parts.length === 6) return this.#instant() - other.#instant();
    for (const [at, part] of this.parts.entries()) {
      const theirs = other.parts[at];
      if (theirs === undefined) return undefined;
      if (part !== theirs) return part - theirs;
    }
    return this.parts.length === other.parts.length ? 0 : undefined;
  }

  #instant(): number {
    const [year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0] = this.parts;
    const [hours = 0, minutes = 0] = this.zone?.slice(1).split(":").map(Number) ?? [];
    const offset = (this.zone?.startsWith("-") ? -1 : 1) * (hours * 60 + minutes);
    // Date.UTC reads a year below 100 as 19xx; the calendar repeats every 400 years.
    return Date.UTC(year + 400, month - 1, day, hour, minute - offset) + second * 1000;
  }
}
