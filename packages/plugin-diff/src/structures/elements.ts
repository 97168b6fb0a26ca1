import { type ElementNode, typeName } from "@fcc/fhir";
import type { Finding, Sides } from "../change.ts";
import { meaningOf, pairBy } from "../sameness.ts";
import { bindings } from "./bindings.ts";
import { cardinality, flags, invariants, obligations } from "./occurrence.ts";
import { bare, isOwnInBoth, type Pair, type Rule } from "./pair.ts";
import { compareSlices } from "./slices.ts";
import { typeDetails, types } from "./types.ts";
import { assignedValue, valueForms, valueLimits } from "./values.ts";
import { childrenOf, choiceAs, narrowedChoice, sliceForType } from "./variants.ts";

const valueRules = [flags, obligations, typeDetails, assignedValue, valueLimits, valueForms, bindings, invariants];

/** Two recursive definitions, each walked into where the other is not, would have no end. */
const deepest = 24;

/** Compares snapshots, element by element. */
export class ElementComparer {
  readonly #dependencies = new Map<string, Finding[]>();

  constructor(private readonly sides: Sides) {}

  compare = (old: ElementNode, now: ElementNode, id: string): Finding[] => {
    if (old === now || id.split(".").length > deepest) return [];
    const isChoice = old.isChoice || now.isChoice;
    const [before, after] = isChoice ? [narrowedChoice(old), narrowedChoice(now)] : [old, now];
    // A resource occurs once whatever its root says. Only an extension's root limits its use.
    const counts = now.parent !== undefined || now.name === "Extension";
    const findings = this.#apply(counts ? [cardinality] : [], before, after, id);
    if (before.max === 0 || after.max === 0) {
      const flagged = after.max > 0 ? this.#apply([flags], before, after, id) : [];
      return [...findings, ...flagged.filter(({ kind }) => kind === "must-support")];
    }
    findings.push(...this.#apply([types], before, after, id));
    if (isChoice) return [...findings, ...this.#branches(old, now, before, after, id)];

    const inSlices = compareSlices(old, now, id, this.compare, this.sides);
    // Tools raise an element's minimum to that of its slices, which is then no change of its own.
    const sliceMinimum = ({ slices }: ElementNode): number => slices.reduce((sum, { min }) => sum + min, 0);
    const followsSlices = now.min > old.min ? now.min <= sliceMinimum(now) : old.min <= sliceMinimum(old);
    const own = findings.filter(({ at }) => at !== "min" || !followsSlices);
    return [...own, ...this.#content(old, now, id), ...inSlices];
  };

  #content(old: ElementNode, now: ElementNode, id: string): Finding[] {
    const findings = this.#apply(valueRules, old, now, id);
    if (old.children.length === 0 && now.children.length === 0) return findings;
    const { removed, added, kept } = pairBy(
      childrenOf(old, this.sides.old),
      childrenOf(now, this.sides.now),
      ({ stem }) => stem,
    );
    for (const [before, after] of kept) findings.push(...this.compare(before, after, `${id}.${after.name}`));
    // The children of another type come with the change of type.
    if (old.types[0] && now.types[0] && meaningOf(old.types.map(typeName)) !== meaningOf(now.types.map(typeName)))
      return findings;
    for (const { name } of removed.filter(({ max }) => max > 0))
      findings.push({
        path: `${id}.${name}`,
        kind: "element-removed",
        effect: "breaking",
        message: "The element is removed.",
        rule: "removed",
      });
    for (const { name, min } of added) {
      const message = `The element is new${min > 0 ? ", and required" : ""}.`;
      findings.push({
        path: `${id}.${name}`,
        kind: "element-added",
        effect: min > 0 ? "breaking" : "addition",
        message,
        rule: "added",
      });
    }
    return findings;
  }

  /** A choice's types are compared one by one. What holds for several is the choice's own, and is told once. */
  #branches(old: ElementNode, now: ElementNode, before: ElementNode, after: ElementNode, id: string): Finding[] {
    const allowed = new Set(after.types.map(typeName));
    const common = [...new Set(before.types.map(typeName))].filter((type) => allowed.has(type));
    const all = common.flatMap((type) =>
      this.#content(choiceAs(old, type), choiceAs(now, type), id).map((finding) => ({ type, finding })),
    );
    const groups = Map.groupBy(all, ({ finding: { path, effect, message } }) => `${path} ${effect} ${message}`);
    return [...groups.values()].map(([first, second]) => {
      const { type, finding } = first as (typeof all)[number];
      const slice = second ? undefined : (sliceForType(now, type) ?? sliceForType(old, type));
      return slice ? { ...finding, path: `${id}:${slice.element.sliceName}${finding.path.slice(id.length)}` } : finding;
    });
  }

  #apply(rules: Rule[], old: ElementNode, now: ElementNode, path: string): Finding[] {
    const findings: Finding[] = [];
    const found: Pair["found"] = (kind, effect, message, at, value) => {
      findings.push({ path, kind, effect, message, at, rule: `${at} ${meaningOf(value)}` });
    };
    for (const rule of rules) rule({ old, now, sides: this.sides, found, changesIn: this.#changesIn });
    return findings;
  }

  #changesIn = (before: string, after: string): Finding[] => {
    const key = `${before} ${after}`;
    const known = this.#dependencies.get(key);
    if (known) return known;
    // Profiles refer to one another in circles.
    this.#dependencies.set(key, []);
    const { old, now } = this.sides;
    const isUnchanged =
      isOwnInBoth(bare(after), this.sides) ||
      old.resolve(before, "StructureDefinition") === now.resolve(after, "StructureDefinition");
    const [was, is] = isUnchanged ? [] : [old.elements(before), now.elements(after)];
    const findings = was && is ? this.compare(was, is, is.name) : [];
    this.#dependencies.set(key, findings);
    return findings;
  };
}
