import type { Message } from "../messages.ts";
import type { Handle } from "../sources.ts";
import { cloneDeep } from "./copy/clone.ts";
import { keepDigits } from "./decimals.ts";
import "./shortcuts/element-copies.ts";
import "./shortcuts/element-search.ts";
import "./shortcuts/instances.ts";
import "./shortcuts/paths.ts";
import { atRule, log, logging } from "./copy/logger.ts";
import { type Internal, replace, sushiModule } from "./copy/modules.ts";
import { Fisher } from "./fisher.ts";
import { listingOf, SharedPackage } from "./package.ts";
import type { Content, Exported, Surroundings } from "./surroundings.ts";
import { Tank } from "./tank.ts";
import { noteCaretRules, noting } from "./writes.ts";

const exporters = sushiModule("export");
const { StructureDefinitionExporter, InstanceExporter, ValueSetExporter, CodeSystemExporter, MappingExporter } =
  exporters;

const { exportStructDef } = StructureDefinitionExporter.prototype;
const { exportInstance } = InstanceExporter.prototype;

// SUSHI calls these with whatever its tank has found, which here is a summary.
StructureDefinitionExporter.prototype.exportStructDef = InstanceExporter.prototype.exportInstance = function (
  summary: Internal,
) {
  this.fisher.session.demand(summary.sourceInfo.file);
};

replace(
  InstanceExporter.prototype,
  "fishForFHIR",
  (stock) =>
    function (item) {
      this.pkg.embedding = true;
      try {
        return stock.call(this, item);
      } finally {
        this.pkg.embedding = false;
      }
    },
);

function contentOf(made: Internal): Content {
  if (!made.tracksChanges) return { json: made.toJSON(), instanceMeta: made._instanceMeta };
  const published = made.toJSON(false);
  // The root alone gives the order of the properties, without a second search for differences.
  const json = Object.create(made, { elements: { value: made.elements.slice(0, 1) } }).toJSON();
  json.snapshot.element = made.elements.map((element: Internal) => element.toJSON());
  json.differential = published.differential;
  return { json, published };
}

/**
 * Drives SUSHI's exporters. A session for one entity gets the others from the guide. A session for none exports
 * whatever is needed itself, as SUSHI does, so that entities can use one another while they are unfinished.
 */
export class Session {
  readonly results = new Map<Handle, Exported>();
  readonly #made = new Map<Handle, Internal>();
  readonly #running: Handle[] = [];
  readonly #tank: Internal;
  readonly #pkg: Internal;
  readonly #fisher: Internal;
  #structures: Internal;
  #instances: Internal;

  constructor(
    private readonly guide: Surroundings,
    private readonly only?: Handle,
  ) {
    this.#tank = new Tank(guide, (name) => this.#copy(guide.invariant(name)));
    this.#pkg = only ? new SharedPackage(guide, only, this.#tank) : new exporters.Package(guide.config);
    this.#fisher = new Fisher(guide, this.#tank, this.#pkg, only);
    this.#fisher.session = this;
  }

