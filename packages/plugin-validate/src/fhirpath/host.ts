import { readXhtml } from "../datatypes/xhtml.ts";
import { membership } from "../membership.ts";
import { Node } from "../node.ts";
import { findLocalCanonical, resolveReference } from "../resolution.ts";
import { isError } from "../run.ts";
import { type Item, type Items, type Scope, textOf, Undecided } from "./values.ts";

// The functions that FHIR adds to FHIRPath, for the compiled subset and the `fhirpath` package alike.

export function resolve(items: Items, scope: Scope): Node[] {
  const { run } = scope;
  return items.flatMap((item) => {
    const from = item instanceof Node ? item : scope.context;
    const holder = item instanceof Node && item.type === "CodeableReference" ? item.one("reference") : item;
    const address = holder instanceof Node && holder.kind === "complex" ? holder.text("reference") : textOf(holder);
    const found =
      address === undefined
        ? undefined
        : (resolveReference(from, address, run)?.node() ??
          findLocalCanonical(from, address) ??
          (address.includes(":") ? run.tree(run.ctx.resolve(address)) : undefined));
    if (!found) scope.dangling = true;
    return found ?? [];
  });
}

export function memberOf(item: Item, valueSet: string, { run }: Scope): boolean {
  const { verdict } =
    item instanceof Node
      ? membership(item, valueSet, run)
      : run.ctx.validateCode({ valueSet, code: textOf(item) ?? "" });
  if (verdict === "unknown") throw new Undecided(`it needs the codes of ${valueSet}`);
  return verdict === "valid";
}

export function conformsTo(item: Item, canonical: string, { run }: Scope): boolean {
  const profile = run.profile(canonical);
  if (!profile) throw new Undecided(`it needs the profile ${canonical}`);
  return (
    item instanceof Node && run.isA(item.type, profile.definition.type) && !run.trial(item, profile.root).some(isError)
  );
}

export function htmlChecks(item: Item): boolean {
  return readXhtml(textOf(item) ?? "").faults.length === 0;
}
