import { chmodSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import type { Found, SourceLocation } from "@fcc/core";
import { type PackageEntry, parseJson, type StructureDefinition } from "@fcc/fhir";
import type { Location } from "vscode-languageserver";
import { codeAt } from "./codes.ts";
import { elementAt, type Reached, stepInto } from "./elements.ts";
import { definitionOfSymbol, mentionAt } from "./mentions.ts";
import type { Question } from "./question.ts";

/** A readable copy of a dependency's resource. The package's own file is one long line, and must not be edited. */
function inCopy({ ctx }: Question, entry: PackageEntry, path: string): SourceLocation {
  const { name, version } = entry.package;
  const safe = (text: string): string => text.replace(/[^\w.@-]/g, "_");
  const file = `.fcc/dependencies/${safe(`${name}@${version}`)}/${safe(basename(entry.file) || `${entry.id}.json`)}`;
  const { text: _narrative, ...resource } = entry.package.read(entry);
  const text = `${JSON.stringify(resource, null, 2)}\n`;
  const copy = join(ctx.config.root, file);
  if (!statSync(copy, { throwIfNoEntry: false }) || readFileSync(copy, "utf8") !== text) {
    ctx.boundary.write(copy, text);
    chmodSync(copy, 0o444);
  }
  return { file, ...parseJson(text).locate(path) };
}

function placeIn(question: Question, found: Found | undefined, path: string): SourceLocation | undefined {
  return found?.guide ? question.ctx.locate(found.guide.key, path) : found && inCopy(question, found.dependency, path);
}

/** The nearest profile that says anything of an element, and else the type that defines it. */
function placeOfElement(question: Question, { node, owner }: Reached): SourceLocation | undefined {
  const { ctx } = question;
  const seen = new Set<StructureDefinition>();
  for (
    let at: StructureDefinition | undefined = owner;
    at && !seen.has(at);
    at = at.baseDefinition ? ctx.structure(at.baseDefinition) : undefined
  ) {
    seen.add(at);
    const id = node.id.replace(/^[^.]*/, "");
    const index = at.differential?.element?.findIndex((element) => element.id?.replace(/^[^.]*/, "") === id) ?? -1;
    const place =
      index < 0
        ? undefined
        : placeIn(question, ctx.lookup(`${at.url}`), `StructureDefinition.differential.element[${index}]`);
    // From a profile's own rule, the way leads on to what it constrains.
    if (place && !(place.file === question.cursor.file && place.line === question.cursor.line)) return place;
  }
  const origin = node.element.base?.path ?? node.element.path;
  const type = ctx.structure(origin.split(".")[0] as string);
  const index = type?.snapshot?.element.findIndex(({ path }) => path === origin) ?? -1;
  return index < 0
    ? undefined
    : placeIn(question, ctx.lookup(`${type?.url}`), `StructureDefinition.snapshot.element[${index}]`);
}

export function definitionAt(question: Question): Location | undefined {
  const { ctx } = question;
  const { symbol } = mentionAt(question) ?? {};
  const { element, code } = (symbol ? undefined : question.word()) ?? {};
  const parent = element && elementAt(ctx, element.parent);
  const reached = parent && stepInto(ctx, parent, element);
  const concept = code && codeAt(ctx, code);
  const place =
    (symbol && (definitionOfSymbol(question, symbol) ?? placeIn(question, ctx.lookup(symbol), "Resource.url"))) ||
    (reached && placeOfElement(question, reached)) ||
    (concept?.path && placeIn(question, ctx.lookup(`${concept.system}`, "CodeSystem"), `CodeSystem.${concept.path}`));
  return place ? question.location(place) : undefined;
}
