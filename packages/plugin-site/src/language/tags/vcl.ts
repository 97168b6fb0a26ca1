import type { Context, Expansion } from "@fcc/core";
import type { ValueSet, ValueSetInclude } from "@fcc/fhir";

type Codes = Expansion["codes"];

const token = /\s*("(?:\\.|[^"\\])*"|[a-zA-Z]+:[^\s(){},;]+|[a-zA-Z0-9][\w-]*|~<<|!!<|<<|<!|>>|~\^|\S)/g;
const operators: Record<string, string> = {
  "=": "=",
  "<<": "is-a",
  "~<<": "is-not-a",
  "<": "descendent-of",
  "/": "regex",
  "^": "in",
  "~^": "not-in",
  ">>": "generalizes",
  "<!": "child-of",
  "!!<": "descendent-leaf",
  "?": "exists",
};

export const keyOf = ({ system, code }: { system?: unknown; code?: unknown }): string =>
  `${String(system).split("|")[0]}#${code}`;

export function codesOf(ctx: Context, valueSet: string | ValueSetInclude): Codes {
  const given =
    typeof valueSet === "string"
      ? valueSet
      : ({ resourceType: "ValueSet", compose: { include: [valueSet] } } as ValueSet);
  const expansion = ctx.expand(given);
  if (expansion?.complete || expansion?.codes.length) return expansion.codes;
  throw new Error(
    `the codes of ${typeof valueSet === "string" ? valueSet : valueSet.system} are not known. ${expansion?.reason ?? ""}`.trim(),
  );
}

/** The codes of an expression of HL7's ValueSet Compose Language, such as `(http://x/cs)(a;b)`. */
export function codesOfVcl(ctx: Context, text: string): Codes {
  const tokens = [...text.matchAll(token)].map(([, each]) => each as string);
  const fail = (): never => {
    throw new Error(`the VCL "${text}" cannot be read at ${tokens[0] ?? "its end"}.`);
  };
  const take = (mark: string): boolean => tokens[0] === mark && tokens.shift() !== undefined;
  const isUri = (each = ""): boolean => /^[a-zA-Z]+:/.test(each);
  const word = (): string =>
    /^["\w]/.test(tokens[0] ?? "") ? (tokens.shift() as string).replace(/^"|"$|\\(.)/g, "$1") : fail();
  const uriInParentheses = (): string | undefined =>
    tokens[0] === "(" && isUri(tokens[1]) ? tokens.splice(0, 3)[1] : undefined;
  const closed = <Value>(value: Value, mark: string): Value => (take(mark) ? value : fail());

  function part(outer?: string): Codes {
    const named = uriInParentheses() ?? outer;
    if (take("(")) return closed(expression(named), ")");
    if (take("^")) return codesOf(ctx, uriInParentheses() ?? word());
    const [system, version] = (named ?? fail()).split("|");
    if (take("*")) return codesOf(ctx, { system, version });
    const code = word();
    const op = operators[tokens[0] as string];
    if (!op) return codesOf(ctx, { system, version, concept: [{ code }] });
    tokens.shift();
    const values = take("{") ? [word()] : [];
    while (values.length && take(",")) values.push(word());
    return codesOf(ctx, {
      system,
      version,
      filter: [{ property: code, op, value: values.length ? closed(values.join(), "}") : word() }],
    });
  }

  function expression(system?: string): Codes {
    let codes = part(system);
    while (/^[;,-]$/.test(tokens[0] ?? "")) {
      const [mark, other] = [tokens.shift(), part(system)];
      const others = new Set(other.map(keyOf));
      const kept = codes.filter((each) => others.has(keyOf(each)) === (mark === ","));
      codes = mark === ";" ? [...kept, ...other] : kept;
    }
    return codes;
  }

  const codes = expression();
  return tokens.length ? fail() : codes;
}
