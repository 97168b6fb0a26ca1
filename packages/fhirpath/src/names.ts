import { didYouMean, either, type Shape, type TypeModel } from "@fcc/fhir";
import { callFault } from "./functions/index.ts";
import { FhirPathError } from "./syntax/error.ts";
import { type Syntax, typeArgument } from "./syntax/syntax.ts";

export interface Typed {
  name: string;
  shape: Shape;
}

/** The types that a part of an expression can have. Undefined when they are not known, which silences the check. */
export type Types = readonly Typed[] | undefined;

const keepsType = new Set("where first last tail single skip take distinct trace exclude intersect".split(" "));
const iterates = new Set("where select all exists".split(" "));
/** Functions of SQL on FHIR, CDA and HL7's own engine, which a guide may name though fcc does not run them. */
const foreign = new Set("getResourceKey getReferenceKey hasTemplateIdOf check debug item".split(" "));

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
  return [...new Set(nameFaults(expression, context, model).map(({ message }) => message))];
}

/** The unknown elements and functions of an expression. With `strict`, also a choice that is named as in JSON. */
export function nameFaults(expression: Syntax, context: Types, model: TypeModel, strict = false): FhirPathError[] {
  const faults: FhirPathError[] = [];

  function member({ name, on, at }: Syntax & { kind: "member" }, self: Types): Types {
    if (!on && /^[A-Z]/.test(name)) return typesNamed([name], model);
    const input = on ? infer(on, self) : self;
    if (!input) return undefined;
    const property = strict ? input.map(({ shape }) => shape.get(name)).find(Boolean) : undefined;
    const stem = /(\w+)\[x\]$/.exec(property?.element.path ?? "")?.[1];
    if (stem) faults.push(new FhirPathError(`In FHIRPath, ${name} is written ${stem}.ofType(${property?.type}).`, at));
    const found = childTypes(input, name, model);
    if (found?.length !== 0) return found;
    const known = input.flatMap(({ shape }) => [...shape.keys()]);
    const text = `${either(input.map((typed) => typed.name))} has no element "${name}".${didYouMean(name, known)}`;
    faults.push(new FhirPathError(text, at));
    return undefined;
  }

  function call({ name, args, on, at }: Syntax & { kind: "call" }, self: Types): Types {
    const input = on ? infer(on, self) : self;
    if (name === "is" || name === "as" || name === "ofType") {
      const type = typeArgument(args[0]) ?? "";
      if (name === "is") return undefined;
      const narrowed = input?.filter((typed) => model.isA(typed.name, type));
      return narrowed?.length ? narrowed : typesNamed([type], model);
    }
    // A service such as %terminologies has functions of its own.
    const fault = foreign.has(name) || on?.kind === "variable" ? undefined : callFault(name, args.length);
    if (fault) faults.push(new FhirPathError(fault, at));
    // Engines differ on where the arguments of other functions start from.
    const results = args.map((arg) => infer(arg, iterates.has(name) ? input : undefined));
    if (name === "extension") return typesNamed(["Extension"], model);
    return name === "select" ? results[0] : keepsType.has(name) ? input : undefined;
  }

  function infer(syntax: Syntax, self: Types): Types {
    if (syntax.kind === "member") return member(syntax, self);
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
  return faults;
}
