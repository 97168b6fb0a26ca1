import type { Context } from "@fcc/core";
import { type ElementNode, type JsonObject, type StructureDefinition, snapshotTree, textsIn } from "@fcc/fhir";
import { typeLink } from "../../html/links.ts";
import { type Html, html, join } from "../../html/template.ts";

/** A name that Mermaid takes as it is. */
const word = (text: unknown): string =>
  String(text)
    .replace(/^.*\//, "")
    .replace(/[^\p{L}\p{N}_]/gu, "_");

/**
 * `{% class-diagram {"classes": […], "attributes": true, "no-inner-classes": true} %}` (HL7's ClassDiagramRenderer).
 * Mermaid lays it out, so a layout saved in `input/diagrams` is not used.
 */
export function classDiagram(ctx: Context, argument: string): Html {
  const settings: JsonObject = JSON.parse(argument);
  const definitions = textsIn(settings.classes).map((name) => {
    const found = ctx.find(name, "StructureDefinition");
    const definition = ctx.structure((found?.guide ?? found?.dependency)?.url ?? name);
    if (!definition) throw new Error(`no StructureDefinition is called ${name}.`);
    return definition;
  });
  if (!definitions.length) throw new Error('it needs "classes", a list of the names of StructureDefinitions.');
  const classFor = (urlOrType: unknown): StructureDefinition | undefined =>
    definitions.find(({ url, type }) => [url, type].includes(String(urlOrType).replace(/\|.*/, "")));
  const lines: string[] = [];

  const addClass = (name: string, node: ElementNode | undefined, ownRoot: string): void => {
    lines.push(`class ${name}`);
    for (const child of node?.children ?? []) {
      // What it inherits is in the box of its base.
      if (!(child.element.base?.path ?? child.element.path).startsWith(`${ownRoot}.`)) continue;
      const count = `${child.min}..${child.max === Infinity ? "*" : child.max}`;
      const types = child.types.map(({ code, profile }) => textsIn(profile)[0] ?? code);
      const isInner = child.children.length > 0;
      const other = types.length === 1 && !isInner ? classFor(types[0]) : undefined;
      if (isInner && settings["no-inner-classes"] !== true) {
        lines.push(`${name} *-- "${count}" ${name}_${word(child.stem)} : ${word(child.stem)}`);
        addClass(`${name}_${word(child.stem)}`, child, ownRoot);
      } else if (other) lines.push(`${name} --> "${count}" ${word(other.name)} : ${word(child.stem)}`);
      else if (settings.attributes === true)
        lines.push(`${name} : ${types.map(word).join("|")} ${word(child.stem)} [${count}]`);
    }
  };
  for (const definition of definitions) {
    const root = snapshotTree(definition);
    addClass(word(definition.name), root, root?.name ?? "");
    const base = classFor(definition.baseDefinition);
    if (base) lines.push(`${word(base.name)} <|-- ${word(definition.name)}`);
  }
  const links = join(definitions.map(({ url }) => typeLink(ctx, String(url))));
  return html`<figure><pre class="mermaid">${["classDiagram", ...lines].join("\n")}</pre><figcaption>${links}</figcaption></figure>`;
}