  /** SUSHI changes the rules that it exports. */
  #copy(entity: Internal): Internal {
    const copy = cloneDeep(entity);
    if (copy) keepDigits(copy.rules, (name) => this.guide.candidates(name).length > 0);
    return copy;
  }

  #exporter(Exporter: Internal): Internal {
    return new Exporter(this.#tank, this.#pkg, this.#fisher);
  }

  demand(handle: Handle): void {
    const start = this.#running.indexOf(handle);
    const listed = (made: Internal): boolean =>
      made.inProgress && this.#pkg.fshMap.get(made.getFileName())?.file === handle;
    if (start < 0) {
      if (!this.only) this.export(handle);
    } else if (!["profiles", "extensions", "logicals", "resources"].some((list) => this.#pkg[list].some(listed))) {
      const names = [...this.#running.slice(start), handle].map((member) => member.split(" ")[1]);
      throw new Error(`Circular definition: ${names.join(" → ")}`);
    }
  }

  /** The copy of its profile that the session's one instance is exported over. */
  #profile(): Internal {
    return this.only && this.#instances?.sdCache.values().next().value;
  }

  wasUnfolded({ id, structDef }: Internal): boolean {
    return structDef === this.#profile() && this.guide.wasUnfolded(id, this.only as Handle);
  }

  export(handle: Handle): Exported {
    const known = this.results.get(handle);
    if (known) return known;
    const result: Exported = { writes: {}, messages: [], circular: !this.only };
    this.results.set(handle, result);
    this.#running.push(handle);
    const made = this.#attempt(handle, result, () => this.#make(this.#copy(this.guide.entity(handle))));
    this.#running.pop();
    result.unfolded = this.#profile()?.elements.flatMap(({ id, treeChildren }: Internal) => (treeChildren ? id : []));
    if (!made) return result;
    this.#made.set(handle, made);
    const binds = this.#structures?.knownBindingRules
      .get(made)
      ?.some(({ isInline }: Internal) => isInline || made.contained);
    return Object.assign(result, {
      listing: listingOf(this.#pkg, made),
      content: contentOf(made),
      defers: binds || this.#structures?.deferredCaretRules.has(made),
    });
  }

  #attempt<Value>(handle: Handle, { messages, writes }: Exported, work: () => Value): Value | undefined {
    return logging(handle, messages, () => {
      try {
        return noting(writes, work);
      } catch (error) {
        atRule(undefined);
        log("error", error);
      }
    });
  }

  #make(entity: Internal): Internal {
    const kind = entity.constructorName;
    if (kind === "Instance") {
      this.#instances = this.#exporter(InstanceExporter);
      return exportInstance.call(this.#instances, entity);
    }
    if (kind !== "FshValueSet" && kind !== "FshCodeSystem") {
      this.#structures ??= this.#exporter(StructureDefinitionExporter);
      return exportStructDef.call(this.#structures, entity);
    }
    const made =
      kind === "FshValueSet"
        ? this.#exporter(ValueSetExporter).exportValueSet(entity)
        : this.#exporter(CodeSystemExporter).exportCodeSystem(entity);
    noteCaretRules(entity);
    return made;
  }

  /**
   * Applies a StructureDefinition's deferred rules and mappings. `inherited` gives the mappings that SUSHI would by
   * then have added to the parent.
   */
  finish(handle: Handle, mappings: Handle[], inherited: (mapping: Handle) => unknown[]): Exported {
    const [result, made] = [this.export(handle), this.#made.get(handle)];
    if (!made) return result;
    this.#pkg.late = true;
    for (const rules of [this.#structures.deferredCaretRules, this.#structures.knownBindingRules]) {
      for (const other of rules.keys()) if (other !== made) rules.delete(other);
    }
    this.#attempt(handle, result, () => this.#structures.applyDeferredRules());
    for (const mapping of mappings) {
      const fishForFHIR = (item: string, ...types: string[]): Internal => {
        const found = this.#fisher.fishForFHIR(item, ...types);
        const added = found && item === made.baseDefinition ? inherited(mapping) : [];
        return added.length > 0 ? { ...found, mapping: [...added, ...(found.mapping ?? [])] } : found;
      };
      const fishForMetadata = this.#fisher.fishForMetadata.bind(this.#fisher);
      const exporter = new MappingExporter(this.#tank, { fish: () => made }, { fishForFHIR, fishForMetadata });
      this.#attempt(mapping, result, () => exporter.exportMapping(this.#copy(this.guide.entity(mapping))));
    }
    return { ...result, content: contentOf(made) };
  }
}

/** The faults of an invariant itself, whether or not anything obeys it. */
export function checkInvariant(handle: Handle, invariant: Internal): Message[] {
  const messages: Message[] = [];
  const tank = { getAllInvariants: () => (invariant ? [invariant] : []) };
  logging(handle, messages, () => StructureDefinitionExporter.prototype.checkInvariants.call({ tank }));
  return messages;
}
