import { type Context, defineTask } from "@fcc/core";
import { didYouMean, type FhirPackage, type Resource } from "@fcc/fhir";
import { binaryFiles, contentOf, cqlFiles, identityOf, librariesByFile } from "./files.ts";
import { headerOf, modelTags, type Named } from "./header.ts";
import { problems } from "./problems.ts";
import { supportPackage } from "./support-package.ts";
import { fitting, type Input } from "./translator/job.ts";

/** A model info or an included library that was found. */
export interface Source extends Input {
  /** How a Library refers to it. Absent when it stands in for what the Java translator has built in. */
  canonical?: string;
}

/** What a CQL file needs, directly or not. */
export interface Needs {
  models: Source[];
  libraries: Source[];
}

/** ModelManager.isWellKnownModelName: these are in no namespace. */
const wellKnownModels = ["FHIR", "QDM", "USCore", "QICore", "QUICK"];

const withVersion = (url: string, version: string | undefined): string => (version ? `${url}|${version}` : url);
const label = ({ name, version }: Pick<Named, "name" | "version">): string =>
  version ? `${name} version '${version}'` : name;

function packagesOf({ packages }: Context): FhirPackage[] {
  return [...packages.all.toReversed(), ...packages.support];
}

/** Each package is a namespace: its name stands for its canonical URL. The first use of either holds. */
export function namespacesOf(ctx: Context): [name: string, uri: string][] {
  const found = new Map([[ctx.config.id, ctx.config.canonical]]);
  for (const { name, manifest, role } of packagesOf(ctx)) {
    const uri = manifest.canonical;
    if (uri && role !== "core" && !found.has(name) && ![...found.values()].includes(uri)) found.set(name, uri);
  }
  return [...found];
}

/** The Libraries with the URL `<namespace>/Library/<name>`, in any namespace if none is given. */
function* librariesNamed(name: string, system: string | undefined, ctx: Context): Generator<[Resource, FhirPackage?]> {
  const own = ctx.lookup(`${system ?? ctx.config.canonical}/Library/${name}`, "Library")?.guide;
  const source = own && ctx.source(own.key);
  if (source) yield [source];
  for (const found of packagesOf(ctx)) {
    if (system && found.manifest.canonical !== system) continue;
    const url = `${found.manifest.canonical}/Library/${name}`;
    for (const entry of found.entries()) if (entry.url === url) yield [found.read(entry), found];
  }
}

function ownCanonical(file: string, name: string, ctx: Context): string {
  const key = ctx.get(librariesByFile)[file];
  return (key && ctx.entry(key)?.url) ?? `${ctx.config.canonical}/Library/${name}`;
}

/** Every version of a model that can be had, the guide's own first. */
const modelsNamed = defineTask("cql:models", (ctx, name): Source[] => {
  const source = (text: string | undefined, url: string | undefined): Source[] => {
    const [header] = modelTags(text?.slice(0, 20_000) ?? "", "modelInfo");
    if (!text || header?.name !== name) return [];
    return [{ name, version: header.version, text, canonical: url && withVersion(url, header.version) }];
  };
  const files = binaryFiles(ctx).filter((file) => /-modelinfo[^/]*\.xml$/i.test(file));
  return [
    ...files.flatMap((file) => source(ctx.readText(file), ownCanonical(file, `${name}-ModelInfo`, ctx))),
    ...[...librariesNamed(`${name}-ModelInfo`, undefined, ctx)].flatMap(([library, found]) =>
      source(
        contentOf(library, "application/xml"),
        found && ctx.packages.support.includes(found) ? undefined : `${library.url}`,
      ),
    ),
  ];
});

/** Every version of a library in a namespace. With no namespace, a dependency's stands in for the built-in one. */
function librariesIn(system: string | undefined, name: string, ctx: Context): Source[] {
  const source = (text: string | undefined, url: string | undefined): Source[] => {
    const version = text && headerOf(text).library?.version;
    return text ? [{ name, system, version, text, canonical: url }] : [];
  };
  const files = system === ctx.config.canonical ? ctx.get(cqlFiles) : [];
  return [
    ...files
      .filter((file) => ctx.get(identityOf, file).name === name)
      .flatMap((file) => source(ctx.readText(file), ownCanonical(file, name, ctx))),
    ...[...librariesNamed(name, system, ctx)].flatMap(([library]) =>
      source(contentOf(library, "text/cql"), system && `${library.url}`),
    ),
  ];
}

