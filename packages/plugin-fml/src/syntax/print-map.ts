import { choiceKey, choiceValue, type FhirRelease, type JsonObject, objectsIn, textsIn } from "@fcc/fhir";
import {
  autoVariable,
  type Group,
  impliedName,
  type Rule,
  relationsIn,
  type Source,
  type StructureMap,
  type Target,
} from "./structure-map.ts";

/** A piece of a map's text that means something more than its characters. */
export interface Mark {
  text: string;
  kind: "keyword" | "comment" | "string" | "canonical" | "type" | "group" | "group-name";
  /** For a canonical URL, a type or a group: its plain name. */
  name?: string;
}

type Printed = string | Mark | undefined | false | Printed[];

const keyword = (text: string): Mark => ({ text, kind: "keyword" });
const escapes: Record<string, string> = { "\n": "n", "\r": "r", "\t": "t", "\f": "f" };

function quote(text: unknown, mark: string): string {
  const escaped = `${text}`.replace(/[\\\n\r\t\f'"`]/g, (it) =>
    /['"`]/.test(it) && it !== mark ? it : `\\${escapes[it] ?? it}`,
  );
  return mark + escaped + mark;
}

const string = (text: unknown, mark = "'"): Mark => ({ text: quote(text, mark), kind: "string" });
const canonical = (url: string, mark = '"'): Mark => ({ text: quote(url, mark), kind: "canonical", name: url });
const word = (name: unknown): string =>
  /^(?!(true|false|for|prefix|unmapped)$)[A-Za-z_]\w*$/.test(`${name}`) ? `${name}` : quote(name, "`");
const dotted = (name: unknown): string =>
  /^[^.]+(\.[^.]+)*$/.test(`${name}`) ? `${name}`.split(".").map(word).join(".") : word(name);
const named = (kind: Mark["kind"], name: string): Mark => ({
  text: kind === "type" ? dotted(name) : word(name),
  kind,
  name,
});
const commas = (items: Printed[]): Printed => items.map((item, at) => [at > 0 && ", ", item]);
const clause = (name: string, rest: Printed): Printed => rest && [" ", keyword(name), " ", rest];

/** A comment with a line break in it was a block comment. */
function comments(text: unknown, indent: string): Printed {
  return textsIn(text)
    .flatMap((all) => all.split("\r\n"))
    .flatMap((one) =>
      one.includes("\n") && !one.includes("*/") ? `/* ${one} */` : one.split("\n").map((line) => `// ${line}`.trim()),
    )
    .map((line) => [indent, { text: line, kind: "comment" }, "\n"]);
}

function parameter(value: JsonObject): Printed {
  const [key, given] = [choiceKey(value, "value"), choiceValue(value, "value")];
  if (key === "valueId") return dotted(given);
  if (key === "valueString") return /^https?:\/\//.test(`${given}`) ? canonical(`${given}`, "'") : string(given);
  if (key === "valueDateTime") return `@${given}${`${given}`.includes("T") ? "" : "T"}`;
  if (key === "valueDecimal" && /^-?\d+$/.test(`${given}`)) return `${given}.0`;
  return `${key === "valueDate" ? "@" : key === "valueTime" ? "@T" : ""}${given}`;
}

function source(it: Source, isShort: boolean): Printed {
  const fallback = it.defaultValue ?? choiceValue(it, "defaultValue");
  return [
    it.context === "@search" ? `search(${it.element})` : [word(it.context), it.element && `.${word(it.element)}`],
    it.type && [" : ", named("type", it.type)],
    (it.min !== undefined || it.max !== undefined) &&
      ` ${it.min ?? 0}..${/^(\*|\d+)$/.test(it.max ?? "*") ? (it.max ?? "*") : word(it.max)}`,
    clause(
      "default",
      fallback !== undefined && `(${typeof fallback === "string" ? fallback : JSON.stringify(fallback)})`,
    ),
    it.listMode && [" ", keyword(it.listMode)],
    !isShort && clause("as", it.variable && word(it.variable)),
    clause("where", it.condition && `(${it.condition})`),
    clause("check", it.check && `(${it.check})`),
    clause("log", it.logMessage && `(${it.logMessage})`),
  ];
}

function value({ transform, parameter: given, context }: Target): Printed {
  const parameters = objectsIn(given);
  const [first, second] = parameters;
  if (transform === "copy" && first && !second && (context || first.valueString !== undefined)) return parameter(first);
  if (transform === "evaluate" && first) {
    return second ? ["evaluate(", parameter(first), `, ${second.valueString})`] : `(${choiceValue(first, "value")})`;
  }
  const type = transform === "create" && textsIn(first?.valueString)[0];
  const printed = parameters.map(parameter);
  if (type) printed[0] = { ...string(type), kind: "type", name: type };
  return transform && [`${word(transform)}(`, commas(printed), ")"];
}

function target(it: Target, isShort: boolean): Printed {
  return [
    it.context && [word(it.context), it.element && `.${word(it.element)}`],
    !isShort && [it.context && it.transform && " = ", value(it), clause("as", it.variable && word(it.variable))],
    textsIn(it.listMode).map((mode) => [" ", keyword(mode), mode === "share" && ` ${word(it.listRuleId)}`]),
  ];
}

function rule(it: Rule, indent: string): Printed {
  const [sources, targets, nested, calls] = [
    objectsIn(it.source),
    objectsIn(it.target),
    objectsIn(it.rule),
    objectsIn(it.dependent),
  ];
  const [from, to] = [sources[0], targets[0]];
  const isShort =
    [sources.length, targets.length, nested.length + calls.length].join() === "1,1,0" &&
    [from, to].every((side) => side?.variable === autoVariable && side.context && side.element) &&
    to?.transform === "create" &&
    !to.parameter;
  const called = calls.map(({ name, parameter: values, variable }) => [
    named("group", name),
    "(",
    commas([...objectsIn(values).map(parameter), ...textsIn(variable).map(dotted)]),
    ")",
  ]);
  return [
    comments(it.documentation, indent),
    indent,
    commas(sources.map((one) => source(one, isShort))),
    targets.length > 0 && [" -> ", commas(targets.map((one) => target(one, isShort)))],
    calls.length > 0 && clause("then", commas(called)),
    nested.length > 0 && clause("then", ["{\n", nested.map((inner) => rule(inner, `${indent}  `)), indent, "}"]),
    it.name && it.name !== impliedName(sources) && [" ", string(it.name, '"')],
    ";\n",
  ];
}

function group(it: Group): Printed {
  const inputs = objectsIn(it.input).map(({ mode, name, type }) => [
    keyword(`${mode}`),
    ` ${word(name)}`,
    type && [" : ", named("type", type)],
  ]);
  return [
    comments(it.documentation, ""),
    [keyword("group"), " ", named("group-name", it.name), "(", commas(inputs), ")"],
    clause("extends", it.extends && named("group", it.extends)),
    it.typeMode === "types" ? " <<types>>" : it.typeMode === "type-and-types" && " <<type+>>",
    [" {\n", objectsIn(it.rule).map((one) => rule(one, "  ")), "}\n"],
  ];
}

function conceptMap(map: JsonObject, release: FhirRelease): Printed {
  const groups = objectsIn(map.group);
  const prefixes = new Map<unknown, string>();
  for (const [side, letter] of [
    ["source", "s"],
    ["target", "t"],
  ] as const) {
    const urls = new Set(groups.flatMap((it) => textsIn(it[side])).filter((url) => !prefixes.has(url)));
    for (const [at, url] of [...urls].entries()) prefixes.set(url, at === 0 ? letter : `${letter}${at + 1}`);
  }
  const [relation, codes] = relationsIn(release);
  const code = (system: unknown, text: unknown): Printed => [
    `${prefixes.get(system)}:`,
    word(text) === text ? word(text) : string(text, '"'),
  ];
  const lines = groups.flatMap((it) =>
    objectsIn(it.element).flatMap((element) =>
      objectsIn(element.target).map((to) => {
        const sign = Object.keys(codes).find((key) => codes[key] === to[relation]) ?? "-";
        return [
          "  ",
          code(it.source, element.code),
          ` ${sign}`,
          sign !== "--" && [" ", code(it.target, to.code)],
          to.comment ? comments(to.comment, " ") : "\n",
        ];
      }),
    ),
  );
  return [
    [keyword("conceptmap"), " ", string(map.id, '"'), " {\n"],
    [...prefixes].map(([url, prefix]) => ["  ", keyword("prefix"), ` ${prefix} = `, canonical(`${url}`), "\n"]),
    groups.map(
      (it) => it.unmapped !== undefined && ["  ", keyword("unmapped for"), ` ${prefixes.get(it.source)} = provided\n`],
    ),
    ["\n", lines, "}\n"],
  ];
}

/** A StructureMap in the mapping language, in pieces. It may be invalid in any way. */
export function printPieces(map: StructureMap, release: FhirRelease): (string | Mark)[] {
  const metadata = ["url", "name", "title", "status", "experimental", "description"]
    .filter((key) => map[key] !== undefined && (key !== "description" || map.description !== map.title))
    .map(
      (key): Printed => [keyword("///"), ` ${key} = `, key === "experimental" ? `${map[key]}` : string(map[key]), "\n"],
    );
  const sections: Printed[][] = [
    metadata,
    ...objectsIn(map.contained).flatMap((it) => (it.resourceType === "ConceptMap" ? [[conceptMap(it, release)]] : [])),
    objectsIn(map.structure).map(({ documentation, url, alias, mode }) => [
      comments(documentation, ""),
      [
        keyword("uses"),
        " ",
        canonical(url),
        clause("alias", alias && word(alias)),
        clause("as", keyword(`${mode}`)),
        "\n",
      ],
    ]),
    textsIn(map.import).map((url) => [keyword("imports"), " ", canonical(url), "\n"]),
    objectsIn(map.const).map(({ name, value }) => [keyword("let"), ` ${word(name)} = ${value};\n`]),
    ...objectsIn(map.group).map((it) => [group(it)]),
  ];
  const flat = (printed: Printed): (string | Mark)[] =>
    Array.isArray(printed) ? printed.flatMap(flat) : printed ? [printed] : [];
  return flat(sections.filter((lines) => lines.length > 0).map((lines, at) => [at > 0 && "\n", lines]));
}

export function printMap(map: StructureMap, release: FhirRelease): string {
  return printPieces(map, release)
    .map((piece) => (typeof piece === "string" ? piece : piece.text))
    .join("");
}
