import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Boundary, type Context, defineTask } from "@fcc/core";
import { baseType } from "../resources/base-types.ts";
import { fhirDeclarations, guideDeclarations } from "./declarations.ts";
import { type Model, modelOf } from "./model.ts";
import { baseTsconfig, moduleFiles } from "./modules.ts";

/** It needs no read: the cache that keeps it is itself dropped when fcc's code changes. */
export const codeStamp = defineTask("editor-types:code", currentCodeStamp);

function currentCodeStamp(): string {
  return hashOf(moduleFiles());
}

/** The names by which TypeScript may call the guide's own profiles, and the type of each. */
const ownStructures = defineTask("editor-types:structures", (ctx) =>
  guideDeclarations(
    ctx.entries("StructureDefinition").flatMap(({ key, id, name, url }) => {
      const type = String(ctx.source(key)?.type ?? "");
      return [id, name, url].flatMap((each) => (each && !baseType(each, ctx) ? [[each, type] as const] : []));
    }),
  ),
);

export function writeModuleTypes(root: string, boundary: Boundary, stamp = currentCodeStamp()): void {
  const dir = typesDir(root);
  refresh(boundary, join(dir, "tsconfig.json"), stamp, () => {
    const files = moduleFiles();
    boundary.write(join(dir, ".gitignore"), "*\n");
    for (const [file, text] of Object.entries(files)) boundary.write(join(dir, file), text);
    return baseTsconfig(Object.keys(files));
  });
}

/** Each target leaves a model of its definitions, and the declarations allow what any of the targets does. */
export function writeFhirTypes(ctx: Context): void {
  const { config, target, packages, boundary } = ctx;
  const dir = join(typesDir(config.root), "guide");
  const modelPath = (name: string): string => join(dir, `${name}.model`);
  refresh(boundary, modelPath(target.name), hashOf([ctx.get(codeStamp), packages.fingerprint]), () =>
    JSON.stringify(modelOf(ctx)),
  );
  const structures = ctx.get(ownStructures);
  refresh(boundary, join(dir, `${target.name}.profiles.d.ts`), hashOf(structures), () => structures);

  const models = config.targets.flatMap(({ name }) => read(boundary, modelPath(name)) ?? []);
  const settings = config.targets.map(({ name, flags }) => ({ name, flags }));
  refresh(boundary, join(dir, "fhir.d.ts"), hashOf([models.map(({ stamp }) => stamp), settings]), () => {
    const current = new Set(settings.flatMap(({ name }) => [`${name}.model`, `${name}.profiles.d.ts`]));
    for (const file of readdirSync(dir))
      if (/\.(model|profiles\.d\.ts)$/.test(file) && !current.has(file)) boundary.remove(join(dir, file));
    // A damaged model is done without.
    const usable = models.map(({ content }) => parseModel(content)).filter((model) => model !== undefined);
    return fhirDeclarations(
      usable,
      settings.map(({ flags }) => flags),
    );
  });
}

function parseModel(text: string): Model | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function typesDir(root: string): string {
  return join(root, ".fcc", "types");
}

function hashOf(value: unknown): string {
  return Bun.hash(JSON.stringify(value)).toString(36);
}

/** Writes a file anew unless its first line shows that it was made from the same input. */
function refresh(boundary: Boundary, path: string, stamp: string, make: () => string): void {
  const line = `// Written by fcc (${stamp}). Changes will be lost.`;
  if (read(boundary, path)?.stamp !== line) boundary.write(path, `${line}\n${make()}`);
}

function read(boundary: Boundary, path: string): { stamp: string; content: string } | undefined {
  if (!existsSync(path) || boundary.refusal(path)) return undefined;
  const text = readFileSync(path, "utf8");
  const cut = text.indexOf("\n");
  return { stamp: text.slice(0, cut), content: text.slice(cut) };
}
