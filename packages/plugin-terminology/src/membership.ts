import type { Context } from "@fcc/core";
import type { Composition, Listed, Rule } from "./compose.ts";
import { lookUp, lookUpFiltered } from "./concept.ts";
import {
  allowsVersion,
  missingCodeSystem,
  missingValueSet,
  provingSystem,
  type Source,
  sourceAt,
  sourceOfRule,
  valueSetAt,
} from "./definitions.ts";
import type { Scope } from "./server/question.ts";
import type { Server } from "./server/server.ts";
import { missingSupplement } from "./supplements.ts";
import { type Invalid, invalid, type Term, type Unknown, unknown, versioned } from "./system.ts";

/** A code that was found, with whatever can tell its displays. */
export interface Member {
  verdict: "valid";
  system?: string;
  /** The concept, as the best available definition has it. */
  term: Term;
  /** The code system that defines it, if that is available. */
  source?: Source;
  /** The value set's own entry for it. */
  listed?: Term;
  /** Where the server found it. */
  remote?: Scope;
  /** The version of its code system, where only a server or the value set tells it. */
  version?: string;
}

export type Finding = Member | Invalid | Unknown;

export function versionOf({ source, version }: Member): string | undefined {
  return source?.system?.version ?? version;
}

/** Value sets may import one another this deep. */
export const importDepthLimit = 100;

export function tooDeep({ label }: Composition): string {
  return `The value set ${label} is imported through more than ${importDepthLimit} others.`;
}

export function circular({ label }: Composition): string {
  return `The value set ${label} is defined in terms of itself.`;
}

const absent = invalid();

/** Of two findings that are not members, the one that says more. */
function weightier(first: Invalid | Unknown, second: Invalid | Unknown): Invalid | Unknown {
  if (first.verdict === "unknown") return first;
  return second.verdict === "unknown" || !first.reason ? second : first;
}

/** Looks for one code in value sets, by their rules and without expanding them. */
export class Search {
  /** By value set and system. `undefined` marks one that is being searched. */
  #imported: Map<Composition, Map<string | undefined, Finding | undefined>> | undefined;
  #depth = 0;

  constructor(
    private readonly ctx: Context,
    private readonly server: Server | undefined,
    private readonly code: string,
    private readonly version?: string,
    /** Chooses among the versions of a code that a value set has. */
    private readonly isPreferred?: (member: Member) => boolean,
  ) {}

  inCodeSystem(system: string): Finding {
    const source = sourceAt(this.ctx, versioned(system, this.version));
    return this.#inSource(source, { system, filters: [], valueSets: [] });
  }

  /** Without a system, the code may be from any of the value set's. */
  inValueSet(valueSet: Composition, system: string | undefined): Finding {
    // The server is asked only when the local definitions cannot settle it.
    const { ctx, server, code, version, isPreferred } = this;
    const local = new Search(ctx, undefined, code, version, isPreferred).#inComposition(valueSet, system);
    return local.verdict === "unknown" && server?.canAnswer ? this.#inComposition(valueSet, system) : local;
  }

  inMissingValueSet(canonical: string, system: string | undefined): Finding {
    const local = unknown(missingValueSet(canonical));
    return canonical.startsWith("#") ? local : this.#ask({ valueSet: canonical, system, version: this.version }, local);
  }

  /** Whether the value set's `exclude` and `inactive` leave a member in it. */
  unlessExcluded(valueSet: Composition, member: Member): Finding {
    if (valueSet.activeOnly && member.term.inactive) {
      return {
        ...invalid(`The code "${this.code}" is inactive, and the value set has only active codes.`),
        inactive: true,
      };
    }
    let result: Finding = member;
    const version = valueSet.separatesVersions(member.system) ? versionOf(member) : undefined;
    for (const rule of valueSet.exclude) {
      if (version && rule.version !== version && !allowsVersion(rule, version)) continue;
      const excluded = this.#inRule(valueSet, rule, member.system);
      if (excluded.verdict === "valid") return invalid(`The value set excludes the code "${this.code}".`);
      if (excluded.verdict === "unknown") result = excluded;
    }
    return result;
  }

  /** Whether the code is in the value sets that a rule imports. `found` is what the rest of the rule gave. */
  inImports(valueSet: Composition, rule: Rule, system: string | undefined, found?: Member | Unknown): Finding {
    if (valueSet.importsAny && rule.valueSets.length > 1) {
      let result: Invalid | Unknown = absent;
      for (const canonical of rule.valueSets) {
        const next = this.inImports(valueSet, { ...rule, valueSets: [canonical] }, system, found);
        if (next.verdict === "valid") return next;
        result = weightier(result, next);
      }
      return result;
    }
    let result = found;
    for (const canonical of rule.valueSets) {
      const next = this.#inImport(valueSet, canonical, result?.verdict === "valid" ? result.system : system);
      if (next.verdict === "invalid") return next;
      if (!result || next.verdict === "unknown") result = next;
    }
    return result ?? unknown(`A rule of the value set ${valueSet.label} names no code system and no value set.`);
  }

