import { defineTask, type Task } from "@fcc/core";
import { extensionValue, textsIn } from "@fcc/fhir";
import { buildTree, type Node } from "@fcc/fhirpath";
import { checkDataType } from "./datatypes/index.ts";
import { checkResource } from "./resources/index.ts";
import { checkCardinality } from "./rules/cardinality.ts";
import { rules } from "./rules/index.ts";
import { firstError, Run, type Walker } from "./run/run.ts";
import type { Schema } from "./run/schema.ts";
import { assignSlices } from "./slicing/slicing.ts";

function runChecks(node: Node, schema: Schema, run: Run): void {
  schema.checks ??= rules.flatMap((rule) => rule(schema) ?? []);
  for (const check of schema.checks) check(node, run);
}

/** Checks a node, and everything in it, against FHIR's own types. */
export function walkBase(node: Node, schema: Schema | undefined, run: Run): void {
  if (schema) runChecks(node, schema, run);
  if (node.kind !== "resource") checkDataType(node, run);
  if (node.kind === "primitive" && node.groups.length === 0) return;

  let owner = schema?.content ?? schema;
  if (!owner || owner.children.size === 0) owner = run.base(node.kind === "primitive" ? "Element" : node.type)?.root;
  if (!owner) return;
  if (owner !== schema) runChecks(node, owner, run);
  for (const child of owner.required) {
    if (node.all(child.name).length === 0) checkCardinality(node, [], child, run);
  }
  for (const group of node.groups) {
    const child = owner.children.get((group[0] as Node).name);
    if (child && group.length > child.max) checkCardinality(node, group, child, run);
    for (const item of group) walkBase(item, child, run);
  }
  if (node.kind === "resource") checkResource(node, run);
}

/** Checks a node against a profile, only as deep as its snapshot goes: `walkBase` covers the rest. */
function walkProfile(node: Node, schema: Schema, run: Run): void {
  runChecks(node, schema, run);
  if (schema.children.size === 0) {
    const content = schema.element.contentReference ? contentOf(schema, run) : undefined;
    if (content && content.children.size > 0) walkProfile(node, content, run);
    return;
  }
  // A primitive's value is no child node, though a snapshot lists it as one.
  const own = node.kind === "primitive" ? schema.children.get("value") : undefined;
  if (own) {
    checkCardinality(node, node.value === undefined ? [] : [node], own, run);
    if (node.value !== undefined) runChecks(node, own, run);
  }
  for (const child of schema.required) {
    if (child !== own && node.all(child.name).length === 0) walkItems(node, [], child, run);
  }
  for (const group of node.groups) {
    const child = schema.children.get((group[0] as Node).name);
    if (child) walkItems(node, group, child, run);
  }
}

/** The element of a profile that a content reference means. Most mean the base type's, which `walkBase` covers. */
function contentOf(schema: Schema, run: Run): Schema | undefined {
  const [url, id] = textsIn(extensionValue(schema.element, "contentReferenceProfile"))[0]?.split("#") ?? [];
  return id ? run.profile(url || schema.profile.url)?.byId.get(id) : schema.content;
}

function walkItems(parent: Node, items: readonly Node[], schema: Schema, run: Run): void {
  checkCardinality(parent, items, schema, run);
  for (const item of items) walkProfile(item, schema, run);
  if (schema.slices.length === 0) return;
  for (const [item, slice] of assignSlices(parent, items, schema, run)) {
    run.slices.getOrInsert(item, []).push(slice);
    run.apply(item, slice);
  }
}

/** Why a resource of the guide does not meet a profile; empty when it does. Many references share one answer. */
const shortfall: Task<string> = defineTask("validate:shortfall", (ctx, keyAndProfile): string => {
  const [key = "", canonical = ""] = keyAndProfile.split("\n");
  const root = buildTree(ctx.resource(key), ctx.types);
  if (!root) return "";
  const run = new Run(ctx, root, walker, ctx.entry(key), true);
  const profile = run.profile(canonical);
  return (profile && firstError(run.trial(root, profile.root))) ?? "";
});

export const walker: Walker = { walkProfile, shortfall };
