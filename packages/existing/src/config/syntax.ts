import type { SourceLocation } from "@fcc/core";
import { formatLimits, isObject, parseJson, parseXmlTree, type XmlElement } from "@fcc/fhir";
import { refuse, refuseErrors } from "./reading.ts";
import { refuseTooDeep, Setting } from "./setting.ts";

export function settingsOfYaml(text: string, file: string): Setting {
  const yaml = require("yaml") as typeof import("yaml");
  const lineCounter = new yaml.LineCounter();
  // Repeated keys are found below: the library's own search is quadratic, and does not name the key.
  const document = yaml.parseDocument(text, {
    schema: "failsafe",
    lineCounter,
    prettyErrors: false,
    uniqueKeys: false,
  });
  const place = (offset = 0): SourceLocation => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col };
  };
  // SUSHI accepts plain text that starts with a sign such as "%".
  const error = document.errors.find(({ code }) => code !== "BAD_SCALAR_START");
  if (error)
    refuse(
      `Invalid YAML: ${error.message}. Check the indentation, and quote text that holds ": ".`,
      place(error.pos[0]),
    );

  const anchors = new Map<string, Setting>();
  const sizes = new Map<Setting, number>();
  let [values, aliased] = [0, 0];
  const convert = (key: string, at: SourceLocation, node: unknown, depth: number): Setting => {
    refuseTooDeep(depth, at);
    const before = values++;
    if (yaml.isAlias(node)) {
      const meant = anchors.get(node.source) ?? refuse(`No anchor &${node.source} is complete before this alias.`, at);
      values += sizes.get(meant) ?? 0;
      aliased += sizes.get(meant) ?? 0;
      if (aliased > formatLimits.yamlAliasValues)
        refuse("The aliases here expand to too many values. Write them out.", at);
      return new Setting(key, at, meant.content);
    }
    const setting = new Setting(key, at, contentOf(key, node, depth));
    if (yaml.isNode(node) && node.anchor) {
      anchors.set(node.anchor, setting);
      sizes.set(setting, values - before);
    }
    return setting;
  };
  const placeOf = (node: unknown): SourceLocation => place(yaml.isNode(node) ? node.range?.[0] : 0);
  const contentOf = (key: string, node: unknown, depth: number): Setting["content"] => {
    if (yaml.isSeq(node)) return node.items.map((item) => convert(key, placeOf(item), item, depth + 1));
    if (yaml.isMap(node)) {
      const seen = new Set<string>();
      const entries = node.items.map((pair) => {
        const name = String(pair.key);
        if (seen.has(name)) refuse(`The key "${name}" is given twice. Remove one.`, placeOf(pair.key));
        seen.add(name);
        return convert(name, placeOf(pair.key), pair.value, depth + 1);
      });
      return { entries };
    }
    if (!yaml.isScalar(node)) return undefined;
    const value = String(node.value ?? "");
    return node.type === "PLAIN" && /^(|~|null)$/.test(value) ? undefined : value;
  };
  return convert(file, place(), document.contents, 0);
}

export function settingsOfJson(text: string, file: string): Setting {
  const parsed = parseJson(text, { repair: true });
  refuseErrors(parsed.issues, file);
  const convert = (key: string, path: string, value: unknown): Setting => {
    const at = { file, ...parsed.locate(path) };
    if (Array.isArray(value)) {
      const items = value.map((item, index) => convert(key, `${path}[${index}]`, item));
      return new Setting(key, at, items);
    }
    if (!isObject(value))
      return new Setting(key, at, value === null || value === undefined ? undefined : String(value));
    const entries = Object.entries(value).map(([name, item]) => convert(name, `${path}.${name}`, item));
    return new Setting(key, at, { entries });
  };
  return convert(file, "root", parsed.value);
}

/** A FHIR resource in XML, in the shape of its JSON. */
export function settingsOfXml(text: string, file: string): Setting {
  const { root, issues } = parseXmlTree(text);
  refuseErrors(issues, file);
  if (!root) refuse("The file holds no XML element.", { file });
  const convert = (element: XmlElement): Setting => {
    const { name, attributes, children, line, column } = element;
    const at = { file, line, column };
    if (attributes.value !== undefined) return new Setting(name, at, attributes.value);
    const own = Object.entries(element === root ? { resourceType: name } : attributes);
    return new Setting(name, at, {
      entries: [...own.map(([key, value]) => new Setting(key, at, value)), ...children.map(convert)],
    });
  };
  return convert(root);
}
