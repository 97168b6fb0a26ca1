import type { Context, Expansion } from "@fcc/core";
import type { ValueSet } from "@fcc/fhir";
import type { Composition, Listed, Rule } from "./compose.ts";
import { lookUp, selectorFor } from "./concept.ts";
import {
  missingCodeSystem,
  missingValueSet,
  provingSystem,
  type Source,
  sourceOfRule,
  valueSetAt,
} from "./definitions.ts";
import { circular, type Finding, importDepthLimit, type Member, Search, tooDeep, versionOf } from "./membership.ts";
import type { Scope } from "./server/question.ts";
import { Server } from "./server/server.ts";
import { missingSupplement } from "./supplements.ts";
import { versioned } from "./system.ts";

/** Codes that are certainly in a value set, and why there may be more. */
interface Part {
  members: Member[];
  gap?: string;
}

export function expandValueSet(reference: string | ValueSet, ctx: Context, limit: number): Expansion | undefined {
  return expandWith(new Expander(ctx, Server.of(ctx), limit), reference, ctx);
}

export function expandLocally(reference: string | ValueSet, ctx: Context, limit: number): Expansion | undefined {
  return expandWith(new Expander(ctx, undefined, limit), reference, ctx);
}

function expandWith(expander: Expander, reference: string | ValueSet, ctx: Context): Expansion | undefined {
  const valueSet = valueSetAt(ctx, reference);
  const part = valueSet ? expander.ofValueSet(valueSet) : expander.ofMissingValueSet(reference as string);
  if (!valueSet && part.members.length === 0) return undefined;
  const expansion = {
    valueSet: valueSet?.label ?? (reference as string),
    codes: part.members.map(codingOf),
    codeSystems: expander.codeSystems,
  };
  return part.gap ? { ...expansion, complete: false, reason: part.gap } : { ...expansion, complete: true };
}

function codingOf({ system, source, term, listed, version }: Member): Expansion["codes"][number] {
  const coding: Expansion["codes"][number] = { system, code: term.code };
  const display = listed?.display ?? term.display;
  if ((version || source?.canonical.includes("|")) && source?.system?.version) coding.version = source.system.version;
  if (display !== undefined) coding.display = display;
  if (term.abstract) coding.abstract = true;
  if (term.inactive) coding.inactive = true;
  return coding;
}

class Expander {
  /** `undefined` marks a value set that is being expanded. */
  readonly #parts = new Map<Composition, Part | undefined>();
  readonly #used = new Set<string>();
  #depth = 0;

  constructor(
    private readonly ctx: Context,
    private readonly server: Server | undefined,
    private readonly limit: number,
  ) {}

