import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import {
  type Dependency,
  didYouMean,
  type FhirRelease,
  isObject,
  type JsonObject,
  objectsIn,
  releaseOf,
} from "@fcc/fhir";
import type { ProjectOptions } from "../build/project.ts";
import type { Dependencies, ResolvedConfig, UserConfig } from "../contract/config.ts";
import type { ConfigKeys, PluginConfig } from "../contract/config-keys.ts";
import type { Diagnostic } from "../contract/diagnostic.ts";
import type { Loader } from "../contract/loader.ts";
import type { Plugin } from "../contract/plugin.ts";
import { FatalError } from "../fatal-error.ts";
import { rootRelative } from "../guide/files.ts";
import { loadersOf } from "../guide/sources.ts";
import { problems } from "../problems.ts";
import { languageFaults, languagesOf } from "./languages.ts";
import type { LoadedConfig } from "./load.ts";
import { type ConfigFault, configSchema, faultsIn, isCoreKey, pluginSchema } from "./schema.ts";

/** Checks a config and fills in its defaults. It throws a FatalError with every fault that it finds. */
export function resolveConfig(loaded: LoadedConfig, options: ProjectOptions): ResolvedConfig {
  const refuse = (faults: ConfigFault[]): void => {
    if (faults.length > 0) throw new FatalError(faults.map((fault) => diagnosticOf(fault, loaded)));
  };
  if (!isObject(loaded.value))
    refuse([{ path: [], message: "It must have a default export: export default defineConfig({ ... })." }]);
  const { deps, ...user } = loaded.value as UserConfig;
  const builtIn = options.defaults.plugins();
  const plugins = (Array.isArray(user.plugins) ? user.plugins : builtIn).flat().filter((plugin) => plugin) as Plugin[];
  refuse(
    plugins.flatMap((plugin, at) =>
      faultsIn(pluginSchema, plugin).map((fault) => ({ ...fault, path: ["plugins", at, ...fault.path] })),
    ),
  );
  // A built-in plugin's keys are accepted also while the config leaves that plugin out.
  const declared = {
    ...options.defaults.configKeys,
    ...declaredKeys([...options.defaults.loaders, ...builtIn, ...plugins], user.sources),
  };
  refuse(
    Object.keys(declared)
      .filter(isCoreKey)
      .map((key) => ({
        path: ["plugins"],
        message: `A plugin declares the key "${key}", which is fcc's own. Rename it.`,
      })),
  );
  refuse(faultsIn(configSchema(declared), loaded.value));

  const { root, file } = loaded;
  const mode = options.mode ?? "build";
  const guideId = String(user.guide?.id ?? user.id);
  const name = user.name ?? user.id.replace(/(?:^|[^a-z0-9]+)([a-z0-9]?)/gi, (_, letter) => letter.toUpperCase());
  const rank = ({ enforce }: Plugin): number => (enforce === "pre" ? 0 : enforce === "post" ? 2 : 1);
  const config: ResolvedConfig = {
    ...user,
    ...(defaultsOf(declared, user) as Required<PluginConfig>),
    root,
    file,
    mode,
    offline: options.offline ?? false,
    ...(options.strict && { checks: "strict", asPublisher: user.asPublisher ?? user.checks === "publisher" }),
    version: user.version ?? "0.1.0",
    name,
    title: user.title ?? name,
    status: user.status ?? "draft",
    guide: {
      ...user.guide,
      id: guideId,
      url: String(user.guide?.url ?? `${user.canonical}/ImplementationGuide/${guideId}`),
    },
    targets: user.targets.map((target) => ({
      name: target.name,
      fhir: target.fhir,
      release: releaseOf(target.fhir) as FhirRelease,
      out: resolve(root, target.out ?? join("dist", target.name)),
      flags: target.flags ?? {},
      deps: dependenciesOf({ ...deps, ...target.deps }),
    })),
    sources: (user.sources ?? [{ dir: "input" }]).map((source) => ({
      ...source,
      dir: rootRelative(root, source.dir),
      ...(source.exclude && { exclude: source.exclude.map((dir) => rootRelative(root, dir)) }),
    })),
    plugins: [],
    parameters: Object.fromEntries(
      Object.entries(user.parameters ?? {}).map(([code, value]) => [code, [value].flat().map(String)]),
    ),
    ...languagesOf(user),
    groups: user.groups ?? [],
    resources: user.resources ?? {},
    terminology: user.terminology ?? {},
    suppress: user.suppress ?? [],
  };
  config.plugins = plugins
    .filter(({ apply = mode }) => (typeof apply === "function" ? apply(config) : apply === mode))
    .sort((a, b) => rank(a) - rank(b));
  refuse([...languageFaults(config), ...conflictsIn(config, [...loadersOf(config, options.defaults.loaders).keys()])]);
  return config;
}

