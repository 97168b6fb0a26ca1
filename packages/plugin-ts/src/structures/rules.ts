import { CycleError } from "@fcc/core";
import { choiceName, didYouMean, isObject, type JsonObject, type Property, type Shape, typeName } from "@fcc/fhir";
import { Definition } from "../authoring/definition.ts";
import { copiedFrom, originOf, put, type Spot, spotOf } from "../authoring/origins.ts";
import { problems } from "../problems.ts";
import type { JsonWriter } from "../resources/json.ts";
import { type DraftElement, PathError } from "./draft-element.ts";
import { narrowedTypes } from "./types.ts";

/** A rule that waits for its turn. */
interface Pending {
  steps: string[];
  rule: JsonObject;
  spot: Spot | undefined;
  /** A path in `mustSupport` only names what exists. */
  mayAddSlice: boolean;
}

const shorthands = ["fixed", "pattern", "invariants", "slices", "diff"];
const derived = ["id", "path", "sliceName", "base"];

/** Applies an author's rules to the elements of one profile. */
export class Rules {
  readonly #pending: Pending[] = [];
  readonly #shape: Shape;

  constructor(
    private readonly root: DraftElement,
    private readonly url: string,
    private readonly writer: JsonWriter,
    /** More properties to suggest. */
    private readonly nested: string[],
  ) {
    this.#shape = writer.names.ctx.types.shape("ElementDefinition") as Shape;
  }

  /** Queues a rule, and those inside it. */
  add(steps: string[], rule: unknown, spot: Spot | undefined, mayAddSlice = true): void {
    if (rule === undefined || rule === null || rule === false) return;
    if (isPlain(rule)) {
      this.#pending.push({ steps, rule, spot, mayAddSlice });
      this.addInner(steps, rule, spot);
    } else this.refuse("A rule must be an object, such as { min: 1 }, ms() or ext(...).", spot);
  }

  /** Queues a rule's `diff` and `slices`. */
  addInner(steps: string[], rule: JsonObject, spot: Spot | undefined): void {
    this.addAll(steps, rule.diff, spotOf(rule, "diff") ?? spot);
    const last = steps.at(-1) ?? "";
    for (const [name, slice, at] of this.entries(rule.slices, spotOf(rule, "slices") ?? spot))
      this.add([...steps.slice(0, -1), `${last}${last.includes(":") ? "/" : ":"}${name}`], slice, at);
  }

  addAll(steps: string[], diff: unknown, spot: Spot | undefined): void {
    for (const [path, rule, at] of this.entries(diff, spot)) this.add([...steps, ...stepsOf(path)], rule, at);
  }

  /** The members of an object of rules, each with its place. */
  entries(rules: unknown, spot: Spot | undefined): [string, unknown, Spot | undefined][] {
    if (isPlain(rules)) return Object.entries(rules).map(([key, rule]) => [key, rule, spotOf(rules, key) ?? spot]);
    if (rules) this.refuse("An object belongs here, with a rule under each name.", spot);
    return [];
  }

  /** Outer elements and slicings go first, whatever the order in the source, since inner paths depend on them. */
  applyAll(): void {
    const rank = ({ steps }: Pending): number => {
      const last = steps.at(-1) ?? "";
      return steps.length * 100 + last.split(/[:/]/).length * 2 + (last.endsWith("[x]") ? 0 : 1);
    };
    const failed = new Set<string>();
    for (const { steps, rule, spot, mayAddSlice } of this.#pending.splice(0).sort((a, b) => rank(a) - rank(b))) {
      const path = steps.join(".");
      if ([...path.matchAll(/[.:/]/g)].some(({ index }) => failed.has(path.slice(0, index)))) continue;
      const applied = this.attempt(spot, () => {
        const last = steps.length - 1;
        const element = steps.reduce(
          (at, step, index) => at.step(step, mayAddSlice && index === last, spot),
          this.root,
        );
        this.apply(element, rule, spot);
      });
      if (!applied) failed.add(path);
    }
  }