/** Gathers all that a CQL file needs. Where something is missing, it reports that and returns nothing. */
export function needsOf(file: string, root: Pick<Input, "text" | "system">, ctx: Context): Needs | undefined {
  const needs: Needs = { models: [], libraries: [] };
  const namespaces = new Map(namespacesOf(ctx));
  const includers = [root.text];
  let complete = true;

  const lack = (
    kind: string,
    wanted: Omit<Named, "line">,
    others: Source[],
    line: number,
    builtIn: boolean,
  ): undefined => {
    complete = false;
    const what = `the ${kind} ${label(wanted)}${includers.length > 1 ? ", which this include needs," : ""}`;
    const versions = others.length > 0 ? ` There is: ${[...new Set(others.map(label))].join(", ")}.` : "";
    if (builtIn) {
      const { reason } = ctx.packages.missingSupport.find(({ name }) => name === supportPackage.name) ?? {};
      const remedy = reason
        ? `FHIR's come from ${supportPackage.name}#${supportPackage.version}. ${reason}`
        : `Depend on a package that has it, or put its file beside this one.${versions}`;
      ctx.report(problems["not-compiled"]({ what, remedy }), { file, line });
      return;
    }
    const names = ctx.get(cqlFiles).flatMap((other) => ctx.get(identityOf, other).name ?? []);
    const hint = versions || (kind === "library" ? didYouMean(wanted.name, names) : "");
    const problem = problems["not-found"](`Neither the guide nor a dependency has ${what.replace(/,$/, "")}.${hint}`);
    ctx.report(problem, { file, line, unresolved: wanted.namespace });
  };

  const addModel = (wanted: Omit<Named, "line">, line: number): undefined => {
    if (
      wanted.name === "System" ||
      fitting(
        needs.models.filter(({ name }) => name === wanted.name),
        wanted.version,
      )
    )
      return;
    const all = ctx.get(modelsNamed, wanted.name);
    const found = fitting(all, wanted.version);
    if (!found) return lack("model", wanted, all, line, wellKnownModels.includes(wanted.name));
    needs.models.push(found);
    for (const { name = "System", version } of modelTags(found.text, "requiredModelInfo"))
      addModel({ name, version }, line);
  };

  const addLibrary = (wanted: Named, from: string | undefined, line: number): undefined => {
    const system = wanted.namespace ? namespaces.get(wanted.namespace) : from;
    if (wanted.namespace && !system)
      return lack("package", { ...wanted, name: wanted.namespace, version: undefined }, [], line, false);
    const builtIn = wanted.name === "FHIRHelpers" && !wanted.namespace;
    const near = librariesIn(system, wanted.name, ctx);
    const all =
      builtIn && !fitting(near, wanted.version) ? [...near, ...librariesIn(undefined, wanted.name, ctx)] : near;
    const found = fitting(all, wanted.version);
    if (!found) return lack("library", wanted, all, line, builtIn);
    if (includers.includes(found.text)) {
      complete = false;
      ctx.report(problems.error(`The library ${wanted.name} includes itself through this line.`), { file, line });
    } else if (!needs.libraries.some((known) => known.text === found.text && known.system === found.system)) {
      includers.push(found.text);
      addDeclared(found.text, found.system, line);
      includers.pop();
      needs.libraries.push(found);
    }
  };

  /** `via` is the line of this file that leads to an included text. */
  const addDeclared = (source: string, system: string | undefined, via?: number): void => {
    const { usings, includes } = headerOf(source);
    for (const using of usings) addModel(using, via ?? using.line);
    // Without its model, FHIRHelpers would be a second report of one cause.
    if (complete) for (const include of includes) addLibrary(include, system, via ?? include.line);
  };

  addDeclared(root.text, root.system);
  return complete ? needs : undefined;
}
