import type { Context } from "@fcc/core";
import { isObject, type JsonObject, parseXmlTree, type Resource, toXml, type XmlElement } from "@fcc/fhir";
import { buildTree, Node, untypedTree } from "@fcc/fhirpath";
import { fhirLinker } from "../../html/fhir-linker.ts";
import { highlight } from "../../html/highlight.ts";
import type { Html } from "../../html/template.ts";
import type { PageRun } from "../liquid/render.ts";
import { logicalInstance } from "./logical-instance.ts";

/** Paths are such as `/name/0/given/1`, with 0 for what does not repeat. */
type IsElided = (path: string) => boolean;

function pathOf({ parent, property, name, index }: Node): string {
  return parent ? `${pathOf(parent)}/${property?.name ?? name}/${Math.max(0, index)}` : "";
}

/** `{% fragment Type/id JSON BASE:path ELIDE:path EXCEPT:path BASE:path %}` (PublisherGenerator.processFragment). */
export function fragment(page: PageRun, argument: string): Html {
  const { ctx } = page;
  const [start = "", ...filters] = argument.split(/\s*(?=\b(?:BASE|ELIDE|EXCEPT):)/);
  const [key = "", written = "", ...rest] = start.trim().split(/\s+/);
  const format = written.toLowerCase();
  if (!/^(json|xml|ttl|fml)$/.test(format) || rest.length)
    throw new Error(
      "write it as {% fragment Type/id JSON %}, or with XML, TTL or FML, and then any BASE:, ELIDE: and EXCEPT:.",
    );
  const [entry, resource] = [ctx.entry(key), ctx.transformed(key)];
  if (!entry || !resource) throw new Error(`the guide has no ${key}.`);
  if (format === "ttl" || format === "fml") {
    if (filters.length) throw new Error("only JSON and XML can be shown in part.");
    const text = page.generated(`${entry.fileStem}.${format}`);
    if (text === undefined) throw new Error(`${key} is not written in FML.`);
    return highlight(text, format);
  }
  const logical = logicalInstance(resource);
  const tree = logical ? untypedTree(logical.json) : buildTree(resource, ctx.types);
  if (!tree) throw new Error(`${resource.resourceType} is no resource type of this FHIR release.`);
  const [root, isElided] = choose(ctx, tree, filters);
  const text =
    format === "json"
      ? jsonPart(logical?.json ?? resource, root, isElided)
      : xmlPart(logical?.xml ?? toXml(resource, ctx.types), root, isElided);
  return highlight(text, format, fhirLinker(ctx));
}

/** The path of the element to show, and what to leave out of it. */
function choose(ctx: Context, tree: Node, filters: string[]): [root: string, isElided: IsElided] {
  const steps = filters.map((filter) => ({
    kind: filter.split(":")[0],
    expression: filter.replace(/^\w+:/, "").trim(),
  }));
  const select = (from: Node[], { kind, expression }: (typeof steps)[number]): Node[] => {
    const found = from.flatMap((node) => ctx.fhirpath(expression, node)).filter((item) => item instanceof Node);
    if (!found.length) throw new Error(`${kind}:${expression} matches no element.`);
    return found;
  };
  const [root = tree, ...others] =
    steps[0]?.kind === "BASE" ? select([tree], steps.shift() as (typeof steps)[number]) : [];
  if (others.length) throw new Error(`BASE must match one element, and matches ${others.length + 1}.`);

  const [elided, kept, thinned] = [new Set<string>(), new Set<string>(), new Set<string>()];
  steps.forEach((step, at) => {
    if (step.kind === "ELIDE") for (const match of select([root], step)) elided.add(pathOf(match));
    if (step.kind !== "EXCEPT") return;
    const next = steps.slice(at + 1).find(({ kind }) => kind !== "ELIDE");
    const scopes = next?.kind === "BASE" ? select([root], next) : [root];
    for (const scope of scopes) thinned.add(pathOf(scope));
    for (const match of select(scopes, step))
      for (let node: Node | undefined = match; node && !scopes.includes(node); node = node.parent) {
        kept.add(pathOf(node));
        if (node !== match) thinned.add(pathOf(node));
      }
  });
  return [
    pathOf(root),
    (path) => elided.has(path) || (thinned.has(path.replace(/\/[^/]+\/\d+$/, "")) && !kept.has(path)),
  ];
}

/** Runs of left-out lines become one. */
function withEllipses(lines: (string | undefined)[]): string[] {
  return lines.flatMap((line, at) => line ?? (at > 0 && lines[at - 1] === undefined ? [] : "..."));
}

function jsonPart(resource: JsonObject, root: string, isElided: IsElided): string {
  const block = (open: string, lines: (string | undefined)[], close: string): string =>
    `${open}\n${withEllipses(lines)
      .join(",\n")
      .replace(/^( *\.\.\.),$/gm, "$1")
      .replace(/^/gm, "  ")}\n${close}`;
  const print = (value: unknown, path: string): string => {
    if (!isObject(value)) return JSON.stringify(value);
    const members = Object.entries(value).flatMap(([name, member]) => {
      if (member === undefined) return [];
      const items = [member].flat().map((item, at) => {
        const itemPath = `${path}/${name.replace(/^_/, "")}/${at}`;
        return name !== "resourceType" && isElided(itemPath) ? undefined : print(item, itemPath);
      });
      if (items.every((item) => item === undefined)) return [undefined];
      return `"${name}": ${Array.isArray(member) ? block("[", items, "]") : items[0]}`;
    });
    return block("{", members, "}");
  };
  let value: unknown = resource;
  for (const [, name = "", index] of root.matchAll(/\/([^/]+)\/(\d+)/g))
    value = [(value as Resource)[name]].flat()[Number(index)];
  return print(value, root);
}

function xmlPart(xml: string, root: string, isElided: IsElided): string {
  /** A nested resource's own element is no step of a path. */
  const childrenOf = (element: XmlElement, path: string): [XmlElement, string][] => {
    const counts = new Map<string, number>();
    return element.children.map((child) => {
      const index = counts.get(child.name) ?? 0;
      counts.set(child.name, index + 1);
      return [child, /^[A-Z]/.test(child.name) ? path : `${path}/${child.name}/${index}`];
    });
  };
  const print = (element: XmlElement, path: string): string => {
    const [first] = element.children;
    if (!first || element.name === "div") return xml.slice(element.start, element.end);
    const lines = childrenOf(element, path).map(([child, at]) =>
      at !== path && isElided(at) ? undefined : print(child, at),
    );
    return `${xml.slice(element.start, first.start).trim()}\n${withEllipses(lines).join("\n").replace(/^/gm, "  ")}\n</${element.name}>`;
  };
  const find = (element: XmlElement, path: string): XmlElement | undefined => {
    const next = childrenOf(element, path).find(([, at]) => `${root}/`.startsWith(`${at}/`));
    return next ? find(...next) : path === root ? element : undefined;
  };
  const element = find(parseXmlTree(xml).root as XmlElement, "");
  if (!element) throw new Error("BASE matches nothing that is an element in XML.");
  return print(element, root);
}
