import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "@babel/parser";
import type { Diagnostic } from "@fcc/core";
import { problems as coreProblems, FatalError, type LoadedConfig } from "@fcc/core/host";
import { decodeText, isObject } from "@fcc/fhir";
import { problems } from "./problems.ts";

type Statement = ReturnType<typeof parse>["program"]["body"][number];
type Node = NonNullable<Extract<Statement, { type: "ExportDefaultDeclaration" }>["declaration"]>;

/** Plugins are code. The others would let a stranger choose where fcc writes, and where it sends requests and tokens. */
const untrusted = /^(plugins|registries|terminology\.server|targets\[\d+\]\.out)$/;

/** For `--no-code`: what a config module states in literals and constants, read without running it. */
export function literalConfig(root: string, file: string): LoadedConfig {
  const body = statementsOf(root, file);
  const constants = new Map<string, Node>();
  for (const statement of body) {
    const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (node?.type !== "VariableDeclaration" || node.kind !== "const") continue;
    for (const { id, init } of node.declarations) if (id.type === "Identifier" && init) constants.set(id.name, init);
  }
  const warnings: Diagnostic[] = [];
  let budget = 100_000;

  const member = (node: Node, path: string): unknown => {
    const value = untrusted.test(path) ? undefined : literal(node, path);
    if (value !== undefined) return value;
    const what = path ? `The config's "${path}"` : "A part of the config";
    warnings.push({ ...problems["code-skipped"](what), file, line: node.loc?.start.line });
  };
  const literal = (node: Node, path: string): unknown => {
    // Constants can multiply one another without end.
    if (--budget < 0) throw unusable(file, "Its constants expand to too much.");
    switch (node.type) {
      case "StringLiteral":
      case "NumericLiteral":
      case "BooleanLiteral":
        return node.value;
      case "TSAsExpression":
      case "TSSatisfiesExpression":
        return literal(node.expression, path);
      case "CallExpression": {
        const isWrapper = node.callee.type === "Identifier" && node.callee.name === "defineConfig";
        return isWrapper && node.arguments[0] ? literal(node.arguments[0] as Node, path) : undefined;
      }
      case "Identifier": {
        const constant = constants.get(node.name);
        if (!constant) return undefined;
        // While it is being read it is unknown, which ends a constant that refers to itself.
        constants.delete(node.name);
        const value = literal(constant, path);
        constants.set(node.name, constant);
        return value;
      }
      case "TemplateLiteral": {
        const parts = node.expressions.map((part) => literal(part as Node, path));
        if (parts.some((part) => part === undefined || typeof part === "object")) return undefined;
        return node.quasis.map(({ value }, at) => `${value.cooked}${parts[at] ?? ""}`).join("");
      }
      case "ArrayExpression":
        return node.elements.flatMap((item, at) => {
          if (item?.type === "SpreadElement") return member(item.argument, path) ?? [];
          const value = item ? member(item, `${path}[${at}]`) : undefined;
          return value === undefined ? [] : [value];
        });
      case "ObjectExpression":
        return Object.fromEntries(
          node.properties.flatMap((item): [unknown, unknown][] => {
            if (item.type === "SpreadElement") {
              const spread = member(item.argument, path);
              return isObject(spread) ? Object.entries(spread) : [];
            }
            const key =
              item.key.type === "Identifier" && !item.computed ? item.key.name : literal(item.key as Node, "");
            const given = item.type === "ObjectProperty" && key !== undefined ? item.value : item;
            const value = member(given as Node, path ? `${path}.${key}` : `${key}`);
            return value === undefined ? [] : [[key, value]];
          }),
        );
    }
  };

  const exported = body.find((statement) => statement.type === "ExportDefaultDeclaration");
  const value = exported && literal(exported.declaration, "");
  if (!isObject(value)) throw unusable(file, "Its default export is not an object that is written out in it.");
  return { root, file, value, reads: [file], code: "", warnings };
}

function statementsOf(root: string, file: string): Statement[] {
  const decoded = decodeText(readFileSync(join(root, file)));
  if ("error" in decoded) throw unusable(file, decoded.error, decoded.line);
  try {
    return parse(decoded.text, { sourceType: "module", plugins: ["typescript"] }).program.body;
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number } };
    throw unusable(file, message, loc?.line);
  }
}

function unusable(file: string, cause: string, line?: number): FatalError {
  return new FatalError([
    { ...coreProblems["bad-config"](`With --no-code, the config cannot be read. ${cause}`), file, line },
  ]);
}
