import type { Context } from "@fcc/core";
import { isObject } from "@fcc/fhir";
import { type Definition, enrolling } from "../authoring/definition.ts";
import { scopeOf } from "./scope.ts";

/** An example's `Type/id` is known only when all sources are, so a template string holds its handle until then. */
export const exampleMarker = /\uFDD0([^\uFDD1]*)\uFDD1/g;

/** Runs an author's code, and lists the definitions that it makes. Their handles start with `prefix`. */
export function collecting<Value>(made: Definition[], prefix: string, ctx: Context, run: () => Value): Value {
  return enrolling((definition) => {
    const handle = prefix + (made.push(definition) - 1);
    const isExample = definition["~spec"].kind === "example";
    return { handle, text: () => (isExample ? `\uFDD0${handle}\uFDD1` : earlyUrl(definition, ctx)) };
  }, run);
}

export function defaultUrl(definition: Definition, ctx: Context): string {
  const { of, id } = definition["~spec"];
  return `${ctx.config.canonical}/${of}/${id}`;
}

/** Set while a body is run only to see its URL, so that bodies which mention one another come to an end. */
let peeking = false;

/** A definition's URL, at a time when its module may still be running. */
function earlyUrl(definition: Definition, ctx: Context): string {
  let { body } = definition["~spec"];
  if (typeof body === "function" && !peeking) {
    const make = body;
    peeking = true;
    try {
      body = collecting([], "", ctx, () => make(scopeOf(ctx.target)));
    } catch {
      // It is reported if it still fails when its turn comes.
    } finally {
      peeking = false;
    }
  }
  return isObject(body) && typeof body.url === "string" ? body.url : defaultUrl(definition, ctx);
}
