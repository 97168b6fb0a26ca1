import { copiedFrom, type Spot } from "../authoring/origins.ts";
import type { DraftElement } from "./draft-element.ts";
import { isPlain, type Rules } from "./rules.ts";

/** Adds a logical model's own elements below `parent`. */
export function defineElements(rules: Rules, parent: DraftElement, elements: unknown, spot: Spot | undefined): void {
  for (const [name, written, at] of rules.entries(elements, spot)) {
    if (!written) continue;
    if (!isPlain(written) || !(written.type || written.elements || written.contentReference)) {
      rules.refuse(`The element "${name}" needs a "type", or "elements" of its own.`, at);
      continue;
    }
    rules.attempt(at, () => {
      const { elements: inner, ...rule } = written;
      const element = parent.define(name);
      const short = rule.short ?? name;
      const defaults = { min: 0, max: 1, type: inner ? "BackboneElement" : undefined, short, definition: short };
      rules.apply(element, copiedFrom({ ...defaults, ...rule }, written), at);
      if (element.types.length > 1 && !name.endsWith("[x]"))
        rules.refuse(`An element with several types is a choice: call it "${name}[x]".`, at);
      rules.addInner(element.id.split(".").slice(1), written, at);
      defineElements(rules, element, inner, at);
    });
  }
}
