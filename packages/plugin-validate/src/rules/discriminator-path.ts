import { parseSubset, type Syntax, typeArgument } from "../fhirpath/syntax.ts";
import { members } from "../fhirpath/values.ts";
import type { Node } from "../node.ts";

/** `name` is that of a child, the URL of an extension, or a type. */
export interface Step {
  kind: "child" | "extension" | "type" | "resolve";
  name: string;
}

const parsed = new Map<string, Step[] | undefined>();

/** A path in the restricted FHIRPath that discriminators may use. */
export function parseDiscriminator(path: string): Step[] | undefined {
  return parsed.getOrInsertComputed(path, () => {
    const syntax = parseSubset(String(path).replaceAll("[x]", ""));
    return syntax && stepsOf(syntax);
  });
}

function stepsOf(syntax: Syntax | undefined): Step[] | undefined {
  if (!syntax || (syntax.kind === "variable" && syntax.name === "$this")) return [];
  if (syntax.kind !== "member" && syntax.kind !== "call") return undefined;
  const [before, last] = [stepsOf(syntax.on), lastStep(syntax)];
  return before && last && [...before, last];
}

function lastStep(syntax: Syntax & { kind: "member" | "call" }): Step | undefined {
  if (syntax.kind === "member") return { kind: "child", name: syntax.name };
  const [argument] = syntax.args;
  if (syntax.name === "resolve") return { kind: "resolve", name: "" };
  if (syntax.name === "extension" && argument?.kind === "literal")
    return { kind: "extension", name: String(argument.value) };
  const type = syntax.name === "ofType" || syntax.name === "as" ? typeArgument(argument) : undefined;
  return type ? { kind: "type", name: type } : undefined;
}

/** Any step but `resolve()`, in an instance. */
export function takeStep(nodes: readonly Node[], { kind, name }: Step): readonly Node[] {
  if (kind === "type") return nodes.filter((node) => node.type === name);
  if (kind === "extension") return nodes.flatMap((node) => node.extensions(name));
  return name === "value" && nodes[0]?.kind === "primitive" ? nodes : (members(nodes, name) as readonly Node[]);
}
