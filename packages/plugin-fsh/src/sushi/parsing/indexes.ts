import type { Handle } from "../../sources.ts";
import { log, logging } from "../copy/logger.ts";
import type { Internal } from "../copy/modules.ts";
import { type Expanded, limits } from "./rule-sets.ts";

/** The last brackets of a step are its index. Earlier ones name a slice, which may be all digits. */
const longIndex = /\[(\d{4,})\](?!\[)/g;

/** SUSHI fills a list up to each index, so a date or a code written as one would take all memory. */
export function withoutFarIndexes(handle: Handle, expanded: Expanded): Expanded {
  const { entity } = expanded;
  if (!entity || handle.startsWith("RuleSet ")) return expanded;
  const most = limits.skippedItems + entity.rules.length;
  // In a StructureDefinition, the brackets of an element's path hold only slices.
  const hasIndexes = /^(Instance|Invariant) /.test(handle);
  const farIndex = (rule: Internal): string | undefined => {
    const path: string = rule.caretPath ?? (hasIndexes ? rule.path : "");
    if (!path.includes("[")) return undefined;
    return path.matchAll(longIndex).find(([, index]) => Number(index) > most)?.[1];
  };
  const far = new Set<Internal>(entity.rules.filter(farIndex));
  if (far.size === 0) return expanded;
  const messages = [...expanded.messages];
  logging(handle, messages, () => {
    for (const rule of far) {
      const text = `The index ${farIndex(rule)} would skip more than ${limits.skippedItems} items of its list, so the rule is left out. Indexes count from 0, and [+] is the next one.`;
      log("error", text, rule.sourceInfo, "limit");
    }
  });
  const rules = entity.rules.filter((rule: Internal) => !far.has(rule));
  return { entity: Object.assign(Object.create(Object.getPrototypeOf(entity)), entity, { rules }), messages };
}
