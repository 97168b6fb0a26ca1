import { type JsonObject, listOf, objectsIn, parseJson, textsIn } from "@fcc/fhir";
import type { Format } from "./format.ts";

// JsonLangFileProducer's format.

export const json: Format = {
  read(text) {
    const { value, issues, locate } = parseJson(text);
    if (issues.length > 0) return { entries: [], faults: issues };
    if (!Array.isArray(value?.languages)) {
      return {
        entries: [],
        faults: [{ message: 'It must have a list "languages", each with "targetLang" and "entries".', line: 1 }],
      };
    }
    const textOf = (part: unknown): string => textsIn(part)[0] ?? "";
    const entries = objectsIn(value.languages).flatMap(({ targetLang, entries: listed }, at) =>
      objectsIn(listed).map(({ id, source, target }, index) => ({
        key: textOf(id),
        source: textOf(source),
        target: textOf(target),
        language: textOf(targetLang) || undefined,
        line: locate(`File.languages[${at}].entries[${index}]`).line,
      })),
    );
    return { entries, faults: [] };
  },

  append(text, entries, { name, from, to }) {
    const file = (text?.trim() && parseJson(text).value) || { id: name, baseLang: from, languages: [] };
    const languages = file.languages as JsonObject[];
    const known = objectsIn(languages).find(({ targetLang = to }) => targetLang === to);
    const language = known ?? { targetLang: to };
    if (!known) languages.push(language);
    const added = entries.map(({ key, note, source, target }) => ({ id: key, context: note, source, target }));
    language.entries = [...listOf(language.entries), ...added];
    return `${JSON.stringify(file, null, 2)}\n`;
  },
};
