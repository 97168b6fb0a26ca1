import { Node } from "../node.ts";
import { coreUrl, loincUrl, snomedUrl, ucumUrl } from "../urls.ts";
import { functions } from "./functions.ts";
import { operators } from "./operators.ts";
import { type Syntax, typeArgument, Unsupported } from "./syntax.ts";
import { boolean, type Evaluator, empty, hasType, type Item, members, single } from "./values.ts";

const constants: Record<string, string> = { ucum: ucumUrl, sct: snomedUrl, loinc: loincUrl };
const itself: Evaluator = (self) => self;

function own<Value>(table: Record<string, Value>, name: string): Value {
  if (!Object.hasOwn(table, name)) throw new Unsupported();
  return table[name] as Value;
}

const variables: Record<string, Evaluator> = {
  $this: itself,
  $index: (_, scope) => [scope.index],
  context: (_, scope) => [scope.context],
  resource: (_, scope) => [scope.resource ?? scope.context.resource],
  rootResource: (_, scope) => [(scope.resource ?? scope.context).rootResource],
  extension: (_, scope) => (scope.extension ? [scope.extension] : empty),
};

function variable(name: string): Evaluator {
  if (Object.hasOwn(variables, name)) return own(variables, name);
  let value: string;
  if (name.startsWith("vs-")) value = `http://hl7.org/fhir/ValueSet/${name.slice(3)}`;
  else value = name.startsWith("ext-") ? coreUrl + name.slice(4) : own(constants, name);
  return () => [value];
}

function typeTest(name: string, input: Evaluator, args: Syntax[]): Evaluator {
  const type = args.length === 1 ? typeArgument(args[0]) : undefined;
  if (!type) throw new Unsupported();
  if (name !== "is") return (self, scope) => input(self, scope).filter((item) => hasType(item, type, scope.run, true));
  return (self, scope) => {
    const items = input(self, scope);
    if (items.length > 1) single(items);
    return items.length === 0 ? empty : boolean(hasType(items[0] as Item, type, scope.run, false));
  };
}

/** Turns a syntax tree into closures. It throws `Unsupported` for what only the `fhirpath` package can do. */
export function compile(syntax: Syntax): Evaluator {
  switch (syntax.kind) {
    case "literal": {
      const items = syntax.value === undefined ? empty : [syntax.value];
      return () => items;
    }
    case "variable":
      return variable(syntax.name);
    case "operator":
      return own(operators, syntax.name)(compile(syntax.left), compile(syntax.right));
    case "member": {
      const { name, on } = syntax;
      if (on) {
        const input = compile(on);
        return (self, scope) => members(input(self, scope), name);
      }
      if (!/^[A-Z]/.test(name)) return (self) => members(self, name);
      return (self, { run }) => self.filter((item) => item instanceof Node && run.isA(item.type, name));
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
