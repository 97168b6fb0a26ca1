import type { Context } from "@fcc/core";
import { extensionsOf, type JsonObject, objectsIn, textsIn } from "@fcc/fhir";
import { textOf } from "../texts.ts";

/** A CapabilityStatement of the guide, followed by those that it imports. */
export function statementsIn(key: string, ctx: Context): JsonObject[] {
  const statements = new Set(objectsIn(ctx.transformed(key)));
  // The set grows while it is read.
  for (const { imports } of statements) {
    for (const imported of objectsIn(textsIn(imports).map((url) => ctx.resolve(url, "CapabilityStatement")))) {
      statements.add(imported);
    }
  }
  return [...statements];
}

/** What the server offers or, for a client alone, what it asks of a server. */
export function restOf(statements: JsonObject[]): JsonObject[] {
  const all = statements.flatMap(({ rest }) => objectsIn(rest));
  const served = all.filter(({ mode }) => mode === "server");
  return served.length > 0 ? served : all;
}

export function resourcesOf(rest: JsonObject[]): JsonObject[] {
  return partsOf(rest, "resource");
}

/** The items of one element in several holders, without those that a system is asked not to have. */
export function partsOf(holders: JsonObject[], name: string): JsonObject[] {
  return holders.flatMap((holder) => objectsIn(holder[name])).filter((part) => expectationOf(part) !== "SHOULD-NOT");
}

/** `SHALL`, `SHOULD`, `MAY` or `SHOULD-NOT`. */
export function expectationOf(part: JsonObject): string | undefined {
  return textOf(extensionsOf(part, "capabilitystatement-expectation")[0]?.valueCode);
}

export function supportNote(part: JsonObject): string | undefined {
  const expectation = expectationOf(part);
  return expectation && `Support: ${expectation}.`;
}
