import { escapeXml, isNumber } from "@fcc/fhir";

// A resource is narrated before it is validated, so nothing here trusts a value to have its proper shape.
// Every function of this plugin that returns a string returns XHTML, unless its comment says "plain text".

/** A primitive as plain text, or `""`. */
export function plain(value: unknown): string {
  return typeof value === "string" || typeof value === "boolean" || isNumber(value) ? String(value).trim() : "";
}

export function text(value: unknown): string {
  return escapeXml(plain(value));
}

export function join(parts: (string | false | undefined)[], separator = " "): string {
  return parts.filter(Boolean).join(separator);
}

/** An element, or nothing when it would be empty. */
export function tag(name: string, content: string): string {
  return content && `<${name}>${content}</${name}>`;
}

/** A value followed by its details in small print. Without a value, the details stand alone. */
export function withDetail(main: string, ...details: (string | false | undefined)[]): string {
  const detail = join(details, ", ");
  // HL7's validator refuses small print inside small print.
  return main && detail ? `${main} <small>(${detail.replace(/<\/?small>/g, "")})</small>` : main || detail;
}

export function link(href: string | undefined, label: string): string {
  return href ? `<a href="${escapeXml(href)}">${label}</a>` : label;
}

/** The URL, if it is one that a browser can safely follow. */
export function webUrl(url: string): string | undefined {
  return /^https?:\/\/[\w.-]+(?::\d+)?(?:[/?#](?:[\w\-.~:/?#@!$&'()*+,;=]|%[\dA-Fa-f]{2})*)?$/.test(url)
    ? url
    : undefined;
}

export function bullets(items: string[]): string {
  return tag("ul", items.map((item) => tag("li", item)).join(""));
}

export function table(headings: string[], rows: string[][]): string {
  if (rows.length === 0) return "";
  const head = headings.map((heading) => `<th scope="col">${heading}</th>`).join("");
  const body = rows.map((cells) => `<tr>${cells.map((cell) => `<td>${cell}</td>`).join("")}</tr>`).join("");
  return `<table class="grid"><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>`;
}

export function factTable(facts: { label: string; value: string }[]): string {
  const rows = facts.map(({ label, value }) => `<tr><th scope="row">${label}</th><td>${value}</td></tr>`);
  return rows.length === 0 ? "" : `<table class="grid"><tbody>${rows.join("")}</tbody></table>`;
}

/** `birthDate` or `birth-date` as `Birth date`. */
export function humanize(name: string): string {
  const words = name
    .replace(/[-_]+/g, " ")
    .replace(/(?<=[a-z\d])(?=[A-Z])/g, " ")
    .replace(/(?<= )[A-Z](?=[a-z])/g, (initial) => initial.toLowerCase())
    .replace(/\b(?:url|uri|id|udi|fhir)\b/g, (word) => word.toUpperCase());
  return text(words.charAt(0).toUpperCase() + words.slice(1));
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
