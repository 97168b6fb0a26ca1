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
    for (const [, name, index] of this.path.matchAll(/\.([^.[]+)|\[(\d+)\]/g)) {
      values.push(Object(values.at(-1))[name ?? Number(index)]);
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
