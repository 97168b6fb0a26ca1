import type { Problem } from "@fcc/core";
import { either, typeName } from "@fcc/fhir";
import { childTypes, type Node, type Types, typesNamed, unknownNames } from "@fcc/fhirpath";
import { checkFhirPath, readFhirPath } from "../datatypes/expression.ts";
import { correctedExpression } from "../run/errata.ts";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import type { Profile, Schema } from "../run/schema.ts";
import { coreUrl, toolsUrl, withoutVersion } from "../run/urls.ts";
import { undecidableSlices } from "../slicing/slicing.ts";

const quantities = "Quantity Age Count Distance Duration";
const ordered = "integer integer64 positiveInt unsignedInt decimal date dateTime instant time";
const uris = "uri url canonical oid uuid";

/** The types for which each kind of constraint means something. */
const relevantTo: [element: string, types: Set<string>][] = Object.entries({
  binding: `code string ${uris} Coding CodeableConcept CodeableReference ${quantities} Range Extension`,
  maxLength: `code string markdown id ${uris} ${ordered}`,
  minLength: `code string markdown id ${uris} ${ordered}`,
  maxDecimalPlaces: `decimal instant dateTime time ${quantities} Money`,
  maxSize: "base64Binary Attachment",
  minValue: `${ordered} ${quantities} Money`,
  maxValue: `${ordered} ${quantities} Money`,
}).map(([element, types]) => [element, new Set(types.split(" "))]);

/** `own` has the snapshot that was made for the definition, and `base` its parent's. */
export function checkElements(definition: Node, own: Profile | undefined, base: Profile | undefined, run: Run): void {
  const isLogical = definition.text("kind") === "logical";
  const inherited = new Map(
    [...(base?.byId.values() ?? [])]
      .flatMap(({ element }) => element.constraint ?? [])
      .map((constraint) => [constraint.key, constraint.expression]),
  );
  const stated = new Map<string, string | undefined>();
  const unmatchable = (): Map<Schema | undefined, Problem> =>
    run.memo(
      definition,
      () =>
        new Map(
          [...(own?.byId.values() ?? [])].flatMap((schema) =>
            schema.element.sliceName ? [] : undecidableSlices(schema, run),
          ),
        ),
    );
  for (const element of definition.at("differential", "element")) {
    const path = element.text("path") ?? "";
    const refuse = (text: string, at: Node = element): void => run.report(problems["structure-definition"](text), at);
    const id = element.text("id") ?? path;
    const known = (own?.byId.get(id) ?? base?.byId.get(id))?.types.map(typeName);
    const declared = element.at("type", "code").flatMap((code) => code.text() ?? []);
    const codes = (declared.length > 0 ? declared : (known ?? [])).filter((code) => !code.includes(":"));
    const context = isLogical ? undefined : contextOf(path, codes, run);

    for (const [name, types] of isLogical || codes.length === 0 ? [] : relevantTo) {
      const constraint = element.one(name) ?? element.extensions(coreUrl + name)[0];
      if (!constraint || codes.some((code) => types.has(code))) continue;
      const problem = problems["structure-definition"](`A ${name} means nothing for the type ${either(codes)}.`);
      // On an inherited type, a snapshot just leaves it out.
      if (declared.length > 0) run.report(problem, constraint);
      else run.warn(problem, constraint);
    }
    for (const value of isLogical || codes.length === 0 ? [] : element.at("example", "value")) {
      if (codes.some((code) => run.isA(value.type, code) || run.isA(code, value.type))) continue;
      const text = `The example is of type ${value.type}, but the element is of type ${either(codes)}.`;
      run.warn(problems["structure-definition"](text), value);
    }
    const isProfile = definition.text("derivation") === "constraint";
    if (isProfile && element.one("meaningWhenMissing") && !/(^E|\.e)xtension$/.test(path))
      refuse("A profile cannot state meaningWhenMissing.");
    for (const type of element.all("type")) checkType(type, path, isLogical, run);
    const slicing = element.one("slicing");
    const sliced = slicing && run.base(path.split(".")[0] as string)?.byId.get(path);
    if (slicing && sliced?.max === 1 && !path.endsWith("[x]"))
      refuse(`${path} does not repeat and is no choice, so it cannot be sliced.`, slicing);
    const undecidable = element.one("sliceName") ? unmatchable().get(own?.byId.get(id)) : undefined;
    if (undecidable) run.report(undecidable, element);
    checkUsages(element, definition, own, run);
    for (const discriminator of element.at("slicing", "discriminator")) checkDiscriminator(discriminator, context, run);
    for (const constraint of element.all("constraint")) {
      const [key = "", expression, source] = ["key", "expression", "source"].map((name) => constraint.text(name));
      const isCopy = source !== undefined && withoutVersion(source) !== definition.text("url");
      if (isCopy)
        refuse(`An invariant in a differential is the profile's own, so its source cannot be ${source}.`, constraint);
      const earlier = stated.get(key) ?? (isCopy ? undefined : inherited.get(key));
      if (expression && earlier && earlier !== expression && key !== "ele-1")
        refuse(`The key ${key} is that of another invariant.`, constraint);
      stated.set(key, expression);
      if (!isCopy && correctedExpression({ key, expression }) === expression)
        checkFhirPath(constraint.one("expression"), context, run);
    }
  }
}

