import type { Alias, Document, Node, Pair, Scalar, YAMLMap } from "yaml";
import { isObject, numberOf } from "../decimal.ts";
import type { JsonObject } from "../resource.ts";
import type { Property, Shape, TypeModel } from "../type-model.ts";
import { formatLimits, tooDeep, tooLarge } from "./limits.ts";
import type { Parsed } from "./parsed.ts";
import { jsonNumber, primitiveOf } from "./primitive.ts";
import { IssueList, locator, Refusal, refused, type Spot } from "./source-map.ts";

let yaml: typeof import("yaml");

/**
 * Reads a YAML mapping as FHIR JSON. The definitions decide each value's type, not its looks, so `code: 007` is a
 * string. Where they say nothing, only what JSON would call a number, a boolean or null is one.
 */
export function parseYaml(text: string, types?: TypeModel): Parsed {
  yaml ??= require("yaml") as typeof import("yaml");
  try {
    const document = compose(text);
    const reader = new YamlReader(text, document, types);
    const spot = { offset: document.contents?.range?.[0] ?? 0 };
    const value = reader.value(document.contents, { path: "", depth: 0, aliased: false }, spot);
    if (!isObject(value)) throw new Refusal("not-an-object", "The file must hold one YAML mapping.", spot.offset);
    const type = typeof value.resourceType === "string" ? value.resourceType : "Resource";
    for (const issue of reader.issues.all) if (issue.path) issue.path = type + issue.path;
    return { value, issues: reader.issues.all, locate: locator(text, () => spot) };
  } catch (error) {
    return refused(text, error instanceof RangeError ? new Refusal("limit", tooDeep, 0) : error);
  }
}

function compose(text: string): Document {
  if (text.length > formatLimits.yamlBytes)
    throw new Refusal("limit", tooLarge(text.length, formatLimits.yamlBytes), 0);
  // The failsafe schema leaves every scalar as text. The library's own search for duplicate keys is quadratic.
  const options = { schema: "failsafe", uniqueKeys: false, prettyErrors: false, resolveKnownTags: false } as const;
  const documents = yaml.parseAllDocuments(text, options);
  const fault = documents.flatMap((document) => document.errors)[0];
  if (fault?.code === "RESOURCE_EXHAUSTION") throw new Refusal("limit", tooDeep, fault.pos[0]);
  if (fault) throw new Refusal("syntax", `Invalid YAML: ${fault.message.replace(/\.$/, "")}.`, fault.pos[0]);
  // The library only warns, and drops the word.
  const tag = documents
    .flatMap((document) => document.warnings)
    .find(({ code, pos }) => code === "TAG_RESOLVE_FAILED" && !text.startsWith("!!", pos[0]));
  if (tag) {
    const message = `Invalid YAML: ${text.slice(...tag.pos)} is read as a tag. If it is text, put it in quotes.`;
    throw new Refusal("syntax", message, tag.pos[0]);
  }
  const [first, second] = documents.filter(({ contents }) => contents && !(yaml.isScalar(contents) && !contents.value));
  if (!first) throw new Refusal("syntax", "The file is empty.", 0);
  if (second)
    throw new Refusal("syntax", "The file has a second YAML document. Give each its own file.", second.range[0]);
  return first;
}

interface Slot {
  path: string;
  depth: number;
  aliased: boolean;
  property?: Property;
  /** It is the `_name` twin of its property. */
  twin?: boolean;
  /** It is a primitive with a twin, so `null` holds a place in its list. */
  paired?: boolean;
}

interface Entry {
  key: string;
  offset: number;
  node: unknown;
  aliased: boolean;
}

class YamlReader {
  readonly issues: IssueList;
  readonly #targets = new Map<Alias, Node | undefined>();
  #aliasedValues = 0;

  constructor(
    text: string,
    document: Document,
    private readonly types: TypeModel | undefined,
  ) {
    this.issues = new IssueList(text);
    if (!text.includes("*")) return;
    const anchors = new Map<string, Node>();
    yaml.visit(document, {
      Node: (_key, node) => {
        if (yaml.isAlias(node)) this.#targets.set(node, anchors.get(node.source));
        else if (node.anchor) anchors.set(node.anchor, node);
      },
    });
  }

