// The cases of one seed. Damage starts from what both tools accept, so that one disagreement is not counted again in each copy.
import type { Resource, StructureDefinition } from "@fcc/fhir";
import type { Case, Outcome, World } from "../case.ts";
import { damaged } from "./damage.ts";
import { generateProfile } from "./differentials.ts";
import { caseOf, type Example, packageExamples } from "./examples.ts";
import { Random } from "./random.ts";
import { sampleResource } from "./samples.ts";

/** Compares the tools on a case, and gives Java's outcome. If only fcc rejects it, that has fcc's errors. */
export type Judge = (input: Case) => Promise<Outcome>;

const isValid = ({ errors }: Outcome): boolean => errors.length === 0;

export class Cases {
  /** By resource type, so that thousands of value sets do not crowd out the rest. */
  readonly #examples = new Map<World, Example[][]>();

  constructor(
    private readonly seed: string,
    private readonly worlds: World[],
    private readonly judge: Judge,
  ) {}

  /** An example as it is and, if it is valid, damaged copies. One in six is sent as XML. */
  async example(round: number, given?: Example): Promise<void> {
    const random = new Random(`${this.seed} example ${round}`);
    const input = given ? caseOf(given) : this.#draw(random);
    if (!isValid(await this.judge(input))) return;
    for (let copy = 0; copy < 5; copy++) {
      const changed = damaged(input.resource, input.world.ctx, random);
      if (!changed) return;
      const xml = random.chance(1 / 6) && !/(reshaped|moved|repeated|retyped|marked up)$/.test(changed.what);
      await this.judge({ ...input, resource: changed.resource, origin: `${input.origin}, ${changed.what}`, xml });
    }
  }

  /** A profile, often a child of it too, and for each the example that it was drawn from with damaged copies. */
  async profile(round: number, isAccepted: (input: Case) => Promise<boolean>): Promise<void> {
    const random = new Random(`${this.seed} profile ${round}`);
    const input = this.#draw(random);
    if (JSON.stringify(input.resource).length > 20_000 || !(await isAccepted(input))) return;
    const { world } = input;
    let example = input.resource;
    const claimed = (example.meta as { profile?: string[] } | undefined)?.profile?.[0];
    let base = ((claimed && world.ctx.structure(claimed)) ||
      world.ctx.structure(example.resourceType)) as StructureDefinition;
    let definitions: Resource[] = [];
    for (const id of random.chance(0.45) ? ["parent", "child"] : ["parent"]) {
      const made = generateProfile(id, base, example, world.ctx, random);
      const origin = `${input.origin}, ${id} profile ${round}`;
      definitions = [...definitions, ...made.helpers];
      const snapshot = await this.judge({
        operation: "snapshot",
        world,
        origin,
        resource: made.profile,
        definitions,
        profiles: [],
      });
      if (!isValid(snapshot)) return;
      [base, example, definitions] = [
        snapshot.resource as StructureDefinition,
        made.example,
        [...definitions, made.profile],
      ];
      await this.#instances({ ...input, origin, resource: example, definitions, profiles: [base.url] }, base, random);
    }
  }

  async #instances(input: Case, { differential }: StructureDefinition, random: Random): Promise<void> {
    if (!isValid(await this.judge(input))) return;
    const paths = differential?.element.slice(1).map(({ path }) => path.replaceAll("[x]", "")) ?? [];
    const isConstrained = ({ path }: { path: string }): boolean =>
      paths.some((start) => path.replace(/\[\d+\]/g, "").startsWith(start));
    for (let copy = 0; copy < 5; copy++) {
      const changed = damaged(input.resource, input.world.ctx, random, isConstrained);
      if (changed)
        await this.judge({ ...input, resource: changed.resource, origin: `${input.origin}, ${changed.what}` });
    }
  }

  #draw(random: Random): Case {
    const world = random.pick(this.worlds) as World;
    const byType = this.#examples.getOrInsertComputed(world, () => [
      ...Map.groupBy(packageExamples(world), ({ resourceType }) => resourceType).values(),
    ]);
    // R4's package has examples of every type. The others have only definitions.
    if (random.chance(byType.length > 100 ? 0.85 : 0.3)) {
      const weighted = byType.flatMap((examples) =>
        Array<Example[]>(Math.ceil(Math.log2(examples.length + 1))).fill(examples),
      );
      return caseOf(random.pick(random.pick(weighted) ?? []) as Example);
    }
    const types = world.ctx.packages.core
      ?.entries()
      .filter(
        ({ kind, derivation, type }) =>
          kind === "resource" && derivation === "specialization" && world.ctx.types.isResourceType(String(type)),
      );
    const resourceType = String(random.pick(types ?? [])?.type);
    const resource = sampleResource(resourceType, world.ctx, random);
    return caseOf({ world, name: `a generated ${resourceType}`, resourceType, read: () => resource, profiles: [] });
  }
}
