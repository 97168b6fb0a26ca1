import { choiceValue, type JsonObject, numberOf, present } from "@fcc/fhir";
import { print } from "@fcc/fhirpath";
import { MapError, type Scanner } from "./scanner.ts";
import {
  autoVariable,
  type Dependent,
  impliedName,
  maxNesting,
  type Rule,
  type Source,
  type Target,
} from "./structure-map.ts";

/** Utilities.makeId. */
export function makeId(name: string): string {
  return name.replace(/[^A-Za-z0-9.-]/g, "");
}

/** It is stored as FHIRPath, also when it is written as a plain string. */
function defaultOf(scanner: Scanner): Partial<Source> {
  const isExpression = scanner.take("(");
  const expression = isExpression
    ? scanner.expression(true)
    : print({ kind: "literal", type: "String", text: scanner.string('"(" or a default value'), at: 0 });
  if (isExpression) scanner.need(")");
  return scanner.release === "r5" ? { defaultValue: expression } : { defaultValueString: expression };
}

function parseSource(scanner: Scanner): Source {
  let context = scanner.name("a source, such as src.name");
  let element: string | undefined;
  if (context === "search" && scanner.take("(")) {
    [context, element] = ["@search", scanner.expression(false)];
    scanner.need(")");
  } else if (scanner.take(".")) element = scanner.name("an element's name");
  const type = scanner.take(":") && scanner.dottedName("a type");
  const min = /^\d+$/.test(scanner.token) ? Number(scanner.next()) : undefined;
  const max =
    min === undefined ? undefined : scanner.need("..") && (scanner.take("*") ?? scanner.name('a number or "*"'));
  const fallback = scanner.take("default") && defaultOf(scanner);
  const listMode = scanner.take("first", "last", "not_first", "not_last", "only_one");
  const variable = scanner.take("as") && scanner.name("a variable's name");
  const [condition, check, logMessage] = ["where", "check", "log"].map(
    (word) => scanner.take(word) && scanner.expression(true),
  );
  return present({
    context,
    min,
    max,
    type,
    ...(fallback as object),
    element,
    listMode,
    variable,
    condition,
    check,
    logMessage,
  });
}

function momentOf(text: string, scanner: Scanner): JsonObject {
  if (scanner.release !== "r5") return { valueString: text.replace(/^T/, "") };
  if (text.startsWith("T")) return { valueTime: text.slice(1) };
  return text.includes("T") ? { valueDateTime: text.replace(/T$/, "") } : { valueDate: text };
}

/** A literal, if one is next. */
function parseLiteral(scanner: Scanner): JsonObject | undefined {
  if (scanner.isString) return { valueString: scanner.string("a value") };
  if (/^(true|false)$/.test(scanner.token)) return { valueBoolean: scanner.next() === "true" };
  if (/^@./.test(scanner.token)) return momentOf(scanner.next().slice(1), scanner);
  const sign = scanner.take("-") ?? "";
  if (!/^\d/.test(scanner.token)) return sign ? scanner.fail("a number") : undefined;
  const text = sign + scanner.next().replace(/^0+(?=\d)/, "");
  return text.includes(".") ? { valueDecimal: numberOf(text) } : { valueInteger: Number(text) || 0 };
}

function parseParameter(scanner: Scanner): JsonObject {
  return scanner.part(() => {
    if (/^%./.test(scanner.token)) return { valueId: scanner.next().slice(1) };
    return parseLiteral(scanner) ?? { valueId: scanner.dottedName("a variable or a value") };
  });
}

/** What follows the opening parenthesis of `transform(...)`, or of a bare `(expression)`. */
function parseCall(transform: string | undefined, scanner: Scanner): Target {
  const expression = (): JsonObject => ({ valueString: scanner.expression(false) });
  let parameter: JsonObject[] = [];
  if (!transform) parameter = [expression()];
  else if (transform === "evaluate") {
    parameter = [parseParameter(scanner)];
    scanner.need(",");
    parameter.push(expression());
  } else if (scanner.token !== ")") parameter = scanner.list(() => parseParameter(scanner));
  scanner.need(")");
  return { transform: transform ?? "evaluate", parameter };
}

function parseValue(scanner: Scanner): Target {
  if (scanner.take("(")) return parseCall(undefined, scanner);
  const value = parseParameter(scanner);
  if (typeof value.valueId === "string" && scanner.take("(")) return parseCall(value.valueId, scanner);
  return { transform: "copy", parameter: [value] };
}

