import type { Message } from "../../messages.ts";
import type { Handle } from "../../sources.ts";
import { cloneDeep } from "../copy/clone.ts";
import { log, logging } from "../copy/logger.ts";
import { type Internal, replace, sushiModule } from "../copy/modules.ts";
import type { Parsed } from "./parse.ts";

export const limits = { depth: 64, calls: 5_000, rules: 500_000, skippedItems: 5_000 };

export class LimitError extends Error {
  static tooDeep = (name: string) =>
    new LimitError(`Rule sets are nested more than ${limits.depth} deep at ${name}. Does it insert itself?`);
  static tooManyCalls = (name: string) =>
    new LimitError(`This rule leads to more than ${limits.calls} inserts with arguments, such as of ${name}.`);
  static tooManyRules = (name: string) =>
    new LimitError(`Rule sets insert more than ${limits.rules} rules into ${name}.`);
}

export interface Expanded {
  entity?: Internal;
  /** Those of parsing and of inserting. */
  messages: Message[];
}

const common = sushiModule("fhirtypes/common");
const { InsertRule } = sushiModule("fshtypes/rules");

/** The rule sets for one entity. SUSHI changes those that it inserts, so these are copies. */
class RuleSets {
  readonly #copies = new Map<string, Internal>();
  readonly #sources: Parsed[];
  inserted = 0;

  constructor(
    readonly owner: Parsed,
    readonly find: (name: string) => Parsed | undefined,
  ) {
    this.#sources = [owner];
  }

  fish(name: string): Internal {
    return this.#copies.getOrInsertComputed(name, () => {
      const found = this.find(name);
      if (found) this.#sources.push(found);
      return cloneDeep(found?.entity);
    });
  }

  fishForAppliedRuleSet(call: string): Internal {
    return this.#copies.getOrInsertComputed(call, () =>
      cloneDeep(this.#sources.find(({ applied }) => applied?.has(call))?.applied?.get(call)),
    );
  }
}

replace(common, "applyInsertRules", (stock) => (entity, ruleSets, enclosing = []) => {
  // SUSHI also calls it at every look-up, when there is nothing left to insert.
  if (!(ruleSets instanceof RuleSets)) return;
  if (enclosing.length > limits.depth) throw LimitError.tooDeep(entity.name);
  stock(entity, ruleSets, enclosing);
  if (enclosing.length > 0) ruleSets.inserted += entity.rules.length;
  if (ruleSets.inserted > limits.rules) throw LimitError.tooManyRules(ruleSets.owner.entity.name);
});

export function insertRuleSets(handle: Handle, parsed: Parsed, find: (name: string) => Parsed | undefined): Expanded {
  const inserts = (rule: Internal): boolean => rule instanceof InsertRule;
  if (!parsed.entity?.rules.some(inserts) || handle.startsWith("RuleSet ")) return parsed;
  const entity = Object.assign(Object.create(Object.getPrototypeOf(parsed.entity)), parsed.entity);
  const messages = [...parsed.messages];
  logging(handle, messages, () => {
    try {
      common.applyInsertRules(entity, new RuleSets(parsed, find));
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      log("error", error, entity.rules.find(inserts).sourceInfo, "limit");
      entity.rules = entity.rules.filter((rule: Internal) => !inserts(rule));
    }
  });
  return { entity, messages };
}
