import { type Context, defineTask } from "@fcc/core";
import type { Definition } from "../authoring/definition.ts";
import { type Spot, spotOf, startOf } from "../authoring/origins.ts";
import { collecting } from "./collect.ts";
import { evaluated } from "./evaluate.ts";
import { reportThrown } from "./failure.ts";
import { scopeOf } from "./scope.ts";

// A handle is `file#2` for the third definition that a module makes, and `file#2.0` for the first inside its body.

interface Body {
  definition: Definition;
  /** Absent when a function leaves the resource out of this target, or throws. */
  content: unknown;
  failed?: boolean;
  /** The definitions that a function made. */
  inner: Definition[];
}

/** A definition with its body for this target. */
export const bodyOf = defineTask("ts:body", evaluateBody, { transient: true });

function evaluateBody(ctx: Context, handle: string): Body | undefined {
  const [, outer = "", separator, index] = /^(.*)([#.])(\d+)$/s.exec(handle) ?? [];
  const siblings =
    separator === "#" ? ctx.get(evaluated, outer).definitions : separator && ctx.get(bodyOf, outer)?.inner;
  const definition = siblings ? siblings[Number(index)] : undefined;
  if (!definition) return undefined;
  const { body } = definition["~spec"];
  const inner: Definition[] = [];
  if (typeof body !== "function") return { definition, content: body, inner };
  try {
    return { definition, content: collecting(inner, `${handle}.`, ctx, () => body(scopeOf(ctx.target))), inner };
  } catch (error) {
    reportThrown(error, handle, spotOfDefinition(definition), ctx);
    return { definition, content: undefined, failed: true, inner };
  }
}

export function handleOf(definition: Definition): string {
  return definition["~enrolment"]?.handle ?? "";
}

export function fileOf(handle: string): string {
  return handle.slice(0, handle.lastIndexOf("#"));
}

/** Where a definition is made, or one argument of that call is written. */
export function spotOfDefinition(definition: Definition, argument?: number): Spot {
  const spot = argument === undefined ? undefined : spotOf(definition, argument);
  return (
    spot ?? startOf(definition) ?? startOf(definition["~spec"].body) ?? { file: fileOf(handleOf(definition)), line: 1 }
  );
}