function parseTarget(scanner: Scanner): Target {
  let context: string | undefined;
  let element: string | undefined;
  let value: Target | undefined;
  if (scanner.token === "(" || scanner.token.startsWith("'")) value = parseValue(scanner);
  else {
    const first = scanner.name("a target, such as tgt.name");
    if (scanner.take("(")) value = parseCall(first, scanner);
    else {
      [context, element] = [first, scanner.take(".") && scanner.name("an element's name")];
      if (scanner.take("=")) value = parseValue(scanner);
    }
  }
  const variable = scanner.take("as") && scanner.name("a variable's name");
  const listMode: string[] = [];
  let listRuleId: string | undefined;
  while (/^(first|last|share|collate|single)$/.test(scanner.token)) {
    listMode.push(scanner.next());
    if (listMode.at(-1) === "share") listRuleId = scanner.name("the name of a list rule");
  }
  // R4's invariant smp-2 needs it, and HL7's conversion to R4 gives it to every target.
  const contextType = scanner.release === "r5" ? undefined : "variable";
  return present({ context, contextType, element, variable, listMode, listRuleId, ...value });
}

function parseDependent(scanner: Scanner): Dependent {
  const name = scanner.name('a group\'s name or "{"');
  scanner.need("(");
  const parameter = scanner.list(() => parseParameter(scanner));
  scanner.need(")");
  if (scanner.release === "r5") return { name, parameter };
  return { name, variable: parameter.map((value) => String(choiceValue(value, "value"))) };
}

/** Makes `src.a -> tgt.a` say what it is short for. */
function spellOut(source: Source, target: Target): void {
  source.variable = autoVariable;
  Object.assign(target, { variable: autoVariable, transform: "create" });
}

function parseName(scanner: Scanner): string | undefined {
  if (scanner.isString) return scanner.string("a name").replaceAll("-", "");
  return /^\d/.test(scanner.token) ? scanner.next() : undefined;
}

function endRule(scanner: Scanner): void {
  scanner.need(";");
  scanner.skipTrailingComment();
}

/** `src -> tgt: a, b` is a rule for each element. */
function parseIdentities(head: Rule, scanner: Scanner): Rule[] {
  const [source, target] = [head.source[0] as Source, head.target?.[0] as Target];
  const elements = scanner.list(() => ({ at: scanner.at, element: scanner.name("an element's name") }));
  const prefix = parseName(scanner) ?? "unnamed";
  endRule(scanner);
  return elements.map(({ at, element }, index) => {
    const { context, contextType } = target;
    const rule =
      index === 0 ? head : { source: [{ context: source.context }], target: [present({ context, contextType })] };
    const [from, to] = [rule.source[0] as Source, rule.target?.[0] as Target];
    from.element = to.element = element;
    spellOut(from, to);
    const named = { name: makeId(prefix + element), ...rule };
    scanner.offsets.set(named, at);
    return named;
  });
}

/** The rules up to a closing token. STU3's syntax, which ends with `endgroup`, is `name: for source make target`. */
export function parseRules(scanner: Scanner, isStu3: boolean, end: string, depth = 1): Rule[] {
  if (depth > maxNesting)
    throw new MapError(`Rules are nested more than ${maxNesting} deep, which is the limit.`, scanner.at);
  const rules: Rule[] = [];
  while (!scanner.take(end)) {
    if (scanner.token === "") scanner.fail(`"${end}"`);
    rules.push(...parseRule(scanner, isStu3, depth));
  }
  return rules;
}

function parseRule(scanner: Scanner, isStu3: boolean, depth: number): Rule[] {
  const { at } = scanner;
  const documentation = isStu3 ? undefined : scanner.comments();
  let name = isStu3 ? scanner.dottedName("a rule's name") : undefined;
  if (isStu3) for (const word of [":", "for"]) scanner.need(word);
  const parts = <Part>(read: (scanner: Scanner) => Part): Part[] =>
    scanner.list(() => scanner.part(() => read(scanner)));
  const source = parts(parseSource);
  const target = scanner.take(isStu3 ? "make" : "->") ? parts(parseTarget) : [];
  if (!isStu3 && target.length > 0 && scanner.take(":"))
    return parseIdentities(present({ source, target, documentation }), scanner);

  const goesOn = scanner.take("then");
  const isBlock = goesOn && scanner.take("{");
  const nested = isBlock ? parseRules(scanner, isStu3, "}", depth + 1) : [];
  const dependent = goesOn && !isBlock ? parts(parseDependent) : [];
  const [from, to] = [source[0] as Source, target[0]];
  const isAlone = source.length === 1 && target.length === 1 && nested.length + dependent.length === 0;
  if (isAlone && from.element && !from.variable && to?.element && !to.variable && !to.parameter) {
    if (to.transform && to.transform !== "create") {
      const message = `HL7's parser reads this rule as a plain copy, without ${to.transform}(). To keep that, give the source a variable.`;
      scanner.remarks.push({ message, offset: at });
    }
    spellOut(from, to);
  }
  if (!isStu3) {
    name = parseName(scanner) || impliedName(source);
    if (scanner.token !== ";") scanner.fail('";"');
    if (!name)
      throw new MapError(
        'This rule needs a name, since it has no single source element to take one from. Write "name" before its ";".',
        at,
      );
    endRule(scanner);
  }
  const rule = present({ name, source, target, rule: nested, dependent, documentation });
  scanner.offsets.set(rule, at);
  return [rule];
}
