import type { Node } from "@fcc/fhirpath";
import { xhtmlOf } from "../datatypes/narrative.ts";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";

const pointerTypes = new Set(["canonical", "uri", "url"]);

/** The references, URLs and narrative links under a node. */
export function pointersIn(node: Node): string[] {
  const pointers: string[] = [];
  for (const found of node.descendants([node])) {
    if (found.kind !== "primitive" || found.value === undefined) continue;
    if (found.type === "xhtml") for (const { url } of xhtmlOf(found).links) pointers.push(url);
    // FML can name a contained ConceptMap only in a string: translate(code, '#map', 'code').
    const isParameter = found.property?.element.path === "StructureMap.group.rule.target.parameter.value[x]";
    if (pointerTypes.has(found.type) || found.name === "reference" || isParameter) pointers.push(String(found.value));
  }
  return pointers;
}

export function checkContained(container: Node, run: Run): void {
  const contained = container.all("contained");
  if (contained.length === 0) return;
  const pointers = new Set(pointersIn(container));
  const seen = new Set<string>();
  for (const resource of contained) {
    const id = resource.text("id");
    if (id === undefined) run.report(problems.cardinality("A contained resource must have an id."), resource);
    else if (seen.has(id))
      run.report(problems["duplicate-id"](`Another contained resource has the id "${id}".`), resource);
    else if (!pointers.has(`#${id}`) && !pointersIn(resource).includes("#"))
      run.breaks(
        "dom-3",
        `Nothing refers to the contained resource #${id}, and it does not refer to its container.`,
        resource,
      );
    if (id !== undefined) seen.add(id);
  }
}

/** An element's id is unique in its resource. A snapshot and a differential each have their own. */
export function checkElementIds(scope: Node, run: Run, seen = new Map<string, Node>()): void {
  for (const group of scope.groups) {
    for (const node of group) {
      if (node.groups.length === 0 || (node.kind === "resource" && node.name !== "contained")) continue;
      const id = node.kind === "resource" ? undefined : node.text("id");
      const first = id === undefined ? node : seen.getOrInsert(id, node);
      for (const twin of first === node ? [] : [first, node])
        run.report(problems["duplicate-id"](`Another element has the id "${id}".`), twin);
      const isApart =
        node.kind === "resource" || scope.type === "StructureDefinition" || node.type === "ElementDefinition";
      checkElementIds(node, run, isApart ? new Map() : seen);
    }
  }
}
