import { scan, type Token } from "../../syntax/tokens.ts";
import { type Internal, library } from "../copy/modules.ts";
import { bodyOf, countsIn, shapeOf } from "./grammar.ts";

// As much of ANTLR's trees as SUSHI's importer uses.

interface Symbol extends Token {
  stop: number;
}

class Leaf extends library("antlr4").TerminalNode {
  constructor(
    readonly rule: string,
    readonly symbol: Symbol,
  ) {
    super();
  }

  getText(): string {
    return this.symbol.text;
  }
}

class Branch {
  readonly children: (Branch | Leaf)[] = [];
  start: Internal;
  stop: Internal;

  constructor(
    readonly rule: string,
    readonly parentCtx?: Branch,
  ) {
    parentCtx?.children.push(this);
  }

  getText(): string {
    let text = "";
    for (const child of this.children) text += child.getText();
    return text;
  }
}

const classes = new Map<string, typeof Branch>();

/** A node has a method for each name in its rule, which gives a list where the name can occur twice. */
function classOf(rule: string): typeof Branch {
  const Class = class extends Branch {};
  for (const [name, count] of countsIn(rule)) {
    function all(this: Branch): unknown {
      return this.children.filter((child) => child.rule === name);
    }
    function one(this: Branch): unknown {
      for (const child of this.children) if (child.rule === name) return child;
      return null;
    }
    Object.assign(Class.prototype, { [name]: count > 1 ? all : one });
  }
  return Class;
}

const branch = (rule: string, parent?: Branch): Branch =>
  new (classes.getOrInsertComputed(rule, classOf))(rule, parent);

/** Adds a node for `rule` that holds these tokens, if they fit it. */
function grow(parent: Branch, rule: string, tokens: Symbol[]): boolean {
  const shape = shapeOf(
    rule,
    tokens.map(({ type }) => type),
  );
  let [node, at] = [parent, 0];
  for (const step of shape ?? []) {
    if (step === "") {
      const token = tokens[at++] as Symbol;
      node.children.push(new Leaf(token.type, token));
    } else if (step === ")") {
      node.stop = tokens[at - 1];
      node = node.parentCtx as Branch;
    } else {
      node = branch(step, node);
      node.start = tokens[at];
    }
  }
  return shape !== undefined;
}

/** The tree of one entity. There is none for text with a syntax error, which is left to SUSHI's parser to explain. */
export function treeOf(text: string): Internal {
  const head: Symbol[] = [];
  const lines: Symbol[][] = [];
  scan(text, ({ type, text, start, line, column }) => {
    if (type === "STAR") lines.push([]);
    (lines.at(-1) ?? head).push({ type, text, start, stop: start + text.length - 1, line, column });
  });
  const document = branch("doc");
  if (!grow(document, "entity", head)) return undefined;
  const entity = (document.children[0] as Branch).children[0] as Branch;
  const body = bodyOf(entity.rule);
  if (lines.length === 0) return !body || body.optional ? document : undefined;
  if (!body) return undefined;
  entity.stop = (entity.parentCtx as Branch).stop = lines.at(-1)?.at(-1);
  if (body.rule !== "paramRuleSetContent") {
    return lines.every((tokens) => grow(entity, body.rule, tokens)) ? document : undefined;
  }
  if (lines.flat().some(({ type }) => type === "INVALID")) return undefined;
  const input = { getText: (start: number, stop: number) => text.slice(start, stop + 1) };
  const start = { ...lines[0]?.[0], getInputStream: () => input };
  Object.assign(branch(body.rule, entity), { start, stop: entity.stop });
  return document;
}
