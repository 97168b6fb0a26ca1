import { Decimal, isObject } from "@fcc/fhir";
import type { Model, Options, ResourceNode, UserInvocationTable } from "fhirpath";
import { Node, perNode } from "../tree/node.ts";
import { variable } from "./compile.ts";
import { conformsTo, htmlChecks, memberOf, resolve } from "./fhir-functions.ts";
import { type Scope, Undecided } from "./scope.ts";
import { type Item, type Items, regex, textOf } from "./values.ts";

const library = (): typeof import("fhirpath") => require("fhirpath");

function firstLine(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split("\n", 1)[0]?.slice(0, 160) ?? "";
}

/** The tree's JSON with plain numbers, which the package needs, and the node for each object in it. */
const mirrorOf = perNode((top) => {
  const copies = new Map<unknown, unknown>();
  const copy = (value: unknown): unknown => {
    if (value instanceof Decimal) return Number(value);
    if (Array.isArray(value)) return value.map(copy);
    if (!isObject(value)) return value;
    const object = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]));
    copies.set(value, object);
    return object;
  };
  copy(top.value);
  const nodes = [top, ...top.descendants()].filter((node) => node.kind !== "primitive");
  return { copies, nodes: new Map(nodes.map((node) => [copies.get(node.value), node])) };
});

const jsonOf = (node: Node): unknown => mirrorOf(node.top).copies.get(node.value);

/** The type, or the path of the backbone element, by which the package's model knows a node. */
function modelPath({ type, property }: Node): string {
  if (!property || !type.endsWith("Element")) return type;
  return property.element.contentReference?.split("#")[1] ?? property.element.path;
}

const compiled = new Map<string, (json: unknown, variables: Record<string, unknown>, options: Options) => unknown>();

/** Evaluates any expression with HL7's engine. */
export function evaluateWithLibrary(expression: string, scope: Scope): Items {
  const [focus] = scope.context;
  if (!(focus instanceof Node)) throw new Undecided("it needs an element to start from");
  const fhirpath = library();
  const model: Model =
    scope.host.release === "r5" ? require("fhirpath/fhir-context/r5") : require("fhirpath/fhir-context/r4");
  const tops = new Set([focus.top]);
  const itemOf = (value: unknown): Item => {
    const data = fhirpath.util.valData(value);
    for (const top of tops) {
      const node = mirrorOf(top).nodes.get(data);
      if (node) return node;
    }
    return typeof data === "object" ? String(data) : data;
  };
  const test = (holds: (item: Item, argument: string, scope: Scope) => boolean): UserInvocationTable[string] => ({
    fn: (input: ResourceNode[], argument: string) =>
      input.length ? [input.every((item) => holds(itemOf(item), argument, scope))] : [],
    arity: { 1: ["String"] },
    internalStructures: true,
  });
  const userInvocationTable: UserInvocationTable = {
    // The package reads regexes in JavaScript's Unicode mode, which refuses many that are written for Java.
    matches: test((item, source) => regex(source).test(textOf(item) ?? "")),
    matchesFull: test((item, source) => regex(source, true).test(textOf(item) ?? "")),
    memberOf: test(memberOf),
    conformsTo: test(conformsTo),
    htmlChecks: { ...test(htmlChecks), arity: { 0: [] } },
    resolve: {
      fn: (input: ResourceNode[]) =>
        resolve(input.map(itemOf), scope).flatMap((node) => {
          tops.add(node.top);
          return fhirpath.evaluate(jsonOf(node), "$this", {}, model, { resolveInternalTypes: false });
        }),
      arity: { 0: [] },
      internalStructures: true,
    },
  };

  // A primitive is reached through the nearest object, so that it keeps its type and extensions.
  let start = focus;
  let text = expression;
  for (; start.parent && (start.kind === "primitive" || !jsonOf(start)); start = start.parent) {
    text = `\`${start.name}\`[${start.parent.all(start.name).indexOf(start)}].select(${text}\n)`;
  }
  const variables = {
    ...(start !== focus && { context: focus.value instanceof Decimal ? Number(focus.value) : (focus.value ?? []) }),
    ...Object.fromEntries(
      ["resource", "rootResource", "extension", "sct", "loinc", ...Object.keys(scope.variables ?? {})].map((name) => [
        name,
        variable(name, scope).map((item) => (item instanceof Node ? (jsonOf(item) ?? item.value) : item)),
      ]),
    ),
  };
  try {
    const path = { base: modelPath(start), expression: text };
    // Parsing costs far more than evaluating.
    const evaluate = compiled.getOrInsertComputed(`${scope.host.release} ${path.base} ${text}`, () =>
      fhirpath.compile(path, model, { traceFn: () => {}, resolveInternalTypes: false }),
    );
    return (evaluate(jsonOf(start), variables, { userInvocationTable }) as unknown[]).map(itemOf);
  } catch (error) {
    throw error instanceof Undecided ? error : new Undecided(`it cannot be evaluated: ${firstLine(error)}`);
  }
}
