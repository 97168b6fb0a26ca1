import { resolve } from "node:path";
import type { Context } from "@fcc/core";
import { rootRelative } from "@fcc/core/host";
import { decodeText } from "@fcc/fhir";
import {
  buildTree,
  FhirPathError,
  type Item,
  type Items,
  Node,
  nameFaults,
  parse,
  textOf,
  typeOf,
  typesNamed,
  Undecided,
} from "@fcc/fhirpath";
import { readResource } from "../given-resource.ts";
import { problems } from "../problems.ts";
import { colors, hasErrors, printable, printDiagnostics, say } from "../report/terminal.ts";
import { chosenFormat, usageError } from "./options.ts";
import { openWorkbench, readGivenFile, type WorkbenchFlags } from "./workbench.ts";

interface FhirPathFlags extends WorkbenchFlags {
  expressionFile?: string;
  context?: string;
  /** What follows `--`, so that an expression may start with a minus. */
  "--"?: string[];
}

/** FHIRPath's own types are named as HL7's test cases name them: `integer`, `dateTime`, `Quantity`. */
function typeName(item: Item): string {
  const type = typeOf(item);
  return item instanceof Node || type === "Quantity" ? type : type.replace(/^./, (first) => first.toLowerCase());
}

/** Text for a primitive or a quantity, `null` for a primitive that has only extensions, and else the JSON. */
const shownValue = (item: Item): unknown => textOf(item) ?? (item as Node).value ?? null;

function lineOf(item: Item): string {
  const value = shownValue(item);
  const text = typeof value === "string" && !/^$|\p{Cc}/u.test(value) ? value : JSON.stringify(value);
  return [printable(text), `(${typeName(item)}${item instanceof Node ? ` at ${item.path}` : ""})`].join("  ");
}

function expressionIn(file: string): string {
  const decoded = decodeText(readGivenFile(file));
  if ("error" in decoded) throw usageError(`${file} cannot be read: ${decoded.error}`);
  return decoded.text;
}

/** The line of a fault, and a mark under its place. */
function frame(expression: string, offset: number): string {
  const before = expression.slice(0, offset).split("\n");
  const column = before.at(-1)?.length ?? 0;
  const start = Math.max(0, column - 80);
  const line = printable(expression.split("\n")[before.length - 1]?.slice(start, start + 120) ?? "");
  const margin = String(before.length).padStart(5);
  return `${margin} | ${line}\n      | ${" ".repeat(column - start)}${colors.red("^")}`;
}

/** The result, or nothing after a fault has been shown. */
function attempt(expression: string, input: Items, ctx: Context, tell: (line: string) => void): Items | undefined {
  const trace = (name: string, items: Items): void =>
    tell(printable(`trace ${name}: ${items.map(lineOf).join(", ") || "empty"}`));
  const host = { strict: true, trace, now: () => new Date().toISOString() };
  try {
    const types = input.map(typeOf);
    const context = types.some((type) => type.endsWith("Element")) ? undefined : typesNamed(types, ctx.types);
    const [fault] = nameFaults(parse(expression), context, ctx.types, true);
    if (fault) throw fault;
    return input.flatMap((item) => ctx.fhirpath(expression, item, {}, host));
  } catch (error) {
    if (!(error instanceof FhirPathError || error instanceof Undecided)) throw error;
    const offset = error instanceof FhirPathError ? error.offset : undefined;
    const text = error instanceof Undecided ? `The result cannot be told, as ${error.message}.` : error.message;
    const { code, message } = problems.expression(text);
    tell(`${colors.bold(colors.red("error"))} ${colors.dim(code)} ${printable(message)}`);
    if (offset !== undefined) tell(frame(expression, offset));
    return undefined;
  }
}

export async function fhirpath(words: string[], flags: FhirPathFlags): Promise<number> {
  const format = chosenFormat(flags.format, ["text", "json"]);
  const given = [...words, ...(flags["--"] ?? [])];
  if (flags.expressionFile !== undefined) given.unshift(expressionIn(flags.expressionFile));
  const [expression, file] = given;
  if (expression === undefined || file === undefined || given.length > 2)
    throw usageError('Give an expression and one file, as in: fcc fhirpath "name.given" patient.json');
  const content = readGivenFile(file);
  const { session, root } = await openWorkbench(flags, []);
  const { ctx } = session;

  const path = file === "-" ? undefined : rootRelative(root, resolve(file));
  const { resource, whole, syntax, locate } = readResource(content, ctx.types, { file: path, strict: false });
  const faults = [...syntax];
  const tree = buildTree(whole ? resource : undefined, ctx.types, ({ message, path: at }) => {
    faults.push({ ...problems.syntax(message), file: path, path: at, ...locate(at) });
  });
  // An expression can be tried on an invalid resource, and sees the parts that have FHIR's shape.
  printDiagnostics(tree ? faults.map((fault) => ({ ...fault, severity: "warning" })) : faults, root, true);
  if (!tree) {
    if (!hasErrors(faults)) throw usageError(`${file} is not a FHIR resource.`);
    return 1;
  }

  const evaluate = (tell: (line: string) => void): Items | undefined => {
    const input = flags.context === undefined ? [tree] : attempt(flags.context, [tree], ctx, tell);
    return input && attempt(expression, input, ctx, tell);
  };
  // A silent round brings up the questions for the server.
  if (ctx.config.terminology.server) await session.settle(() => evaluate(() => {}));
  const items = evaluate(say);
  if (!items) return 1;
  if (format === "json")
    console.log(
      JSON.stringify(
        items.map((item) => ({ type: typeName(item), value: shownValue(item) })),
        null,
        2,
      ),
    );
  else if (items.length > 0) console.log(items.map(lineOf).join("\n"));
  else say("The result is empty.");
  return 0;
}
