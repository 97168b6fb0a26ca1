import {
  type Resource,
  type ResourceOf,
  type StructureDefinition,
  snapshotTree,
  typeUrl,
  type ValueSet,
} from "@fcc/fhir";
import type { ResolvedConfig } from "../contract/config.ts";
import type { Context, GuideEntry } from "../contract/context.ts";
import type { EmittedFile } from "../contract/emitted-file.ts";
import type { Task } from "../contract/task.ts";
import type { Guide } from "./guide.ts";

/** What `ctx.translateText` does for a context. In a guide with no plugin that translates, it costs nothing. */
export function textTranslator({ driver }: Guide, ctx: () => Context): Context["translateText"] {
  if (driver.having("translateText").length === 0) return (text) => text;
  return (text, element) => driver.first("translateText", undefined, text, element, ctx()) ?? text;
}

/** The settings that readers see. Each is looked up when it is read, so that the read is recorded. */
function translatedConfig(config: ResolvedConfig, translate: Context["translateText"]): ResolvedConfig {
  const text = (value: string | undefined, element: string): string | undefined =>
    value && translate(value, `ImplementationGuide.${element}`);
  const own = (key: "title" | "description" | "publisher"): PropertyDescriptor => ({
    get: () => text(config[key], key),
    enumerable: true,
  });
  const groups = (): unknown =>
    config.groups.map((group) => ({
      ...group,
      name: text(group.name, "definition.grouping.name"),
      description: text(group.description, "definition.grouping.description"),
    }));
  return Object.create(Object.prototype, {
    ...Object.getOwnPropertyDescriptors(config),
    title: own("title"),
    description: own("description"),
    publisher: own("publisher"),
    groups: { get: groups, enumerable: true },
  });
}

/** The guide as a reader of one language sees it. A task that is run through it has results of its own. */
export function languageContext(guide: Guide, language: string): Context {
  const { ctx: base, driver, engine, passes, directory } = guide;
  const remember = <Value>(name: string, run: (key: string) => Value): ((key: string) => Value) =>
    guide.remember(`${name}@${language}`, run);
  const entryOf = (key: string): GuideEntry => base.entry(key) as GuideEntry;
  const translated = (key: string, resource: Resource | undefined): Resource | undefined =>
    resource && driver.chain("translate", key, resource, [ctx, entryOf(key)]);

  const transformed = remember("core:translated", (key) => translated(key, base.transformed(key)));
  const snapshotted = remember("core:translated-snapshot", (key) => translated(key, passes.snapshotted(key)));
  const structure = (name: string): StructureDefinition | undefined => {
    const own = directory.own(typeUrl(name), "StructureDefinition");
    return own ? (snapshotted(own.key) as StructureDefinition | undefined) : base.structure(name);
  };

  const tasks = new WeakMap<Task<unknown>, Task<unknown>>();
  const bound = <Value>(task: Task<Value>): Task<Value> =>
    tasks.getOrInsertComputed(task, () => ({
      ...task,
      name: `${task.name}@${language}`,
      run(_base, argument) {
        engine.frame.translateText = translateText;
        return task.run(ctx, argument);
      },
    })) as Task<Value>;
  const boundFile = <Value>(file: EmittedFile<Value>): EmittedFile<Value> =>
    "task" in file ? { ...file, task: bound(file.task), alongside: file.alongside && bound(file.alongside) } : file;
  const translateText = textTranslator(guide, () => ctx);

  const ctx: Context = {
    ...base,
    language,
    config: translatedConfig(base.config, translateText),
    translateText,
    get: (task, argument) => base.get(bound(task), argument),
    diagnostics: (task) => base.diagnostics(task && bound(task)),
    emitFile: (file) =>
      base.emitFile(
        "parts" in file
          ? { ...file, parts: file.parts.map((part) => ("task" in part ? boundFile(part) : part)) }
          : boundFile(file),
      ),
    transformed,
    structure,
    elements: (name) => snapshotTree(structure(name)),
    resolve: <Type extends string>(canonical: string, resourceType?: Type) => {
      const own = base.lookup(canonical, resourceType)?.guide;
      return own ? (transformed(own.key) as ResourceOf<Type> | undefined) : base.resolve(canonical, resourceType);
    },
    // The original, so that a terminology server is asked nothing new.
    expand: (valueSet) => {
      const own = typeof valueSet === "string" ? undefined : base.lookup(valueSet.url ?? "", "ValueSet")?.guide;
      return base.expand((own && (base.resource(own.key) as ValueSet)) ?? valueSet);
    },
    resource: remember("core:translated-resource", (key) => {
      const resource = key.startsWith("StructureDefinition/") ? snapshotted(key) : transformed(key);
      return resource && (driver.first("narrative", key, resource, ctx, entryOf(key)) ?? resource);
    }),
    // The translation in the guide's list of artifacts comes first, and then the resource's own.
    describe: remember("core:translated-describe", (key) => {
      const { title, description } = base.describe(key);
      const [original, own] = base.entry(key)?.url ? [base.transformed(key), transformed(key)] : [];
      const inLanguage = (text: string, listedAs: string, element: string): string => {
        const listed = translateText(text, `ImplementationGuide.definition.resource.${listedAs}`);
        return listed === text && own?.[element] !== original?.[element] ? String(own?.[element] ?? text) : listed;
      };
      return {
        title: inLanguage(title, "name", "title"),
        description: description && inLanguage(description, "description", "description"),
      };
    }),
  };
  return ctx;
}
