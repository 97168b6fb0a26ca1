import type { Context } from "@fcc/core";
import type { ElementNode, ElementType } from "@fcc/fhir";

/** The root of the one profile that an element's one type has. */
export function profiledContent(types: readonly ElementType[], ctx: Context): ElementNode | undefined {
  const profiles = types.length === 1 ? types[0]?.profile : undefined;
  return profiles?.length === 1 ? ctx.elements(profiles[0] as string) : undefined;
}
