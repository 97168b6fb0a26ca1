import { Decimal } from "@fcc/fhir";
import { Node } from "../tree/node.ts";
import { durationNamed } from "../values/calendar.ts";
import { empty, type Item, textOf } from "../values/item.ts";
import { HOUR, Moment } from "../values/moment.ts";
import { asDecimal, integerOf, isNumeric, longOf } from "../values/numbers.ts";
import { Quantity } from "../values/quantity.ts";
import { type Definition, type Definitions, onValue } from "./definition.ts";

// FHIRPath, "Conversion".

const number = String.raw`[-+]?\d+(?:\.\d+)?`;
const decimalText = new RegExp(`^${number}$`);
const quantityText = new RegExp(String.raw`^(${number})\s*(?:'([^']+)'|([a-zA-Z]+))?$`);

function toBoolean(value: Item): boolean | undefined {
  if (typeof value === "boolean") return value;
  if (isNumeric(value)) return Number(value) === 1 || (Number(value) === 0 ? false : undefined);
  if (typeof value !== "string") return undefined;
  return /^(true|t|yes|y|1|1\.0)$/i.test(value) || (/^(false|f|no|n|0|0\.0)$/i.test(value) ? false : undefined);
}

function toLong(value: Item): bigint | undefined {
  if (typeof value === "object" || (typeof value === "string" && !/^[-+]?\d+$/.test(value))) return undefined;
  return longOf(BigInt(value));
}

function toInteger(value: Item): number | undefined {
  // HL7's FHIRPathEngine.funcToInteger goes by the text, so a decimal without a point converts.
  return integerOf(Number(toLong(value instanceof Decimal ? value.text : value)));
}

function toDecimal(value: Item): Decimal | undefined {
  if (isNumeric(value)) return asDecimal(value);
  if (typeof value === "boolean") return new Decimal(value ? "1.0" : "0.0");
  return typeof value === "string" && decimalText.test(value) ? new Decimal(value.replace("+", "")) : undefined;
}

function toDate(value: Item): Moment | undefined {
  const moment = typeof value === "string" ? Moment.parse(value, "Date") : value;
  return moment instanceof Moment && moment.type !== "Time"
    ? new Moment("Date", moment.parts.slice(0, HOUR))
    : undefined;
}

function toDateTime(value: Item): Moment | undefined {
  const moment = typeof value === "string" ? Moment.parse(value, "DateTime") : value;
  if (!(moment instanceof Moment) || moment.type === "Time") return undefined;
  return new Moment("DateTime", moment.parts, moment.fraction, moment.zone);
}

function toTime(value: Item): Moment | undefined {
  if (typeof value === "string") return Moment.parse(value, "Time");
  return value instanceof Moment && value.type === "Time" ? value : undefined;
}

function quantityOf(value: Item): Quantity | undefined {
  if (value instanceof Quantity) return value;
  const [, digits = "", code, word] = typeof value === "string" ? (quantityText.exec(value) ?? []) : [];
  const amount = toDecimal(typeof value === "string" ? digits : value);
  return amount && (!word || durationNamed(word)) ? Quantity.of(amount, code ?? word ?? "1") : undefined;
}

function toQuantity(value: Item, unit?: Item): Quantity | undefined {
  const quantity = quantityOf(value);
  if (!quantity || unit === undefined) return quantity;
  const target = Quantity.of(1, String(unit));
  const converted = quantity.valueIn(target, true);
  return converted === undefined ? undefined : target.with(converted);
}

const conversions: Record<string, (value: Item, unit?: Item) => Item | undefined> = {
  Boolean: toBoolean,
  Integer: toInteger,
  Long: toLong,
  Decimal: toDecimal,
  String: (value) => (value instanceof Node ? undefined : textOf(value)),
  Date: toDate,
  DateTime: toDateTime,
  Time: toTime,
  Quantity: toQuantity,
};

export const conversionFunctions: Definitions = Object.fromEntries(
  Object.entries(conversions).flatMap(([type, convert]) => {
    const most = type === "Quantity" ? 1 : 0;
    const [, , to] = onValue(0, most, convert);
    // Of several values, HL7's engine makes nothing, and no error.
    const lenient: Definition[2] = (input, args, self, scope) =>
      input.length > 1 && !scope.host.strict && type !== "String" ? empty : to(input, args, self, scope);
    return [
      [`to${type}`, [0, most, lenient] as Definition],
      [`convertsTo${type}`, onValue(0, most, (value, unit) => convert(value, unit) !== undefined)],
    ];
  }),
);
