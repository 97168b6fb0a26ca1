import { attributeMarker } from "./attributes.ts";

interface LinkDefinition {
  label: string;
  href: string;
  title?: string;
  attributes?: string;
}

/** A page's markdown without its definitions, and with its attribute lists as markers that marked leaves in place. */
export interface Prepared {
  text: string;
  /** By lower-case label. */
  links: Map<string, LinkDefinition>;
  footnotes: Map<string, string>;
  abbreviations: Map<string, string>;
}

const fence = /^[\s>]*(?:(?:[*+-]|\d+\.)\s+)?(`{3,}(?=[^`]*$)|~{3,})/;
const linkDefinition = /^ {0,3}\[([^\]^][^\]]*)\]:\s*(?:<(.*?)>|(\S.*?))(?:\s+(["'])(.*)\4)?\s*$/;
const footnoteDefinition = /^ {0,3}\[\^([\w-]+)\]:\s*(.*)/;
const abbreviation = /^ {0,3}\*\[(.+?)\]:\s*(.*)/;
const attributeList = /^([\s>]*)\{:(?![:/])([^}]*)\}\s*$/;
const listItem = /^( *)([*+-]|\d+\.)([ \t]+)\S/;

export function linkLabel(text: string): string {
  return text.trim().replace(/\s+/g, " ").toLowerCase();
}

/** Reads what kramdown decides line by line, outside code fences. */
export function prepare(source: string): Prepared {
  const prepared: Prepared = { text: "", links: new Map(), footnotes: new Map(), abbreviations: new Map() };
  const lines = source.split("\n");
  const out: string[] = [];
  const nest = listNester();
  /** The first line from `at` on that passes a test, or the last line. */
  const find = (at: number, test: (line: string) => boolean): number => {
    let end = at;
    while (end < lines.length - 1 && !test(lines[end] as string)) end++;
    return end;
  };

  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] as string;
    const followsText = Boolean(out.at(-1)?.trim());
    const definition = line.includes("]:") ? linkDefinitionIn(line) : undefined;
    const opening = definition ? undefined : fence.exec(line)?.[1];
    if (definition) {
      // An attribute list under a definition is for each link that uses it.
      const attributes = lines[at + 1]?.includes("{:") ? attributeList.exec(lines[at + 1] as string)?.[2] : undefined;
      prepared.links.set(definition.label, attributes === undefined ? definition : { ...definition, attributes });
      if (attributes !== undefined) at++;
      if (followsText) out.push("");
    } else if (opening) {
      const end = find(at + 1, (other) => other.replace(/^[\s>]*/, "").startsWith(opening));
      for (const code of lines.slice(at, end + 1)) out.push(code);
      at = end;
    } else if (/^\s*(<!--|\{::comment\})/.test(line) && !/^\s*<!--.*?-->\s*\S/.test(line)) {
      const closing = line.includes("<!--") ? /-->/ : /\{:\/(comment)?\}/;
      at = find(at, (other) => closing.test(other));
      const rest = (lines[at] as string).replace(new RegExp(`^.*?(${closing.source}|$)`), "");
      // Between blank lines a comment parts two lists; inside a list or table it must not end it.
      if (!followsText && !line.startsWith(" ")) out.push("<!---->");
      if (rest.trim()) lines[at--] = rest;
    } else if (footnoteDefinition.test(line)) {
      const [, name = "", start = ""] = footnoteDefinition.exec(line) as RegExpExecArray;
      const body = [start];
      while (/^( {4}|\t|\s*$)/.test(lines[at + 1] ?? "end"))
        body.push((lines[++at] as string).replace(/^( {4}|\t)/, ""));
      prepared.footnotes.set(name, body.join("\n"));
      out.push("");
    } else if (abbreviation.test(line)) {
      const [, short = "", long = ""] = abbreviation.exec(line) as RegExpExecArray;
      prepared.abbreviations.set(short, long);
      if (followsText) out.push("");
    } else out.push(nest(marked(line, followsText)));
  }
  prepared.text = out.join("\n");
  return prepared;
}

// Pages share thousands of definitions, and reading one depends on nothing but its line.
const definitions = new Map<string, LinkDefinition | undefined>();

function linkDefinitionIn(line: string): LinkDefinition | undefined {
  if (definitions.size > 20_000) definitions.clear();
  return definitions.getOrInsertComputed(line, () => {
    const [, label, bracketed, bare, , title] = linkDefinition.exec(line) ?? [];
    return label ? { label: linkLabel(label), href: bracketed ?? bare ?? "", title } : undefined;
  });
}

function marked(line: string, followsText: boolean): string {
  if (/^\s*(\^|\{::options.*\/\}|\{::nomarkdown\}|\{:\/(nomarkdown)?\})\s*$/.test(line)) return "<!---->";
  const [, indent, attributes] = attributeList.exec(line) ?? [];
  if (attributes !== undefined) return indent + attributeMarker(followsText ? "prev" : "next", attributes);
  return line.replace(
    /^(#{1,6}\s.*?)\s*(?:#+\s+)?\{#([^\s}]+)\}\s*$/,
    (_, heading, id) => heading + attributeMarker("parent", `#${id}`),
  );
}

/** kramdown nests bullets under a numbered item however little they are indented; CommonMark needs them aligned. */
function listNester(): (line: string) => string {
  let parent: { indent: number; content: number } | undefined;
  let shift = 0;
  return (line) => {
    if (!line.trim()) return line;
    const [, spaces, marker = "", gap = ""] = listItem.exec(line) ?? [];
    const indent = spaces?.length ?? line.length - line.trimStart().length;
    if (parent && indent > parent.indent) {
      if (/[*+-]/.test(marker) && indent < parent.content) shift = parent.content - indent;
      if (indent >= parent.content || !/\d/.test(marker)) return " ".repeat(shift) + line;
    }
    shift = 0;
    parent = /\d/.test(marker) ? { indent, content: indent + marker.length + gap.length } : undefined;
    return line;
  };
}
