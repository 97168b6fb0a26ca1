import { readXhtml } from "@fcc/fhir";
import { Node } from "../tree/node.ts";
import { findLocalCanonical, findReference } from "../tree/references.ts";
import { type Scope, Undecided } from "./scope.ts";
import { type Item, type Items, textOf } from "./values.ts";

// The functions that FHIR adds to FHIRPath ("Additional functions").

export function resolve(items: Items, { host, context, onUnresolved }: Scope): Node[] {
  return items.flatMap((item) => {
    const from = item instanceof Node ? item : context[0];
    const holder = item instanceof Node && item.type === "CodeableReference" ? item.one("reference") : item;
    const address = holder instanceof Node && holder.kind === "complex" ? holder.text("reference") : textOf(holder);
    const local =
      address !== undefined && from instanceof Node
        ? (findReference(from, address, host.release) ?? findLocalCanonical(from, address))
        : undefined;
    const found = local ?? (address === undefined ? undefined : host.resolve?.(address));
    if (!found) onUnresolved?.();
    return found ?? [];
  });
}

export function memberOf(item: Item, valueSet: string, { host }: Scope): boolean {
  const answers = (item instanceof Node ? item.codes() : [item]).map((coded) => {
    if (!(coded instanceof Node) || coded.kind === "primitive")
      return host.memberOf?.({ code: textOf(coded) ?? "" }, valueSet);
    const [system, code, version] = [coded.text("system"), coded.text("code"), coded.text("version")];
    return system !== undefined && code !== undefined && host.memberOf?.({ system, code, version }, valueSet);
  });
  if (answers.includes(true)) return true;
  if (answers.includes(undefined)) throw new Undecided(`it needs the codes of ${valueSet}`);
  return false;
}

export function conformsTo(item: Item, profile: string, { host }: Scope): boolean {
  const conforms = item instanceof Node && host.conformsTo?.(item, profile);
  if (conforms === undefined) throw new Undecided(`it needs the profile ${profile}`);
  return conforms;
}

export function htmlChecks(item: Item): boolean {
  return readXhtml(textOf(item) ?? "").faults.length === 0;
}
