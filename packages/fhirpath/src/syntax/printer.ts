import { precedence, type Syntax } from "./syntax.ts";

const escapes: Record<string, string> = { "\n": "n", "\r": "r", "\t": "t" };

function quote(text: string, mark = "'"): string {
  const escaped = text.replace(/[\\'`\p{Cc}]|[^\S ]/gu, (character) => {
    if (character === "\\" || character === mark) return `\\${character}`;
    if (character === "'" || character === "`") return character;
    return `\\${escapes[character] ?? `u${character.charCodeAt(0).toString(16).padStart(4, "0")}`}`;
  });
  return mark + escaped + mark;
}

const identifier = (name: string): string =>
  /^(?!(and|or|xor|implies|true|false)$)[A-Za-z_]\w*$/.test(name) ? name : quote(name, "`");

/**
 * An expression as HL7's ExpressionNode.toString gives it, which is how a StructureMap holds one: without comments,
 * with single blanks, and with parentheses wherever operators of different precedence meet.
 */
export function print(syntax: Syntax): string {
  const depth = syntax.parentheses ?? 0;
  return "(".repeat(depth) + bare(syntax) + ")".repeat(depth);
}

function bare(syntax: Syntax): string {
  switch (syntax.kind) {
    case "literal":
      if (syntax.type === "String") return quote(syntax.text);
      return syntax.type === "Moment" ? `@${syntax.text}` : syntax.text + (syntax.type === "Long" ? "L" : "");
    case "quantity":
      return `${syntax.text} ${quote(syntax.unit)}`;
    case "variable":
      return syntax.text;
    case "member":
    case "call": {
      const args = syntax.kind === "call" ? `(${syntax.args.map(print).join(", ")})` : "";
      return (syntax.on ? `${print(syntax.on)}.` : "") + identifier(syntax.name) + args;
    }
    case "index":
      return `${print(syntax.on)}[${print(syntax.index)}]`;
    case "sign":
      return ` ${syntax.name} ${print(syntax.operand)}`;
    case "operator": {
      const { name, left, right } = syntax;
      const isGrouped = (operand: Syntax): boolean =>
        operand.kind === "operator"
          ? precedence.get(operand.name) !== precedence.get(name)
          : operand.kind === "sign" && operand === right;
      const side = (operand: Syntax): string =>
        isGrouped(operand) && !operand.parentheses ? `(${print(operand)})` : print(operand);
      return `${side(left)} ${name} ${side(right)}`;
    }
  }
}
