import { posix } from "node:path";
import type { Context } from "@fcc/core";
import {
  choiceValue,
  didYouMean,
  extensionValues,
  isObject,
  type JsonObject,
  objectsIn,
  type Resource,
  splitCanonical,
  textsIn,
  walkResource,
} from "@fcc/fhir";
import { unitOf } from "./compile.ts";
import { attachedFiles, cqlFiles, identityOf } from "./files.ts";
import { withElements } from "./library.ts";
import { optionsIn } from "./options.ts";
import { problems } from "./problems.ts";
import { effectiveId, moduleDefinition } from "./requirements/effective.ts";

export const artifactTypes = ["Measure", "PlanDefinition", "ActivityDefinition", "Questionnaire"];

const pointer = "http://hl7.org/fhir/uv/crmi/StructureDefinition/crmi-effectiveDataRequirements";
const superseded =
  /\/(crmi-effectiveDataRequirements|cqfm-(effectiveDataRequirements|directReferenceCode|logicDefinition|parameter|dataRequirement))$/;

/** The CQL file of a Library of the guide or, as for the IG Publisher, the one named by the URL's last step. */
function fileOf(canonical: string, ctx: Context): string | undefined {
  const { url } = splitCanonical(canonical);
  const found = ctx.lookup(url, "Library");
  if (found?.guide) return attachedFiles(ctx.source(found.guide.key), ctx).find((file) => file.endsWith(".cql"));
  return found ? undefined : ctx.get(cqlFiles).find((file) => url.endsWith(`/${ctx.get(identityOf, file).name}`));
}

/** The definitions that a resource names. Plain `text/cql` may be a name too, or else an expression. */
function namesIn(resource: Resource, ctx: Context): { name: string; path: string; isName: boolean }[] {
  const names: ReturnType<typeof namesIn> = [];
  walkResource(resource, ctx.types, ({ value, property, path }) => {
    if (property.name === "contained") return false;
    if (!isObject(value)) return;
    const { language, expression, reference, url, valueString } = value;
    if (property.type === "Expression" && !reference && /^text\/cql([.-]identifier)?$/i.test(`${language}`)) {
      for (const name of textsIn(expression))
        names.push({ name, path: `${path}.expression`, isName: language !== "text/cql" });
    } else if (`${url}`.endsWith("/cqf-calculatedValue")) {
      for (const name of textsIn(valueString)) names.push({ name, path, isName: false });
    }
  });
  return names.map((it) => ({ ...it, name: it.name.replace(/^"([^"]*)"$/, "$1") }));
}

/** A resource with one CQL library, with the contained Library that says what its expressions need. */
export function withRequirements(resource: Resource, ctx: Context): Resource | undefined {
  const libraries = textsIn([...textsIn(resource.library), ...extensionValues(resource, "cqf-library")]);
  const [file] = libraries.flatMap((canonical) => fileOf(canonical, ctx) ?? []);
  if (!file) return undefined;
  if (libraries.length > 1) return void ctx.report(problems["several-libraries"]());
  const unit = ctx.get(unitOf, file);
  if (!unit) return undefined;

  const defined = (unit.elm.statements?.def ?? []).map(({ name }) => name);
  const names = namesIn(resource, ctx);
  for (const { name, path, isName } of names) {
    // With a dot, it may be `Library.name`.
    if (!isName || defined.includes(name) || name.includes(".")) continue;
    ctx.report(problems["unknown-expression"]({ name, file, hint: didYouMean(name, defined) }), { path });
  }
  const annotated = ctx.get(optionsIn, posix.dirname(file)).options.includes("EnableAnnotations");
  const definition = moduleDefinition(
    unit,
    names.map(({ name }) => name),
    annotated,
    ctx,
  );

  const isOld = ({ url }: JsonObject): boolean => superseded.test(`${url}`);
  const targets = objectsIn(resource.extension)
    .filter(isOld)
    .map((old) => choiceValue(old, "value"));
  const oldIds = [`#${effectiveId}`, ...targets.map((value) => (isObject(value) ? value.reference : value))];
  const contained = objectsIn(resource.contained).filter(({ id }) => !oldIds.includes(`#${id}`));
  const extension = objectsIn(resource.extension).filter((it) => !isOld(it));
  return withElements(
    resource,
    {
      contained: [...contained, definition],
      extension: [...extension, { url: pointer, valueCanonical: `#${effectiveId}` }],
    },
    ctx,
  );
}

/** The extension above is CRMI's, on which few guides depend. Adding it must not make a resource invalid. */
export function pointerDefinition(canonical: string, ctx: Context): Resource | undefined {
  if (canonical !== pointer || ctx.packages.find(pointer)) return undefined;
  const element = (path: string, rest: JsonObject): JsonObject => ({ id: path, path, ...rest });
  return {
    resourceType: "StructureDefinition",
    url: pointer,
    name: "EffectiveDataRequirements",
    title: "Effective data requirements",
    status: "active",
    kind: "complex-type",
    abstract: false,
    context: [{ type: "element", expression: "Resource" }],
    type: "Extension",
    baseDefinition: "http://hl7.org/fhir/StructureDefinition/Extension",
    derivation: "constraint",
    differential: {
      element: [
        element("Extension.url", { fixedUri: pointer }),
        element("Extension.value[x]", { min: 1, type: [{ code: "canonical" }, { code: "Reference" }] }),
      ],
    },
  };
}
