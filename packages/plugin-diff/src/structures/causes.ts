import { textsIn } from "@fcc/fhir";
import type { Finding, Sides } from "../change.ts";
import { bare } from "./pair.ts";

/** An element of a definition, by the definition's URL and the element's id without its root. */
type Place = [url: string, steps: string[]];

const stepsOf = (id: string): string[] => id.split(".").slice(1);

/** A choice's rule may stand on the choice in one profile, and on its slice in another. */
const keyOf = ([url, steps]: Place, { effect, rule }: Finding): string =>
  `${url} ${steps.map((step) => step.replace(/\[x\]:.*/, "[x]")).join(".")} ${effect} ${rule}`;

/** Traces a change in a snapshot to where it was made: a parent, a type's profile, or the element that was sliced. */
export class Causes {
  readonly #byPlace = new Map<string, Finding>();

  constructor(
    findings: Iterable<[url: string, findings: Finding[]]>,
    private readonly sides: Sides,
  ) {
    for (const [url, all] of findings)
      for (const finding of all)
        if (finding.rule) this.#byPlace.getOrInsert(keyOf([url, stepsOf(finding.path)], finding), finding);
  }

  /** The same change at its furthest origin, which may be the finding itself. */
  of(url: string, finding: Finding, passed = new Set([finding])): Finding {
    if (!finding.rule) return finding;
    const places = new Map<string, Place>();
    const addOrigins = (place: Place): void => {
      for (const origin of this.#origins(place, finding)) places.getOrInsert(origin.join(" "), origin);
    };
    addOrigins([url, stepsOf(finding.path)]);
    // The map grows while it is read.
    for (const place of places.values()) {
      const same = this.#byPlace.get(keyOf(place, finding));
      if (same && !passed.has(same)) return this.of(place[0], same, passed.add(same));
      addOrigins(place);
    }
    return finding;
  }

  #origins([url, steps]: Place, finding: Finding): Place[] {
    const { now } = this.sides;
    const origins: Place[] = [];
    const base = now.resolve(url, "StructureDefinition")?.baseDefinition;
    if (typeof base === "string" && now.lookup(base)?.guide) origins.push([bare(base), steps]);
    for (const [at, step] of steps.entries()) {
      // A slice's own minimum and existence are its own. All else it may have from the element that it slices.
      const isOwn = at === steps.length - 1 && (finding.at === "min" || finding.kind.startsWith("slice-"));
      if (step.includes(":") && !isOwn) origins.push([url, steps.with(at, step.replace(/\/[^/]*$|:[^/]*$/, ""))]);
      const node = now.elements(url)?.at(["", ...steps.slice(0, at + 1)].join("."));
      for (const profile of node?.types.flatMap((type) => textsIn(type.profile)) ?? [])
        if (now.lookup(profile)?.guide) origins.push([bare(profile), steps.slice(at + 1)]);
    }
    return origins;
  }
}
