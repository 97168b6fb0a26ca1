import { isObject, type JsonObject, typeUrl } from "@fcc/fhir";
import { Definition } from "../authoring/definition.ts";
import { copiedFrom, put, type Spot, spotOf } from "../authoring/origins.ts";
import { problems } from "../problems.ts";
import { type Names, typeOf } from "../resources/names.ts";
import { DraftElement, PathError } from "./draft-element.ts";
import { isPlain, type Rules, stepsOf } from "./rules.ts";

/** Queues the rules that an extension's `value` or `extensions` stand for, and the same for each of its parts. */
export function addContent(rules: Rules, steps: string[], content: JsonObject, spot: Spot | undefined): void {
  const { value, extensions } = content;
  if (value && extensions) {
    rules.refuse('An extension has either a "value" or "extensions", never both.', spotOf(content, "value") ?? spot);
  } else if (value) {
    const at = spotOf(content, "value") ?? spot;
    rules.add([...steps, "extension"], { max: 0 }, at);
    rules.add([...steps, "value[x]"], isPlain(value) && !("code" in value) ? value : { type: value }, at);
  } else if (extensions) {
    const at = spotOf(content, "extensions") ?? spot;
    rules.add([...steps, "value[x]"], { max: 0 }, at);
    for (const [name, part, place] of rules.entries(extensions, at))
      addPart(rules, [...steps, `extension:${name}`], name, part, place);
  }
}

function addPart(rules: Rules, steps: string[], name: string, part: unknown, spot: Spot | undefined): void {
  // A part with a type is another extension, which has its own URL and content.
  if (!isPlain(part) || part.type) {
    rules.add(steps, part, spot);
    return;
  }
  const { value: _value, extensions: _extensions, ...rule } = part;
  rules.add(steps, copiedFrom(rule, part), spot);
  rules.add([...steps, "url"], { fixedUri: name }, spot);
  addContent(rules, steps, part, spot);
}

/** `StructureDefinition.context`, from paths, extensions and FHIR's own form. */
export function contextsOf(written: unknown, names: Names, spot: Spot | undefined): unknown[] {
  const items = Array.isArray(written) ? written : [written];
  const contexts: unknown[] = [];
  for (const [at, item] of items.entries()) {
    const place = spotOf(items, at) ?? spot;
    const context = item && contextOf(item, names, place);
    if (context) put(contexts, contexts.length, context, place);
  }
  return contexts;
}

function contextOf(item: unknown, names: Names, spot: Spot | undefined): unknown {
  if (isObject(item) && !(item instanceof Definition)) return item;
  const [, owner = item, path] =
    (typeof item === "string" && (item.includes("/") ? /^([^#]*)#(.*)/ : /^([^.]*)\.(.*)/).exec(item)) || [];
  const url = names.url(owner, "StructureDefinition", spot);
  const type = url && typeOf(owner, names.ctx);
  if (!url) return undefined;
  if (!type) return names.reportUnknown(url, "StructureDefinition", spot);
  if (type === "Extension" && url !== typeUrl(type) && !path) return { type: "extension", expression: url };
  const id = [type.split("/").at(-1), ...(path?.replace(`${type}.`, "").split(".") ?? [])].join(".");
  if (url !== typeUrl(type)) return { type: "element", expression: `${url}#${path === type ? type : id}` };
  const root = names.ctx.elements(type);
  try {
    if (root && path)
      stepsOf(path).reduce(
        (at, step) => at.step(step, false, spot),
        new DraftElement(type, root, undefined, undefined, names.ctx),
      );
  } catch (error) {
    if (!(error instanceof PathError)) throw error;
    return names.report(problems["unknown-path"](error.message), spot);
  }
  return { type: "element", expression: id };
}
