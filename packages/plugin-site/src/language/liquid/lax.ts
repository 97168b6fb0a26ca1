// Ruby's Liquid, in the lax mode that Jekyll falls back to, picks what it can use out of a tag and skips the rest.
// Real guides lean on that. This rewrites each tag as what Ruby takes it to mean, and keeps every line in place.

const quoted = `"[^"]*"|'[^']*'`;
const range = String.raw`\(\s*([^\s()]+?)\s*\.\.\s*([^\s()]+)\s*\)`;
const subscript = String.raw`\[\s*(?:${quoted}|[\w.-]+)\s*\]`;
/** A string, a range, or all up to the next blank, comma, pipe or stray quote. */
const operand = String.raw`(?:${quoted}|\(\s*[^\s()]+?\s*\.\.\s*[^\s()]+\s*\)|(?:${subscript}|[^\s,|'"]|${quoted})+)`;

const patterns = {
  range: new RegExp(`^${range}$`),
  step: /\[((?:[^[\]]|\[[^[\]]*\])+)\]|[\p{L}\p{N}_-]+\??/gu,
  first: new RegExp(`(${operand})(.*)`, "s"),
  filter: new RegExp(String.raw`(?:[\s,]|${operand})+`, "g"),
  argument: new RegExp(String.raw`[:,]\s*(\w+\s*:\s*)?(${operand})`, "g"),
  junction: new RegExp(String.raw`${quoted}|(?<![\w.-])(and|or)(?![\w-])`, "g"),
  comparison: new RegExp(String.raw`((?:${quoted}|${subscript}|[^\s,|'"=!<>])+)\s*([=!<>a-z_]+)?\s*(${operand})?`),
  loop: new RegExp(String.raw`^\s*([\w-]+)\s+in\s+(${operand})\s*(reversed)?`),
  setting: new RegExp(String.raw`\b(limit|offset|cols)\s*:\s*(${operand})`, "g"),
  operands: new RegExp(operand, "g"),
};

function value(written = ""): string {
  const text = written.trim();
  // Ruby's strings have no escapes.
  if (/^(".*"|'.*')$/s.test(text))
    return text[0] + text.slice(1, -1).replace(text[0] === '"' ? /[\\"]/g : /[\\']/g, "\\$&") + text[0];
  if (/^-?\d+(\.\d+)?$/.test(text)) return text;
  const [, from, to] = patterns.range.exec(text) ?? [];
  if (from) return `(${value(from)}..${value(to)})`;
  const steps = [...text.matchAll(patterns.step)].map(([name, inside], at) => {
    if (inside !== undefined) return `[${value(inside)}]`;
    return /^[\d-]/.test(name) ? `["${name}"]` : at ? `.${name}` : name;
  });
  return steps.join("") || "nil";
}

function filtered(text: string): string {
  const [, first, rest = ""] = patterns.first.exec(text) ?? [];
  const written = rest.includes("|") ? (rest.slice(rest.indexOf("|")).match(patterns.filter) ?? []) : [];
  const filters = written.flatMap((filter) => {
    const name = /\w+/.exec(filter)?.[0];
    // `4.0` asks for a division that is not of whole numbers, which a JavaScript number cannot say.
    const argument = (given = ""): string =>
      name === "divided_by" && /^\d+\.0+$/.test(given) ? `"${given}"` : value(given);
    const given = [...filter.matchAll(patterns.argument)].map(([, key = "", each]) => key + argument(each));
    return name && !/^\d/.test(name) ? (given.length ? `${name}: ${given.join(", ")}` : name) : [];
  });
  return [value(first), ...filters].join(" | ");
}

function comparison(text: string): string {
  const [, left, operator, right] = patterns.comparison.exec(text) ?? [];
  if (!left) return text;
  // `{% if a = b %}` fails in Ruby too.
  if (operator && !/^([=!<>]=|[<>]|<>|contains)$/.test(operator)) throw new Error(`"${operator}" is no operator.`);
  return operator ? `${value(left)} ${operator === "<>" ? "!=" : operator} ${value(right)}` : value(left);
}

export function condition(text: string): string {
  let [from, result] = [0, ""];
  for (const { 1: word, index } of text.matchAll(patterns.junction)) {
    if (!word) continue;
    result += `${comparison(text.slice(from, index))} ${word} `;
    from = index + word.length;
  }
  return result + comparison(text.slice(from));
}

function loop(text: string): string {
  const [, name, list, reversed] = patterns.loop.exec(text) ?? [];
  const settings = [...text.matchAll(patterns.setting)].map(([, key, given]) => `${key}: ${value(given)}`);
  return name ? [name, "in", value(list), reversed ?? [], settings].flat().join(" ") : text;
}

const tags: Record<string, (text: string) => string> = {
  assign(text) {
    const [, name, rest = ""] = /([\p{L}\p{N}_-]+)\s*=(.*)/su.exec(text) ?? [];
    return name ? `${name} = ${filtered(rest)}` : text;
  },
  capture: (text) => /[\p{L}\p{N}_-]+/u.exec(text)?.[0] ?? text,
  if: condition,
  elsif: condition,
  unless: condition,
  for: loop,
  tablerow: loop,
  case: (text) => value(patterns.first.exec(text)?.[1]),
  when: (text) =>
    (text.match(patterns.operands) ?? []).flatMap((each) => (each === "or" ? [] : value(each))).join(", "),
};

const construct =
  /\{%-?\s*raw\s*-?%\}(.*?)\{%-?\s*endraw\s*-?%\}|\{%!(.*?)%\}|(\{%-?\s*)([\w-]+)(.*?)(-?%\})|(\{\{-?)((?:[^}]|\}(?!\})(?=[^{]*["']))*?)(-?\}\})/gs;

/** The IG Publisher expands these before Jekyll runs, so `raw` does not stop it (PublisherGenerator.processCustomLiquid). */
const publishersTag = /\{% (?:sql|fragment|json|class-diagram|multi-map).*?%\}/gs;

/** What is already well formed stays as typed, so that messages quote it. */
function replacing(typed: string, meant: string): string {
  const bare = (text: string): string => text.replace(/\s+/g, "");
  if (bare(typed) === bare(meant) && !/\S[=!<>]|[=<>]\S/.test(typed)) return typed;
  const lines = (text: string): number => text.split("\n").length;
  return ` ${meant}${"\n".repeat(Math.max(0, lines(typed) - lines(meant)))} `;
}

export function fromLaxLiquid(source: string): string {
  return source.replace(construct, (typed: string, ...parts: (string | undefined)[]) => {
    const [raw, shown, open, name, rest = "", close, outputOpen, output, outputClose] = parts;
    if (raw !== undefined) return typed.replace(publishersTag, "{% endraw %}$&{% raw %}");
    // The IG Publisher's way to show a tag.
    if (shown !== undefined) return `{% raw %}{%${shown}%}{% endraw %}`;
    if (output !== undefined) return outputOpen + replacing(output, filtered(output)) + outputClose;
    if (/^(else|end\w+|break|continue)$/.test(name as string)) return `${open}${name}${replacing(rest, "")}${close}`;
    try {
      return Object.hasOwn(tags, name as string)
        ? `${open}${name}${replacing(rest, tags[name as string]?.(rest) ?? "")}${close}`
        : typed;
    } catch (error) {
      return `${open}${name}${replacing(rest, `nil | refuse: ${JSON.stringify((error as Error).message)}`)}${close}`;
    }
  });
}
