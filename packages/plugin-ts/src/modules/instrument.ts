import type { ParseResult } from "@babel/parser";
import type { Spot } from "../authoring/origins.ts";

type Program = ParseResult["program"];
type Statement = Program["body"][number];

/** The little that is needed of any node of Babel's tree. */
interface Node {
  type: string;
  start: number;
  end: number;
  loc: { start: { line: number; column: number } };
  [field: string]: unknown;
}

/** An object or array literal, or a call of one of fcc's helpers. */
export interface Literal {
  start: Spot;
  /** In their order. A computed property, and an item, has no key. */
  parts: ({ key?: string; spot: Spot } | "spread")[];
}

export interface Instrumented {
  /** The source, with calls of the `Tracer` added on the same lines. */
  code: string;
  literals: Literal[];
  /** `always` marks those that are never just for types. */
  imports: { specifier: string; spot: Spot; always?: boolean }[];
  /** The modules of `export * from`. */
  reexports: string[];
  exportNames: string[];
  /** How numbers are spelt, by value: those that stand free, as arguments and constants do, and those in literals. */
  numbers: Record<"free" | "held", Map<number, Set<string>>>;
}

export class UnsupportedSyntax extends Error {
  constructor(
    message: string,
    readonly spot: Spot,
  ) {
    super(message);
  }
}

/** The name under which a module sees its `Tracer`. */
export const tracerName = "__fcc";

const typeWrappers = new Set(["TSAsExpression", "TSSatisfiesExpression", "TSNonNullExpression", "TSTypeAssertion"]);
const notCode = new Set(["loc", "extra", "leadingComments", "trailingComments", "innerComments", "attributes"]);

export function isFccModule(specifier: string): boolean {
  return specifier === "fcc" || specifier.startsWith("@fcc/");
}

/** Rewrites a module so that, when it runs, each of its values is known by the place where it is written. */
export function instrument(source: string, program: Program, file: string): Instrumented {
  const rewriter = new Rewriter(source, file);
  for (const statement of program.body) rewriter.readDeclaration(statement);
  rewriter.visit(program as unknown as Node, undefined, false);
  return rewriter.finish();
}

