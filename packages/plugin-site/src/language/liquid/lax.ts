const construct =
  /\{%-?\s*raw\s*-?%\}[\s\S]*?\{%-?\s*endraw\s*-?%\}|\{%!([\s\S]*?)%\}|\{%(-?\s*)([\w-]+)([\s\S]*?)(-?%\})|\{\{([^{}]*)\}\}/g;
const takesExpression = /^(assign|if|elsif|unless|for|case|when)$/;

/** Jekyll reads Liquid in its lax mode, and real guides lean on that. This mends their slips, and keeps every line in place. */
export function fromLaxLiquid(source: string): string {
  return source.replace(
    construct,
    (typed, literal?: string, open = "", name?: string, rest = "", close = "", output?: string) => {
      // The IG Publisher's way to show a tag.
      if (literal !== undefined) return `{% raw %}{%${literal}%}{% endraw %}`;
      if (output !== undefined)
        return /^[\s-]*$/.test(output) ? `{{ nil${output.replaceAll("-", "")}}}` : `{{${expression(output)}}}`;
      if (!name) return typed;
      if (name === "else" || name.startsWith("end")) return `{%${open}${name} ${rest.replace(/[^\n]/g, "")}${close}`;
      if (!takesExpression.test(name)) return typed;
      const mended = name === "for" ? rest.replace(/(?<=\sin\s.*\S\s+)(offset|limit)\b(?!\s*:)/g, "") : rest;
      return `{%${open}${name}${expression(mended)}${close}`;
    },
  );
}

/** Drops braces around a variable, brackets that are no range, the dot in `a.[b]`, and letters stuck to a string. */
function expression(text: string): string {
  return text.replace(
    /("[^"]*"|'[^']*')(?:(?!and\b|or\b|contains\b)\w+)?|(\([^()]+\.\.[^()]+\))|[()]|\{\{|\}\}|\.(?=\[)/g,
    (dropped, string?: string, range?: string) => string ?? range ?? (/[()]/.test(dropped) ? " " : ""),
  );
}
