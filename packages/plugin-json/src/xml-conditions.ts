import type { Target } from "@fcc/core";
import { evaluate } from "./conditions.ts";

interface Block {
  line: number;
  holds: boolean;
  inElse: boolean;
}

/** XML cannot have a `$if`, so its conditions are comments. What they leave out is blanked, and positions survive. */
export function applyXmlConditions(
  text: string,
  target: Target,
): { text: string; faults: { line: number; message: string }[] } {
  const faults: { line: number; message: string }[] = [];
  const open: Block[] = [];
  let line = 1;
  const parts = text.split(/(<!--\s*@fcc-(?:if|else|end)\b.*?-->)/).map((part, at) => {
    if (at % 2 === 0) {
      line += part.split("\n").length - 1;
      return open.every((block) => block.holds !== block.inElse) ? part : part.replace(/[^\n]/g, " ");
    }
    const [, word, kind = "", value = ""] = /@fcc-(\w+)\s*([a-z]*)(.*)-->/.exec(part) ?? [];
    const block = open.at(-1);
    if (word === "if") {
      const holds = evaluate({ [kind]: value.trim() }, target);
      if (typeof holds === "string") faults.push({ line, message: holds });
      open.push({ line, holds: holds !== false, inElse: false });
    } else if (!block || (word === "else" && block.inElse)) {
      faults.push({ line, message: `This @fcc-${word} belongs to no @fcc-if.` });
    } else if (word === "else") block.inElse = true;
    else open.pop();
    line += part.split("\n").length - 1;
    return part;
  });
  for (const block of open) faults.push({ line: block.line, message: "This @fcc-if has no @fcc-end." });
  return { text: parts.join(""), faults };
}
