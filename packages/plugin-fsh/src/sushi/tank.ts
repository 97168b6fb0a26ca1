import type { Handle } from "../sources.ts";
import { type Internal, sushiModule } from "./copy/modules.ts";
import type { Surroundings } from "./surroundings.ts";

const { FSHTank } = sushiModule("import");

/** SUSHI's collection of parsed FSH. Its own search runs, but over only the entities that have the key sought. */
export class Tank extends FSHTank {
  #candidates: readonly Handle[] = [];

  constructor(
    readonly guide: Surroundings,
    readonly invariant: (name: string) => Internal,
  ) {
    super([], guide.config);
  }

  resolveAlias(name: unknown): string | undefined {
    return typeof name === "string" ? this.guide.alias(name) : undefined;
  }

  internalFish(item: unknown, types: string[], firstOnly: boolean): Internal[] {
    if (typeof item !== "string" || (types[0] !== "Invariant" && !this.guide.knows(item))) return [];
    const [key = ""] = (this.resolveAlias(item) ?? item).split("|");
    if (types[0] === "Invariant") return [this.invariant(key)];
    this.#candidates = this.guide.candidates(key);
    return this.#candidates.length > 0 ? super.internalFish(item, types, firstOnly) : [];
  }

  #ofKind(kind: string): Internal[] {
    return this.#candidates.filter((handle) => handle.startsWith(kind)).map(this.guide.summary);
  }

  getAllProfiles = () => this.#ofKind("Profile ");
  getAllExtensions = () => this.#ofKind("Extension ");
  getAllLogicals = () => this.#ofKind("Logical ");
  getAllResources = () => this.#ofKind("Resource ");
  getAllInstances = () => this.#ofKind("Instance ");
  getAllValueSets = () => this.#ofKind("ValueSet ");
  getAllCodeSystems = () => this.#ofKind("CodeSystem ");
}
