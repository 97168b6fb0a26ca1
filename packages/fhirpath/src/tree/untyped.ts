import { isNumber, isObject } from "@fcc/fhir";
import { Node } from "./node.ts";

function typeOfJson(value: unknown): string {
  return isObject(value) ? "Object" : isNumber(value) ? "decimal" : typeof value === "boolean" ? "boolean" : "string";
}

/** Any JSON as a tree, with each property an element, as HL7's BaseJsonWrapper has it. */
export function untypedTree(value: unknown, parent?: Node, name = "", index = -1): Node {
  const node = new Node(
    parent,
    name,
    undefined,
    index,
    typeOfJson(value),
    isObject(value) ? "complex" : "primitive",
    value,
  );
  if (!isObject(value)) return node;
  const groups = Object.entries(value).map(([key, member]) =>
    [member]
      .flat(2)
      .flatMap((item, at) => (item == null ? [] : untypedTree(item, node, key, Array.isArray(member) ? at : -1))),
  );
  node.groups = groups.filter(({ length }) => length > 0);
  return node;
}
