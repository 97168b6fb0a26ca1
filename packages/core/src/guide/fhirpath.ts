import { isObject, type Resource } from "@fcc/fhir";
import { buildTree, evaluate, type Host, type Item, type Items, Node, terminologyHost } from "@fcc/fhirpath";
import type { Context, FhirPathInput } from "../contract/context.ts";

function hostOf(ctx: Context): Host {
  return {
    types: ctx.types,
    release: ctx.target.release,
    resolve(address) {
      const key = address.replace(`${ctx.config.canonical}/`, "").split("/_history/")[0] as string;
      return buildTree(ctx.entry(key) ? ctx.resource(key) : ctx.resolve(address), ctx.types);
    },
    ...terminologyHost(ctx.validateCode),
    conformsTo(node, profile) {
      if (node.kind !== "resource" || !ctx.structure(profile)) return undefined;
      return !ctx.validate(node.value as Resource, [profile]).some(({ severity }) => severity === "error");
    },
    now: () => ctx.date(),
  };
}

export function evaluateIn(
  ctx: Context,
  ...[expression, input, variables = {}, host]: Parameters<Context["fhirpath"]>
): Items {
  const itemsOf = (given: FhirPathInput): Items =>
    [given ?? []].flat().flatMap((item): Item | Items => {
      const isResource = isObject(item) && !(item instanceof Node) && "resourceType" in item;
      return isResource ? (buildTree(item, ctx.types) ?? []) : (item as Item);
    });
  const named = Object.entries(variables).map(([name, value]) => [name, itemsOf(value)]);
  return evaluate(expression, itemsOf(input), { ...hostOf(ctx), ...host }, { variables: Object.fromEntries(named) });
}
