import type { Message } from "../../messages.ts";
import type { Handle } from "../../sources.ts";
import type { Kind } from "../../syntax/blocks.ts";
import { log, logging } from "../copy/logger.ts";
import { type Internal, sushiModule } from "../copy/modules.ts";
import { withoutBroken } from "./broken-statements.ts";
import { LimitError, limits } from "./rule-sets.ts";
import { treeOf } from "./syntax-tree.ts";

export interface Parsed {
  entity?: Internal;
  alias?: string;
  template?: Internal;
  /** The rule sets that it inserts with arguments, by SUSHI's key for the call. */
  applied?: Map<string, Internal>;
  messages: Message[];
}

/** What a block needs from the others to be parsed. */
interface Scope {
  alias(name: string): string | undefined;
  template(name: string): Internal;
}

const { FSHImporter } = sushiModule("import");
const { MiniFSHImporter } = sushiModule("import/MiniFSHImporter");

const collections =
  "profiles extensions logicals resources instances valueSets codeSystems invariants ruleSets mappings".split(" ");

/** Text with more broken statements than this is hardly FSH, and is left to SUSHI's parser whole. */
const mostBroken = 20;

const linesIn = (text: string): number => text.split("\n").length - 1;

/** A rule's star token starts at the end of the line before, and takes in any blank lines. */
const starLine = (star: Internal): number => star.line + linesIn(star.text);

// SUSHI writes out a rule set's rules one to a line. Keeping each on its own line lets messages point at it.
MiniFSHImporter.prototype.visitRuleSet = function (tree: Internal): string[] {
  let line = 1;
  return tree.someRule().map((rule: Internal) => {
    const blank = Math.max(0, starLine(rule.STAR().symbol) + this.ruleSet.linesBefore - line - 1);
    const text = "\n".repeat(blank) + this.visitSomeRule(rule);
    line += linesIn(text) + 1;
    return text;
  });
};

export class BlockImporter extends FSHImporter {
  depth = 0;
  calls = 0;
  exceeded: LimitError | undefined;

  constructor(
    readonly scope: Scope,
    readonly messages: Message[],
  ) {
    super();
  }

  parseDoc(text: string, handle?: Handle): Internal {
    return treeOf(text) || (this.depth === 0 && this.#parseSound(text, handle)) || this.#parseAsSushi(text, handle);
  }

  /** The tree of the statements that are sound, with SUSHI's word on each of the others. */
  #parseSound(text: string, handle?: Handle): Internal {
    const { text: sound, broken } = withoutBroken(text);
    const tree = broken.length <= mostBroken && treeOf(sound);
    if (!tree) return undefined;
    const known = this.messages.length;
    for (const { alone, line, lastLine, column } of broken) {
      const before = this.messages.length;
      this.#parseAsSushi(alone, handle);
      // A very long rule is beyond fcc's parser, but not wrong.
      if (this.messages.length === before) return void this.messages.splice(known);
      this.messages.length = before + 1;
      const { spot } = this.messages[before] as Message;
      const isInside = (spot.column ?? 0) <= (alone.split("\n")[spot.line - 1]?.trimEnd().length ?? 0);
      if (spot.line < line || spot.line > lastLine || !isInside) Object.assign(spot, { line, column });
    }
    return tree;
  }

  #parseAsSushi(text: string, handle?: Handle): Internal {
    const known = this.messages.length;
    const tree = super.parseDoc(text, handle);
    for (const message of this.messages.slice(known)) {
      message.code = "syntax";
      message.text = message.text
        .replace("at '<EOF>'", "at the end of the definition")
        .replace("'<EOF>'", "at the end of the definition,");
      message.spot.line = Math.min(message.spot.line, linesIn(text));
    }
    return tree;
  }

  /** SUSHI has by now gathered the block's own aliases and rule sets; from here on it needs everyone's. */
  visitDoc(tree: Internal): void {
    const { alias, template } = this.scope;
    if (this.depth === 0) {
      this.ownTemplates = this.paramRuleSets;
      this.allAliases = { has: (name: string) => alias(name) !== undefined, get: alias };
      this.paramRuleSets = { get: template };
    }
    super.visitDoc(tree);
  }

  isInRuleSet({ parentCtx }: Internal): boolean {
    return parentCtx.rule === "ruleSetRule" || parentCtx.constructor.name === "RuleSetRuleContext";
  }

  visitParamRuleSet(tree: Internal): void {
    super.visitParamRuleSet(tree);
    for (const template of this.paramRuleSets.values())
      template.linesBefore = tree.paramRuleSetContent().start.line - 1;
  }

  parseGeneratedRuleSet(text: string, name: string, rule: Internal): Internal {
    if (this.depth >= limits.depth) this.exceeded ??= LimitError.tooDeep(name);
    if (++this.calls > limits.calls && this.depth > 0) this.exceeded ??= LimitError.tooManyCalls(name);
    if (this.exceeded) return undefined;
    if (this.depth === 0) [this.calls, this.outermost] = [0, rule.sourceInfo];
    this.depth++;
    try {
      return super.parseGeneratedRuleSet(text, name, rule);
    } finally {
      this.depth--;
    }
  }

  extractStartStop(tree: Internal, suppressError?: boolean): Internal {
    const location = super.extractStartStop(tree, suppressError);
    if (tree.STAR) location.startLine = starLine(tree.STAR().symbol);
    return location;
  }
}

export function parse(handle: Handle, kind: Kind, text: string, scope: Scope): Parsed {
  const messages: Message[] = [];
  return logging(handle, messages, (): Parsed => {
    const importer = new BlockImporter(scope, messages);
    let document: Internal;
    try {
      [document] = importer.import([{ content: text, path: handle }]);
    } catch (error) {
      if (messages.length === 0) log("error", error, undefined, "syntax");
    }
    // What SUSHI trips over in a broken tree only repeats the syntax error.
    const broken = messages.some(({ code }) => code === "syntax");
    const kept = messages.filter(({ text }) =>
      importer.exceeded ? !text.includes("RuleSet") : !(broken && /^Error in parsing|is not an object/.test(text)),
    );
    if (importer.exceeded) logging(handle, kept, () => log("error", importer.exceeded, importer.outermost, "limit"));
    if (!document) return { messages: kept };
    if (kind === "Alias") return { alias: [...document.aliases.values()][0], messages: kept };
    if (kind === "Template") return { template: [...importer.ownTemplates.values()][0], messages: kept };
    const [entity] = collections.flatMap((collection) => [...document[collection].values()]);
    if (entity) entity.rules = entity.rules.filter(Boolean);
    return { entity, applied: document.appliedRuleSets, messages: kept };
  });
}
