import type { Context, GuideEntry } from "@fcc/core";
import { extensionValue, objectsIn, type Resource, type StructureDefinition, textsIn } from "@fcc/fhir";
import { artifacts } from "../guide/groups.ts";
import { code, list } from "../html/blocks.ts";
import { canonicalLink, resourceLink, typeLink } from "../html/links.ts";
import { inlineMarkdown, markdown } from "../html/safe-markdown.ts";
import { type Html, html, join } from "../html/template.ts";
import { definitions } from "../views/structure/definitions.ts";
import { ElementFacts } from "../views/structure/element-facts.ts";
import { baseChain, type ElementRow, type Elements, elementsOf } from "../views/structure/element-rows.ts";
import { bindings, invariants } from "../views/structure/summary.ts";
import { differentialTable, snapshotTable } from "../views/structure/tree-table.ts";
import { searchParameters } from "./extension-lists.ts";
import { obligations } from "./overviews.ts";

/** The snapshot's rows for a suffix such as `key` or `diff-must-support`. */
function rowsFor({ snapshot, key, counterparts }: Elements, subset: string): ElementRow[] {
  const changed = new Set(counterparts.values());
  const supported = new Set<ElementRow>();
  for (const row of snapshot)
    if (row.element?.mustSupport || !row.parent)
      for (let step: ElementRow | undefined = row; step; step = step.parent) supported.add(step);
  return snapshot.filter(
    (row) =>
      (!subset.includes("key") || key.has(row)) &&
      (!subset.includes("diff") || changed.has(row)) &&
      (!/ms|support/.test(subset) || supported.has(row)) &&
      (subset !== "active" || row.element?.max !== "0"),
  );
}

/** fcc's trees always show bindings and obligations, so those variants of a tree are the tree. */
const tree = /^(?:(diff)|grid|eview|snapshot(?:-by-(key|mustsupport))?)(?:-bindings|-obligations)?(?:-all)?$/;
const tableOfRows = /^(dict|tx|inv)-(diff|key|ms|active|must-support|diff-must-support)$/;

function elementPart(ctx: Context, entry: GuideEntry, definition: StructureDefinition, name: string): Html | undefined {
  const [asTree, asTable] = [tree.exec(name), tableOfRows.exec(name)];
  if (!asTree && !asTable) return undefined;
  const [facts, elements] = [new ElementFacts(ctx, `${entry.fileStem}-definitions.html`), elementsOf(ctx, definition)];
  const rows = rowsFor(elements, (asTree ?? asTable)?.[2] ?? "");
  if (asTree)
    return html`<div class="views wide">${asTree[1] ? differentialTable(facts, elements) : snapshotTable(facts, rows)}</div>`;
  const render = { dict: definitions, tx: bindings, inv: invariants }[asTable?.[1] as "dict" | "tx" | "inv"];
  return render(facts, { ...elements, snapshot: rows, key: new Set(rows) }, String(entry.url));
}

/** The IG Publisher's parts of a StructureDefinition that are no section of its page. */
export function profilePart(ctx: Context, entry: GuideEntry, resource: Resource, name: string): Html | undefined {
  const definition = resource as StructureDefinition;
  switch (name) {
    case "summary":
    case "summary-all": {
      const written = extensionValue(definition, "structuredefinition-summary");
      return written ? markdown(ctx, written) : undefined;
    }
    case "obligations":
    case "obligations-all":
      return obligations(ctx, [entry.key]);
    case "header":
      return html`<p>${code(entry.url)}</p>${markdown(ctx, definition.description)}`;
    case "typename":
      return typeLink(ctx, String(definition.type));
    case "crumbs":
      return join(
        [...baseChain(ctx, definition).reverse(), definition].map(({ url }) => canonicalLink(ctx, url)),
        " → ",
      );
    case "ctxts":
    case "sd-use-context":
      return list(objectsIn(definition.context).map(({ type, expression }) => html`${type}: ${code(expression)}`));
    case "search-params":
      return searchParameters(
        ctx,
        ({ base, expression }) =>
          textsIn(base).includes(String(definition.type)) || String(expression).includes(`'${entry.url}'`),
      );
    default:
      return elementPart(ctx, entry, definition, name);
  }
}

/** `StructureDefinition-example-list-<id>`, and so for `table`, `-all`, `testplan` and `testscript`: items or rows. */
export function profileUses(ctx: Context, name: string): Html | undefined {
  const [, kind, form, rest = ""] =
    /^StructureDefinition-(example|testplan|testscript)-(list|table)-(.+)$/.exec(name) ?? [];
  const profile =
    ctx.entry(`StructureDefinition/${rest}`) ?? ctx.entry(`StructureDefinition/${rest.replace(/^all-/, "")}`);
  if (!kind || !profile) return undefined;
  const users = new Set(
    ctx.edgesTo(profile.key).flatMap((edge) => (kind !== "example" || edge.kind === "profile" ? edge.from : [])),
  );
  const members = artifacts(ctx).filter(
    ({ key, resourceType }) => users.has(key) && (kind === "example" || resourceType.toLowerCase() === kind),
  );
  return html`${members.map(({ key }) =>
    form === "list"
      ? html`<li>${resourceLink(ctx, key)}</li>`
      : html`<tr><td>${resourceLink(ctx, key)}</td><td>${inlineMarkdown(ctx, ctx.describe(key).description)}</td></tr>`,
  )}`;
}
