import { extensionValues, parseXmlTree, show, type XmlElement } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";

import { problems } from "../run/problems.ts";
import type { Rule } from "../run/schema.ts";

function markupOf(narrative: Node): XmlElement | undefined {
  const div = narrative.one("div");
  return div && parseXmlTree(div.text() ?? "").root;
}

export const narrativeLanguages: Rule = (schema) => {
  const controls = extensionValues(schema.element, "narrative-language-control").map(String);
  if (controls.length === 0) return undefined;
  return (node, run) => {
    const sections = markupOf(node)?.children.filter(({ name }) => name === "div") ?? [];
    const languages = sections.flatMap(({ attributes }) => attributes["xml:lang"] ?? attributes.lang ?? []);
    const refuse = (text: string): void => run.report(problems["narrative-control"](text), node, schema.origin);
    for (const control of controls) {
      const wanted = control === "_resource" ? node.rootResource.text("language") : control;
      if (control === "_no") {
        if (languages.length > 0)
          refuse(`The narrative must have no language sections, but has ${languages.join(", ")}.`);
      } else if (control === "_yes") {
        if (languages.length === 0) refuse("The narrative must be divided into sections by language.");
      } else if (wanted === undefined)
        refuse("The narrative needs a section in the resource's language, but it has no language.");
      else if (!languages.some((language) => language === wanted || language.startsWith(`${wanted}-`))) {
        refuse(`The narrative needs a section in the language "${wanted}".`);
      }
    }
  };
};

function unmarkedText(element: XmlElement): string[] {
  if (/(^|\s)(boilerplate|generated|original|extension)(\s|$)/.test(element.attributes.class ?? "")) return [];
  return element.content.flatMap((part) => (typeof part === "string" ? part.trim() || [] : unmarkedText(part)));
}

export const narrativeSources: Rule = (schema) => {
  const [level] = extensionValues(schema.element, "narrative-source-control");
  if (level === undefined) return undefined;
  const severity = level === "error" || level === "fatal" ? "error" : level === "warning" ? "warning" : "info";
  return (node, run) => {
    const markup = markupOf(node);
    const [text] = markup ? unmarkedText(markup) : [];
    if (text === undefined) return;
    const message = `The text ${show(text, 40)} needs a class that tells its source: boilerplate, generated or original.`;
    run.report({ ...problems["narrative-control"](message), severity }, node, schema.origin);
  };
};
