import type { Context } from "@fcc/core";
import { isObject, parseXmlTree, type Resource, toXml, type XmlElement } from "@fcc/fhir";
import fhirpath from "fhirpath";
import { fhirLinker } from "../../html/fhir-linker.ts";
import { highlight } from "../../html/highlight.ts";
import type { Html } from "../../html/template.ts";

/** What fhirpath.js knows of a match. */
interface Match {
  parentResNode: Match | null;
  propName?: string;
  index?: number | null;
  fhirNodeDataType?: string;
  data: unknown;
}

/** Paths are such as `/name/0/given/1`, with 0 for what does not repeat. */
type IsElided = (path: string) => boolean;

function pathOf({ parentResNode: parent, propName = "", index, fhirNodeDataType: type = "" }: Match): string {
  if (!parent) return "";
  const holder = isObject(parent.data) ? parent.data : {};
  const choice = propName + type.replace(/^System\./, "").replace(/^./, (first) => first.toUpperCase());
  return `${pathOf(parent)}/${choice in holder && !(propName in holder) ? choice : propName}/${index ?? 0}`;
}

/** `{% fragment Type/id JSON BASE:path ELIDE:path EXCEPT:path BASE:path %}`: a part of an instance. */
export function fragment(ctx: Context, argument: string): Html {
  const [start = "", ...filters] = argument.split(/\s+(?=(?:BASE|ELIDE|EXCEPT):)/);
  const [key = "", format = ""] = start.trim().split(/\s+/);
  if (!/^(json|xml)$/i.test(format)) throw new Error("write it as {% fragment Type/id JSON %}, or with XML.");
  const resource = ctx.transformed(key);
  if (!resource) throw new Error(`the guide has no ${key}.`);
  const model = ctx.target.release === "r5" ? require("fhirpath/fhir-context/r5") : require("fhirpath/fhir-context/r4");
  const select = (from: unknown, expression: string): Match[] =>
    fhirpath.evaluate(from as object, expression, {}, model, { resolveInternalTypes: false }) as Match[];

  const steps = filters.map((filter) => ({
    kind: filter.split(":")[0],
    expression: filter.replace(/^\w+:/, "").trim(),
  }));
  const base = steps[0]?.kind === "BASE" ? steps.shift()?.expression : undefined;
  const [root, ...others] = select(JSON.parse(JSON.stringify(resource)), base ?? "$this");
  if (!root || others.length)
    throw new Error(`BASE must match one element, and matches ${others.length + Number(!!root)}.`);

  const [elided, kept, thinned] = [new Set<string>(), new Set<string>(), new Set<string>()];
  steps.forEach(({ kind, expression }, at) => {
    if (kind === "ELIDE") for (const match of select(root, expression)) elided.add(pathOf(match));
    if (kind !== "EXCEPT") return;
    const next = steps[at + 1];
    for (const scope of next?.kind === "BASE" ? select(root, next.expression) : [root]) {
      thinned.add(pathOf(scope));
      for (const match of select(scope, expression))
        for (let step: Match | null = match; step && pathOf(step) !== pathOf(scope); step = step.parentResNode) {
          kept.add(pathOf(step));
          if (step !== match) thinned.add(pathOf(step));
        }
    }
  });
  const isElided: IsElided = (path) =>
    elided.has(path) || (thinned.has(path.replace(/\/[^/]+\/\d+$/, "")) && !kept.has(path));
  const print = format.toLowerCase() === "json" ? jsonPart : xmlPart;
  return highlight(print(resource, pathOf(root), isElided, ctx), format, fhirLinker(ctx));
}

/** Runs of left-out lines become one. */
function withEllipses(lines: (string | undefined)[]): string[] {
  return lines.flatMap((line, at) => line ?? (at > 0 && lines[at - 1] === undefined ? [] : "..."));
}

function jsonPart(resource: Resource, root: string, isElided: IsElided): string {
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

function xmlPart(resource: Resource, root: string, isElided: IsElided, ctx: Context): string {
  const xml = toXml(resource, ctx.types);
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
