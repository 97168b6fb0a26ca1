import { type FhirRelease, type JsonObject, type Position, present } from "@fcc/fhir";
import { parseConceptMap } from "./parse-concept-map.ts";
import { makeId, parseRules } from "./parse-rule.ts";
import { MapError, Scanner } from "./scanner.ts";
import type { Group, Input, Structure, StructureMap } from "./structure-map.ts";

// The rules are those of HL7's FmlParser, which the IG Publisher uses.

export interface ParsedMap {
  /** Absent after a fault. It has no id when it has no name. */
  map?: StructureMap;
  fault?: Position & { message: string };
  remarks: (Position & { message: string })[];
  /** Where a path such as `StructureMap.group[0].rule[1]` is written, or else its nearest ancestor. */
  locate(path: string): Position;
}

const metadataKeys = ["url", "name", "title", "description", "status", "experimental"];

function parseHeader(scanner: Scanner): JsonObject {
  const header: JsonObject = {};
  if (scanner.take("map")) {
    header.url = scanner.string("the map's URL");
    scanner.need("=");
    header.name = scanner.string("the map's name");
    header.description = scanner.comments();
  }
  const others: { key: string; value: string; offset: number }[] = [];
  while (scanner.token === "///") {
    const offset = scanner.at;
    scanner.next();
    const key = scanner.dottedName("a key");
    scanner.need("=");
    const value = scanner.take("true", "false") ?? scanner.string(`the value of "${key}"`);
    scanner.offsets.set(key, offset);
    if (metadataKeys.includes(key)) header[key] = key === "experimental" ? value === "true" : value || undefined;
    else others.push({ key, value, offset });
  }
  scanner.inHeader = false;
  const { url, name, title, status = "draft", experimental, description = title } = header;
  const id = makeId(`${name ?? ""}`) || undefined;
  for (const { key, value, offset } of others) {
    if (key === "id" && value === id) continue;
    const why =
      key === "id" ? "A map's id is made from its name." : `HL7's parser reads only ${metadataKeys.join(", ")}.`;
    scanner.remarks.push({ message: `"${key}" is left out. ${why}`, offset });
  }
  return { id, url, name, title, status, experimental, description };
}

function parseUses(scanner: Scanner): Structure {
  const documentation = scanner.comments();
  scanner.need("uses");
  const url = scanner.string("the URL of a StructureDefinition");
  const alias = scanner.take("alias") && scanner.name("an alias");
  scanner.need("as");
  const mode = scanner.need("source", "queried", "target", "produced");
  scanner.take(";");
  scanner.skipTrailingComment();
  return present({ url, mode, alias, documentation });
}

function parseInput(scanner: Scanner, isStu3: boolean): Input {
  const first = isStu3 ? scanner.need("input") : scanner.need("source", "target");
  const name = scanner.name("the input's name");
  const type = scanner.take(":") && scanner.dottedName("a type");
  if (!isStu3) return present({ name, type, mode: first });
  const mode = scanner.need("as") && scanner.need("source", "target");
  const documentation = scanner.firstComment();
  scanner.take(";");
  return present({ name, type, mode, documentation });
}

/** `types` or `type+`, which STU3 follows with `types`. */
function parseTypeMode(scanner: Scanner, closing: string[]): string {
  if (scanner.need("types", "type") === "types") return "types";
  for (const word of ["+", ...closing]) scanner.need(word);
  return "type-and-types";
}

function parseGroup(scanner: Scanner): Group {
  const documentation = scanner.comments();
  scanner.need("group");
  let typeMode = scanner.take("for") && parseTypeMode(scanner, ["types"]);
  const name = scanner.name("the group's name");
  const isStu3 = !scanner.take("(");
  const input: Input[] = [];
  while (!isStu3 && !scanner.take(")")) {
    input.push(scanner.part(() => parseInput(scanner, false)));
    scanner.take(",");
  }
  const parent = scanner.take("extends") && scanner.name("a group's name");
  if (!isStu3 && scanner.take("<")) {
    scanner.need("<");
    typeMode = parseTypeMode(scanner, []);
    for (const word of ">>") scanner.need(word);
  }
  if (isStu3 && scanner.token !== "input") scanner.fail('"("');
  while (isStu3 && scanner.token === "input") input.push(scanner.part(() => parseInput(scanner, true)));
  if (!isStu3) scanner.need("{");
  const rule = parseRules(scanner, isStu3, isStu3 ? "endgroup" : "}");
  scanner.take(";");
  // Before R5 the element is required.
  typeMode ??= scanner.release === "r5" ? undefined : "none";
  return present({ name, extends: parent, typeMode, documentation, input, rule });
}

function parseConstant(scanner: Scanner): { name: string; value: string } {
  if (scanner.release !== "r5")
    throw new MapError('"let" needs FHIR R5: an earlier StructureMap has no constants.', scanner.at);
  scanner.need("let");
  const name = scanner.name("a constant's name");
  scanner.need("=");
  const value = scanner.expression(true);
  scanner.take(";");
  return { name, value };
}

function parseWhole(scanner: Scanner): StructureMap {
  const { id, ...header } = parseHeader(scanner);
  const contained: JsonObject[] = [];
  const parts = { structure: [], import: [], const: [], group: [] } as Required<
    Pick<StructureMap, "structure" | "import" | "const" | "group">
  >;
  while (scanner.token !== "" || parts.group.length === 0) {
    const { token } = scanner;
    if (token === "group") parts.group.push(scanner.part(() => parseGroup(scanner)));
    else if (parts.group.length > 0) scanner.fail('"group"');
    else if (token === "conceptmap") contained.push(scanner.part(() => parseConceptMap(scanner, header.status)));
    else if (token === "uses") parts.structure.push(scanner.part(() => parseUses(scanner)));
    else if (token === "let") parts.const.push(scanner.part(() => parseConstant(scanner)));
    else if (token === "imports") {
      parts.import.push(scanner.part(() => scanner.next() && scanner.string("the URL of a map")));
      scanner.take(";");
    } else scanner.fail('"group", or before it "uses", "imports", "conceptmap" or "let"');
  }
  return present({
    resourceType: "StructureMap",
    id: id as string | undefined,
    contained,
    ...header,
    ...parts,
  }) as StructureMap;
}

export function parseMap(text: string, release: FhirRelease): ParsedMap {
  const positionAt = (offset: number): Position => {
    const lines = text.slice(0, offset).split("\n");
    return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
  };
  try {
    const scanner = new Scanner(text, release);
    const map = parseWhole(scanner);
    const locate = (path: string): Position => {
      const steps = path.split(/[.[\]]+/).slice(1);
      let [value, offset]: [unknown, number] = [map, scanner.offsets.get(steps[0]) ?? 0];
      for (const step of steps) {
        value = (value as JsonObject | undefined)?.[step];
        if (typeof value === "object" || steps[0] === "import") offset = scanner.offsets.get(value) ?? offset;
      }
      return positionAt(offset);
    };
    return { map, locate, remarks: scanner.remarks.map(({ message, offset }) => ({ message, ...positionAt(offset) })) };
  } catch (error) {
    if (!(error instanceof MapError)) throw error;
    return { fault: { message: error.message, ...positionAt(error.offset) }, remarks: [], locate: () => positionAt(0) };
  }
}
