import { DAY, daysIn, HOUR, MINUTE, MONTH, Moment, millisecondsOf, partsOf, SECOND, YEAR } from "./moment.ts";

/** FHIRPath's calendar durations, in milliseconds. A year and a month have these lengths only beside other units. */
export const durations = {
  year: 365 * 864e5,
  month: 30 * 864e5,
  week: 7 * 864e5,
  day: 864e5,
  hour: 36e5,
  minute: 6e4,
  second: 1e3,
  millisecond: 1,
};

export type Duration = keyof typeof durations;

/** `day` for `day` and `days`. */
export function durationNamed(word: string): Duration | undefined {
  const singular = word.replace(/s$/, "");
  return Object.hasOwn(durations, singular) ? (singular as Duration) : undefined;
}

const partDurations: Duration[] = ["year", "month", "day", "hour", "minute", "second"];
const millisecondOf = ({ fraction }: Moment): number => Number(fraction.slice(0, 3).padEnd(3, "0"));

function plusMonths(moment: Moment, months: number): number[] {
  const [year = 1, month = 1, day = 1, ...time] = moment.parts;
  const total = year * 12 + month - 1 + months;
  const [newYear, newMonth] = [Math.floor(total / 12), (((total % 12) + 12) % 12) + 1];
  return [newYear, newMonth, Math.min(day, daysIn(newYear, newMonth)), ...time];
}

/** FHIRPath, "Date/Time Arithmetic": what is finer than the moment's precision is dropped. */
export function addDuration(moment: Moment, amount: number, unit: Duration): Moment | undefined {
  const { type, parts, zone } = moment;
  const finest = partDurations[parts.length - 1] as Duration;
  const length = unit === "second" ? Math.round(amount * 1000) : Math.trunc(amount) * durations[unit];
  let { fraction } = moment;
  let sum: number[];
  if (unit === "year" || unit === "month" || parts.length <= DAY) {
    const perMonth = finest === "year" ? durations.year / 12 : durations.month;
    const months = unit === "year" ? Math.trunc(amount) * 12 : unit === "month" ? amount : length / perMonth;
    sum = plusMonths(moment, finest === "year" ? Math.trunc(months / 12) * 12 : Math.trunc(months));
  } else {
    const step = fraction ? 1 : durations[finest];
    const end = millisecondsOf(parts) + millisecondOf(moment) + Math.trunc(length / step) * step;
    sum = partsOf(end);
    const millisecond = String(((end % 1000) + 1000) % 1000).padStart(3, "0");
    if (fraction && length % 1000 !== 0) fraction = millisecond + fraction.slice(3);
  }
  if (type === "Time") sum.splice(0, HOUR, ...parts.slice(0, HOUR));
  const isInRange = (sum[YEAR] as number) >= 1 && (sum[YEAR] as number) <= 9999 && !sum.some(Number.isNaN);
  return isInRange ? new Moment(type, sum.slice(0, parts.length), fraction, zone) : undefined;
}

/** The earliest or latest moment that it could mean, with as many digits as `precision()` would count. */
export function momentBoundary(moment: Moment, high: boolean, precision?: number): Moment | undefined {
  const digits = (precision ?? { Date: 8, DateTime: 17, Time: 9 }[moment.type]) + (moment.type === "Time" ? 8 : 0);
  const length = digits === 17 ? SECOND + 1 : digits / 2 - 1;
  if (!Number.isInteger(length) || length > SECOND + 1 || length <= (moment.type === "Time" ? HOUR : YEAR))
    return undefined;
  const known = [...moment.parts];
  // FHIR has no dateTime that ends at the hour, so HL7's engine reads one as that hour's first minute.
  if (moment.type === "DateTime" && known.length === MINUTE) known.push(0);
  const last = [0, 12, daysIn(known[YEAR] as number, known[MONTH] ?? 12), 23, 59, 59];
  const parts = (high ? last : [0, 1, 1, 0, 0, 0]).map((part, at) => known[at] ?? part).slice(0, length);
  const fraction = digits === 17 ? moment.fraction.slice(0, 3).padEnd(3, high ? "9" : "0") : "";
  if (moment.type === "Time" || length <= HOUR) return new Moment(moment.type, parts, fraction);
  return new Moment("DateTime", parts, fraction, moment.zone ?? (high ? "-12:00" : "+14:00"));
}

/** The whole units from one moment to another or, with `boundaries`, how many starts of the unit lie between them. */
export function distance(from: Moment, to: Moment, unit: Duration, boundaries: boolean): number | undefined {
  const place = unit === "week" ? DAY : unit === "millisecond" ? SECOND : partDurations.indexOf(unit);
  const shared = Math.min(from.parts.length, to.parts.length);
  if (shared <= place) return undefined;
  const isUniversal = shared > HOUR && (!boundaries || place >= HOUR);
  const end = (moment: Moment): { parts: readonly number[]; time: number } => {
    const parts = (isUniversal ? moment.universal : moment.parts).slice(0, boundaries ? place + 1 : shared);
    const isFine = boundaries ? unit === "millisecond" : shared > SECOND;
    return { parts, time: millisecondsOf(parts) + (isFine ? millisecondOf(moment) : 0) };
  };
  const [a, b] = [end(from), end(to)];
  if (place > MONTH) {
    // Weeks start on Sunday, and 1970 started on a Thursday.
    const week = (time: number): number => Math.floor((time + 4 * durations.day) / durations.week);
    return boundaries && unit === "week"
      ? week(b.time) - week(a.time)
      : Math.trunc((b.time - a.time) / durations[unit]);
  }
  const monthsOf = ([year = 0, month = 1]: readonly number[]): number => year * 12 + month;
  let months = monthsOf(b.parts) - monthsOf(a.parts);
  const reached = millisecondsOf(plusMonths(new Moment("DateTime", a.parts), months));
  if (Math.sign(reached - millisecondsOf(b.parts)) === Math.sign(months)) months -= Math.sign(months);
  return unit === "year" ? Math.trunc(months / 12) : months;
}