  /** The code systems that it has read. One whose version is known is not listed again without it. */
  get codeSystems(): string[] {
    const all = [...this.#used];
    return all.filter((canonical) => !all.some((other) => other.startsWith(`${canonical}|`))).sort();
  }

  ofValueSet(valueSet: Composition): Part {
    if (this.#parts.has(valueSet)) return this.#parts.get(valueSet) ?? { members: [], gap: circular(valueSet) };
    if (this.#depth > importDepthLimit) return { members: [], gap: tooDeep(valueSet) };
    this.#parts.set(valueSet, undefined);
    this.#depth++;
    const part = this.#collect(valueSet);
    this.#depth--;
    this.#parts.set(valueSet, part);
    return part;
  }

  ofMissingValueSet(canonical: string): Part {
    const local = { members: [], gap: missingValueSet(canonical) };
    return canonical.startsWith("#") ? local : this.#ask({ valueSet: canonical }, local);
  }

  #collect(valueSet: Composition): Part {
    const members = new Map<string, Member>();
    let gap = valueSet.gap ?? missingSupplement(this.ctx, valueSet) ?? this.#circularExclusion(valueSet);
    const add = (rules: readonly Rule[], test: (member: Member) => Finding): void => {
      for (const rule of rules) {
        if (members.size > this.limit) return;
        const part = this.#ofRule(valueSet, rule);
        const kept = keep(part, test, this.limit + members.size + 1);
        gap ??= kept.gap;
        for (const member of kept.members) {
          const version = valueSet.separatesVersions(member.system) ? versionOf(member) : undefined;
          const key = `${member.system}\n${member.term.code}\n${version}`;
          if (!members.has(key)) members.set(key, version ? { ...member, version } : member);
        }
      }
    };
    add(valueSet.include, (member) => this.#search(member).unlessExcluded(valueSet, member));
    if (gap) add(valueSet.expanded, (member) => member);
    if (gap || valueSet.expanded.length === 0) for (const canonical of valueSet.expandedFrom) this.#used.add(canonical);
    for (const rule of valueSet.exclude) if (rule.system) this.#sourceOf(valueSet, rule);
    if (members.size <= this.limit) return { members: [...members.values()], gap };
    return {
      members: [...members.values()].slice(0, this.limit),
      gap: `The value set ${valueSet.label} has more than ${this.limit} codes, the limit for an expansion.`,
    };
  }

  /** A value set that excludes one which imports it has no meaning. */
  #circularExclusion(from: Composition): string | undefined {
    const excluded = from.exclude
      .flatMap((rule) => rule.valueSets)
      .map((canonical) => valueSetAt(this.ctx, canonical, from));
    const open = excluded.find((valueSet) => valueSet && this.#parts.has(valueSet) && !this.#parts.get(valueSet));
    return open && circular(open);
  }

  #sourceOf(valueSet: Composition, rule: Rule): Source {
    const source = sourceOfRule(this.ctx, valueSet, rule);
    const local = source.resource?.content === "not-present" ? undefined : provingSystem(source);
    this.#used.add(versioned(rule.system ?? "", local?.version ?? rule.version));
    return source;
  }

  #search({ term }: Member): Search {
    return new Search(this.ctx, this.server, term.code);
  }

  #ofRule(valueSet: Composition, rule: Rule): Part {
    const part = rule.system === undefined ? this.#ofImports(valueSet, rule) : this.#ofSystem(valueSet, rule);
    if (rule.valueSets.length < (rule.system === undefined ? 2 : 1)) return part;
    return keep(part, (member) => this.#search(member).inImports(valueSet, rule, member.system, member));
  }

  /** The candidates for a rule that has only value sets. Of an intersection, any one that is whole will do. */
  #ofImports(from: Composition, { valueSets }: Rule): Part {
    const parts = valueSets.map((canonical) => {
      const valueSet = valueSetAt(this.ctx, canonical, from);
      return valueSet ? this.ofValueSet(valueSet) : this.ofMissingValueSet(canonical);
    });
    if (from.importsAny && parts.length > 1) {
      return { members: parts.flatMap((part) => part.members), gap: parts.find((part) => part.gap)?.gap };
    }
    const empty = { members: [], gap: `A rule of the value set ${from.label} names no code system and no value set.` };
    return parts.find((part) => !part.gap) ?? parts[0] ?? empty;
  }

  #ofSystem(valueSet: Composition, rule: Rule): Part {
    const { system, version, filters, listed } = rule;
    const source = this.#sourceOf(valueSet, rule);
    let part = listed ? ofList(source, rule, listed) : ofSource(source, rule);
    if (filters.length > 0) {
      const selects = selectorFor(this.ctx, source, filters);
      part = keep(part, (member) => {
        const selected = selects(member.term);
        return selected === true ? member : selected || { verdict: "invalid" };
      });
    }
    if (!part.gap || listed) return part;
    // No server can list a grammar, such as UCUM.
    if (source.system?.builtIn && filters.length === 0) return part;
    return this.#ask({ system, version, filter: filters }, part);
  }

  #ask(scope: Scope, local: Part): Part {
    const answer = this.server?.expand(scope);
    if (!answer) return local;
    if (answer.codes.length === 0 && !answer.complete) return { ...local, gap: `${local.gap} ${answer.reason}` };
    for (const canonical of answer.codeSystems ?? answer.codes.flatMap(({ system }) => system ?? []))
      this.#used.add(canonical);
    const members = answer.codes.map(({ system, ...term }): Member => ({ verdict: "valid", system, term }));
    return { members, gap: answer.complete ? undefined : answer.reason };
  }
}

function ofSource(source: Source, { system }: Rule): Part {
  const members = (provingSystem(source)?.terms() ?? []).map(
    (term): Member => ({ verdict: "valid", system, term, source }),
  );
  return { members, gap: !source.system || source.otherVersion ? missingCodeSystem(source) : source.system.gap };
}

function ofList(source: Source, { system }: Rule, list: Listed): Part {
  const members = [...list.byCode.values()].flatMap((listed): Member[] => {
    const defined = source.system?.builtIn ? undefined : lookUp(source, listed.code);
    if (defined?.verdict === "invalid") return [];
    return [
      defined?.verdict === "valid"
        ? { ...defined, system, source, listed }
        : { verdict: "valid", system, term: listed },
    ];
  });
  return { members };
}

/** The members that pass a test, up to a number. One that cannot be tested is left out, and makes a gap. */
function keep(part: Part, test: (member: Member) => Finding, most = Number.POSITIVE_INFINITY): Part {
  const members: Member[] = [];
  let { gap } = part;
  for (const member of part.members) {
    if (members.length >= most) break;
    const found = test(member);
    if (found.verdict === "valid") members.push(member);
    else if (found.verdict === "unknown") gap ??= found.reason;
  }
  return { members, gap };
}
