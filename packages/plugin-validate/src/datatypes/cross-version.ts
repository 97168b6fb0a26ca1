// Extensions that stand for an element of another FHIR release (Versions, "Extensions for converting between versions").
import {
  didYouMean,
  either,
  type FhirRelease,
  type Property,
  releaseNumbers,
  type Shape,
  type StructureDefinition,
  TypeModel,
} from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { crossVersionUrl } from "../run/urls.ts";

const models = new WeakMap<object, TypeModel>();

/** The types of a release, if its core package is on this machine. */
function typesOf(release: string, { ctx }: Run): TypeModel | undefined {
  if (release === ctx.target.release) return ctx.types;
  const core = ctx.packages.coreOf(release as FhirRelease);
  return (
    core &&
    models.getOrInsertComputed(core, () => {
      const definitions = core.entries().filter(({ resourceType }) => resourceType === "StructureDefinition");
      const byUrl = new Map(definitions.map((entry) => [entry.url, entry]));
      return new TypeModel((url) => {
        const entry = byUrl.get(url);
        return entry && (core.read(entry) as StructureDefinition);
      });
    })
  );
}

const stemOf = ({ element }: Property): string =>
  element.path.slice(element.path.lastIndexOf(".") + 1).replace("[x]", "");

/** One property for each type of the element. */
const propertiesNamed = (shapes: (Shape | undefined)[], name: string): Property[] =>
  shapes.flatMap((shape) =>
    [...(shape?.values() ?? [])].filter((property) => stemOf(property) === name || property.name === name),
  );

export function checkCrossVersion(extension: Node, url: string, run: Run): void {
  const [, number, path = ""] = crossVersionUrl.exec(url) ?? [];
  const refuse = (text: string): void => run.report(problems["bad-extension"](text), extension);
  const release = Object.keys(releaseNumbers).find((name) => releaseNumbers[name] === number);
  const [type = "", ...names] = path.replace(/\[x\]|%5Bx%5D/gi, "").split(".");
  if (!release || !/^[A-Z]/.test(type) || names.length === 0)
    return void refuse(`${url} does not name an element of a FHIR release.`);
  const types = typesOf(release, run);
  if (!types)
    return void run.skip(`extensions for elements of FHIR ${number}, whose core package is not at hand`, extension);

  let shapes = [types.shape(type)];
  let properties: Property[] = [];
  for (const name of names) {
    properties = propertiesNamed(shapes, name);
    const known = shapes.flatMap((shape) => [...(shape?.values() ?? [])].map(stemOf));
    if (properties.length === 0) return void refuse(`FHIR ${number} has no element ${path}.${didYouMean(name, known)}`);
    shapes = properties.map((property) => property.shape());
  }
  if (extension.name === "modifierExtension" && !properties[0]?.element.isModifier)
    run.warn(
      problems["bad-extension"](`${path} is no modifier in FHIR ${number}, so it belongs in extension.`),
      extension,
    );
  checkContent(extension, properties, `${path} of FHIR ${number}`, run);
}

/** The types that stand in for those that a release lacks. */
const standIns: Record<string, string[]> = {
  CodeableReference: ["CodeableConcept", "Reference"],
  integer64: ["string"],
};

function checkContent(extension: Node, properties: Property[], what: string, run: Run): void {
  const value = extension.one("value");
  const allowed = properties.flatMap(({ type }) => (run.ctx.types.definition(type) ? type : (standIns[type] ?? [])));
  // Kinds of string, and of URI, change from one release to the next.
  const family = (type: string): string =>
    run.ctx.types.lineage(type).find((name) => /^(string|uri|integer|Quantity)$/.test(name)) ?? type;
  const isOpen = allowed.some((type) => /Element$|^Resource$/.test(type));
  if (value && (isOpen || !allowed.some((type) => family(type) === family(value.type)))) {
    const wanted =
      isOpen || allowed.length === 0 ? "has parts, not a value" : `is of type ${either(allowed)}, not ${value.type}`;
    run.report(problems["wrong-type"](`${what} ${wanted}.`), value);
  }
  const shapes = properties.map((property) => property.shape());
  for (const part of extension.all("extension")) {
    const name = part.text("url") ?? ":";
    if (name.includes(":") || name === "_datatype") continue;
    const children = propertiesNamed(shapes, name.replace("[x]", ""));
    if (children.length > 0) checkContent(part, children, `The part "${name}"`, run);
    else run.report(problems["unknown-extension"](`${what} has no part "${name}".`), part);
  }
}
