import { type JsonObject, present } from "@fcc/fhir";
import { MapError, type Scanner } from "./scanner.ts";
import { relationsIn } from "./structure-map.ts";

type ConceptGroup = { source: string; target?: string; element: JsonObject[]; unmapped?: JsonObject };

/** `conceptmap "id" { ... }` as a ConceptMap to contain. */
export function parseConceptMap(scanner: Scanner, status: unknown): JsonObject {
  scanner.need("conceptmap");
  // R4's maps write the id as it is referred to, with "#".
  const id = scanner.string("the concept map's id").replace(/^#/, "");
  scanner.need("{");
  const prefixes = new Map<string, string>();
  while (scanner.take("prefix")) {
    const prefix = scanner.name("a prefix");
    scanner.need("=");
    prefixes.set(prefix, scanner.string("a URL"));
  }
  const system = (): string => {
    const { at } = scanner;
    const prefix = scanner.name('a prefix or "}"');
    const url = prefixes.get(prefix);
    if (url === undefined)
      throw new MapError(`"${prefix}" is no prefix of this map. Declare it: prefix ${prefix} = "…".`, at);
    return url;
  };
  const code = (): string => scanner.need(":") && scanner.name("a code");

  const groups: ConceptGroup[] = [];
  const groupOf = (source: string, target?: string): ConceptGroup => {
    const known = groups.find((it) => it.source === source && (!target || (it.target ?? target) === target));
    if (known) return Object.assign(known, { target: known.target ?? target });
    groups.push({ source, target, element: [] });
    return groups.at(-1) as ConceptGroup;
  };
  while (scanner.take("unmapped")) {
    scanner.need("for");
    groupOf(system()).unmapped = { mode: scanner.release === "r5" ? "use-source-code" : "provided" };
    for (const word of ["=", "provided"]) scanner.need(word);
  }
  const [relation, codes] = relationsIn(scanner.release);
  while (!scanner.take("}")) {
    const { at } = scanner;
    const [source, from] = [system(), code()];
    const how = codes[scanner.need(...Object.keys(codes))];
    const [target, to] = how === "unmatched" ? [] : [system(), code()];
    const element = { code: from, target: [present({ code: to, [relation]: how })] };
    scanner.offsets.set(element, at);
    groupOf(source, target).element.push(element);
  }
  return present({ resourceType: "ConceptMap", id, status, group: groups.map(present) });
}
