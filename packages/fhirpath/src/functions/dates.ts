import { type Scope, Undecided } from "../evaluation/scope.ts";
import { FhirPathError } from "../syntax/error.ts";
import { distance, durationNamed } from "../values/calendar.ts";
import { type Item, itemsOf } from "../values/item.ts";
import { DAY, HOUR, MINUTE, MONTH, Moment, SECOND, YEAR } from "../values/moment.ts";
import { calculate } from "../values/numbers.ts";
import { type Definition, type Definitions, onValue, type Result, simple, wrongType } from "./definition.ts";

const momentIn = (value: Item): Moment => (value instanceof Moment ? value : wrongType(value, "a date or time"));

function now(scope: Scope): Moment {
  scope.now ??= scope.host.now?.();
  const moment = scope.now === undefined ? undefined : Moment.parse(scope.now, "DateTime");
  if (!moment) throw new Undecided("it reads the clock, which a build never does");
  return moment;
}

const dateOf = ({ type, parts }: Moment): Result =>
  type === "Time" ? undefined : new Moment("Date", parts.slice(0, HOUR));

const timeOf = ({ hasTime, parts, fraction }: Moment): Result =>
  hasTime ? new Moment("Time", [2000, 1, 1, ...parts.slice(HOUR)], fraction) : undefined;

const onMoment = (apply: (moment: Moment) => Result): Definition => onValue(0, 0, (value) => apply(momentIn(value)));

const part = (place: number): Definition =>
  onMoment(({ type, parts }) => (type === "Time" && place < HOUR ? undefined : parts[place]));

const between = (boundaries: boolean): Definition =>
  onValue(2, 2, (from, to, precision) => {
    const unit = durationNamed(String(precision));
    if (!unit) throw new FhirPathError(`'${precision}' is not a unit of the calendar, such as 'day'.`);
    const count = distance(momentIn(from), momentIn(to), unit, boundaries);
    return count === undefined ? undefined : count + 0;
  });

export const dateFunctions: Definitions = {
  now: simple((_, scope) => [now(scope)]),
  today: simple((_, scope) => itemsOf(dateOf(now(scope)))),
  timeOfDay: simple((_, scope) => itemsOf(timeOf(now(scope)))),
  yearOf: part(YEAR),
  monthOf: part(MONTH),
  dayOf: part(DAY),
  hourOf: part(HOUR),
  minuteOf: part(MINUTE),
  secondOf: part(SECOND),
  millisecondOf: onMoment(({ fraction }) => (fraction ? Number(fraction.slice(0, 3).padEnd(3, "0")) : undefined)),
  timezoneOffsetOf: onMoment(({ zone, offset }) => zone && calculate("/", offset, 60)),
  dateOf: onMoment(dateOf),
  timeOf: onMoment(timeOf),
  duration: between(false),
  difference: between(true),
};
