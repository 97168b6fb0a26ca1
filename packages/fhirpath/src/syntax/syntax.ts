/** A part of an expression. `at` is the offset of its name, sign or value, and `parentheses` counts those around it. */
export type Syntax = { at: number; parentheses?: number } & (
  | { kind: "literal"; type: "empty" | "Boolean" | "String" | "Integer" | "Long" | "Decimal" | "Moment"; text: string }
  /** `unit` is a UCUM code, or with `calendar` a word such as `days`. */
  | { kind: "quantity"; text: string; unit: string; calendar: boolean }
  /** `$this`, `$index`, `$total`, or without its `%` the name of any other. `text` is as written. */
  | { kind: "variable"; name: string; text: string }
  | { kind: "member"; on: Syntax | undefined; name: string }
  | { kind: "call"; on: Syntax | undefined; name: string; args: Syntax[] }
  | { kind: "index"; on: Syntax; index: Syntax }
  | { kind: "sign"; name: string; operand: Syntax }
  /** The right side of `is` and `as` is the name of a type. */
  | { kind: "operator"; name: string; left: Syntax; right: Syntax }
);

// FHIRPath, "Operator precedence", loosest first. `memberOf` is an operator only in HL7's FHIRPathEngine.
const levels = [
  "implies",
  "or xor",
  "and",
  "in contains memberOf",
  "= ~ != !~",
  "< > <= >=",
  "|",
  "is as",
  "+ - &",
  "* / div mod",
];

export const precedence: ReadonlyMap<string, number> = new Map(
  levels.flatMap((names, level) => names.split(" ").map((name) => [name, level] as const)),
);

/** The name in a type argument, such as `Quantity` or `System.String`; `FHIR.` is dropped. */
export function typeArgument(syntax: Syntax | undefined): string | undefined {
  if (syntax?.kind !== "member") return undefined;
  return syntax.on?.kind === "member" && syntax.on.name === "System" ? `System.${syntax.name}` : syntax.name;
}
