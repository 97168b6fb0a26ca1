import { entriesByKey, entryOf, findEntries, type Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { pointersIn } from "./contained.ts";

/** The references whose targets a document or message must carry. */
function essentialReferences(head: Node): readonly Node[] {
  if (head.type === "MessageHeader") return head.all("focus");
  if (head.type !== "Composition") return [];
  const details = head
    .at("event", "detail")
    .map((detail) => (detail.type === "Reference" ? detail : detail.one("reference")));
  return [
    ...["subject", "author", "encounter", "custodian"].flatMap((name) => head.all(name)),
    ...head.at("attester", "party"),
    ...details.filter((detail) => detail !== undefined),
    ...head.nested("section").flatMap((section) => ["author", "focus", "entry"].flatMap((name) => section.all(name))),
  ];
}

export function checkConnections(bundle: Node, type: string, run: Run): void {
  const [first] = bundle.all("entry");
  const head = first?.one("resource");
  // An invariant reports a first entry of the wrong type.
  if (!first || !head) return;
  for (const reference of essentialReferences(head)) {
    const address = reference.text("reference");
    if (!address || address.startsWith("#") || findEntries(bundle, first.text("fullUrl"), address).length > 0) continue;
    const [namesake] = entriesByKey(bundle).get(address) ?? [];
    const hint = namesake
      ? ` ${namesake.step} has that type and id, but a reference is matched by fullUrl, and its is ${namesake.text("fullUrl") ?? "missing"}.`
      : "";
    run.report(
      problems["bundle-reference"](`A ${type} must carry ${address}, but it is not in the Bundle.${hint}`),
      reference,
    );
  }
  for (const entry of bundle.all("entry")) checkNamesakes(bundle, entry, essentialReferences(head), run);
  const reached = connectedEntries(bundle, first);
  for (const entry of bundle.all("entry")) {
    if (reached.has(entry) || !entry.one("resource")) continue;
    const problem = problems["bundle-reference"](
      `No chain of references, in either direction, joins this entry to the ${head.type}.`,
    );
    if (type === "document") run.report(problem, entry);
    else run.warn(problem, entry);
  }
}

/** A relative reference that misses an entry of its type and id was surely meant for it. */
function checkNamesakes(bundle: Node, entry: Node, reported: readonly Node[], run: Run): void {
  for (const node of entry.one("resource")?.descendants() ?? []) {
    const address =
      node.type === "Reference" && entryOf(node) === entry && !reported.includes(node)
        ? node.text("reference")
        : undefined;
    const [namesake] = (address && entriesByKey(bundle).get(address.split("/_history/")[0] as string)) || [];
    if (!address || !namesake || findEntries(bundle, entry.text("fullUrl"), address).length > 0) continue;
    const text = `${address} does not lead to ${namesake.step}: a reference is matched by fullUrl, and its is ${namesake.text("fullUrl") ?? "missing"}.`;
    run.report(problems["bundle-reference"](text), node);
  }
}

function connectedEntries(bundle: Node, first: Node): Set<Node> {
  const neighbours = new Map<Node, Node[]>();
  for (const entry of bundle.all("entry")) {
    const resource = entry.one("resource");
    for (const pointer of resource ? pointersIn(resource) : []) {
      for (const other of findEntries(bundle, entry.text("fullUrl"), pointer)) {
        neighbours.getOrInsert(entry, []).push(other);
        neighbours.getOrInsert(other, []).push(entry);
      }
    }
  }
  const linked = bundle.at("link", "url").flatMap((url) => {
    const address = url.text() ?? "";
    return entriesByKey(bundle).get(address) ?? findEntries(bundle, undefined, address);
  });
  const reached = new Set([first, ...linked]);
  for (const entry of reached) for (const other of neighbours.get(entry) ?? []) reached.add(other);
  return reached;
}
