import type { Context, Diagnostic } from "@fcc/core";
import { isObject, type JsonObject } from "@fcc/fhir";

/** A diagnostic, with what it is about. */
export class Finding {
  #values: unknown[] | undefined;

  constructor(
    readonly diagnostic: Diagnostic,
    readonly ctx: Context,
  ) {}

  get path(): string {
    return this.diagnostic.path ?? "";
  }

  /** The resource, each value on the way to the element, and the element. */
  get values(): unknown[] {
    if (this.#values) return this.#values;
    const { resource } = this.diagnostic;
    const values: unknown[] = [resource && this.ctx.transformed(resource)];
    const steps = [...this.path.matchAll(/\.([^.[]+)(?:\[(\d+)\])?/g)];
    for (const [at, [, name = "", index]] of steps.entries()) {
      const owner = Object(values.at(-1));
      const pick = (key: string): unknown => (index === undefined ? owner[key] : owner[key]?.[Number(index)]);
      // A path goes on from a primitive to the extensions in its twin.
      values.push(at < steps.length - 1 && !isObject(pick(name)) ? pick(`_${name}`) : pick(name));
    }
    this.#values = values;
    return values;
  }

  get resource(): JsonObject {
    return isObject(this.values[0]) ? this.values[0] : {};
  }

  get value(): unknown {
    return this.values.at(-1);
  }

  /** The text of this property in the element, or in the nearest above it that has one. */
  nearest(name: string): string | undefined {
    const owner = this.values.findLast((value) => isObject(value) && typeof value[name] === "string");
    return (owner as Record<string, string> | undefined)?.[name];
  }

  says(pattern: RegExp): boolean {
    return pattern.test(this.diagnostic.message);
  }
}
