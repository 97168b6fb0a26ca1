import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Declaration, defineTask, type Loader, type Plugin, type Target, type UserConfig } from "@fcc/core";
import { isLitter, type LoadedConfig, Project, rootRelative, type Session } from "@fcc/core/host";
import { type CanonicalResource, isObject, type Resource, releaseOf } from "@fcc/fhir";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";
import validate from "@fcc/plugin-validate";
import { defaults } from "../defaults.ts";
import { findConfig } from "../find-config.ts";
import { readResource } from "../given-resource.ts";
import { type CommonFlags, chosenFhirVersion, projectOptions, usageError } from "./options.ts";

export interface WorkbenchFlags extends CommonFlags {
  fhir?: string;
  load: string[];
}

/** The definitions for `fcc validate` and `fcc snapshot`: those of the guide in this folder, if any, and those given. */
export interface Workbench {
  session: Session;
  root: string;
  /** The key of the resource in a file that was given. */
  keyOf(file: string): string | undefined;
}

const loaderName = "command-line";

export function readGivenFile(file: string): Buffer {
  try {
    return readFileSync(file === "-" ? 0 : file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw usageError(code === "ENOENT" ? `There is no file ${file}.` : `${file} cannot be read: ${code}.`);
  }
}

/** `files` are loaded like those of `--load`. They keep their snapshots, unless one is given as `fresh`. */
export async function openWorkbench(flags: WorkbenchFlags, files: string[], fresh?: string): Promise<Workbench> {
  const fhir = flags.fhir === undefined ? undefined : chosenFhirVersion(flags.fhir);
  const guide = await guideHere(fhir, flags);
  const root = guide?.root ?? process.cwd();
  const loads = flags.load.map(classify);
  const paths = [
    ...new Set(
      [...files, ...loads.flatMap((load) => load.files ?? [])].map((file) => rootRelative(root, resolve(file))),
    ),
  ];
  const deps = Object.assign({}, ...loads.map((load) => load.deps));

  const config = (guide?.value ?? {
    id: "fcc.command-line",
    canonical: "urn:fcc:command-line",
    targets: [{ name: "default", fhir: fhir ?? "4.0.1" }],
    sources: [],
    terminology: flags.tx ? { cache: ".fcc/terminology" } : {},
    plugins: [snapshot(), terminology(), validate()],
  }) as UserConfig;
  const given = givenFiles(paths, fresh && rootRelative(root, resolve(fresh)));
  const value = { ...config, deps: { ...config.deps, ...deps }, plugins: [...(config.plugins ?? defaults()), given] };
  const loaded = { file: undefined, reads: [], code: "", warnings: [], ...guide, root, value };
  const cache = guide !== undefined && paths.length === 0 && loads.length === 0;
  const allowRead = [...(flags.allowRead ?? []), ...flags.load, ...paths.map((path) => resolve(root, path))];
  const project = await Project.open(cache ? guide : loaded, { ...projectOptions(flags), cache, allowRead });
  const target = project.targets(flags.target).find(({ release }) => !fhir || release === releaseOf(fhir));
  if (!target) throw usageError(`The target "${flags.target}" is not for FHIR ${fhir}.`);
  const session = await project.session(target as Target);
  await session.start();
  const keyOf = (file: string): string | undefined => {
    const path = rootRelative(root, resolve(file));
    return session.ctx.entries().find((entry) => entry.file === path)?.key;
  };
  return { session, root, keyOf };
}

/** The guide in the working directory, unless it has no target for the FHIR version that was asked for. */
async function guideHere(fhir: string | undefined, flags: CommonFlags): Promise<LoadedConfig | undefined> {
  const loaded = await findConfig(process.cwd(), flags);
  const targets = (loaded?.value as Partial<UserConfig> | undefined)?.targets;
  const fits =
    !fhir || !Array.isArray(targets) || targets.some((target) => releaseOf(String(target.fhir)) === releaseOf(fhir));
  return fits ? loaded : undefined;
}

function classify(load: string): { files?: string[]; deps?: Record<string, string> } {
  const stats = statSync(load, { throwIfNoEntry: false });
  const [name, version] = load.split("#");
  if (!stats && name && version) return { deps: { [name]: version } };
  if (!stats) throw usageError(`--load ${load}: there is no such file or folder. Give a package as name#version.`);
  const manifest = [join(load, "package", "package.json"), join(load, "package.json")].find((path) => existsSync(path));
  const isPackage = stats.isDirectory()
    ? manifest && /"fhir-?[vV]ersion/.test(readFileSync(manifest, "utf8"))
    : /\.(tgz|tar|tar\.gz)$/i.test(load);
  if (isPackage) return { deps: { [load.replace(/\W/g, "-")]: `file:${resolve(load)}` } };
  if (!stats.isDirectory()) return { files: [load] };
  const found = readdirSync(load, { recursive: true, encoding: "utf8" }).filter(
    (file) => /\.(json|xml|ya?ml)$/i.test(file) && !file.split(/[\\/]/).some(isLitter),
  );
  return { files: found.sort().map((file) => join(load, file)) };
}

/** Loads files as they are, however their ids clash or lack, and the definitions inside a Bundle. */
function givenFiles(files: string[], fresh: string | undefined): Plugin {
  const parse = defineTask(
    `${loaderName}:parse`,
    (ctx, file) => {
      const given = readResource(ctx.readBytes(file) ?? new Uint8Array(), ctx.types, { file, strict: false });
      const entries =
        given.resource?.resourceType === "Bundle" && Array.isArray(given.resource.entry) ? given.resource.entry : [];
      const all = [given.resource, ...entries.map((entry) => entry?.resource).filter((resource) => resource?.url)];
      const resources = all.filter(
        (resource): resource is Resource => isObject(resource) && typeof resource.resourceType === "string",
      );
      // A slip in a definition that can still be read does not stop its use.
      const broken = resources.length === 0 || !given.whole;
      for (const fault of given.syntax)
        ctx.report(broken ? fault : { ...fault, severity: "warning" }, {
          file,
          line: fault.line,
          column: fault.column,
        });
      return { resources, locate: given.locate };
    },
    { transient: true },
  );
  const text = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
  const loader: Loader = {
    name: loaderName,
    extensions: [],
    declare(ctx) {
      const taken = new Set<string>();
      const sources = new Set(
        ctx.config.sources.length > 0 ? ["json", "yaml", "xml"].flatMap((name) => ctx.sourceFiles(name)) : [],
      );
      return files
        .filter((file) => !sources.has(file))
        .flatMap((file) =>
          ctx.get(parse, file).resources.map((resource: CanonicalResource, at): Declaration => {
            const { resourceType, url, version, name, baseDefinition } = resource;
            let id = text(resource.id) ?? "unnamed";
            // Inside a guide, the guide's own resources may hold any id.
            if (taken.has(`${resourceType}/${id}`) || (url && ctx.config.file)) id = `${id}-${taken.size}`;
            taken.add(`${resourceType}/${id}`);
            return {
              handle: `${at} ${file}`,
              file,
              resourceType,
              id,
              url: text(url),
              version: text(version),
              name: text(name),
              parent: text(baseDefinition),
            };
          }),
        );
    },
    load: ({ handle, file }, ctx) => ({
      resource: ctx.get(parse, file).resources[Number.parseInt(handle, 10)] as Resource,
    }),
    locate: ({ handle, file }, path, ctx) => ({
      file,
      ...(handle.startsWith("0 ") ? ctx.get(parse, file).locate(path) : {}),
    }),
  };
  return {
    name: loaderName,
    enforce: "pre",
    loaders: [loader],
    snapshot(definition, ctx) {
      const entry = ctx.lookup(definition.url ?? "", "StructureDefinition")?.guide;
      if (entry?.loader !== loaderName || entry.file === fresh || !definition.snapshot?.element?.length) return;
      // A fresh snapshot must not rest on a stale one, unless that cannot be made again.
      if (!fresh || !ctx.lookup(definition.baseDefinition ?? "", "StructureDefinition")) return definition;
    },
  };
}
