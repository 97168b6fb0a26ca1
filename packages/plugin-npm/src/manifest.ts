import type { Context } from "@fcc/core";
import { standInCanonical } from "@fcc/existing";
import { type JsonObject, objectsIn } from "@fcc/fhir";

/** Core, HL7's terminology and extensions as the build used them, then the guide's own. */
function dependenciesOf({ packages, target, config }: Context): Record<string, string> {
  const automatic = packages.all.filter(
    ({ role, name }) => role === "automatic" && !name.includes(".uv.tools") && !name.startsWith(`${config.id}.`),
  );
  const declared = target.deps.flatMap(({ name, alias, version }) => {
    const loaded = packages.all.find(({ requestedAs }) => requestedAs.includes(`${name}#${version}`));
    // Other tools know `1.2.x` and `current`, but a path means nothing on another machine.
    const published = version === "latest" || version.startsWith("file:") ? (loaded?.version ?? "latest") : version;
    return name === packages.core?.name ? [] : [[alias ? `${alias}@npm:${name}` : name, published]];
  });
  return Object.fromEntries([
    [`hl7.fhir.${target.release}.core`, target.fhir],
    ...automatic.map(({ name, version }) => [name, version]),
    ...declared,
  ]);
}

function maintainersOf(contacts: unknown): JsonObject[] | undefined {
  const maintainers = objectsIn(contacts).flatMap(({ name, telecom }) => {
    const [email, url] = ["email", "url"].map(
      (kind) => objectsIn(telecom).find(({ system }) => system === kind)?.value,
    );
    return name && (email || url) ? [{ name, email, url }] : [];
  });
  return maintainers.length > 0 ? maintainers : undefined;
}

function jurisdictionOf(concepts: unknown): string | undefined {
  const [only, ...others] = objectsIn(concepts).flatMap(({ coding }) => objectsIn(coding));
  return only?.system && only.code && others.length === 0 ? `${only.system}#${only.code}` : undefined;
}

/** `yyyyMMddHHmmss`, from a FHIR dateTime of any precision. */
function timestampOf(date: string | undefined): string | undefined {
  const digits = date?.slice(0, 19).replace(/\D/g, "");
  return digits && digits + "00000101000000".slice(digits.length);
}

/** `package.json`, with its fields in the IG Publisher's order. */
export function manifestOf(ctx: Context): JsonObject {
  const { config } = ctx;
  return {
    name: config.id,
    version: config.version,
    "tools-version": 3,
    type: "IG",
    date: timestampOf(ctx.date()),
    license: config.license,
    ...(config.canonical !== standInCanonical(config.id) && {
      canonical: config.canonical,
      url: config.publishedAt ?? config.canonical,
    }),
    title: config.title,
    description: config.description ?? config.title,
    fhirVersions: [ctx.target.fhir],
    dependencies: dependenciesOf(ctx),
    author: config.publisher,
    maintainers: maintainersOf(config.guide.contact),
    directories: { lib: "package", example: "example" },
    jurisdiction: jurisdictionOf(config.guide.jurisdiction),
  };
}
