import type { Context } from "@fcc/core";
import { type Internal, replace, sushiModule } from "../copy/modules.ts";

/** Who an entity is, known without exporting it. */
export interface Identity {
  name: string;
  id: string;
  url?: string;
  version?: string;
  /** What it is made from or for: its `Parent`, `InstanceOf` or `Source`. */
  parent?: string;
  usage?: "Example" | "Definition" | "Inline";
  /** Of an instance of StructureDefinition. */
  baseDefinition?: string;
  /** Whatever SUSHI may find it by. */
  keys: string[];
  /** SUSHI says other things of it after its export than before, so it matters which comes first. */
  changesOnExport?: boolean;
}

export interface Summary {
  entity: Internal;
  fingerprint: string;
}

const common = sushiModule("fhirtypes/common");
const { getNonInstanceValueFromRules } = sushiModule("fshtypes/common");
const { FshCodeSystem, FshValueSet, Instance, Mapping } = sushiModule("fshtypes");
const { ConceptRule } = sushiModule("fshtypes/rules");

export function identify(entity: Internal, { canonical, fsh }: Context["config"]): Identity | undefined {
  if (!entity) return undefined;
  const assigned = (path: string): string | undefined => {
    const value = getNonInstanceValueFromRules(entity, path, "", path);
    return typeof value === "string" ? value : undefined;
  };
  const { name, id: written } = entity;
  if (entity instanceof Mapping) return { name, id: written, parent: entity.source, keys: [] };
  const [version, assignedName, assignedUrl] = ["version", "name", "url"].map(assigned);
  const defaultUrl = common.getUrlFromFshDefinition(entity, canonical);
  const keysWith = (...others: (string | undefined)[]): string[] =>
    [...new Set([name, written, defaultUrl, ...others])].filter((key) => key !== undefined);

  if (entity instanceof Instance) {
    const { usage, instanceOf: parent } = entity;
    const terminology = parent === "ValueSet" || parent === "CodeSystem";
    const keys = terminology ? keysWith(assignedName, `${canonical}/${parent}/${written}`) : keysWith();
    const baseDefinition = assigned("baseDefinition");
    const losesId = usage === "Inline" && fsh?.instanceOptions?.setId === "standalone-only";
    // Before the export, SUSHI reads neither a value that is no plain text nor a path with an index, such as `url[0]`.
    const setsLate = ({ path }: Internal): boolean =>
      (path === "url" && !assignedUrl) || /^(url|version|id)\[/.test(path);
    const changesOnExport = losesId || entity.rules.some(setsLate);
    // A rule that gives the id something other than text is skipped, and an earlier one stands.
    const idRule = entity.rules.findLast(
      ({ path, value, isInstance }: Internal) => path === "id" && typeof value === "string" && !isInstance,
    );
    const id = written === name ? (idRule?.value ?? name) : written;
    return { name, id, url: assignedUrl, version, parent, usage, baseDefinition, keys, changesOnExport };
  }
  // SUSHI mends an id that is a valid name.
  const mended = !assigned("id") && /^[A-Z]\w{0,254}$/.test(written);
  const id = mended ? written.replaceAll("_", "-").slice(0, 64) : written;
  const terminology = entity instanceof FshValueSet || entity instanceof FshCodeSystem;
  const url = terminology && !assignedUrl ? defaultUrl.slice(0, -written.length) + id : defaultUrl;
  const renamed = !terminology && (assignedName ?? name) !== name;
  const retyped = entity.constructorName === "Resource" || assigned("type") !== undefined;
  const keys = keysWith(assignedName, id, url);
  return { name, id, url, version, parent: entity.parent, keys, changesOnExport: id !== written || renamed || retyped };
}

/** The paths of all rules that SUSHI reads in an entity other than the one that it is exporting. */
const telling = /^(id|url|name|version|type|kind|derivation|baseDefinition|content)$/;
const conceptCode = /^(concept(\[[^\]]*\])?\.)+code$/;

const pathOf = (rule: Internal): string => (rule.caretPath === undefined ? rule.path : rule.path ? "" : rule.caretPath);

export function summarise(entity: Internal): Summary | undefined {
  if (!entity) return undefined;
  const isInstance = entity instanceof Instance;
  const rules: Internal[] = [];
  const codes = new Set<string>();
  for (const rule of entity.rules) {
    if (rule instanceof ConceptRule) codes.add(rule.code);
    if (!isInstance && rule.caretPath === undefined) continue;
    const path = pathOf(rule);
    // A caret rule on a concept has no path of its own until it is exported.
    if (rule.pathArray?.length > 0) continue;
    if (conceptCode.test(path)) codes.add(rule.value?.code);
    else if (telling.test(path) || (entity.parent && path.startsWith("extension"))) rules.push(rule);
  }
  const summary = Object.assign(Object.create(Object.getPrototypeOf(entity)), entity, {
    title: undefined,
    description: undefined,
    rules,
    codes,
  });
  const fingerprint = JSON.stringify(summary, (key, value) => {
    if (key === "sourceInfo") return undefined;
    return value instanceof Set ? [...value] : typeof value === "bigint" ? `${value}` : value;
  });
  return { entity: summary, fingerprint };
}

// SUSHI searches all of a code system's rules for each code.
replace(common, "listUndefinedLocalCodes", (stock) => (summary, codes: string[], tank, rule) => {
  const unlisted = codes.filter((code) => !summary.codes.has(code));
  if (unlisted.length > 0) stock(summary, unlisted, tank, rule);
});