class Rewriter {
  readonly #found: Omit<Instrumented, "code"> = {
    literals: [],
    imports: [],
    reexports: [],
    exportNames: [],
    numbers: { free: new Map(), held: new Map() },
  };
  readonly #edits: { start: number; end: number; text: string }[] = [];
  /** The local names of what is imported from fcc. */
  readonly #helpers = new Set<string>();

  constructor(
    private readonly source: string,
    private readonly file: string,
  ) {}

  readDeclaration(statement: Statement): void {
    const { imports, reexports, exportNames } = this.#found;
    const node = statement as unknown as Node;
    if (node.importKind === "type" || node.exportKind === "type") return;
    if (statement.type === "ExportDefaultDeclaration") exportNames.push("default");
    if (statement.type === "ExportNamedDeclaration") {
      for (const { exported } of statement.specifiers) exportNames.push(keyOf(exported as unknown as Node) ?? "");
      const declaration = statement.declaration as unknown as Node | null;
      for (const each of (declaration?.declarations ?? [declaration]) as (Node | null)[])
        exportNames.push(...boundNames(each?.id as Node | undefined));
    }
    if (!("source" in statement) || !statement.source) return;
    const specifier = statement.source.value;
    const everything = statement.type === "ExportAllDeclaration";
    const always = everything || (statement.type === "ImportDeclaration" && statement.specifiers.length === 0);
    imports.push({ specifier, spot: this.#spot(statement.source as unknown as Node), always });
    if (everything) reexports.push(specifier);
    if (always) this.#replace(node, everything ? ";" : `;${tracerName}.run(${JSON.stringify(specifier)});`);
    if (statement.type === "ImportDeclaration" && isFccModule(specifier))
      for (const { local } of statement.specifiers) this.#helpers.add(local.name);
  }

  visit(node: Node, parent: Node | undefined, inFunction: boolean): void {
    if (node.declare || node.type === "TSLiteralType") return;
    this.#refuseUnsupported(node, inFunction);
    if (node.type === "NumericLiteral") this.#noteNumber(node, parent);
    if (node.type === "MetaProperty" && keyOf(node.meta as Node) === "import")
      this.#replace(node, `${tracerName}.meta`);
    const opening = this.#opening(node, parent);
    const wrapped = node.type === "SpreadElement" ? { start: node.start + "...".length, end: node.end } : node;
    if (opening) this.#edits.push({ start: wrapped.start, end: wrapped.start, text: ` ${tracerName}.${opening}` });
    const inside = inFunction || /Function|Method/.test(node.type);
    for (const field in node) {
      const value = node[field];
      if (typeof value !== "object" || notCode.has(field)) continue;
      for (const child of (Array.isArray(value) ? value : [value]) as (Node | null)[])
        if (child?.type) this.visit(child, node, inside);
    }
    if (opening) this.#edits.push({ start: wrapped.end, end: wrapped.end, text: ")" });
  }

  finish(): Instrumented {
    let code = "";
    let done = 0;
    // The sort is stable, so of two edits in one place the outer opens first and closes last.
    for (const { start, end, text } of this.#edits.sort((a, b) => a.start - b.start)) {
      code += this.source.slice(done, start) + text;
      done = end;
    }
    return { ...this.#found, code: code + this.source.slice(done) };
  }

  /** The start of the tracer's call that goes round a node, if one does. */
  #opening(node: Node, parent: Node | undefined): string | undefined {
    if (node.type === "SpreadElement") {
      if (parent?.type === "ObjectExpression") return "spread(";
      return parent?.type === "ArrayExpression" ? "spreadItems(" : undefined;
    }
    const isLiteral = node.type === "ObjectExpression" || node.type === "ArrayExpression";
    if (!isLiteral && !(node.type === "CallExpression" && this.#isHelper(node.callee as Node))) return undefined;
    const members = (node.properties ?? node.elements ?? node.arguments) as (Node | null)[];
    const parts = members.map((member) => this.#part(member ?? node));
    const index = this.#found.literals.push({ start: this.#spot(node), parts }) - 1;
    return isLiteral ? `literal(${index},${tracerName}.open(),` : `call(${index},`;
  }

  #isHelper(callee: Node): boolean {
    const name = callee.type === "MemberExpression" ? (callee.object as Node) : callee;
    return name.type === "Identifier" && this.#helpers.has(name.name as string);
  }

  #part(member: Node): Literal["parts"][number] {
    if (member.type === "SpreadElement") return "spread";
    const spot = this.#spot(member);
    const digits = digitsOf(member.type === "ObjectProperty" ? (member.value as Node) : member);
    if (digits !== undefined) spot.digits = digits;
    return { key: member.key && !member.computed ? keyOf(member.key as Node) : undefined, spot };
  }

  #noteNumber(node: Node, parent: Node | undefined): void {
    if (parent?.type === "BinaryExpression" || parent?.type === "MemberExpression") return;
    const held = parent?.type === "ObjectProperty" || parent?.type === "ArrayExpression";
    const spellings = this.#found.numbers[held ? "held" : "free"].getOrInsert(node.value as number, new Set());
    spellings.add(digitsOf(node) as string);
  }

  #refuseUnsupported(node: Node, inFunction: boolean): void {
    if (!inFunction && (node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await))) {
      const message = "A source cannot use await. Import the data, or fetch it in a plugin's buildStart.";
      throw new UnsupportedSyntax(message, this.#spot(node));
    }
    const statements = node.type === "TSModuleBlock" ? (node.body as Node[]) : [];
    if (statements.some(({ type, exportKind }) => exportKind !== "type" && !/^TS(Interface|TypeAlias)/.test(type)))
      throw new UnsupportedSyntax("A namespace cannot hold values here. Use a module or an object.", this.#spot(node));
  }

  #replace({ start, end }: Node, text: string): void {
    this.#edits.push({ start, end, text: text + this.source.slice(start, end).replace(/[^\n]/g, "") });
  }

  #spot({ loc }: Node): Spot {
    return { file: this.file, line: loc.start.line, column: loc.start.column + 1 };
  }
}

function keyOf(key: Node): string | undefined {
  return (key.name ?? key.value)?.toString();
}

function boundNames(pattern: Node | null | undefined): string[] {
  if (!pattern) return [];
  if (pattern.type === "Identifier") return [pattern.name as string];
  const parts = pattern.properties ?? pattern.elements ?? [pattern.value ?? pattern.argument ?? pattern.left];
  return (parts as (Node | null)[]).flatMap(boundNames);
}

/** A written number as JSON would spell it. Empty for arithmetic, and nothing for any other expression. */
function digitsOf(node: Node): string | undefined {
  if (typeWrappers.has(node.type)) return digitsOf(node.expression as Node);
  if (node.type === "BinaryExpression") return "";
  if (node.type === "UnaryExpression" && node.operator === "-") {
    const digits = digitsOf(node.argument as Node);
    return digits && (digits.startsWith("-") ? digits.slice(1) : `-${digits}`);
  }
  if (node.type !== "NumericLiteral") return undefined;
  const raw = (node.extra as { raw: string }).raw.replaceAll("_", "");
  return /^0[box]/i.test(raw) ? String(node.value) : raw.replace(/^\./, "0.").replace(/\.(?!\d)/, "");
}
