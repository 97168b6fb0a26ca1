import { type Context, type Declaration, defineTask, type Loaded } from "@fcc/core";
import { isPublisherGuide } from "@fcc/existing";
import { extensionValue, type JsonObject, type Parsed, type Resource, splitCanonical } from "@fcc/fhir";
import { problems } from "./problems.ts";

/** A file's name without its folder and extension. */
export function stemOf(file: string): string {
  return file.slice(file.lastIndexOf("/") + 1).replace(/\.[^.]*$/, "");
}

export function inExamples(file: string): boolean {
  return /(^|\/)examples?\//i.test(file);
}

/** Other types have a `url` or `name` too, such as a Device's network address, but nothing refers to them by it. */
function isCanonical(resourceType: string, ctx: Context): boolean {
  const shape = ctx.types.shape(resourceType);
  return !shape || (shape.has("url") && shape.has("publisher"));
}

function textOf(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

/** The resource with an id: its own, else one from its canonical URL, else one from its file's name. */
export function withId(resource: Resource, file: string, locate: Parsed["locate"], ctx: Context): Resource {
  // The guide's own ImplementationGuide is the first source, and the config says what it is published as.
  if (
    resource.resourceType === "ImplementationGuide" &&
    isPublisherGuide(ctx.config) &&
    file === ctx.config.sources[0]?.dir
  ) {
    return { ...resource, id: ctx.config.guide.id, url: ctx.config.guide.url };
  }
  if (textOf(resource.id)) return resource;
  const { resourceType, id: written, ...rest } = resource as JsonObject & { resourceType: string };
  const url = isCanonical(resourceType, ctx) ? textOf(resource.url) : undefined;
  const fromUrl = url && splitCanonical(url).url.split(/[/:]/).findLast(Boolean);
  const stem = stemOf(file);
  const fromFile = stem.toLowerCase().startsWith(`${resourceType.toLowerCase()}-`)
    ? stem.slice(resourceType.length + 1)
    : stem;
  const wanted = typeof written === "number" ? String(written) : fromUrl || fromFile || stem;
  const id = wanted.replace(/[^A-Za-z0-9.-]+/g, "-").slice(0, 64);
  const problem =
    written === undefined
      ? problems["missing-id"]({ id, from: fromUrl ? "URL" : "file's name" })
      : problems["bad-id"]({ id, written: JSON.stringify(written).slice(0, 40) });
  ctx.report(problem, { file, ...locate(`${resourceType}.id`), resource: `${resourceType}/${id}` });
  return { resourceType, id, ...rest };
}

const namedFiles = defineTask(
  "json:named-files",
  ({ config }) =>
    new Set(
      isPublisherGuide(config)
        ? config.sources.flatMap(({ dir, loader, optional }) => (optional && !loader ? dir : []))
        : [],
    ),
  { transient: true },
);

export function declarationOf(resource: Resource, file: string, ctx: Context): Declaration {
  const { resourceType, id = "" } = resource;
  const declaration: Declaration = { handle: file, file, resourceType, id };
  const canonical = isCanonical(resourceType, ctx);
  const known = {
    url: canonical && textOf(resource.url),
    version: canonical && textOf(resource.version),
    name: canonical && textOf(resource.name),
    parent: resourceType === "StructureDefinition" && textOf(resource.baseDefinition),
    example: inExamples(file),
    // The Publisher looks for a listed resource by its name only if no scanned folder had it.
    overridable: ctx.get(namedFiles).has(file),
  };
  return Object.assign(declaration, Object.fromEntries(Object.entries(known).filter(([, value]) => value)));
}

/** The resource with the title and description that its `meta` gives it for the guide's list of artifacts. */
export function described(resource: Resource): Loaded {
  const given = (name: string): string | undefined =>
    textOf(
      extensionValue(resource.meta, `instance-${name}`) ?? extensionValue(resource.meta, `resource-instance-${name}`),
    );
  const [title, description] = [given("name"), given("description")];
  return { resource, ...(title && { title }), ...(description && { description }) };
}