  value(written: unknown, slot: Slot, spot: Spot): unknown {
    const node = this.#resolve(written);
    const aliased = slot.aliased || node !== written;
    if (aliased) this.#countAliased(spot.offset);
    if (yaml.isScalar(node)) return scalarOf(node, slot);
    if (!yaml.isCollection(node)) return null;
    if (slot.depth >= formatLimits.nesting) throw new Refusal("limit", tooDeep, spot.offset);
    const inside: Spot["inside"] = new Map();
    spot.inside = inside;
    if (yaml.isMap(node)) return this.#object(node, { ...slot, aliased }, inside);
    return node.items.map((item, at) => {
      const inner = { offset: offsetOf(item) ?? spot.offset };
      inside.set(at, inner);
      return this.value(item, { ...slot, path: `${slot.path}[${at}]`, depth: slot.depth + 1, aliased }, inner);
    });
  }

  #object(map: YAMLMap, slot: Slot, inside: NonNullable<Spot["inside"]>): JsonObject {
    const entries = this.#entries(map, slot);
    const shape = this.#shape(slot, entries);
    const object: JsonObject = {};
    for (const { key, offset, node, aliased } of entries.values()) {
      const twin = key.startsWith("_");
      const property = shape?.get(twin ? key.slice(1) : key);
      const paired = property?.repeats && entries.has(`_${key}`);
      const spot = { offset };
      inside.set(key, spot);
      const path = `${slot.path}.${key}`;
      object[key] = this.value(node, { path, depth: slot.depth + 1, aliased, property, twin, paired }, spot);
    }
    return object;
  }

  /** A mapping's own entries, and those that it merges in with `<<`. */
  #entries(map: YAMLMap, slot: Slot): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    const own = new Map<string, Spot>();
    for (const pair of map.items as Pair[]) {
      const name = this.#resolve(pair.key);
      const offset = offsetOf(pair.key) ?? offsetOf(map) ?? 0;
      if (!yaml.isScalar(name)) throw new Refusal("syntax", "Invalid YAML: a key must be plain text.", offset);
      const key = String(name.value ?? "");
      if (key === "<<" && name.type === "PLAIN") {
        for (const entry of this.#merged(pair.value, slot, offset)) {
          if (!entries.has(entry.key)) entries.set(entry.key, entry);
        }
      } else if (this.issues.admitsKey(key, own.get(key), offset, () => `${slot.path}.${key}`)) {
        own.set(key, { offset });
        entries.set(key, { key, offset, node: pair.value, aliased: slot.aliased });
      }
    }
    return entries;
  }

  #merged(written: unknown, slot: Slot, offset: number): Entry[] {
    if (slot.depth >= formatLimits.nesting) throw new Refusal("limit", tooDeep, offset);
    const node = this.#resolve(written);
    return (yaml.isSeq(node) ? node.items : [node]).flatMap((item) => {
      const map = this.#resolve(item);
      if (!yaml.isMap(map)) throw new Refusal("syntax", "Invalid YAML: << merges only mappings.", offset);
      this.#countAliased(offset, map.items.length + 1);
      return [...this.#entries(map, { ...slot, depth: slot.depth + 1, aliased: true }).values()];
    });
  }

  #shape(slot: Slot, entries: Map<string, Entry>): Shape | undefined {
    if (slot.depth > 0 && slot.property?.type !== "Resource") return slot.property?.shape();
    const type = this.#resolve(entries.get("resourceType")?.node);
    return yaml.isScalar(type) ? this.types?.shape(String(type.value)) : undefined;
  }

  #resolve(node: unknown): unknown {
    if (!yaml.isAlias(node)) return node;
    const target = this.#targets.get(node);
    if (target) return target;
    const message = `Invalid YAML: no anchor &${node.source} comes before this alias. If it is text, put it in quotes.`;
    throw new Refusal("syntax", message, offsetOf(node) ?? 0);
  }

  #countAliased(offset: number, values = 1): void {
    this.#aliasedValues += values;
    if (this.#aliasedValues <= formatLimits.yamlAliasValues) return;
    const message = `The file's aliases stand for more than ${formatLimits.yamlAliasValues} values, which is the limit.`;
    throw new Refusal("limit", message, offset);
  }
}

function offsetOf(node: unknown): number | undefined {
  return yaml.isNode(node) ? node.range?.[0] : undefined;
}

function scalarOf(scalar: Scalar, { property, twin, paired }: Slot): unknown {
  const text = String(scalar.value ?? "");
  const bare = scalar.type === "PLAIN" && scalar.tag !== "tag:yaml.org,2002:str";
  const type = property?.primitive && !twin ? property.type : undefined;
  if (bare && (text === "" || ((!type || paired) && /^(?:~|null|Null|NULL)$/.test(text)))) return null;
  if (bare && (!type || type === "boolean") && /^(?:true|True|TRUE|false|False|FALSE)$/.test(text)) {
    return text.toLowerCase() === "true";
  }
  if (type) return primitiveOf(text, type);
  return bare && jsonNumber.test(text) ? numberOf(text) : text;
}
