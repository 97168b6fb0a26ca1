import type { Context, ElementPath } from "@fcc/core";
import { aliasValue, identity } from "../entities.ts";
import { allOfKind, definitionOf, partsOf, textOf } from "../sources.ts";
import { type Block, exportedKinds, type Kind } from "../syntax/blocks.ts";
import { pathsAbove, type Statement, statementsOf, stepsIn } from "./statements.ts";

/** What the paths of a rule are relative to. */
export interface Scope {
  /** The entity's kind, or for a rule set that of an entity that inserts it. */
  kind: Kind;
  name: string;
  structures: string[];
  /** The paths of the rules above it. */
  paths: string[];
  /** The type or profile that earlier rules gave a nested resource, by its path without indexes. */
  nested?: Map<string, string>;
}

const defaultParents: Partial<Record<Kind, string>> = {
  Extension: "Extension",
  Logical: "Base",
  Resource: "DomainResource",
};

/** The URL that an alias, name, id or URL means. */
export function urlOf(ctx: Context, written: string, resourceType: string): string | undefined {
  const name = ctx.get(aliasValue, written) ?? written;
  if (name.includes(":")) return name;
  const found = ctx.find(name, resourceType);
  return (found?.guide ?? found?.dependency)?.url;
}

/** The scope of the first rule that inserts a rule set. */
function whereInserted(ctx: Context, name: string, seen: Set<string>): Scope | undefined {
  const inserts = new RegExp(`\\sinsert\\s+${RegExp.escape(name)}(?![^\\s(])`);
  for (const handle of [...exportedKinds, "Invariant", "Mapping", "RuleSet", "Template"].flatMap((kind) =>
    ctx.get(allOfKind, kind),
  )) {
    const block = { ...partsOf(handle), text: ctx.get(textOf, handle) };
    if (seen.has(handle) || !inserts.test(block.text)) continue;
    seen.add(handle);
    const statements = statementsOf(block);
    const at = statements.findIndex(({ text }) => inserts.test(text));
    const scope = at < 0 ? undefined : scopeOf(ctx, block, statements, pathsAbove(statements, at, true), seen);
    if (scope) return scope;
  }
  return undefined;
}

export function scopeOf(
  ctx: Context,
  { kind, name }: Pick<Block, "kind" | "name">,
  statements: Statement[],
  paths: string[],
  seen = new Set<string>(),
): Scope | undefined {
  if (kind === "RuleSet" || kind === "Template") {
    const outer = whereInserted(ctx, name, seen);
    return outer && { ...outer, paths: [...outer.paths, ...paths] };
  }
  if (kind === "Invariant") return { kind, name, structures: ["ElementDefinition"], paths: ["constraint", ...paths] };
  const base = statements.map(({ text }) => /^(?:Parent|InstanceOf|Source)\s*:\s*(\S+)/.exec(text)?.[1]).find(Boolean);
  const isStructure = kind === "Profile" || kind in defaultParents;
  // While its own snapshot cannot be made, a profile has its parent's elements.
  const names = [isStructure ? name : undefined, base ?? defaultParents[kind]];
  return {
    kind,
    name,
    paths,
    structures: names.flatMap((one) => (one && urlOf(ctx, one, "StructureDefinition")) || []),
  };
}

const withoutIndexes = (steps: string[]): string => steps.join(".").replace(/\[(?:\d+|[+=])\]/g, "");

/** A nested resource gets its type from a rule for its `resourceType`, or from an instance that is assigned to it. */
export function nestedBefore(ctx: Context, block: Block, statements: Statement[], at: number): Map<string, string> {
  const nested = new Map<string, string>();
  for (const [index, { text, start }] of statements.slice(0, at).entries()) {
    const [, path = "", value = ""] = /^\*\s+(\S+)\s+=\s+([\w."-]+)\s*$/.exec(text) ?? [];
    const isType = /(^|\.)resourceType$/.test(path);
    const instance = isType || !value ? undefined : definitionOf(ctx, "Instance", value);
    const written = block.text.slice(start, start + text.length);
    const type = isType ? /"(\w+)"/.exec(written)?.[1] : instance && ctx.get(identity, instance)?.parent;
    const url = type && urlOf(ctx, type, "StructureDefinition");
    if (!url) continue;
    const whole = withoutIndexes([...pathsAbove(statements, index), path]);
    nested.set(whole.replace(/\.?resourceType$/, ""), url);
  }
  return nested;
}

export function stepOf(ctx: Context, written: string): ElementPath["steps"][number] {
  const [, name = "", brackets = ""] = /^([^[]*(?:\[x\])?)(.*)/.exec(written) ?? [];
  const names = [...brackets.matchAll(/\[([^\]]+)\]/g)].map(([, inside]) => inside as string);
  const slices = names.filter((inside) => !/^(?:\d+|[+=])$/.test(inside));
  const slice = slices.map((inside) => ctx.get(aliasValue, inside) ?? inside).join("/");
  return slice ? { name, slice } : { name };
}

/** The element at a path, or with `caret` the one at that caret path of it. */
export function elementAt(ctx: Context, scope: Scope, path: string, caret?: string): ElementPath {
  const steps = (paths: string[]): ElementPath["steps"] =>
    paths.flatMap(stepsIn).flatMap((step) => (step ? stepOf(ctx, step) : []));
  if (caret === undefined) {
    const all = [...scope.paths, path].flatMap(stepsIn).filter(Boolean);
    const typeAt = (at: number): string | undefined => scope.nested?.get(withoutIndexes(all.slice(0, at + 1)));
    const last = all.findLastIndex((step, at) => /^(resource|contained|outcome)\b/.test(step) && typeAt(at));
    return { structures: last < 0 ? scope.structures : [typeAt(last) as string], steps: steps(all.slice(last + 1)) };
  }
  const isInner = path !== "" || scope.paths.length > 0;
  const owners: Partial<Record<Kind, string[]>> = {
    CodeSystem: ["CodeSystem", "concept"],
    ValueSet: ["ValueSet", "compose.include.concept"],
  };
  const [type = isInner ? "ElementDefinition" : "StructureDefinition", inner = ""] = owners[scope.kind] ?? [];
  return { structures: [type], steps: steps([isInner ? inner : "", caret]) };
}
