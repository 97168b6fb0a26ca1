import { isAbsolute, show, splitRestful } from "@fcc/fhir";
import { entryOf, findContained, findEntries, type Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import { impliedType, resolveReference } from "../run/resolution.ts";
import type { Run } from "../run/run.ts";

const query = /^[\w.:-]+=[^&]*(&[\w.:-]+=[^&]*)*$/;

/** The rules for any reference. Those of its element's targets are in `rules/target.ts`. */
export function checkReference(node: Node, run: Run): void {
  const address = node.text("reference");
  if (!address) return;
  if (address.startsWith("#") && !findContained(node, address)) {
    const text =
      address === "#"
        ? "Only a contained resource can refer to its container."
        : `${address} is not a contained resource.`;
    run.breaks("ref-1", text, node);
    return;
  }
  const entry = address.startsWith("#") ? undefined : entryOf(node.resource);
  if (entry && !entry.one("fullUrl") && /^(transaction|batch)$/.test(entry.parent?.text("type") ?? ""))
    run.report(
      problems.bundle("An entry whose resource refers to another must have a fullUrl to resolve it against."),
      entry,
    );
  const fault = address.startsWith("#") ? undefined : addressFault(node, address, run);
  if (fault) {
    run.report(problems["bad-reference"](`The reference ${show(address)} ${fault}.`), node);
    return;
  }
  const target = resolveReference(node, address, run);
  const [stated, actual] = [node.text("type"), target?.type ?? impliedType(address, run)];
  if (stated && actual && !isAbsolute(stated) && stated !== actual) {
    run.report(
      problems["reference-target"](`The type is given as ${stated}, but ${address} is of type ${actual}.`),
      node,
    );
  }
  const implied = target && impliedType(address, run);
  if (implied && implied !== target.type) {
    run.report(problems["reference-target"](`${address} leads to a resource of type ${target.type}.`), node);
  }
  if (!target && run.entry) checkUnresolved(node, address, run);
}

function addressFault(node: Node, address: string, run: Run): string | undefined {
  const entry = entryOf(node);
  const bundle = entry?.parent;
  if (bundle && findEntries(bundle, entry.text("fullUrl"), address).length > 1 && bundle.text("type") !== "history") {
    return "matches more than one entry of the Bundle";
  }
  const search = /^[A-Z][A-Za-z]+\?(.*)$/s.exec(address)?.[1];
  if (search !== undefined && /^(collection|document|message|searchset)$/.test(bundle?.text("type") ?? ""))
    return "is conditional, which is only for a transaction or a batch";
  if (search !== undefined) return query.test(search) ? undefined : "is conditional, but has no valid query";
  if (/\s/.test(address)) return "has white space";
  if (!bundle || isAbsolute(address) || /^[^/]+\/[^/]+(\/_history\/[^/]+)?$/.test(address)) return undefined;
  return resolveReference(node, address, run) ? undefined : "must be absolute, or have the form Type/id";
}

function checkUnresolved(node: Node, address: string, run: Run): void {
  const { ctx } = run;
  const base = entryOf(node)?.text("fullUrl");
  const parts = splitRestful(address);
  const own = `${ctx.config.canonical}/`;
  if (address.startsWith("urn:")) {
    if (!entryOf(node)) return;
  } else {
    // In a Bundle, a relative reference is to the server that the entry is from.
    const server = parts?.base || (base && splitRestful(base)?.base) || own;
    if (server !== own || address.includes("?") || (!parts && isAbsolute(address))) return;
    if (parts && ctx.packages.named(parts.id).some((found) => found.resourceType === parts.type && found.url)) return;
  }
  const where = entryOf(node) ? "the Bundle or the guide" : "the guide";
  run.report(problems["unresolved-reference"](`${address} is not a resource in ${where}.`), node);
}
