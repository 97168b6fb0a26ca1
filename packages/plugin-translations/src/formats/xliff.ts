import { escapeXml, parseXmlTree, type XmlElement } from "@fcc/fhir";
import type { Format, NewEntry } from "./format.ts";

// The IG Publisher writes XLIFF 1.2's elements under 2.0's name. Both real versions are read too.

function below(element: XmlElement, names: string[]): XmlElement[] {
  // An `alt-trans` is only a suggestion.
  return element.children.flatMap((child) =>
    names.includes(child.name) ? child : child.name === "alt-trans" ? [] : below(child, names),
  );
}

function textOf(element: XmlElement): string {
  return element.content.map((part) => (typeof part === "string" ? part : textOf(part))).join("");
}

function languageOf(file: XmlElement, root: XmlElement): string | undefined {
  return file.attributes["target-language"] ?? root.attributes.trgLang;
}

function unit({ key, source, target, note }: NewEntry, id: string, isVersion2: boolean): string {
  const texts = [`<source>${escapeXml(source)}</source>`, `<target>${escapeXml(target)}</target>`];
  const notes = note ? [`<note>${escapeXml(note)}</note>`] : [];
  const lines = isVersion2
    ? [
        `<unit id="${id}" name="${escapeXml(key)}">`,
        ...notes.map((it) => `  <notes>${it}</notes>`),
        `  <segment>${texts.join("")}</segment>`,
        "</unit>",
      ]
    : [
        `<trans-unit id="${id}" resname="${escapeXml(key)}">`,
        ...[...texts, ...notes].map((it) => `  ${it}`),
        "</trans-unit>",
      ];
  return lines.map((line) => `      ${line}\n`).join("");
}

/** Puts markup last in an element, which may be written `<a/>`. */
function insert(text: string, { name, end }: XmlElement, markup: string): string {
  if (text.startsWith("/>", end - 2)) return `${text.slice(0, end - 2)}>\n${markup}</${name}>${text.slice(end)}`;
  const close = text.lastIndexOf("</", end - 1);
  const before = text.slice(0, close);
  return `${before.trimEnd()}\n${markup}${/[ \t]*$/.exec(before.slice(-80))?.[0]}${text.slice(close)}`;
}

export const xliff: Format = {
  read(text) {
    const { root, issues } = parseXmlTree(text);
    if (root?.name !== "xliff")
      return { entries: [], faults: root ? [{ message: "Its root must be <xliff>.", line: root.line }] : issues };
    const entries = below(root, ["file"]).flatMap((file) =>
      below(file, ["trans-unit", "unit"]).map((found) => {
        const { resname, name, id = "" } = found.attributes;
        const [source = "", target = ""] = ["source", "target"].map((part) =>
          below(found, [part]).map(textOf).join(""),
        );
        const fuzzy = below(found, ["target"]).some(({ attributes }) => attributes.state?.startsWith("needs-"));
        return {
          key: resname ?? name ?? id,
          source,
          target,
          fuzzy,
          language: languageOf(file, root),
          line: found.line,
        };
      }),
    );
    return { entries, faults: [] };
  },

  append(given, entries, about) {
    const text = given?.trim()
      ? given
      : '<?xml version="1.0" encoding="UTF-8"?>\n<xliff xmlns="urn:oasis:names:tc:xliff:document:1.2" version="1.2">\n</xliff>\n';
    const root = parseXmlTree(text).root as XmlElement;
    const file = below(root, ["file"]).find((it) => (languageOf(it, root) ?? about.to) === about.to);
    const [body] = file ? below(file, ["body"]) : [];
    const idOf = ({ key, source }: NewEntry): string => `u${Bun.hash(key + source).toString(36)}`;
    const units = entries.map((entry) => unit(entry, idOf(entry), Boolean(file && !body))).join("");
    if (file) return insert(text, body ?? file, units);
    const attributes = `original="${escapeXml(about.name)}" source-language="${about.from}" target-language="${about.to}" datatype="plaintext"`;
    return insert(text, root, `  <file ${attributes}>\n    <body>\n${units}    </body>\n  </file>\n`);
  },
};
