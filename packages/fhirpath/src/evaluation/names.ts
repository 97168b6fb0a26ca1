import { didYouMean, either, type Shape, type TypeModel } from "@fcc/fhir";
import { type Syntax, typeArgument } from "../syntax/syntax.ts";
import { functions } from "./functions.ts";

export interface Typed {
  name: string;
  shape: Shape;
}

/** The types that a part of an expression can have. Undefined when they are not known, which silences the check. */
export type Types = readonly Typed[] | undefined;

const keepsType = new Set("where first last tail single skip take distinct trace exclude intersect".split(" "));
const iterates = new Set("where select all exists".split(" "));
const libraryFunctions = new Set(
  `aggregate sum min max avg sort coalesce defineVariable type getValue join encode decode escape unescape lastIndexOf
  abs ceiling exp floor ln log power round sqrt truncate precision now today timeOfDay weight ordinal repeatAll
  toBoolean toLong toDate toDateTime toTime toQuantity subsumes subsumedBy elementDefinition slice checkModifiers
  is as ofType htmlChecks2 getResourceKey getReferenceKey hasTemplateIdOf pathname duration difference`.split(/\s+/),
);

export function typesNamed(names: readonly string[], model: TypeModel): Types {
  const found = names.map((name) => {
    const definition = model.definition(name);
    const shape = definition && !definition.abstract ? model.shape(name) : undefined;
    return shape && { name, shape };
  });
  return found.length > 0 && found.every((typed) => typed !== undefined) ? found : undefined;
}

/** The types of a child. An empty list means that there is no such child. */
export function childTypes(types: readonly Typed[], name: string, model: TypeModel): Types {
  const found: Typed[] = [];
  for (const { shape } of types) {
    for (const property of shape.values()) {
      if (property.name !== name && !property.element.path.endsWith(`.${name}[x]`)) continue;
      const own = property.primitive ? model.shape(property.type) : property.shape();
      if (!own) return undefined;
      found.push({ name: property.type.endsWith("Element") ? property.element.path : property.type, shape: own });
    }
  }
  return found;
}

/** The names in an expression that its context cannot have, as sentences. */
export function unknownNames(expression: Syntax, context: Types, model: TypeModel): string[] {
  const faults: string[] = [];

  function member(input: Types, name: string, first: boolean): Types {
    if (first && /^[A-Z]/.test(name)) return typesNamed([name], model);
    if (!input) return undefined;
    const found = childTypes(input, name, model);
    if (found?.length !== 0) return found;
    const known = input.flatMap(({ shape }) => [...shape.keys()]);
    faults.push(`${either(input.map((typed) => typed.name))} has no element "${name}".${didYouMean(name, known)}`);
    return undefined;
  }

  function call({ name, args, on }: Syntax & { kind: "call" }, self: Types): Types {
    const input = on ? infer(on, self) : self;
    if (name === "is" || name === "as" || name === "ofType") {
      const type = typeArgument(args[0]) ?? "";
      if (name === "is") return undefined;
      const narrowed = input?.filter((typed) => model.isA(typed.name, type));
      return narrowed?.length ? narrowed : typesNamed([type], model);
    }
    const standard = Object.hasOwn(functions, name);
    if (!standard && !libraryFunctions.has(name) && !/^convertsTo|Of$/.test(name) && on?.kind !== "variable") {
      faults.push(`There is no function ${name}().${didYouMean(name, Object.keys(functions))}`);
    }
    // Engines differ on where the arguments of other functions start from.
    const results = args.map((arg) => infer(arg, iterates.has(name) ? input : undefined));
    if (name === "extension") return typesNamed(["Extension"], model);
    return name === "select" ? results[0] : keepsType.has(name) ? input : undefined;
  }

  function infer(syntax: Syntax, self: Types): Types {
    if (syntax.kind === "member") return member(syntax.on ? infer(syntax.on, self) : self, syntax.name, !syntax.on);
    if (syntax.kind === "call") return call(syntax, self);
    if (syntax.kind === "variable") return syntax.name === "$this" ? self : undefined;
    if (syntax.kind === "literal" || syntax.kind === "quantity") return undefined;
    if (syntax.kind === "sign") return void infer(syntax.operand, self);
    if (syntax.kind === "index") return [infer(syntax.on, self), infer(syntax.index, self)][0];
    if (syntax.name === "is" || syntax.name === "as")
      return call({ kind: "call", at: syntax.at, name: syntax.name, on: syntax.left, args: [syntax.right] }, self);
    const [left, right] = [infer(syntax.left, self), infer(syntax.right, self)];
    return syntax.name === "|" && left && right ? [...left, ...right] : undefined;
  }

  infer(expression, context);
  return [...new Set(faults)];
}
