import { typeUrl } from "@fcc/fhir";
import { type Syntax, typeArgument } from "../syntax/syntax.ts";
import { Node } from "../tree/node.ts";
import { Moment } from "../values/moment.ts";
import { ucumUrl } from "../values/ordering.ts";
import { functions } from "./functions.ts";
import { operators } from "./operators.ts";
import { type Scope, Unsupported } from "./scope.ts";
import { boolean, type Evaluator, empty, hasType, type Item, type Items, itemsOf, members, single } from "./values.ts";

const constants: Record<string, string> = { ucum: ucumUrl, sct: "http://snomed.info/sct", loinc: "http://loinc.org" };
const itself: Evaluator = (self) => self;

function own<Value>(table: Record<string, Value>, name: string): Value {
  if (!Object.hasOwn(table, name)) throw new Unsupported();
  return table[name] as Value;
}

/** `%name` (FHIRPath in FHIR, "Variables"). */
export function variable(name: string, scope: Scope): Items {
  const given = scope.variables && Object.hasOwn(scope.variables, name) ? scope.variables[name] : undefined;
  if (given !== undefined) return itemsOf(given);
  if (name === "context") return scope.context;
  if (name === "resource") return scope.context.flatMap((item) => (item instanceof Node ? item.resource : []));
  if (name === "rootResource") return variable("resource", scope).map((item) => (item as Node).rootResource);
  if (name === "extension") return empty;
  if (name.startsWith("vs-")) return [`http://hl7.org/fhir/ValueSet/${name.slice(3)}`];
  return [name.startsWith("ext-") ? typeUrl(name.slice(4)) : own(constants, name)];
}

function literal({ type, text }: Syntax & { kind: "literal" }): Items {
  if (type === "empty") return empty;
  if (type === "Boolean" || type === "String") return [type === "String" ? text : text === "true"];
  return itemsOf(type === "Moment" ? Moment.parse(text) : Number(text));
}

function typeTest(name: string, input: Evaluator, args: Syntax[]): Evaluator {
  const type = args.length === 1 ? typeArgument(args[0]) : undefined;
  if (!type) throw new Unsupported();
  if (name !== "is") return (self, scope) => input(self, scope).filter((item) => hasType(item, type, scope.host, true));
  return (self, scope) => {
    const items = input(self, scope);
    if (items.length > 1) single(items);
    return items.length === 0 ? empty : boolean(hasType(items[0] as Item, type, scope.host, false));
  };
}

/** Turns a syntax tree into closures. It throws `Unsupported` for what only the `fhirpath` package can do. */
export function compile(syntax: Syntax): Evaluator {
  switch (syntax.kind) {
    case "literal": {
      const items = literal(syntax);
      return () => items;
    }
    case "quantity":
      throw new Unsupported();
    case "variable":
      if (syntax.name === "$this") return itself;
      return (_, scope) => (syntax.name === "$index" ? [scope.index] : variable(syntax.name, scope));
    case "sign":
      return own(operators, syntax.name)(() => [0], compile(syntax.operand));
    case "index":
      return own(operators, "[]")(compile(syntax.on), compile(syntax.index));
    case "operator":
      if (syntax.name === "is" || syntax.name === "as")
        return typeTest(syntax.name, compile(syntax.left), [syntax.right]);
      return own(operators, syntax.name)(compile(syntax.left), compile(syntax.right));
    case "member": {
      const { name, on } = syntax;
      if (on) {
        const input = compile(on);
        return (self, scope) => members(input(self, scope), name);
      }
      if (!/^[A-Z]/.test(name)) return (self) => members(self, name);
      return (self, { host }) => self.filter((item) => item instanceof Node && host.types.isA(item.type, name));
    }
    case "call": {
      const input = syntax.on ? compile(syntax.on) : itself;
      if (["is", "as", "ofType"].includes(syntax.name)) return typeTest(syntax.name, input, syntax.args);
      const [fewest, most, implementation] = own(functions, syntax.name);
      if (syntax.args.length < fewest || syntax.args.length > most) throw new Unsupported();
      const args = syntax.args.map(compile);
      return (self, scope) => implementation(input(self, scope), args, self, scope);
    }
  }
}
