import type { Declaration } from "@fcc/core";
import { didYouMean, ElementNode, type JsonObject, type StructureDefinition, snapshotTree, typeUrl } from "@fcc/fhir";
import { copiedFrom, put, type Spot, spotOf } from "../authoring/origins.ts";
import { problems } from "../problems.ts";
import { ancestorsOf } from "../resources/ancestors.ts";
import { inOrder, type JsonWriter } from "../resources/json.ts";
import type { Names } from "../resources/names.ts";
import { DraftElement } from "./draft-element.ts";
import { addContent, contextsOf } from "./extension.ts";
import { defineElements } from "./logical.ts";
import { Rules, stepsOf } from "./rules.ts";
import { raiseMinimums } from "./slice-minimums.ts";

type Kind = "profile" | "extension" | "logical";

const common = ["parent", "diff", "mustSupport", "invariants"];
const shorthands: Record<Kind, string[]> = {
  profile: common,
  extension: [...common, "context", "value", "extensions"],
  logical: [...common, "elements"],
};
/** What a rule inside such a body may have, besides what any rule may. */
const nested: Record<Kind, string[]> = { profile: [], extension: ["value", "extensions"], logical: ["elements"] };
const derived = ["kind", "type", "baseDefinition", "derivation", "differential", "snapshot"];

/** The StructureDefinition, with its differential, for the body of a profile, an extension or a logical model. */
export function writeStructure(
  kind: Kind,
  body: JsonObject,
  declaration: Declaration,
  writer: JsonWriter,
  spot: Spot,
): JsonObject | undefined {
  const { names } = writer;
  const { ctx } = names;
  const at = (key: string): Spot => spotOf(body, key) ?? spot;
  const json = writer.resource(metadataOf(kind, body, names, spot), "StructureDefinition", spot);
  const parent = parentOf(kind, `StructureDefinition/${declaration.id}`, body.parent, names, at("parent"));
  if (!parent) return undefined;

  const url = declaration.url as string;
  const isLogical = kind === "logical";
  const { structure } = parent;
  // A parent whose snapshot could not be made has its own report, and its type still tells most paths.
  const base = snapshotTree(structure) ?? ctx.elements(structure?.type ?? "Element");
  if (!base) return undefined;
  const rootId = isLogical ? (url.split("/").at(-1) as string).replaceAll(".", "-") : base.element.path;
  const root = new DraftElement(
    rootId,
    structure ? base : new ElementNode(base.element, undefined),
    undefined,
    undefined,
    ctx,
  );
  const rules = new Rules(root, url, writer, nested[kind]);

  if (kind !== "profile") rules.add([], { short: json.title, definition: json.description }, spot);
  if (isLogical) defineElements(rules, root, body.elements, at("elements"));
  if (kind === "extension") {
    if (parent.url === typeUrl("Extension")) rules.add(["url"], { fixedUri: url }, spot);
    addContent(rules, [], body, spot);
  }
  rules.add([], copiedFrom({ invariants: body.invariants }, body), at("invariants"));
  rules.addAll([], body.diff, at("diff"));
  addMustSupport(rules, body.mustSupport, at("mustSupport"));
  rules.applyAll();
  raiseMinimums(root);

  const elements = [...root.differential()].map((element) => inOrder(element, ctx.types.shape("ElementDefinition")));
  if (elements.length === 0 || (isLogical && elements[0]?.id !== rootId))
    elements.unshift({ id: rootId, path: rootId });
  put(json, "baseDefinition", parent.url, at("parent"));
  put(json, "differential", { element: elements }, at(isLogical ? "elements" : "diff"));
  if (structure?.type === "Extension" && !json.context)
    json.context = structure.context ?? [{ type: "element", expression: "Element" }];
  json.fhirVersion ??= ctx.target.fhir;
  json.abstract ??= false;
  return Object.assign(
    json,
    isLogical
      ? { kind: "logical", type: url, derivation: "specialization" }
      : { kind: structure?.kind, type: structure?.type, derivation: "constraint" },
  );
}

/** The properties that go into the StructureDefinition as they are. */
function metadataOf(kind: Kind, body: JsonObject, names: Names, spot: Spot): JsonObject {
  const known = [...(names.ctx.types.shape("StructureDefinition")?.keys() ?? [])].filter(
    (key) => !derived.includes(key),
  );
  const metadata = copiedFrom<JsonObject>({}, body);
  for (const [name, value] of Object.entries(body)) {
    const at = spotOf(body, name) ?? spot;
    if (name === "context") metadata.context = contextsOf(value, names, at);
    else if (known.includes(name.replace(/^_/, ""))) metadata[name] = value;
    else if (!shorthands[kind].includes(name) && name !== "resourceType") {
      const hint = didYouMean(name, [...shorthands[kind], ...known]);
      names.report(problems["unknown-property"]({ owner: `The body of ${kind}()`, name, hint }), at);
    }
  }
  return metadata;
}

/** R4 has no definition of `Base`, though its logical models start from it. */
function parentOf(
  kind: Kind,
  own: string,
  written: unknown,
  names: Names,
  spot: Spot,
): { url: string; structure?: StructureDefinition } | undefined {
  const { ctx } = names;
  const refuse = (message: string): undefined => names.report(problems["bad-definition"](message), spot);
  if (kind === "logical" && (written ?? "Base") === "Base")
    return { url: typeUrl("Base"), structure: ctx.structure("Base") };
  if (kind === "profile" && !written) return refuse('A profile needs a parent, as in parent: "Patient".');
  const url = names.url(written ?? "Extension", "StructureDefinition", spot);
  if (!url) return undefined;
  const keys = ancestorsOf(url, ctx).map(({ guide }) => guide?.key);
  const back = keys.indexOf(own);
  if (back >= 0) return names.report(problems["parent-cycle"]([own, ...(keys.slice(0, back + 1) as string[])]), spot);
  const structure = ctx.structure(url);
  if (!structure) {
    const isKnown = ctx.lookup(url, "StructureDefinition");
    return isKnown ? undefined : names.reportUnknown(url, "StructureDefinition", spot);
  }
  if (kind === "extension" && structure.type !== "Extension")
    return refuse(`The parent of an extension must be an extension, not a ${structure.type}.`);
  return { url, structure };
}

function addMustSupport(rules: Rules, paths: unknown, spot: Spot): void {
  if (!Array.isArray(paths)) {
    if (paths) rules.refuse('"mustSupport" must be a list of paths.', spot);
    return;
  }
  for (const [at, path] of paths.entries())
    if (path) rules.add(stepsOf(String(path)), { mustSupport: true }, spotOf(paths, at) ?? spot, false);
}
