import { label } from "@fcc/core";
import { type ElementDefinition, objectsIn, textsIn } from "@fcc/fhir";
import { type Fact, note } from "../../html/blocks.ts";
import { type Html, html, raw } from "../../html/template.ts";
import { cardinality, details } from "../shared/markup.ts";
import { type ElementFacts, flags, flagsOf, invariantsOf } from "./element-facts.ts";
import type { ElementRow, Elements } from "./element-rows.ts";

/** With more types than this, a row only counts them. */
const mostTypes = 12;

/**
 * The three views. Radio buttons and CSS switch between them, so they need no script. The key elements are the
 * snapshot's table without its `rest` rows.
 */
export function treeViews(facts: ElementFacts, elements: Elements): Html {
  if (elements.snapshot.length === 0) return html``;
  const differential = differentialTable(facts, elements);
  if (elements.snapshot === elements.differential) {
    const anchors = raw('<span id="tabs-key"></span><span id="tabs-diff"></span><span id="tabs-snap"></span>');
    return html`${anchors}${note(label("No snapshot could be made, so only the differential is shown."), "warning")}
      <div class="views wide">${differential}${legend()}</div>`;
  }
  const tab = (id: string, title: string): Html =>
    html`<label><input type="radio" name="view" id="${id}"${id === "tabs-key" && raw(" checked")}>${label(title)}</label>`;
  const anchors = anchorsOf(elements);
  const rows = elements.snapshot.map((node) =>
    row(facts, node, node, elements.key.has(node) ? "" : " rest", anchors.get(node)),
  );
  return html`<div class="views wide">
    <div class="toolbar"><div class="switch" role="radiogroup" aria-label="${label("View of the elements")}">
      ${tab("tabs-key", "Key elements")}${tab("tabs-diff", "Differential")}${tab("tabs-snap", "Snapshot")}
    </div></div>
    ${tableOf("snapshot", rows)}${differential}${legend()}</div>`;
}

/** A row answers to its element's id, also as the differential writes it, and the first with a path to that. */
function anchorsOf({ snapshot, counterparts }: Elements): Map<ElementRow, string[]> {
  const anchors = new Map<ElementRow, string[]>();
  const taken = new Set<string>();
  const add = (node: ElementRow, name: string | undefined): void => {
    if (name && !taken.has(name)) anchors.getOrInsert(node, []).push(name);
    if (name) taken.add(name);
  };
  for (const node of snapshot) add(node, node.id);
  for (const [{ id }, node] of counterparts) add(node, id);
  for (const node of snapshot) add(node, node.element?.path);
  return anchors;
}

export function differentialTable(facts: ElementFacts, { differential, counterparts }: Elements): Html {
  if (differential.length === 0)
    return html`<p class="differential muted">${label("It changes no element of its base.")}</p>`;
  // Extensions are always sliced, so a row that only stands for that says nothing.
  const shown = differential.filter((node) => !isImpliedSlicing(node));
  const lifted = (node: ElementRow | undefined): number =>
    node ? Number(isImpliedSlicing(node)) + lifted(node.parent) : 0;
  const rows = shown.map((node) =>
    row(facts, { ...node, depth: node.depth - lifted(node) }, counterparts.get(node), ""),
  );
  return tableOf("differential", rows);
}

export function snapshotTable(facts: ElementFacts, nodes: ElementRow[]): Html {
  return tableOf(
    "snapshot",
    nodes.map((node) => row(facts, node, node, "")),
  );
}

function isImpliedSlicing({ element, step, children }: ElementRow): boolean {
  return !element && step === "extension" && [...children.keys()].every((child) => child.includes(":"));
}

const legend = (): Html => html`<p class="legend">
  <span>${flags.mustSupport()} ${label("must support")}</span><span>${flags.modifier()} ${label("modifier")}</span>
  <span>${flags.summary()} ${label("in summaries")}</span><span>${flags.constrained()} ${label("has invariants")}</span>
  <span><i>0..1</i> ${label("inherited, in the differential")}</span></p>`;

function tableOf(view: string, rows: Html[]): Html {
  const headings = ["Name", "Flags", "Card.", "Type", "Description and constraints"];
  return html`<table class="tree ${view}">
    <thead><tr>${headings.map((heading) => html`<th>${label(heading)}`)}<tbody>${rows}</table>`;
}

/** `full` is the snapshot's node. What a differential leaves to it is in italics. */
function row(
  facts: ElementFacts,
  node: ElementRow,
  full: ElementRow | undefined,
  rest: string,
  [id, ...others]: string[] = [],
): Html {
  const own = node.element ?? { path: "" };
  const all = full?.element ?? own;
  const inherited = (value: unknown, isOwn: unknown): unknown => (isOwn || !value ? value : html`<i>${value}</i>`);
  const [name, slice] = node.step.split(":");
  const title = facts.definitionLink(full?.id ?? node.id, slice ?? name);
  const count = node.parent && inherited(cardinality(all.min, all.max), (own.min ?? own.max) !== undefined);
  const types = inherited(typesOf(facts, all, full?.id ?? node.id), own.type ?? own.contentReference);
  const invariants = invariantsOf(own).map(({ key, human }): Fact => [key, human]);
  const kind = `${kindOf(node, all)}${all.max === "0" ? " removed" : ""}${rest}`;
  return html`<tr class="${kind}"${id && html` id="${id}"`} style="--depth:${node.depth}"><th>${others.map((other) => html`<span id="${other}"></span>`)}${title}<td>${flagsOf(own)}<td>${count}<td>${types}
    <td>${inherited(all.short, own.short)}${details([...facts.rules(own), ...invariants])}`;
}

function typesOf(facts: ElementFacts, element: ElementDefinition, id: string): Html | undefined {
  const types = objectsIn(element.type);
  if (types.length > mostTypes) return facts.definitionLink(id, label("{n} types", { n: types.length }));
  if (types.length === 0 && !element.contentReference) return undefined;
  const profile = types[0]?.code === "Extension" ? textsIn(types[0].profile)[0] : undefined;
  const value = profile && simpleValue(facts.ctx.structure(profile)?.snapshot?.element);
  const brief = value &&
    objectsIn(value.type).length <= 3 && { ...value, type: objectsIn(value.type).map(({ code }) => ({ code })) };
  return html`${facts.types(element)}${brief && html` <small>(${facts.types(brief)})</small>`}`;
}

/** The `value[x]` of an extension that has one. */
export function simpleValue(elements: ElementDefinition[] | undefined): ElementDefinition | undefined {
  const value = objectsIn(elements).find(({ path }) => /^Extension\.value[^.]+$/.test(path));
  return value?.max === "0" ? undefined : value;
}

/** The class that gives a row its icon. */
function kindOf({ parent, step }: ElementRow, { type, contentReference }: ElementDefinition): string {
  const code = String(objectsIn(type)[0]?.code);
  if (!parent) return "root";
  if (code === "Extension") return "extension";
  if (step.includes(":")) return "slice";
  if (step.endsWith("[x]")) return "choice";
  if (contentReference || ["Reference", "canonical", "CodeableReference"].includes(code)) return "reference";
  if (code === "BackboneElement" || code === "Element") return "group";
  return /^[a-z]+([A-Z\d]\w*)?$|\/System\./.test(code) ? "primitive" : "complex";
}
