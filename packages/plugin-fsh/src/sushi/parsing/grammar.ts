import { readFileSync } from "node:fs";
import { join } from "node:path";
import { sushiFolder } from "../copy/stock-code.ts";

// SUSHI's generated parser is slow to load and slower to warm up. This reads the grammar that it was generated from,
// and tries the alternatives in their order, which is how ANTLR settles an ambiguity too.

interface Term {
  /** The name of a token or a rule, or a group. */
  of: string | Alternatives;
  optional: boolean;
  repeats: boolean;
}

type Alternatives = Term[][];

function alternativesIn(words: string[]): Alternatives {
  const alternatives: Alternatives = [[]];
  for (let word = words.shift(); word && word !== ")"; word = words.shift()) {
    if (word === "|") {
      alternatives.push([]);
      continue;
    }
    const of = word === "(" ? alternativesIn(words) : word;
    const suffix = /^[?*+]$/.test(words[0] ?? "") ? words.shift() : "";
    alternatives
      .at(-1)
      ?.push({ of, optional: suffix === "?" || suffix === "*", repeats: suffix === "*" || suffix === "+" });
  }
  return alternatives;
}

const source = readFileSync(join(sushiFolder, "antlr/src/main/antlr/FSH.g4"), "utf8");

const grammar = new Map(
  [...source.matchAll(/^(\w+):([^;]*);/gm)].map(([, name = "", body = ""]) => [
    name,
    alternativesIn(body.match(/\w+|[()|?*+]/g) ?? []),
  ]),
);

/** For each name that a rule mentions, how often it can occur there: 1, or more. */
export function countsIn(rule: string | Alternatives): Map<string, number> {
  const most = new Map<string, number>();
  for (const terms of typeof rule === "string" ? (grammar.get(rule) ?? []) : rule) {
    const sums = new Map<string, number>();
    for (const { of, repeats } of terms) {
      for (const [name, count] of typeof of === "string" ? [[of, 1] as const] : countsIn(of)) {
        sums.set(name, (sums.get(name) ?? 0) + (repeats ? 2 : count));
      }
    }
    for (const [name, sum] of sums) most.set(name, Math.max(sum, most.get(name) ?? 0));
  }
  return most;
}

/** The part of an entity that follows its keywords: its rules, or the text of a rule set with parameters. */
const isBody = ({ of }: Term): boolean => typeof of === "string" && /Rule$|^paramRuleSetContent$/.test(of);

export function bodyOf(entity: string): { rule: string; optional: boolean } | undefined {
  const body = grammar.get(entity)?.[0]?.find(isBody);
  return body && { rule: body.of as string, optional: body.optional };
}

/** A tree in the order of its text: a rule's name opens a node, `")"` closes it and `""` takes a token. */
export type Shape = string[];

function search(start: string, types: string[]): Shape | undefined {
  const shape: Shape = [];
  type Rest = (at: number) => boolean;
  const adding = (step: string, rest: () => boolean): boolean => {
    shape.push(step);
    if (rest()) return true;
    shape.pop();
    return false;
  };
  const once = (of: Term["of"], at: number, rest: Rest): boolean => {
    if (typeof of !== "string") return of.some((terms) => sequence(terms, 0, at, rest));
    const rule = grammar.get(of);
    if (!rule) return types[at] === of && adding("", () => rest(at + 1));
    return adding(of, () => once(rule, at, (end) => adding(")", () => rest(end))));
  };
  const sequence = (terms: Term[], position: number, at: number, rest: Rest): boolean => {
    const term = terms[position];
    if (!term || (start === "entity" && isBody(term))) return rest(at);
    const next: Rest = (end) => sequence(terms, position + 1, end, rest);
    const again: Rest = (end) => once(term.of, end, again) || next(end);
    return once(term.of, at, term.repeats ? again : next) || (term.optional && next(at));
  };
  return once(start, 0, (end) => end === types.length) ? shape : undefined;
}

const shapes = new Map<string, Shape | undefined>();

/** How tokens of these types make up one rule of the grammar. An `entity` is matched without its body. */
export function shapeOf(rule: string, types: string[]): Shape | undefined {
  // The search recurses for each token.
  if (types.length > 400) return undefined;
  if (shapes.size > 5_000) shapes.clear();
  return shapes.getOrInsertComputed(`${rule} ${types}`, () => search(rule, types));
}
