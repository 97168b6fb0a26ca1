import { isNumber, show } from "@fcc/fhir";
import { daysIn, type Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { checkUri } from "./uri.ts";

const maxLength = 1024 * 1024;
const [year, month, day] = [String.raw`(?!0000)\d{4}`, "(?:0[1-9]|1[0-2])", String.raw`(?:0[1-9]|[12]\d|3[01])`];
const time = String.raw`(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d+)?`;
const zone = String.raw`(?:Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))`;
const whole = (source: string): RegExp => new RegExp(`^(?:${source})$`);

const formats: Record<string, [pattern: RegExp, advice: string]> = {
  id: [/^[A-Za-z0-9.-]{1,64}$/, "use up to 64 letters, digits, hyphens and dots"],
  code: [/^\S+( \S+)*$/, "it may have only single spaces, and none at its ends"],
  date: [whole(`${year}(?:-${month}(?:-${day})?)?`), "write YYYY, YYYY-MM or YYYY-MM-DD"],
  dateTime: [
    whole(`${year}(?:-${month}(?:-${day}(?:T${time}${zone})?)?)?`),
    "write a date, or YYYY-MM-DDThh:mm:ss with a time zone",
  ],
  instant: [whole(`${year}-${month}-${day}T${time}${zone}`), "write YYYY-MM-DDThh:mm:ss with a time zone"],
  time: [whole(time), "write hh:mm:ss"],
};

const lowestInteger: Record<string, number> = { integer: -(2 ** 31), unsignedInt: 0, positiveInt: 1 };
const uriTypes = new Set(["uri", "url", "canonical", "oid", "uuid"]);

/** The definitions disagree with the specification's text on the types of both kinds of id. */
function typeOf(node: Node): string {
  const origin = node.name === "id" ? node.property?.element.base?.path : undefined;
  return origin === "Resource.id"
    ? "id"
    : origin === "Element.id" || (node.parent?.type === "ElementDefinition" && node.name === "id")
      ? "string"
      : node.type;
}

export function checkPrimitive(node: Node, run: Run): void {
  const type = typeOf(node);
  const fault = primitiveFault(node.value, type, run.isR5);
  if (fault !== undefined) {
    run.report(problems["bad-primitive"](`${show(node.value, 80)} is not a valid ${type}: ${fault}.`), node);
  } else if (type === "string" || type === "markdown") checkText(node, node.value as string, run);
  else if (type === "base64Binary") checkBase64Characters(node, node.value as string, run);
  else if (uriTypes.has(type)) checkUri(node, node.value as string, run);
}

/** Why a JSON value is not one of a primitive type. */
export function primitiveFault(value: unknown, type: string, isR5: boolean): string | undefined {
  if (type === "boolean") return typeof value === "boolean" ? undefined : "write true or false, without quotes";
  if (type === "decimal" || Object.hasOwn(lowestInteger, type)) return numberFault(value, type, isR5);
  if (typeof value !== "string") return "it must be a string, in quotes";
  if (value === "") return "it is empty; leave the element out instead";
  if (type === "string") return value.length > maxLength ? "it is longer than 1,048,576 characters" : undefined;
  if (type === "integer64") {
    const fits = /^(0|[-+]?[1-9]\d{0,18})$/.test(value) && BigInt.asIntN(64, BigInt(value)) === BigInt(value);
    return fits ? undefined : "it must be a whole number of 64 bits";
  }
  if (type === "base64Binary") return base64Fault(value, isR5);
  const format = formats[type];
  if (!format) return undefined;
  if (!format[0].test(value)) return format[1];
  if (type === "id" || type === "code") return undefined;
  if (isR5 && /\.\d{10}/.test(value)) return "seconds may have at most 9 decimal places";
  const days = type === "time" || value.length < 10 ? 31 : daysIn(Number(value.slice(0, 4)), Number(value.slice(5, 7)));
  return type !== "time" && Number(value.slice(8, 10)) > days ? `that month has ${days} days` : undefined;
}

function numberFault(value: unknown, type: string, isR5: boolean): string | undefined {
  if (!isNumber(value)) return "write a plain number, without quotes or leading zeros";
  const digits = String(value);
  if (type === "decimal") {
    const fits = !isR5 || /^-?\d{1,18}(\.\d{1,17})?([eE][+-]?\d{1,10})?$/.test(digits);
    return fits ? undefined : "it may have at most 18 digits before the point and 17 after";
  }
  if (!/^-?\d+$/.test(digits)) return "it must be a whole number";
  const lowest = lowestInteger[type] as number;
  return Number(value) < lowest || Number(value) >= 2 ** 31 ? `it must be from ${lowest} to 2147483647` : undefined;
}

function base64Fault(value: string, isR5: boolean): string | undefined {
  if (isR5 && /\s/.test(value)) return "it must have no white space";
  if (value.length % 4 === 0 && /^[A-Za-z0-9+/]+={0,2}$/.test(value)) return undefined;
  const digits = value.replace(/[^A-Za-z0-9+/=]+/g, "");
  if (digits.length % 4 !== 0 || digits === "") return "its length must be a multiple of 4";
  return /=[^=]|===/.test(digits) ? "only its last two characters may be =" : undefined;
}

export const notBase64 = /[^A-Za-z0-9+/=\s]/;

/** Most decoders skip other characters, and the specification's own examples have them. */
function checkBase64Characters(node: Node, value: string, run: Run): void {
  const [stray] = notBase64.exec(value) ?? [];
  if (stray === undefined) return;
  const problem = problems["bad-primitive"](`${show(stray)} is not a character of base64.`);
  if (node.parent?.type === "Attachment") run.report(problem, node);
  else run.warn(problem, node);
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it looks for.
const control = /[\x00-\x08\x0b\x0c\x0e-\x1f]/;

const directionStart = /[\u202a\u202b\u202d\u202e\u2066-\u2068]/g;
const directionEnd = /[\u202c\u2069]/g;

/** An unclosed override or isolate of Unicode's bidirectional algorithm garbles the text shown after it. */
function hasOpenDirection(value: string): boolean {
  const starts = value.match(directionStart);
  return starts !== null && starts.length > (value.match(directionEnd)?.length ?? 0);
}

/** One look is enough for most text. */
const mayBeOdd = /^\s|[^\t\n\r -\u2029]/;

function checkText(node: Node, value: string, run: Run): void {
  if (!mayBeOdd.test(value)) return;
  let fault: string | undefined;
  if (control.test(value)) fault = "has a control character, which XML cannot carry";
  else if (hasOpenDirection(value)) fault = "changes the direction of writing, and does not change it back";
  else if (value.trim() === "") fault = "is only white space";
  if (fault) run.report(problems["odd-text"](`${show(value, 40)} ${fault}.`), node);
}
