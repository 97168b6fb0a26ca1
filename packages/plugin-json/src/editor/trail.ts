import type { FormatName } from "../formats.ts";

// Where a cursor stands in a resource whose text may be half typed, and so may not parse.

/** An object on the way to the cursor. */
export interface Level {
  /** The property that holds it. The root has none. */
  name: string;
  /** Its properties that hold plain values, such as `resourceType`, `url` and `system`. */
  fields: Record<string, string>;
}

export interface Trail {
  levels: Level[];
  /** The property of the last level whose value the cursor is in. Absent when it is in a property's name. */
  property?: string;
  /** The offsets of the word, without its quotes. */
  start: number;
  end: number;
  /** Whether what is written there must bring its own quotes. */
  needsQuotes?: boolean;
}

function inJson(text: string, offset: number): Trail | undefined {
  const open: (Level & { isArray: boolean; key?: string })[] = [];
  let trail: Trail | undefined;
  let expectsValue = false;
  const here = (start: number, end: number, needsQuotes: boolean): Trail | undefined => {
    const top = open.at(-1);
    const property = top?.isArray ? top.name : expectsValue ? top?.key : undefined;
    return top && { levels: open.filter(({ isArray }) => !isArray), property, start, end, needsQuotes };
  };
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[\s\S]*?\*\/|[{}[\]:,]|[\w.+-]+/g)) {
    const [isString, isWord] = [token[0] === '"', /^[\w.+-]/.test(token)];
    const end = index + token.length - (isString && token.length > 1 && token.endsWith('"') ? 1 : 0);
    if (!trail && isString && index < offset && offset <= end) trail = here(index + 1, end, false);
    else if (!trail && isWord && index <= offset && offset <= end) trail = here(index, end, true);
    else if (!trail && offset <= index) trail = here(offset, offset, true);
    const top = open.at(-1);
    if (token === "{" || token === "[")
      open.push({ name: top?.isArray ? top.name : (top?.key ?? ""), fields: {}, isArray: token === "[" });
    else if (token === "}" || token === "]") open.pop();
    else if (top && isString && !expectsValue) top.key = text.slice(index + 1, end);
    else if (top?.key && isString) top.fields[top.key] ??= text.slice(index + 1, end);
    if (token[0] !== "/") expectsValue = token === ":";
  }
  return trail ?? here(offset, offset, true);
}

function inYaml(text: string, offset: number): Trail | undefined {
  const open: (Level & { indent: number })[] = [{ name: "", fields: {}, indent: 0 }];
  let pending: { name: string; indent: number } | undefined;
  let trail: Trail | undefined;
  for (const { 0: line, 1: lead = "", 2: key = "", 3: colon, 4: rest = "", index } of text.matchAll(
    /^( *(?:- +|-$)?)([\w$]*)(: +|:$)?(.*)$/gm,
  )) {
    const isHere = index <= offset && offset <= index + line.length;
    if (!isHere && /^\s*(#|$)/.test(line)) continue;
    const [indent, isItem] = [lead.length, lead.includes("-")];
    if (pending && indent > pending.indent) open.push({ name: pending.name, fields: {}, indent });
    else {
      while (open.length > 1 && (open.at(-1)?.indent ?? 0) > indent) open.pop();
      if (isItem && open.length > 1) open.push({ ...(open.pop() as (typeof open)[number]), fields: {} });
    }
    const top = open.at(-1) as Level;
    const written = colon ? rest : key + rest;
    const [, quote = "", value = ""] = /^(["']?)(.*?)["']?\s*(?: #.*)?$/.exec(written) ?? [];
    pending = colon && !value ? { name: key, indent } : undefined;
    if (colon && value) top.fields[key] ??= value;
    if (!isHere) continue;
    const [keyEnd, start] = [index + indent + key.length, index + line.length - written.length + quote.length];
    const inValue = { start, end: Math.max(offset, start + value.length) };
    if (colon && offset > keyEnd) trail = { levels: [...open], property: key, ...inValue };
    // An item that is more than one word is no key being typed, but a value of the list.
    else if (!colon && isItem && rest) trail = { levels: open.slice(0, -1), property: top.name, ...inValue };
    else if (offset >= index + indent && offset <= keyEnd)
      trail = { levels: [...open], start: index + indent, end: keyEnd };
  }
  return trail;
}

function inXml(text: string, offset: number): Trail | undefined {
  const open: Level[] = [];
  let trail: Trail | undefined;
  for (const { 0: tag, 1: slash, 2: name, 3: rest = "", index } of text.matchAll(
    /<!--[\s\S]*?-->|<[?!][^>]*>|<(\/?)([\w:]*)([^<>]*)>?/g,
  )) {
    if (name === undefined) continue;
    const nameEnd = index + 1 + name.length;
    if (!slash && index < offset && offset <= nameEnd) trail = { levels: [...open], start: index + 1, end: nameEnd };
    if (slash) {
      const at = open.findLastIndex((level) => level.name === name);
      if (at >= 0) open.length = at;
      continue;
    }
    const level: Level = { name, fields: {} };
    const parent = open.at(-1);
    // A resource is an element of its own inside the property that holds it, and is closed with that property.
    const isResource = /^[A-Z]/.test(name);
    if (isResource) (parent ?? level).fields.resourceType = name;
    for (const { 0: whole, 1: attribute = "", 2: value = "", index: at } of rest.matchAll(
      /(\w+)\s*=\s*["']([^"'\n]*)/g,
    )) {
      const end = nameEnd + at + whole.length;
      const isValue = attribute === "value";
      if (isValue && parent) parent.fields[name] ??= value;
      else level.fields[attribute] = value;
      if (offset < end - value.length || offset > end) continue;
      trail = {
        levels: isValue ? [...open] : [...open, level],
        property: isValue ? name : attribute,
        start: end - value.length,
        end,
      };
    }
    if (tag.endsWith(">") && !tag.endsWith("/>") && !(isResource && parent)) open.push(level);
  }
  return trail;
}

export const trails: Record<FormatName, (text: string, offset: number) => Trail | undefined> = {
  json: inJson,
  yaml: inYaml,
  xml: inXml,
};
