import { readXhtml, typeUrl } from "@fcc/fhir";
import { boolean, type Code, type Evaluator, only, type Scope, Undecided } from "../evaluation/scope.ts";
import { variable } from "../evaluation/variables.ts";
import { FhirPathError } from "../syntax/error.ts";
import { buildTree } from "../tree/build.ts";
import { Node } from "../tree/node.ts";
import { findLocalCanonical, findReference } from "../tree/references.ts";
import { empty, type Item, type Items, itemsOf, plain, textOf } from "../values/item.ts";
import { binary, type Definition, type Definitions, nodes, simple, stringIn } from "./definition.ts";

// FHIRPath in FHIR, "Additional functions".

function resolve(items: Items, { host, context }: Scope): Node[] {
  return items.flatMap((item) => {
    const from = item instanceof Node ? item : context[0];
    const holder = item instanceof Node && item.type === "CodeableReference" ? item.one("reference") : item;
    const address = holder instanceof Node && holder.kind === "complex" ? holder.text("reference") : textOf(holder);
    if (address === undefined) return [];
    const local =
      from instanceof Node && (findReference(from, address, host.release) ?? findLocalCanonical(from, address));
    return local || (address.startsWith("#") ? undefined : host.resolve?.(address)) || [];
  });
}

/** A Coding without a system or a code has none. */
function codesIn(item: Item): Code[] {
  return (item instanceof Node ? item.codes() : [item]).flatMap((coded): Code | [] => {
    if (!(coded instanceof Node) || coded.kind === "primitive") return { code: String(coded) };
    const [system, code, version] = [coded.text("system"), coded.text("code"), coded.text("version")];
    return system === undefined || code === undefined ? [] : { system, code, version };
  });
}

function any(answers: (boolean | undefined)[], need: string): Items {
  if (!answers.includes(true) && answers.includes(undefined)) throw new Undecided(`it needs ${need}`);
  return boolean(answers.includes(true));
}

/** Several values give nothing, in the specification and in HL7's engine. */
function memberOf([item, ...others]: Items, argument: Items, { host }: Scope): Items {
  const valueSet = stringIn(argument);
  if (item === undefined || others.length > 0 || valueSet === undefined) return empty;
  return any(
    codesIn(item).map((code) => host.memberOf?.(code, valueSet)),
    `the codes of ${valueSet}`,
  );
}

function subsumes(ancestors: Items, descendants: Items, { host }: Scope): Items {
  if (ancestors.length !== 1 || descendants.length !== 1) return empty;
  const pairs = ancestors
    .flatMap(codesIn)
    .flatMap((ancestor) =>
      descendants
        .flatMap(codesIn)
        .flatMap((code) => (code.system && code.system === ancestor.system ? { ancestor, code } : [])),
    );
  const answers = pairs.map(({ ancestor, code }) => ancestor.code === code.code || host.subsumes?.(ancestor, code));
  return pairs.length === 0 ? empty : any(answers, `the hierarchy of ${pairs[0]?.code.system}`);
}

function conforms(item: Item, profile: string, { host }: Scope, slice?: string): boolean {
  const answer =
    item instanceof Node && (slice ? host.inSlice?.(item, profile, slice) : host.conformsTo?.(item, profile));
  if (answer === undefined) throw new Undecided(`it needs the profile ${profile}`);
  return answer;
}

function slice(input: Items, args: Evaluator[], self: Items, scope: Scope): Items {
  // HL7's validator also takes the profile itself, as `%profile`.
  const [profile, name] = args.map((arg) => only(arg(self, scope)));
  const url = profile instanceof Node && profile.kind === "resource" ? profile.text("url") : textOf(profile);
  return url && name ? input.filter((item) => conforms(item, url, scope, String(name))) : empty;
}

function elementDefinition(node: Node, { host: { types } }: Scope): Items {
  const element = node.parent ? node.property?.element : types.definition(node.type)?.snapshot?.element[0];
  const holder = { resourceType: "StructureDefinition", snapshot: { element: element ? [element] : [] } };
  return buildTree(holder, types)?.at("snapshot", "element") ?? empty;
}

