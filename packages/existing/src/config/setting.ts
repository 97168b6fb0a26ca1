import type { SourceLocation } from "@fcc/core";
import { didYouMean, formatLimits, type JsonObject, numberOf } from "@fcc/fhir";
import { type Reading, refuse } from "./reading.ts";

const booleanKeys = /^(valueBoolean|experimental|userSelected)$/;
const numberKeys = /^(value(Integer|Decimal|PositiveInt|UnsignedInt)|rank)$/;
const quantityKeys = /(Quantity|Age|Count|Distance|Duration|Money)$|^(low|high|numerator|denominator)$/;
const repeatingKeys = /^(extension|modifierExtension|coding|telecom|security|tag)$/;

export const statuses = ["draft", "active", "retired", "unknown"];

/** A scalar as it was typed, a list, or a map in its written order. A key may repeat, as XML elements do. */
export type Content = string | Setting[] | { entries: Setting[] } | undefined;

/**
 * A value in a YAML, JSON or XML config, with its place. No definitions are loaded yet, so a scalar stays text until
 * its reader says what it is, and `1.10` is never a number by accident.
 */
export class Setting {
  constructor(
    readonly key: string,
    readonly at: SourceLocation,
    readonly content: Content,
  ) {}

  get isSet(): boolean {
    return this.content !== undefined;
  }

  get isMap(): boolean {
    return typeof this.content === "object" && !Array.isArray(this.content);
  }

  refuse(advice: string): never {
    refuse(`"${this.key}" ${advice}`, this.at);
  }

  text(): string | undefined {
    return typeof this.content === "object" ? this.refuse("must be a single value, such as text.") : this.content;
  }

  /** FSH's leading `#` is allowed. */
  code(): string | undefined {
    return this.text()?.replace(/^#(\S+)(\s+".*")?$/, "$1");
  }

  flag(): boolean | undefined {
    const text = this.text()?.toLowerCase();
    if (text === undefined) return undefined;
    return text === "true" || text === "false" ? text === "true" : this.refuse("must be true or false.");
  }

  oneOf<Code extends string>(codes: readonly Code[]): Code | undefined {
    const code = this.code();
    if (code === undefined || codes.includes(code as Code)) return code as Code | undefined;
    return this.refuse(`cannot be "${code}". Use one of ${codes.join(", ")}.`);
  }

  date(): string | undefined {
    const text = this.text();
    return !text || /^\d{4}(-\d\d(-\d\d(T.+)?)?)?$/.test(text)
      ? text || undefined
      : this.refuse("must be a date such as 2026-01-31.");
  }

  canonical(): string | undefined {
    const text = this.text()?.trim();
    return !text || /^[a-z][\w+.-]*:\S+$/i.test(text)
      ? text || undefined
      : this.refuse("must be an absolute URL, such as https://example.org/fhir/my-guide.");
  }

  /** One value counts as a list of one. */
  list(): Setting[] {
    if (this.content === undefined) return [];
    return Array.isArray(this.content) ? this.content.filter((item) => item.isSet) : [this];
  }

  texts(): string[] {
    return this.list().flatMap((item) => item.text() ?? []);
  }

  entries(): Setting[] {
    if (this.content === undefined) return [];
    if (typeof this.content === "string" || Array.isArray(this.content)) {
      this.refuse("must hold keys with values, each indented on a line of its own below it.");
    }
    return this.content.entries;
  }

  get(key: string): Setting {
    const found = this.entries().filter((entry) => entry.key === key);
    if (found.length === 1) return found[0] as Setting;
    return new Setting(key, found[0]?.at ?? this.at, found.length > 0 ? found : undefined);
  }

  warnOfOtherKeys(known: readonly string[], reading: Reading): void {
    for (const { key, at } of this.entries()) {
      if (!known.includes(key)) reading.warn(`The key "${key}" is unknown here.${didYouMean(key, known)}`, at);
    }
  }

  /** As FHIR JSON, for the data types that a guide's metadata uses. Their element names tell their types. */
  json(parentKey = ""): unknown {
    const { key, content } = this;
    if (Array.isArray(content)) return this.list().map((item) => item.json(parentKey));
    if (typeof content === "object") return this.object();
    if (booleanKeys.test(key)) return this.flag();
    const numeric = numberKeys.test(key) || (key === "value" && quantityKeys.test(parentKey));
    return numeric && content && /^-?(0|[1-9]\d*)(\.\d+)?$/.test(content) ? numberOf(content) : content;
  }

  object(): JsonObject {
    const keys = new Set(this.entries().flatMap((entry) => (entry.isSet ? entry.key : [])));
    const jsonOf = (key: string): unknown => {
      const value = this.get(key).json(this.key);
      return repeatingKeys.test(key) && !Array.isArray(value) ? [value] : value;
    };
    return Object.fromEntries([...keys].map((key) => [key, jsonOf(key)]));
  }

  objects<Item extends JsonObject = JsonObject>(): Item[] {
    return this.list().map((item) => item.object() as Item);
  }
}

export function refuseTooDeep(depth: number, at: SourceLocation): void {
  if (depth > formatLimits.nesting) refuse(`This is nested more than ${formatLimits.nesting} levels deep.`, at);
}
