import type { Handle } from "../sources.ts";
import { messageCount } from "./copy/logger.ts";
import { type Internal, sushiModule } from "./copy/modules.ts";
import { fhirDefinitions } from "./definitions.ts";
import type { Surroundings } from "./surroundings.ts";

const { MasterFisher } = sushiModule("utils");

type Method = "fishForFHIR" | "fishForMetadata";
type Answers = Map<string, { method: Method; types: string[]; answer: Internal }[]>;

/** What the packages alone say, which is the same for every export. */
const packageAnswers = new WeakMap<object, Answers>();

/** SUSHI's look-up over all sources, with a memory. */
export class Fisher {
  readonly defaultFHIRVersion: string;
  readonly #stock: Internal;
  readonly #answers: Answers = new Map();
  readonly #shared: Answers;
  readonly #inGuide = new Map<string, boolean>();

  constructor(
    private readonly guide: Surroundings,
    tank: Internal,
    private readonly pkg: Internal,
    private readonly only?: Handle,
  ) {
    this.#stock = new MasterFisher(tank, fhirDefinitions(guide.packages, guide.otherSources), pkg);
    this.#shared = packageAnswers.getOrInsertComputed(guide.packages, () => new Map());
    this.defaultFHIRVersion = this.#stock.defaultFHIRVersion;
  }

  fishForFHIR(item: unknown, ...types: string[]): Internal {
    const found = this.#ask("fishForFHIR", item, types);
    const lacksSnapshot = found?.resourceType === "StructureDefinition" && !("snapshot" in found);
    return (lacksSnapshot && !this.pkg.embedding && this.guide.withSnapshot(found)) || found;
  }

  fishForMetadata(item: unknown, ...types: string[]): Internal {
    const metadata = this.#ask("fishForMetadata", item, types);
    // SUSHI changes it.
    return metadata && { ...metadata };
  }

  fishForMetadatas(item: unknown, ...types: string[]): Internal[] {
    return this.#stock.fishForMetadatas(item, ...types);
  }

  #ask(method: Method, item: unknown, types: string[]): Internal {
    if (typeof item !== "string") return undefined;
    const answers = this.#memoryFor(item);
    for (const known of answers?.get(item) ?? []) {
      const same = known.method === method && known.types.length === types.length;
      if (same && known.types.every((type, at) => type === types[at])) return known.answer;
    }
    const said = messageCount();
    const answer = this.#stock[method](item, ...types);
    if (!answers || messageCount() > said) return answer;
    if (answers.size > 20_000) answers.clear();
    answers.getOrInsert(item, []).push({ method, types, answer });
    return answer;
  }

  /** During the export of one entity, only what is said of that entity can change. */
  #memoryFor(item: string): Answers | undefined {
    const { guide, pkg, only } = this;
    if (!this.#inGuide.getOrInsertComputed(item, guide.knows)) return this.#shared;
    if (!only || pkg.embedding || pkg.late) return undefined;
    if (this.#answers.has(item)) return this.#answers;
    const [key = ""] = (guide.alias(item) ?? item).split("|");
    return guide.candidates(key).includes(only) ? undefined : this.#answers;
  }
}