function checkModifiers(input: Items, args: Evaluator[], self: Items, scope: Scope): Items {
  const allowed = args.flatMap((arg) => arg(self, scope)).flatMap((urls) => String(urls).split(/\s*,\s*/));
  const urls = nodes(input).flatMap((node) => node.at("modifierExtension", "url").map(String));
  const unknown = urls.find((url) => !allowed.includes(url));
  if (unknown) throw new FhirPathError(`The modifier extension ${unknown} is not one of those allowed.`);
  return input;
}

/** HL7's engine also takes a string, as the content of a `div`. */
const htmlChecks = (needsContent: boolean): Definition =>
  simple((input) => {
    const [item] = input;
    const text = input.length === 1 ? textOf(item) : undefined;
    if (text === undefined) return empty;
    const isDiv = item instanceof Node && item.type === "xhtml";
    const { faults, hasContent } = readXhtml(isDiv ? text : `<div xmlns="http://www.w3.org/1999/xhtml">${text}</div>`);
    return boolean(faults.length === 0 && (hasContent || !needsContent));
  });

const statedWeight = (node: Node | undefined): Node | undefined =>
  node?.extensionValue(typeUrl("itemWeight")) ?? node?.extensionValue(typeUrl("ordinalValue"));

/** An answer's weight is on itself, on the question's option, or on the concept in its code system (SDC, "weight()"). */
function weight(node: Node, scope: Scope): Node | undefined {
  const value = node.name === "answer" ? node.one("value") : node;
  const [code] = value ? codesIn(value) : [];
  const own = statedWeight(value) ?? statedWeight(value?.parent);
  if (own || !code) return own;
  const linkId = value?.parent?.parent?.text("linkId");
  const questions = nodes(variable("questionnaire", scope) ?? empty).flatMap((root) => root.nested("item"));
  const option = questions
    .find((question) => question.text("linkId") === linkId)
    ?.at("answerOption", "value")
    .find((offered) => codesIn(offered).some((other) => other.code === code.code && other.system === code.system));
  const stated = statedWeight(option) ?? statedWeight(option?.parent);
  if (stated || !code.system) return stated;
  const concept = scope.host
    .resolve?.(code.system)
    ?.nested("concept")
    .find((found) => found.text("code") === code.code);
  const property = concept?.all("property").find((found) => found.text("code") === "itemWeight");
  return statedWeight(concept) ?? property?.one("value");
}

const weights = simple((input, scope) => nodes(input).flatMap((node) => weight(node, scope) ?? []));

const extensions = (input: Items, url: Items): Items =>
  input.length === 0 ? empty : nodes(input).flatMap((node) => node.extensions(stringIn(url) ?? ""));

export const fhirFunctions: Definitions = {
  extension: binary(extensions),
  hasExtension: binary((input, url) => boolean(extensions(input, url).length > 0)),
  // HL7's FHIRPathEngine.funcHasValue also says yes to a complex element.
  hasValue: simple(([item, ...others], { host }) => {
    if (item === undefined || others.length > 0) return boolean(false);
    return boolean(!(item instanceof Node) || (item.kind === "primitive" ? item.value !== undefined : !host.strict));
  }),
  getValue: simple(([item, ...others]) =>
    item instanceof Node && item.kind === "primitive" && others.length === 0 ? itemsOf(plain(item)) : empty,
  ),
  resolve: simple(resolve),
  memberOf: binary(memberOf),
  subsumes: binary(subsumes),
  subsumedBy: binary((input, other, scope) => subsumes(other, input, scope)),
  conformsTo: binary((input, argument, scope) => {
    const profile = stringIn(argument);
    return input.length === 0 || !profile ? empty : boolean(input.every((item) => conforms(item, profile, scope)));
  }),
  slice: [2, 2, slice],
  elementDefinition: simple((input, scope) => nodes(input).flatMap((node) => elementDefinition(node, scope))),
  checkModifiers: [0, Number.POSITIVE_INFINITY, checkModifiers],
  htmlChecks: htmlChecks(false),
  htmlchecks: htmlChecks(false),
  htmlChecks2: htmlChecks(true),
  weight: weights,
  ordinal: weights,
  pathname: simple((input) => nodes(input).map(({ path }) => path)),
};
