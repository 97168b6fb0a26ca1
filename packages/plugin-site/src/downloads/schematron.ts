import { type ElementDefinition, objectsIn, type StructureDefinition, textsIn } from "@fcc/fhir";
import { type Html, html } from "../html/template.ts";

/** The XPath step for an element. A slice has one only if it is an extension, which its URL tells apart. */
function stepOf({ path, sliceName, type, representation }: ElementDefinition): string | undefined {
  const name = String(path).replace(/^.*\./, "");
  if (sliceName) {
    const [url] = /^(modifierE|e)xtension$/.test(name) ? textsIn(objectsIn(type)[0]?.profile) : [];
    return url && `f:${name}[@url='${url.replace(/\|.*|'/g, "")}']`;
  }
  if (textsIn(representation).includes("xhtml")) return `h:${name}`;
  if (textsIn(representation).includes("xmlAttr")) return `@${name}`;
  if (!name.endsWith("[x]")) return `f:${name}`;
  const names = objectsIn(type).map(
    ({ code }) => name.slice(0, -3) + String(code).replace(/^./, (c) => c.toUpperCase()),
  );
  return `*[${names.map((one) => `self::f:${one}`).join(" or ")}]`;
}

/** Several of HL7's own, such as R4's dom-3, are no XPath, and one such would make a processor refuse the whole file. */
function isXPath(xpath: string): boolean {
  const bare = xpath.replace(/'[^']*'|"[^"]*"/g, "0");
  const count = (mark: string): number => bare.split(mark).length;
  const declared = [...bare.matchAll(/(\$[\w-]+)\s+in\b/g)].map(([, name]) => name);
  const isUndeclared = (name: string): boolean => !declared.includes(name);
  if (/['"]|\w\.\w+:\w/.test(bare) || bare.match(/\$[\w-]+/g)?.some(isUndeclared)) return false;
  return count("(") === count(")") && count("[") === count("]");
}

/** What XPath can check of a resource profile: the cardinalities that it narrows, and invariants that have an `xpath`. */
export function toSchematron({ kind, title, name, snapshot }: StructureDefinition): string {
  const contexts = new Map<string | undefined, string>();
  const rules = new Map<string, Html[]>();
  const assert = (context: string, test: unknown, text: string): unknown =>
    rules.getOrInsert(context, []).push(html`${"\n    "}<sch:assert test="${test}">${text}</sch:assert>`);

  for (const element of kind === "resource" ? objectsIn(snapshot?.element) : []) {
    const { id = "", min, max, base } = element;
    const [parent, step] = [contexts.get(id.replace(/\.?[^.]*$/, "")), stepOf(element)];
    if (!step || (!parent && id.includes("."))) continue;
    const context = parent ? `${parent}/${step}` : step;
    // In XML a resource within another lies in one more element, which is named after its type.
    const holdsResource =
      parent &&
      /^(Bundle\.entry\.(resource|response\.outcome)|Parameters\.parameter\.resource|DomainResource\.contained)$/.test(
        base?.path ?? "",
      );
    const inner = holdsResource ? `${context}/*` : context;
    contexts.set(id, inner);
    if (parent && Number(min) > (base?.min ?? 0)) assert(parent, `count(${step}) >= ${min}`, `${id}: at least ${min}`);
    if (parent && max !== "*" && max !== base?.max) assert(parent, `count(${step}) <= ${max}`, `${id}: at most ${max}`);
    for (const { key, severity, human, xpath } of objectsIn(element.constraint))
      if (xpath && severity === "error" && !/^(ele|ext)-1$/.test(key) && isXPath(`${xpath}`))
        assert(inner, xpath, `${key}: ${human}`);
  }
  // Within a pattern only the first rule that matches a node runs, so each has its own.
  const patterns = [...rules].map(
    ([context, asserts]) =>
      html`  <sch:pattern><sch:rule context="${context}">${asserts}${"\n"}  </sch:rule></sch:pattern>${"\n"}`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<sch:schema xmlns:sch="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  ${html`<sch:title>${title ?? name}</sch:title>`}
  <sch:ns prefix="f" uri="http://hl7.org/fhir"/>
  <sch:ns prefix="h" uri="http://www.w3.org/1999/xhtml"/>
${patterns.join("")}</sch:schema>
`;
}