  attempt(spot: Spot | undefined, work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      const { names } = this.writer;
      // Only the resource at which a cycle was entered keeps its reports.
      if (error instanceof CycleError && error.chain[0] === names.subject)
        this.refuse(`This path leads into a definition that needs this one: ${error.chain.join(" → ")}.`, spot);
      else if (error instanceof PathError) names.report(problems["unknown-path"](error.message), spot);
      else throw error;
      return false;
    }
  }

  apply(element: DraftElement, rule: JsonObject, spot: Spot | undefined): void {
    originOf(element.changes).start ??= spot;
    // The type decides what a fixed value is called.
    const keys = Object.keys(rule).sort((a, b) => Number(b === "type") - Number(a === "type"));
    for (const key of keys) {
      const value = rule[key];
      if (value === undefined || value === null || key === "diff" || key === "slices") continue;
      const at = spotOf(rule, key) ?? spot;
      const converted = this.#convert(element, key, value, at);
      if (converted?.value === undefined) continue;
      const earlier = element.changes[converted.key];
      const adds = converted.key === "constraint" && Array.isArray(earlier) && Array.isArray(converted.value);
      if (adds)
        for (const [index, item] of (converted.value as unknown[]).entries())
          put(earlier, earlier.length, item, spotOf(converted.value as unknown[], index));
      else element.set(converted.key, converted.value, at);
    }
  }

  refuse(message: string, spot: Spot | undefined): undefined {
    return this.writer.names.report(problems["bad-rule"](message), spot);
  }

  /** One property of a rule as a property of an ElementDefinition. */
  #convert(
    element: DraftElement,
    key: string,
    value: unknown,
    spot: Spot | undefined,
  ): { key: string; value: unknown } | undefined {
    if (key === "type") return { key, value: narrowedTypes(value, element, this.writer, spot) };
    if (key === "max") return { key, value: typeof value === "number" ? String(value) : value };
    if (key === "fixed" || key === "pattern") {
      const [type, ...others] = element.types;
      if (!type) return this.refuse(`${element.id} has no type, so it cannot have a ${key} value.`, spot);
      if (others.length > 0) {
        const hint = choiceName(element.name, typeName(type));
        return this.refuse(`${element.id} has several types. Narrow it with "type", or put the rule on ${hint}.`, spot);
      }
      const name = choiceName(key, typeName(type));
      if (!this.#shape.has(name)) return this.refuse(`A ${typeName(type)} cannot have a ${key} value.`, spot);
      return this.#convert(element, name, value, spot);
    }
    const name = key === "invariants" ? "constraint" : key;
    const property = derived.includes(name) ? undefined : this.#shape.get(name.replace(/^_/, ""));
    if (!property) {
      const hint = didYouMean(
        key,
        [...shorthands, ...this.nested, ...this.#shape.keys()].filter(
          (each) => each !== key && !derived.includes(each),
        ),
      );
      return this.writer.names.report(problems["unknown-property"]({ owner: "A rule", name: key, hint }), spot);
    }
    return { key: name, value: this.#written(property, value, spot) };
  }

  #written(property: Property, value: unknown, spot: Spot | undefined): unknown {
    const given = property.repeats && !Array.isArray(value) ? [value] : value;
    const json = this.writer.value(given, { property, spot });
    if (property.name === "slicing" && isObject(json)) json.rules ??= "open";
    if (property.name !== "constraint" || !Array.isArray(json)) return json;
    for (const [at, constraint] of json.entries()) {
      if (!isObject(constraint)) continue;
      const defaults = { key: undefined, severity: "error" };
      json[at] = copiedFrom({ ...defaults, ...constraint, source: constraint.source ?? this.url }, constraint);
    }
    return json;
  }
}

export function isPlain(value: unknown): value is JsonObject {
  return isObject(value) && !(value instanceof Definition);
}

export function stepsOf(path: string): string[] {
  return path === "." ? [] : path.split(".");
}
