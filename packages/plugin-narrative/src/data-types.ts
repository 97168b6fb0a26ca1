import { isObject, type JsonObject, listOf, objectsIn } from "@fcc/fhir";
import { personName } from "./label.ts";
import { displayOf, systemName } from "./lookups.ts";
import { canonical, reference } from "./references.ts";
import type { Scope } from "./scope.ts";
import { counted, join, link, plain, tag, text, webUrl, withDetail } from "./xhtml.ts";

type Phrase = (value: JsonObject, scope: Scope) => string;

const longestSummary = 400;

export function primitive(value: unknown, type: string, scope: Scope): string {
  const written = plain(value);
  if (!written) return "";
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (type === "dateTime" || type === "instant") return moment(written);
  if (type === "canonical") return canonical(written, scope);
  if (type === "url") return link(webUrl(written), text(written));
  if (type === "base64Binary") return counted(Buffer.byteLength(written, "base64"), "byte");
  return text(scope.brief ? summary(written, type) : written).replace(/\r?\n/g, "<br/>");
}

/** The first paragraph, as plain text. */
function summary(written: string, type: string): string {
  const first = written.slice(0, 4 * longestSummary).split(/\n\s*\n/)[0] ?? "";
  const words = type === "markdown" ? first.replace(/\[([^\]]*)\](?:\([^)]*\)|\[[^\]]*\])|\*\*|`|^#+ /g, "$1") : first;
  const line = words.replace(/\s+/g, " ");
  return line.length > longestSummary ? `${line.slice(0, longestSummary).replace(/ \S*$/, "")} …` : line;
}

function moment(value: unknown): string {
  return text(value)
    .replace(/(?<=\d)T(\d\d:\d\d)(?::00(?![.\d]))?/, " $1")
    .replace(/(?<=:[\d.]+)(?:Z|\+00:00|([+-]\d\d:\d\d))$/, " UTC$1");
}

function part(phrase: Phrase, value: unknown, scope: Scope): string {
  return isObject(value) ? phrase(value, scope) : "";
}

function between(from: string, to: string, onlyFrom: string, onlyTo: string): string {
  return from && to ? `${from} to ${to}` : join([from && `${onlyFrom} ${from}`, to && `${onlyTo} ${to}`]);
}

const codeOf: Phrase = ({ system, code }, { ctx }) =>
  join([text(systemName(plain(system), ctx)), tag("code", text(code))]);

const displayFor: Phrase = ({ system, code, display }, { ctx }) =>
  text(plain(display) || displayOf(plain(system), plain(code), ctx));

const conceptWords: Phrase = (value, scope) => {
  let words = text(value.text);
  for (const coding of objectsIn(value.coding)) words ||= displayFor(coding, scope);
  return words;
};

const concept: Phrase = (value, scope) =>
  withDetail(conceptWords(value, scope), ...objectsIn(value.coding).map((coding) => codeOf(coding, scope)));

const shortConcept: Phrase = (value, scope) => conceptWords(value, scope) || text(objectsIn(value.coding)[0]?.code);

const quantity: Phrase = ({ comparator, value, unit, code }) =>
  join([text(comparator), text(value), text(unit) || (code !== "1" && text(code))]);

const period: Phrase = ({ start, end }) =>
  start === end ? moment(start) : between(moment(start), moment(end), "from", "until");

const range: Phrase = ({ low, high }, scope) =>
  between(part(quantity, low, scope), part(quantity, high, scope), "at least", "at most");

const timeUnits = new Map(
  Object.entries({ s: "second", min: "minute", h: "hour", d: "day", wk: "week", mo: "month", a: "year" }),
);

function timeSpan(least: unknown, most: unknown, unit: unknown): string {
  const amount = join([text(least), text(most)], " to ");
  return amount && join([amount, (timeUnits.get(plain(unit)) ?? text(unit)) + (amount === "1" ? "" : "s")]);
}

const repetition: Phrase = (repeat, scope) => {
  const times = (least: unknown, most: unknown): string => {
    const count = join([text(least), text(most)], " to ");
    return count === "1" ? "once" : count && `${count} times`;
  };
  const every = timeSpan(repeat.period, repeat.periodMax, repeat.periodUnit).replace(/^1 (?=\w+$)/, "");
  const lasting = timeSpan(repeat.duration, repeat.durationMax, repeat.durationUnit);
  const listed = (lead: string, values: unknown): string =>
    join([values ? lead : "", listOf(values).map(text).join(", ")]);
  const parts = [
    join([times(repeat.frequency, repeat.frequencyMax), every && `every ${every}`]),
    lasting && `for ${lasting} each time`,
    listed("on", repeat.dayOfWeek),
    listed("at", repeat.timeOfDay),
    listed("when", repeat.when),
    plain(repeat.offset) && `offset by ${text(repeat.offset)} minutes`,
    plain(repeat.count) && `${times(repeat.count, repeat.countMax)} in all`,
    isObject(repeat.boundsDuration) && `for ${quantity(repeat.boundsDuration, scope)}`,
    isObject(repeat.boundsRange) && `for ${range(repeat.boundsRange, scope)}`,
    part(period, repeat.boundsPeriod, scope),
  ];
  return join(parts, ", ");
};

const contactPoint: Phrase = (value, scope) =>
  withDetail(
    link(webUrl(plain(value.value)), text(value.value)),
    join([text(value.use), text(value.system)]),
    part(period, value.period, scope),
  );

/** The data types that read best as one phrase. Any other is shown element by element. */
export const phrases = new Map<string, Phrase>(
  Object.entries({
    Address: (value, scope) => {
      const region = join([text(value.state), text(value.postalCode)]);
      const parts = [
        ...listOf(value.line).map(text),
        text(value.city),
        text(value.district),
        region,
        text(value.country),
      ];
      const details = [text(value.use), text(value.type), part(period, value.period, scope)];
      return withDetail(text(value.text) || join(parts, ", "), ...details);
    },
    Annotation: (value, scope) =>
      withDetail(
        primitive(value.text, "markdown", scope),
        text(value.authorString) || part(reference, value.authorReference, scope),
        moment(value.time),
      ),
    Attachment: ({ title, url, contentType, data, language }, scope) =>
      withDetail(
        link(webUrl(plain(url)), text(title) || (plain(url).startsWith("data:") ? "" : text(url))),
        text(contentType),
        text(language),
        primitive(data, "base64Binary", scope),
      ),
    CodeableConcept: concept,
    CodeableReference: (value, scope) =>
      join([part(concept, value.concept, scope), part(reference, value.reference, scope)], ": "),
    Coding: (value, scope) => withDetail(displayFor(value, scope), codeOf(value, scope)),
    ContactDetail: (value, scope) =>
      join([text(value.name), ...objectsIn(value.telecom).map((point) => contactPoint(point, scope))], ", "),
    ContactPoint: contactPoint,
    HumanName: (value, scope) =>
      withDetail(text(personName(value)), text(value.use), part(period, value.period, scope)),
    Identifier: (value, scope) =>
      withDetail(
        tag("code", text(value.value)),
        part(shortConcept, value.type, scope),
        value.system !== "urn:ietf:rfc:3986" && text(value.system),
        text(value.use),
        part(period, value.period, scope),
        isObject(value.assigner) && `assigned by ${reference(value.assigner, scope)}`,
      ),
    Money: ({ value, currency }) => join([text(value), text(currency)]),
    Period: period,
    Range: range,
    Ratio: ({ numerator, denominator }, scope) =>
      join([part(quantity, numerator, scope), part(quantity, denominator, scope)], " / "),
    Reference: reference,
    Timing: (value, scope) =>
      join(
        [part(concept, value.code, scope), part(repetition, value.repeat, scope), ...listOf(value.event).map(moment)],
        "; ",
      ),
    ...Object.fromEntries(["Quantity", "Age", "Count", "Distance", "Duration"].map((type) => [type, quantity])),
  } satisfies Record<string, Phrase>),
);
