import PO from "pofile";
import type { Entry, Format, Reading } from "./format.ts";

// The library tells no line numbers and passes over what it cannot read, so it is given one checked entry at a time.

const wellFormed = /^(#.*|((msgctxt|msgid|msgid_plural|msgstr(\[\d+\])?)\s+)?".*"|)$/;

/** Each entry's lines, and the line of its `msgid`. Anything but a further string ends an entry after its `msgstr`. */
function blocksOf(text: string, faults: Reading["faults"]): { lines: string[]; line?: number; done?: boolean }[] {
  const blocks: ReturnType<typeof blocksOf> = [{ lines: [] }];
  for (const [at, line] of text
    .split("\n")
    .map((it) => it.trim())
    .entries()) {
    if (!wellFormed.test(line)) {
      faults.push({ message: "Expected a comment, or msgid or msgstr with a text in double quotes.", line: at + 1 });
    }
    if (line === "" || line.startsWith("#~")) continue;
    const last = blocks.at(-1);
    const isNext = last?.done ? !/^("|msgstr\[)/.test(line) : last?.line && /^(#|msgid\s)/.test(line);
    if (isNext) blocks.push({ lines: [] });
    const block = blocks.at(-1) as (typeof blocks)[number];
    block.lines.push(line);
    if (/^msgid\s/.test(line)) block.line = at + 1;
    if (!line.startsWith("msgstr")) continue;
    if (!block.line) faults.push({ message: "This msgstr has no msgid before it.", line: at + 1 });
    block.done = true;
  }
  return blocks.filter(({ line }) => line);
}

export const po: Format = {
  read(text) {
    const faults: Reading["faults"] = [];
    const entries = blocksOf(text, faults).flatMap(({ lines, line, done }): Entry[] => {
      if (!done) faults.push({ message: "This msgid has no msgstr after it.", line });
      const [item] = PO.parse(`msgid ""\nmsgstr ""\n\n${lines.join("\n")}\n`).items;
      if (!item) return [];
      // gettext's tools put the references of one text on one line.
      const keys = item.references.flatMap((references) => references.split(/\s+/));
      const entry = { source: item.msgid, target: item.msgstr[0] ?? "", fuzzy: item.flags.fuzzy, line };
      return (keys.length > 0 ? keys : [item.msgctxt ?? ""]).map((key) => ({ key, ...entry }));
    });
    return { entries, faults };
  },

  append(text, entries, { to }) {
    const header = `msgid ""\nmsgstr ""\n"Language: ${to}\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"`;
    const added = entries.map(({ key, source, target, note }) =>
      Object.assign(new PO.Item(), {
        comments: note?.split("\n") ?? [],
        references: [key],
        msgid: source,
        msgstr: [target],
      }).toString(),
    );
    return `${[text?.trimEnd() || header, ...added].join("\n\n")}\n`;
  },
};
