import { posix } from "node:path";
import { type ResourceOf, type StructureDefinition, snapshotTree, splitCanonical, TypeModel } from "@fcc/fhir";
import type { ResolvedConfig } from "../contract/config.ts";
import type { Context } from "../contract/context.ts";
import type { Task } from "../contract/task.ts";
import { problems } from "../problems.ts";
import { guideDate } from "./date.ts";
import type { Emission, Guide } from "./guide.ts";
import { languageContext, textTranslator } from "./language.ts";

export function createContext(guide: Guide): Context {
  const { engine, driver, files, directory, passes, graph, findings, packages } = guide;
  const date = engine.query({ name: "core:date", input: true, run: () => guideDate(guide.config) });
  const types = new TypeModel((url) => {
    const entry = packages.find(url, "StructureDefinition");
    return entry?.package.read(entry) as StructureDefinition | undefined;
  });

  const languages = new Map<string, Context>();

  const ctx: Context = {
    config: withRecordedRun(guide),
    target: guide.target,
    packages,
    types,
    language: guide.config.language,
    inLanguage: (language) => languages.getOrInsertComputed(language, () => languageContext(guide, language)),
    translateText: textTranslator(guide, () => ctx),
    boundary: guide.boundary,
    get: <Value>(task: Task<Value>, argument?: string) => engine.get(guide.nodeOf(task, argument)) as Value,
    report: (problem, place) => guide.report(problem, place),
    stored: (key, make) => (guide.store ? guide.store.get(key, make) : make()),

    readText: files.text,
    readBytes: files.bytes,
    listFiles: files.list,
    sourceFiles: directory.sourceFiles,
    fileChanged: (file) => {
      if (!engine.idle) throw new Error("ctx.fileChanged works only in a whole-guide hook, such as afterValidate.");
      files.changed([file]);
    },
    date: () => date(),

    entries: (resourceType) =>
      (guide.emittedResources && engine.idle ? directory.sourceEntries : directory.entries)(resourceType),
    entry: (key) => directory.registered(key)?.entry,
    lookup: (canonical, resourceType) => directory.lookup(canonical, resourceType),
    find: (name, resourceType) => directory.find(name, resourceType),

    source: (key) => directory.load(key)?.resource,
    transformed: passes.transformed,
    resource: passes.resource,
    describe: passes.describe,
    resolve: <Type extends string>(canonical: string, resourceType?: Type) =>
      passes.resolve(canonical, resourceType) as ResourceOf<Type> | undefined,
    structure: (canonicalOrType) => passes.structure(canonicalOrType),
    elements: (canonicalOrType) => snapshotTree(passes.structure(canonicalOrType)),
    pageOf: (canonical) => {
      const { guide: own, dependency } = ctx.lookup(canonical) ?? ctx.lookup(splitCanonical(canonical).url) ?? {};
      if (!own) return dependency?.package.pageOf(dependency);
      return own.key === `ImplementationGuide/${guide.config.guide.id}` ? "index.html" : `${own.fileStem}.html`;
    },
    locate: (key, path) => directory.locate(key, path),

    expand: (valueSet) => driver.first("expandValueSet", undefined, valueSet, ctx),
    validateCode: (question) =>
      driver.first("validateCode", undefined, question, ctx) ?? {
        verdict: "unknown",
        reason: "no plugin checks codes",
      },
    validate: (resource, profiles = []) => passes.validate({ resource, profiles }),
    fhirpath: (...args) => (require("./fhirpath.ts") as typeof import("./fhirpath.ts")).evaluateIn(ctx, ...args),

    edgesFrom: graph.edgesFrom,
    edgesTo: graph.edgesTo,
    validationOf: findings.validationOf,
    diagnostics: (task) => findings.upToValidation(task).diagnostics,
    ignoreEntries: (task) => findings.upToValidation(task).ignoreEntries,

    openPackage: (name, version) => guide.openPackage(name, version),
    emitResource: (resource, options) => {
      if (!guide.emittedResources || !engine.idle) throw new Error("ctx.emitResource works only in buildStart.");
      if (!resource.resourceType || !resource.id)
        throw new Error("an emitted resource needs a resourceType and an id.");
      guide.emittedResources.push({ resource, example: options?.example });
    },
    emitFile: (file) => emitFile(guide, file as Emission["file"]),
  };
  return ctx;
}

/** `mode` and `offline` are not in the cache's key, so that `dev` can start from a build. Reading them is recorded. */
function withRecordedRun({ engine, config }: Guide): ResolvedConfig {
  const setting = engine.query({
    name: "core:setting",
    input: true,
    run: (name) => config[name as "mode" | "offline"],
  });
  return Object.defineProperties(
    { ...config },
    { mode: { get: () => setting("mode") }, offline: { get: () => setting("offline") } },
  );
}

function emitFile(guide: Guide, file: Emission["file"]): void {
  const { emittedFiles, engine, driver } = guide;
  if (!emittedFiles || !engine.idle) throw new Error("ctx.emitFile works only in generateBundle and in commands.");
  const path = posix.normalize(file.path.replaceAll("\\", "/"));
  if (/^(\/|\.\.?(\/|$)|[a-z]:|\.fcc-)|\/$|\0/i.test(path))
    throw new Error(`"${file.path}" is not the path of a file inside the output folder.`);
  const plugin = driver.running?.plugin ?? "core";
  const earlier = emittedFiles.get(path);
  if (path === "qa.json" && driver.running?.hook === "generateBundle")
    guide.report(problems["duplicate-file"]({ path, lost: plugin, kept: "core" }));
  else if (earlier && !Bun.deepEquals({ ...earlier.file, path }, { ...file, path }))
    guide.report(problems["duplicate-file"]({ path, lost: earlier.plugin, kept: plugin }));
  emittedFiles.set(path, { plugin, file });
}
