import {
  choiceKey,
  discriminatorSteps,
  either,
  isObject,
  type DiscriminatorStep as Step,
  show,
  typeName,
} from "@fcc/fhir";
import { members, type Node } from "@fcc/fhirpath";
import { valueSetOf } from "../rules/binding.ts";
import { fits, profilesOf } from "../rules/type.ts";
import { meets } from "../run/matching.ts";
import { membership } from "../run/membership.ts";
import { impliedType, resolveCanonicalNode, resolveReference } from "../run/resolution.ts";
import { firstError, isError, type Run } from "../run/run.ts";
import type { Schema } from "../run/schema.ts";
import { allOf, anyOf, type Criterion, some, through, undecidable } from "./criterion.ts";

/** What a slice asks of an item at a discriminator's path. Nothing, when it states nothing there. */
export function criterionFor(slice: Schema, type: string, path: string, run: Run): Criterion | undefined {
  const steps = discriminatorSteps(path);
  return steps && new Search(type === "pattern" ? "value" : type, run).from(slice, steps);
}

/** Any step but `resolve()`, in an instance. */
function takeStep(nodes: readonly Node[], { kind, name }: Step): readonly Node[] {
  if (kind === "type") return nodes.filter((node) => node.type === name);
  if (kind === "extension") return nodes.flatMap((node) => node.extensions(name));
  return name === "value" && nodes[0]?.kind === "primitive" ? nodes : (members(nodes, name) as readonly Node[]);
}

function statedValue(wanted: unknown, exact: boolean): Criterion {
  return {
    holds: (nodes) => nodes.some((node) => meets(node.value, wanted, exact)),
    explain: ([node]) =>
      `must ${exact ? "be" : "match"} ${show(wanted, 160)}, but is ${node ? show(node.value, 160) : "absent"}`,
  };
}

/** The part of a fixed value or pattern at the rest of a path. */
function within(wanted: unknown, exact: boolean, [step, ...rest]: readonly Step[]): Criterion | undefined {
  if (!step) return statedValue(wanted, exact);
  if (step.kind === "type") return through((nodes) => takeStep(nodes, step), within(wanted, exact, rest));
  if (!isObject(wanted) || step.kind === "resolve") return undefined;
  const name = step.kind === "extension" ? "extension" : step.name;
  const key = name in wanted ? name : choiceKey(wanted, name);
  const parts = [key === undefined ? [] : wanted[key]].flat();
  const chosen = step.kind === "extension" ? parts.filter((part) => isObject(part) && part.url === step.name) : parts;
  return through((nodes) => takeStep(nodes, step), allOf(chosen.map((part) => within(part, exact, rest))));
}

const presence = (wanted: boolean): Criterion => ({
  holds: (nodes) => nodes.length > 0 === wanted,
  explain: () => (wanted ? "must be present" : "must be absent"),
});

const statesValue = (schema: Schema): boolean =>
  (schema.choice("fixed") ?? schema.choice("pattern")) !== undefined ||
  [...schema.children.values(), ...schema.slices].some(statesValue);

/** Follows a discriminator's path through a slice's definitions, and into the profiles that they name. */
class Search {
  readonly #entered = new Set<Schema>();

  constructor(
    private readonly kind: string,
    private readonly run: Run,
  ) {}

  from(schema: Schema, steps: readonly Step[]): Criterion | undefined {
    const [step, ...rest] = steps;
    const fixed = this.kind === "value" ? schema.choice("fixed") : undefined;
    const stated = this.kind === "value" ? (fixed ?? schema.choice("pattern")) : undefined;
    // As in HL7's validator, a code or identifier with more than is fixed is in the slice, and then breaks its rule.
    const exact = fixed !== undefined && !/^(CodeableConcept|Coding|Identifier)$/.test(fixed.type);
    const direct = stated && within(stated.value, exact, steps);
    if (direct) return direct;
    if (!step) return this.#at(schema);
    if (step.kind === "resolve") return this.#inTargets(schema, rest);
    const take = (nodes: readonly Node[]): readonly Node[] => takeStep(nodes, step);
    if (step.kind === "type") {
      const typed = schema.slices.find(({ types }) => types.length === 1 && types[0]?.code === step.name);
      return through(take, (typed && this.from(typed, rest)) ?? this.from(schema, rest));
    }
    // An extension is known by its URL, even when its definition is not at hand.
    const url = step.kind === "child" && step.name === "url" && this.kind === "value" ? schema.extensionUrl : undefined;
    if (url) return through(take, statedValue(url, true));
    return (
      through(take, this.#inChild(schema, step, rest) ?? this.#inCodeableReference(schema, step, rest)) ??
      this.#inProfiles(schema, steps)
    );
  }

  /** A CodeableReference itself carries the targets of its `reference` and the binding of its `concept`. */
  #inCodeableReference(schema: Schema, { name }: Step, rest: Step[]): Criterion | undefined {
    if (!schema.types.some(({ code }) => code === "CodeableReference")) return undefined;
    if (name === "reference" && rest[0]?.kind === "resolve") return this.#inTargets(schema, rest.slice(1));
    if (name === "reference" && rest.length === 0 && this.kind === "profile") return this.#inTargets(schema, []);
    return name === "concept" && this.kind === "value" && rest.every((step) => step.name === "coding")
      ? this.#bound(schema)
      : undefined;
  }