function declaredKeys(owners: (Plugin | Loader)[], sources: unknown): ConfigKeys {
  const loaders = [
    ...owners.flatMap((owner) => ("loaders" in owner && owner.loaders) || []),
    ...objectsIn(sources).flatMap(({ loader }) => objectsIn(loader)),
  ];
  return Object.assign({}, ...[...owners, ...loaders].map(({ configKeys }) => configKeys));
}

function defaultsOf(declared: ConfigKeys, user: JsonObject): JsonObject {
  const unset = Object.entries(declared).filter(([key, it]) => user[key] === undefined && it.default !== undefined);
  return Object.fromEntries(unset.map(([key, it]) => [key, it.default]));
}

function dependenciesOf(deps: Dependencies): Dependency[] {
  return Object.entries(deps).map(([key, value]) => {
    const [alias, name] = key.split("@npm:");
    return { ...(name ? { name, alias } : { name: key }), ...(typeof value === "string" ? { version: value } : value) };
  });
}

function* conflictsIn({ targets, sources, suppress }: ResolvedConfig, loaders: string[]): Generator<ConfigFault> {
  for (const [at, target] of targets.entries()) {
    const key = (["name", "out"] as const).find((name) =>
      targets.slice(0, at).some((other) => other[name] === target[name]),
    );
    if (key) yield { path: ["targets", at, key], message: `Another target has the same "${key}". Give each its own.` };
  }
  for (const [at, { loader }] of sources.entries()) {
    if (typeof loader !== "string" || loaders.includes(loader)) continue;
    yield {
      path: ["sources", at, "loader"],
      message: `There is no loader "${loader}".${didYouMean(loader, loaders)} The loaders are: ${loaders.join(", ")}.`,
    };
  }
  const names = targets.map(({ name }) => name);
  for (const [at, { target }] of suppress.entries()) {
    if (target && !names.includes(target))
      yield { path: ["suppress", at, "target"], message: `Use one of: ${names.join(", ")}.` };
  }
}

function diagnosticOf({ path, message }: ConfigFault, { root, file }: LoadedConfig): Diagnostic {
  const key = path
    .map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`))
    .join("")
    .slice(1);
  const problem = problems["bad-config"](`${key ? `Config key "${key}"` : "The config"}: ${message}`);
  if (!file || !existsSync(join(root, file))) return problem;
  return { ...problem, file, ...placeOf(path, readFileSync(join(root, file), "utf8")) };
}

/** A config is a program, so a key's place is a best guess: each step is looked for after the one before. */
function placeOf(path: PropertyKey[], source: string): { line?: number; column?: number } {
  let offset = -1;
  let repeats = 0;
  for (const step of path) {
    if (typeof step === "number") {
      repeats = step;
      continue;
    }
    const pattern = new RegExp(`(?<![\\w.-])${RegExp.escape(String(step))}["']?\\s*:`, "g");
    const found = [...source.matchAll(pattern)].filter(({ index }) => index > offset);
    offset = (found[repeats] ?? found[0])?.index ?? offset;
    repeats = 0;
  }
  if (offset < 0) return {};
  const lines = source.slice(0, offset).split("\n");
  return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}
