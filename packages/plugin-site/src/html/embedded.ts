// What fcc generates for a page holds text from resources, which must not be read as markdown. So it travels through
// Liquid between two private-use characters, and a short token stands for it while the markdown is read.

const marks = /[\uE002-\uE004]/g;
const marked = /\uE002([^\uE002\uE003]*)\uE003|[\uE002-\uE004]/g;
const token = /\uE002(\d+)[\uE003\uE004]/g;

/** A pattern for the token of a block, which ends the paragraph above it as an HTML block would. */
export const embeddedBlock = "\uE002\\d+\uE004";

/** Marks finished HTML. */
export function embedded(markup: string): string {
  return markup && `\uE002${withoutMarks(markup)}\uE003`;
}

export function withoutMarks(text: string): string {
  return text.replace(marks, "");
}

/** Replaces each marked part with a token, which `restore` turns back into the marked part. */
export function setAside(source: string): { text: string; restore(markup: string): string } {
  const parts: string[] = [];
  const text = source.replace(marked, (_, markup?: string) => {
    if (markup === undefined) return "";
    const isBlock = /^\s*<(?!(?:a|b|code|em|i|img|small|span|strong)\b)/.test(markup);
    return `\uE002${parts.push(markup) - 1}${isBlock ? "\uE004" : "\uE003"}`;
  });
  return {
    text,
    restore: (markup) => (parts.length ? markup.replace(token, (_, at) => embedded(parts[Number(at)] ?? "")) : markup),
  };
}

/** Changes only the text outside the marked parts. */
export function outsideEmbedded(text: string, change: (part: string) => string): string {
  return text
    .split(/(\uE002[^\uE002\uE003]*\uE003)/)
    .map((part, at) => (at % 2 ? part : change(part)))
    .join("");
}