  #inChild(schema: Schema, step: Step, rest: readonly Step[]): Criterion | undefined {
    if (step.kind === "extension") {
      const slice = schema.children.get("extension")?.slices.find(({ extensionUrl }) => extensionUrl === step.name);
      return (
        slice &&
        (this.from(slice, rest) ??
          allOf(slice.slices.filter(({ min }) => min > 0).map((part) => this.from(part, rest))))
      );
    }
    const child = schema.children.get(step.name);
    if (!child) {
      const choice = [...schema.children.values()].find(
        ({ name, label }) => label.includes("[x]") && step.name.startsWith(name),
      );
      const typed = choice?.slices.find(({ element }) => element.sliceName === step.name);
      return (typed && this.from(typed, rest)) ?? (choice && this.from(choice, rest));
    }
    if (child.max === 0 && this.kind !== "exists" && rest.length === 0) return presence(false);
    const required = child.slices.filter(({ min }) => min > 0);
    const inSlices = (): Criterion | undefined =>
      child.label.includes("[x]")
        ? anyOf((required.length > 0 ? required : child.slices).map((slice) => this.from(slice, rest)))
        : allOf(required.map((slice) => this.from(slice, rest)));
    // A choice that requires one of its types is of that type, whatever else it lists.
    return this.kind === "type" && required.length > 0 ? inSlices() : (this.from(child, rest) ?? inSlices());
  }

  #inProfiles(schema: Schema, steps: readonly Step[]): Criterion | undefined {
    const profiles = schema.types.flatMap((type) => profilesOf(type, this.run, schema));
    return anyOf(profiles.map(({ schema: root }) => (root ? this.#enter(root, steps) : undecidable)));
  }

  #enter(root: Schema, steps: readonly Step[]): Criterion | undefined {
    if (this.#entered.has(root)) return undefined;
    this.#entered.add(root);
    const criterion = this.from(root, steps);
    this.#entered.delete(root);
    return criterion;
  }

  #inTargets(schema: Schema, rest: readonly Step[]): Criterion | undefined {
    const { run } = this;
    const canonicals = schema.types.flatMap((type) => type.targetProfile ?? []);
    const inTarget = (canonical: string): Criterion | undefined => {
      const type = run.typeOfProfile(canonical, schema);
      if (!type) return undecidable;
      const byType = this.kind === "type" && rest.length === 0;
      const root = byType ? undefined : run.profile(canonical, schema)?.root;
      const inner =
        root && (rest.length === 0 && this.kind === "profile" ? this.#meets(root) : this.#enter(root, rest));
      if (!inner && !byType) return undefined;
      const typeOf = (node: Node): string | undefined =>
        targetOf(node, type, run)?.type ?? impliedType(addressOf(node), run) ?? node.text("type");
      return {
        holds: (nodes) =>
          some(nodes, (node) => {
            const found = typeOf(node);
            if (found !== undefined && !run.isA(found, type)) return false;
            const target = inner && targetOf(node, type, run);
            if (target) return inner.holds([target]);
            if (addressOf(node) === undefined && found === undefined) return false;
            return found !== undefined && !inner ? true : undefined;
          }),
        explain: ([node]) => {
          const target = node && targetOf(node, type, run);
          return inner && target && run.isA(target.type, type) ? inner.explain([target]) : `must be of type ${type}`;
        },
      };
    };
    return anyOf(canonicals.map(inTarget));
  }

  /** What the element at the end of the path asks. */
  #at(schema: Schema): Criterion | undefined {
    const { kind, run } = this;
    if (kind === "exists") return schema.min > 0 ? presence(true) : schema.max === 0 ? presence(false) : undefined;
    if (kind === "type") return this.#ofType(schema);
    if (kind === "profile") {
      const profiles = schema.types.flatMap((type) => profilesOf(type, run, schema));
      const byProfile = anyOf(profiles.map(({ schema: root }) => (root ? this.#meets(root) : undecidable)));
      return byProfile ?? this.#inTargets(schema, []) ?? this.#ofType(schema);
    }
    // The value may be stated piece by piece, in the element's children.
    return (
      this.#bound(schema) ??
      ([...schema.children.values()].some(statesValue) ? this.#meets(schema) : this.#inProfiles(schema, []))
    );
  }

  #bound(schema: Schema): Criterion | undefined {
    const { strength, valueSet } = schema.element.binding ?? {};
    if (strength !== "required" || !valueSet) return undefined;
    const verdicts = { valid: true, invalid: false, unknown: undefined };
    return {
      holds: (nodes) =>
        some(nodes, (node) => verdicts[membership(node, valueSetOf(valueSet, schema), this.run).verdict]),
      explain: () => `must be in the value set ${valueSet}`,
    };
  }

  #ofType(schema: Schema): Criterion | undefined {
    const names = schema.isRoot ? [schema.profile.type] : schema.types.map(typeName);
    if (names.length === 0) return undefined;
    const isOfType = (node: Node): boolean =>
      names.some((name) => (node.kind === "resource" ? this.run.isA(node.type, name) : node.type === name));
    return {
      holds: (nodes) => nodes.some(isOfType),
      explain: ([node]) => `must be of type ${either(names)}, but is ${node?.type ?? "absent"}`,
    };
  }

  #meets(schema: Schema): Criterion {
    const { run } = this;
    const name = schema.isRoot ? schema.profile.url : schema.id;
    return {
      holds: (nodes) => nodes.some((node) => fits(node, schema, run) && !run.trial(node, schema).some(isError)),
      explain: ([node]) => {
        const reason =
          node && fits(node, schema, run) ? firstError(run.trial(node, schema)) : `it is ${node?.type ?? "absent"}`;
        return `must meet ${name} (${reason})`;
      },
    };
  }
}

function addressOf(node: Node): string | undefined {
  if (node.kind === "primitive") return node.text();
  return (node.type === "CodeableReference" ? node.one("reference") : node)?.text("reference");
}

function targetOf(node: Node, type: string, run: Run): Node | undefined {
  const address = addressOf(node);
  if (address === undefined) return undefined;
  return node.kind === "primitive"
    ? resolveCanonicalNode(node, address, type, run)
    : resolveReference(node, address, run)?.node();
}
