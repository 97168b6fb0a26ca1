import type { Context } from "@fcc/core";
import { type ElementNode, type StructureDefinition, snapshotTree, splitCanonical, textsIn, typeUrl } from "@fcc/fhir";
import { problems } from "../problems.ts";
import { paragraphs, textOf } from "../texts.ts";
import { CodeSets } from "./code-sets.ts";
import type { CodeSet, Declaration, Value } from "./declaration.ts";
import { Names, pascalCase } from "./names.ts";
import { resourcesOf, restOf, statementsIn } from "./statement.ts";
import { ValueReader } from "./value-reader.ts";

export interface Model {
  declarations: Declaration[];
  codeSets: CodeSet[];
  /** Every resource type of the release. */
  resources: Map<string, Declaration>;
  /** By canonical URL: the guide's definitions, the release's, and whatever they or a CapabilityStatement name. */
  structures: ReadonlyMap<string, Declaration | undefined>;
}

export interface Structure {
  definition: StructureDefinition;
  tree: ElementNode | undefined;
}

export function modelOf(ctx: Context): Model {
  const library = new Library(ctx);
  // The release's types and the guide's definitions come first, so that they get the names that they wish for.
  const resources = new Map<string, Declaration>();
  const core = (ctx.packages.core?.entries() ?? []).filter(({ url, type }) => type && url === typeUrl(type));
  for (const type of core
    .flatMap(({ type, kind }) => (kind === "logical" || kind === "primitive-type" ? [] : (type ?? [])))
    .sort()) {
    const isResource = ctx.types.isResourceType(type);
    if (!isResource && ctx.types.definition(type)?.kind === "resource") continue;
    const declaration = library.declared(type);
    if (declaration && isResource) resources.set(type, declaration);
  }
  for (const { key, url } of ctx.entries("StructureDefinition")) {
    if (url) library.declared(url);
    if (!url || !library.structure(url)?.tree) ctx.report(problems["no-snapshot"](), { resource: key });
  }
  for (const { key } of ctx.entries("CapabilityStatement")) {
    for (const { profile, supportedProfile } of resourcesOf(restOf(statementsIn(key, ctx)))) {
      for (const canonical of [...textsIn(profile), ...textsIn(supportedProfile)]) library.declared(canonical);
    }
  }
  library.readAll();
  const { declarations, codeSets, structures } = library;
  return { declarations, codeSets: codeSets.all(), resources, structures };
}

/** Gives definitions their declarations. Each is named at once and read later, since they refer to one another. */
export class Library {
  readonly declarations: Declaration[] = [];
  readonly codeSets: CodeSets;
  readonly structures = new Map<string, Declaration | undefined>();
  readonly #read = new Map<string, Structure | undefined>();
  readonly #byDefinition = new Map<string, Declaration>();
  readonly #byNode = new Map<ElementNode, Declaration>();
  readonly #unread: (() => void)[] = [];
  readonly #names = { guide: new Names(), fhir: new Names(["Array", "Object", "Including", "Present", "AnyResource"]) };

  constructor(private readonly ctx: Context) {
    this.codeSets = new CodeSets(ctx);
  }

  structure(canonicalOrType: string): Structure | undefined {
    return this.#read.getOrInsertComputed(typeUrl(canonicalOrType), (canonical) => {
      const definition = this.ctx.structure(canonical);
      const { url, version } = splitCanonical(canonical);
      // One definition has one tree, however it is asked for.
      if (version && (!definition || this.structure(url)?.definition === definition)) return this.structure(url);
      return definition && { definition, tree: snapshotTree(definition) };
    });
  }

  /** The type of a whole definition. */
  declared(canonicalOrType: string): Declaration | undefined {
    return this.structures.getOrInsertComputed(typeUrl(canonicalOrType), (canonical) => {
      const structure = this.structure(canonical);
      if (!structure) return undefined;
      const { url, version, name, id, title, description } = structure.definition;
      return this.#byDefinition.getOrInsertComputed(`${url}|${version}`, () => {
        const found = this.ctx.lookup(canonical, "StructureDefinition") ?? this.ctx.lookup(url, "StructureDefinition");
        const file = found?.guide?.fileStem ?? "fhir";
        const wishes = [name, id].map((text) => pascalCase(textOf(text) ?? ""));
        const about = { file, url, title: textOf(title), doc: paragraphs(description) };
        return this.#declare(wishes, about, (declaration) => new ValueReader(this, structure, declaration).root());
      });
    });
  }

  /** The type of one element in a definition. */
  declaredAt(
    node: ElementNode,
    name: string,
    about: Pick<Declaration, "file" | "doc">,
    read: (declaration: Declaration) => Value,
  ): Declaration {
    return this.#byNode.getOrInsertComputed(node, () => this.#declare([name], about, read));
  }

  readAll(): void {
    // The list grows while it is read.
    for (const read of this.#unread) read();
  }

  #declare(
    wishes: string[],
    about: Omit<Declaration, "name" | "value">,
    read: (declaration: Declaration) => Value,
  ): Declaration {
    const name = this.#names[about.file === "fhir" ? "fhir" : "guide"].claim(...wishes);
    const declaration: Declaration = { ...about, name, value: { type: "", forms: [{ kind: "unknown" }] } };
    this.declarations.push(declaration);
    this.#unread.push(() => {
      declaration.value = read(declaration);
    });
    return declaration;
  }
}
