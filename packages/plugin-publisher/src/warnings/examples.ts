import { type Context, defineTask } from "@fcc/core";
import { parameter } from "@fcc/existing";
import { extensionValue, isObject, objectsIn, splitCanonical, textsIn, walkResource } from "@fcc/fhir";
import { problems } from "../problems.ts";

/** The profiles that a resource, or one inside it, claims, and the extensions that it has. */
const claims = defineTask("publisher:claims", (ctx, key): string[] => {
  const source = ctx.source(key);
  if (!source) return [];
  const urls = new Set(textsIn(ctx.entry(key)?.exampleOf));
  walkResource(source, ctx.types, ({ value, property }) => {
    if (property.element.path === "Meta.profile") urls.add(String(value));
    else if (property.type === "Extension" && isObject(value)) urls.add(String(value.url));
    return property.name !== "snapshot";
  });
  return [...urls].map((url) => splitCanonical(url).url);
});

interface Outline {
  /** What to call it, if it should have an example. */
  kind?: string;
  /** The profiles that validating an example of it also applies: its base, and those of its elements' types. */
  uses: string[];
}

const outline = defineTask("publisher:outline", (ctx, key): Outline => {
  const source = ctx.source(key);
  if (!source) return { uses: [] };
  const types = objectsIn(objectsIn(source.differential)[0]?.element).flatMap(({ type }) => objectsIn(type));
  const uses = [source.baseDefinition, ...types.flatMap(({ code, profile }) => (code === "Extension" ? [] : profile))];
  const isClosing =
    source.status === "retired" ||
    /^(deprecated|withdrawn)$/.test(String(extensionValue(source, "structuredefinition-standards-status")));
  const kind =
    source.kind === "resource"
      ? "profile"
      : source.kind !== "complex-type"
        ? undefined
        : source.type === "Extension"
          ? "extension"
          : "data type profile";
  return {
    kind: source.abstract || isClosing ? undefined : kind,
    uses: textsIn(uses).map((url) => splitCanonical(url).url),
  };
});

/** `PublisherProcessor.validateSD`. It counts what validation applied; this counts all that it could have. */
export const checkExamples = defineTask("publisher:examples", (ctx: Context): void => {
  const definitions = ctx.entries("StructureDefinition").filter(({ example }) => !example);
  if (definitions.length === 0) return;
  const byUrl = new Map(definitions.map((entry) => [entry.url, ctx.get(outline, entry.key)]));
  const shown = new Set([
    ...ctx.entries().flatMap(({ key }) => ctx.get(claims, key)),
    ...objectsIn(ctx.config.guide.global).map(({ profile }) => String(profile)),
  ]);
  for (const url of shown) for (const used of byUrl.get(url)?.uses ?? []) shown.add(used);
  const onlyProfiles = parameter(ctx.config, "no-usage-check") === "true";
  for (const { key, url = "" } of definitions) {
    const kind = byUrl.get(url)?.kind;
    if (kind && !shown.has(url) && (kind === "profile" || !onlyProfiles))
      ctx.report(problems["no-example"](kind), { resource: key });
  }
});