function contextOf(path: string, codes: string[], run: Run): Types {
  const byPath = typesAt(path, run);
  if (codes.length === 0 || codes.some((code) => code.endsWith("Element"))) return byPath?.length ? byPath : undefined;
  return typesNamed(codes, run.ctx.types);
}

function checkType(type: Node, path: string, isLogical: boolean, run: Run): void {
  const code = type.text("code");
  const refuse = (text: string, at: Node): void => run.report(problems["structure-definition"](text), at);
  for (const claim of type.all("profile")) {
    const canonical = claim.text() ?? "";
    const actual = run.typeOfProfile(canonical);
    if (!code || !actual || isLogical || claim.extensionValue(`${coreUrl}elementdefinition-profile-element`)) continue;
    if (!run.isA(actual, code) && actual !== code)
      refuse(`${canonical} is a profile of ${actual}, not of ${code}.`, claim);
    const root =
      actual === "Extension" && /\.(modifierE|e)xtension$/.test(path) ? run.profile(canonical)?.root : undefined;
    const isModifier = root?.element.isModifier === true;
    if (root && isModifier !== path.endsWith(".modifierExtension")) {
      refuse(
        `${canonical} is ${isModifier ? "a modifier, so it belongs in modifierExtension" : "no modifier, so it belongs in extension"}.`,
        claim,
      );
    }
  }
  if (code && type.one("targetProfile") && !/^(Reference|CodeableReference|canonical)$|:/.test(code))
    refuse(`A ${code} has no target.`, type);
  for (const claim of isLogical ? [] : type.all("targetProfile")) {
    const actual = run.typeOfProfile(claim.text() ?? "");
    if (actual && code === "canonical" && run.ctx.types.isResourceType(actual) && !run.isA(actual, "CanonicalResource"))
      refuse(`A canonical cannot point to a ${actual}, which has no canonical URL.`, claim);
    if (!actual || actual.includes(":") || !run.ctx.types.definition(actual) || run.isA(actual, "Resource")) continue;
    refuse(`A target must be a resource, but ${claim.text()} is a definition of ${actual}.`, claim);
  }
}

/** An additional binding may hold only where another element of the same profile has some code. */
function checkUsages(element: Node, definition: Node, own: Profile | undefined, run: Run): void {
  const additional = element.one("binding")?.extensions(`${toolsUrl}additional-binding`) ?? [];
  for (const usage of own
    ? additional.flatMap((found) => found.extensions("usage").flatMap((part) => part.all("value")))
    : []) {
    const [system, path] = [usage.one("code")?.text("system"), usage.one("code")?.text("code")];
    const refuse = (text: string): void => run.report(problems["structure-definition"](text), usage);
    if (!path || system !== definition.text("url")) continue;
    if (!own?.byId.has(path)) refuse(`The usage names ${path}, which is not an element of the profile.`);
    else if (usage.one("value")?.type !== "CodeableConcept")
      refuse("The value of a usage that names an element must be a CodeableConcept.");
  }
}

function checkDiscriminator(discriminator: Node, context: Types, run: Run): void {
  const path = discriminator.text("path");
  const syntax = readFhirPath(path?.replaceAll("[x]", "") ?? "");
  const [fault] = typeof syntax === "string" ? (path ? [syntax] : []) : unknownNames(syntax, context, run.ctx.types);
  if (fault)
    run.report(problems["structure-definition"](`The discriminator ${path} leads nowhere. ${fault}`), discriminator);
}

/** The types at an element path, from FHIR's own definitions. Empty when there is no such element. */
export function typesAt(path: string, run: Run): Types {
  const [root = "", ...names] = path.replaceAll("[x]", "").split(".");
  let types = typesNamed([root], run.ctx.types);
  for (const name of names) types = types?.length ? childTypes(types, name, run.ctx.types) : types;
  return types;
}
