import { type Context, CycleError, type Found } from "@fcc/core";

/** A structure and its parents, up to a dependency's or to the first that repeats. It makes no resource. */
export function ancestorsOf(nameIdOrUrl: string | undefined, ctx: Context): Found[] {
  const line: Found[] = [];
  const seen = new Set<string>();
  for (let next = nameIdOrUrl; next; ) {
    const found = ctx.find(next, "StructureDefinition");
    if (!found) break;
    line.push(found);
    if (!found.guide || seen.has(found.guide.key)) break;
    seen.add(found.guide.key);
    next = found.guide.parent;
  }
  return line;
}

/** Nothing, if the look-up needs what is being made. */
export function unlessCircular<Value>(lookUp: () => Value): Value | undefined {
  try {
    return lookUp();
  } catch (error) {
    if (!(error instanceof CycleError)) throw error;
  }
}
