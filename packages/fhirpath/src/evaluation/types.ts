import { FhirPathError } from "../syntax/error.ts";
import type { Syntax } from "../syntax/syntax.ts";
import { Node } from "../tree/node.ts";
import { empty, type Item, TypeInfo, typeOf } from "../values/item.ts";
import { boolean, type Evaluator, type Host, only } from "./scope.ts";

const systemTypes = new Set("Any Boolean String Integer Long Decimal Date DateTime Time Quantity".split(" "));

/** `is`, or with `cast` the stricter test of `as` and `ofType`, by which a `code` is no `string`. */
function hasType(item: Item, namespace: string | undefined, type: string, host: Host, cast: boolean): boolean {
  if (type === "Any") return true;
  if (!(item instanceof Node)) return namespace !== "FHIR" && typeOf(item) === type;
  if (namespace === "System") return false;
  if (item.type === type || item.type.endsWith(`/${type}`)) return true;
  if (item.kind !== "primitive") return host.types.isA(item.type, type);
  // R4's own expressions write `as DateTime` for `dateTime`, and que-7 has `is Boolean`.
  if (item.type.toLowerCase() === type.toLowerCase())
    return !host.strict && host.release !== "r5" && (cast || type === "Boolean");
  return !cast && host.types.isA(item.type, type);
}

/** `is`, `as` or `ofType`, with the name of a type as its argument. */
export function typeTest(name: string, input: Evaluator, [argument, ...more]: readonly Syntax[]): Evaluator {
  if (argument?.kind !== "member" || more.length > 0) throw new FhirPathError(`${name}() takes the name of a type.`);
  const [namespace, type] = [argument.on?.kind === "member" ? argument.on.name : undefined, argument.name];
  return (self, scope) => {
    const { host } = scope;
    const items = input(self, scope);
    if (name === "is") {
      // HL7's FHIRPathEngine.opIs says no to several values.
      if (items.length > 1 && !host.strict) return boolean(false);
      const item = only(items);
      return item === undefined ? empty : boolean(hasType(item, namespace, type, host, false));
    }
    // R4's own invariants use `as` for `ofType`, so HL7's validator allows that before R5.
    if (name === "as" && (host.strict || host.release === "r5")) only(items);
    const found = items.filter((item) => hasType(item, namespace, type, host, true));
    if (host.strict && found.length === 0 && !systemTypes.has(type) && !host.types.definition(type))
      throw new FhirPathError(`There is no type ${type}.`, argument.at);
    return found;
  };
}

export function typeInfo(item: Item, { types }: Host): TypeInfo {
  if (!(item instanceof Node)) return new TypeInfo("System", typeOf(item), "System.Any");
  const base = types.lineage(item.type)[1];
  return new TypeInfo("FHIR", item.type, base ? `FHIR.${base}` : "System.Any");
}
