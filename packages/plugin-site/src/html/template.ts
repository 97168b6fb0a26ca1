import { label } from "@fcc/core";
/** Markup that is safe to put in a page as it is. */
export class Html {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }
}

/** Trusts text as markup. Never give it anything from a resource. */
export function raw(markup: string): Html {
  return new Html(markup);
}

/** Markup for any value: Html as it is, arrays joined, nothing for null, undefined and `false`, the rest escaped. */
export function render(value: unknown): string {
  if (typeof value === "string") return Bun.escapeHTML(value);
  if (value instanceof Html) return value.text;
  if (value === undefined || value === null || value === false) return "";
  if (!Array.isArray(value)) return Bun.escapeHTML(String(value));
  let text = "";
  for (const item of value) text += render(item);
  return text;
}

const compacted = new WeakMap<TemplateStringsArray, string[]>();

/** Escapes each value as `render` does. A line break in the template vanishes with its indentation. */
export function html(strings: TemplateStringsArray, ...values: unknown[]): Html {
  let parts = compacted.get(strings);
  if (!parts) {
    parts = strings.map((part) => part.replace(/\n\s*/g, ""));
    compacted.set(strings, parts);
  }
  let text = parts[0] as string;
  for (let at = 0; at < values.length; at++) text += render(values[at]) + parts[at + 1];
  return new Html(text);
}

/** A label whose holes, such as `{name}`, take markup. A sentence is one label, since languages order it differently. */
export function phrase(text: string, values: Record<string, unknown>): Html {
  const parts = label(text).split(/\{(\w+)\}/);
  return html`${parts.map((part, at) => (at % 2 === 0 ? part : values[part]))}`;
}

export function isBlank(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isBlank);
  if (value instanceof Html) return value.text === "";
  return value === undefined || value === null || value === false || value === "";
}

/** The items that are not blank, with a separator between them. */
export function join(items: readonly unknown[] | undefined, separator: string | Html = ", "): Html {
  return new Html((items ?? []).map(render).filter(Boolean).join(render(separator)));
}