  #inComposition(valueSet: Composition, system: string | undefined): Finding {
    const lack = missingSupplement(this.ctx, valueSet);
    if (lack) return unknown(lack);
    let result: Invalid | Unknown = valueSet.gap ? unknown(valueSet.gap) : absent;
    let first: Member | undefined;
    for (const rule of valueSet.include) {
      let found = this.#inRule(valueSet, rule, system);
      if (found.verdict === "valid") {
        found = this.unlessExcluded(valueSet, found);
      } else if (found.verdict === "unknown" && (system ?? rule.system)) {
        const supposed: Member = { verdict: "valid", system: system ?? rule.system, term: { code: this.code } };
        const kept = this.unlessExcluded(valueSet, supposed);
        if (kept.verdict === "invalid") found = kept;
      }
      if (found.verdict !== "valid") result = weightier(result, found);
      else if (valueSet.separatesVersions(found.system) && this.isPreferred?.(found) === false) first ??= found;
      else return found;
    }
    if (first || result.verdict === "invalid") return first ?? result;
    // A stored expansion may be out of date, so it only ever proves that a code is in.
    for (const rule of valueSet.expanded) {
      const found = this.#inRule(valueSet, rule, system);
      if (found.verdict === "valid") return found;
    }
    return result;
  }

  #inImport(from: Composition, canonical: string, system: string | undefined): Finding {
    const valueSet = valueSetAt(this.ctx, canonical, from);
    if (!valueSet) return this.inMissingValueSet(canonical, system);
    if (this.#depth >= importDepthLimit) return unknown(tooDeep(valueSet));
    this.#imported ??= new Map();
    const findings = this.#imported.get(valueSet) ?? new Map<string | undefined, Finding | undefined>();
    if (findings.has(system)) return findings.get(system) ?? unknown(circular(valueSet));
    this.#imported.set(valueSet, findings.set(system, undefined));
    this.#depth++;
    const found = this.#inComposition(valueSet, system);
    this.#depth--;
    findings.set(system, found);
    return found;
  }

  #inRule(valueSet: Composition, rule: Rule, system: string | undefined): Finding {
    if (rule.system === undefined) return this.inImports(valueSet, rule, system);
    if (system !== undefined && system !== rule.system) return absent;
    const source = sourceOfRule(this.ctx, valueSet, rule, this.version);
    // A dependency's other versions may exist elsewhere. For the guide's own, HL7's tools refuse the code.
    if (source.isOwn && source.otherVersion && !source.system?.gap && !rule.listed)
      return invalid(missingCodeSystem(source));
    const found = rule.listed ? this.#inList(source, rule, rule.listed) : this.#inSource(source, rule);
    if (found.verdict === "invalid") return found;
    const clash = this.#versionClash(source, rule);
    if (clash) return clash;
    return rule.valueSets.length > 0 ? this.inImports(valueSet, rule, rule.system, found) : found;
  }

  /** Versions may be written in several ways, so they differ for certain only beside a definition of the pinned one. */
  #versionClash(pinned: Source, rule: Rule): Invalid | undefined {
    if (!this.version || this.version === rule.version || allowsVersion(rule, this.version)) return undefined;
    const stated = sourceAt(this.ctx, versioned(rule.system ?? "", this.version));
    if (pinned.otherVersion || !pinned.resource || pinned.system?.gap) return undefined;
    if (stated.otherVersion ? provingSystem(stated) : stated.system === pinned.system) return undefined;
    return invalid(`The value set uses version ${rule.version} of ${rule.system}, not ${this.version}.`);
  }

  #inList(source: Source, rule: Rule, list: Listed): Finding {
    let listed = list.byCode.get(this.code);
    const defined = source.system?.builtIn ? undefined : lookUp(source, this.code);
    if (!listed) {
      listed = list.inAnyCase(this.code);
      if (!listed) return defined?.verdict === "invalid" ? defined : absent;
      const hint = `The value set has "${listed.code}", which differs only in case`;
      const sensitive = source.system ? source.system.caseSensitive : undefined;
      if (
        sensitive ||
        (defined?.verdict === "valid" && defined.term.code === this.code && isAlsoDefined(source, listed))
      ) {
        return invalid(`${hint}.`);
      }
      if (!source.system) return unknown(`${hint}, and it is not known whether case matters in ${rule.system}.`);
    }
    if (defined?.verdict === "invalid") return defined;
    const found = rule.filters.length > 0 ? this.#inSource(source, rule) : undefined;
    if (found) return found.verdict === "valid" ? { ...found, listed } : found;
    if (defined?.verdict === "valid") return { ...defined, system: rule.system, source, listed };
    return { verdict: "valid", system: rule.system, term: listed, version: rule.version };
  }

  #inSource(source: Source, { system, version = this.version, filters }: Rule): Finding {
    const found = lookUpFiltered(this.ctx, source, filters, this.code);
    if (found.verdict === "valid") return { verdict: "valid", term: found.term, system, source };
    return found.verdict === "unknown" ? this.#ask({ system, version, filter: filters }, found) : found;
  }

  #ask(scope: Scope, local: Unknown): Finding {
    const answer = this.server?.validate({ ...scope, code: this.code });
    if (!answer) return local;
    const {
      verdict,
      reason,
      display,
      inactive,
      deprecated,
      abstract,
      system = scope.system,
      version = scope.version,
    } = answer;
    if (verdict === "unknown") return unknown(`${local.reason} ${reason}`);
    if (verdict === "invalid") return { verdict, reason, inactive };
    return {
      verdict,
      system,
      term: { code: this.code, display, inactive, deprecated, abstract },
      remote: scope,
      version,
    };
  }
}

/** Whether a listed code is a concept of its own, as when a code system that is silent on case has both `m` and `M`. */
function isAlsoDefined(source: Source, listed: Term): boolean {
  const found = lookUp(source, listed.code);
  return found.verdict === "valid" && found.term.code === listed.code;
}
