import { type Context, defineTask, type GuideEntry } from "@fcc/core";
import { factoryPages, isPublisherGuide, repairs } from "@fcc/existing";
import {
  extensionsOf,
  inDefinitionOrder,
  isObject,
  type JsonObject,
  objectsIn,
  present,
  type Resource,
  typeUrl,
} from "@fcc/fhir";
import { withProperValue } from "./repairs.ts";

const tools = "http://hl7.org/fhir/tools/StructureDefinition/";

const automatic = [
  { id: "hl7tx", family: "hl7.terminology", base: "http://terminology.hl7.org" },
  { id: "hl7ext", family: "hl7.fhir.uv.extensions", base: "http://hl7.org/fhir/extensions" },
];

/** What the template of the Publisher sorts a resource by (`IGKnowledgeProvider.getSDType`). */
const kindOf = defineTask("publisher:kind", (ctx, key): string | undefined => {
  if (!key.startsWith("StructureDefinition/")) return key.split("/")[0];
  const { type, kind, derivation, abstract } = ctx.source(key) ?? ({} as JsonObject);
  if (type === "Extension") return "StructureDefinition:extension";
  if (kind === "resource" && derivation === "specialization") return "StructureDefinition:resourcedefn";
  return kind ? `StructureDefinition:${kind}${abstract ? ":abstract" : ""}` : undefined;
});

/** The Publisher writes these, though no package may define them. */
export const addedExtensions = {
  comment: `${tools}implementationguide-dependency-comment`,
  kind: `${tools}resource-information`,
  page: typeUrl("implementationguide-page"),
  pageName: `${tools}ig-page-name`,
  internal: `${tools}ig-internal-dependency`,
};

function extend(owner: JsonObject, name: keyof typeof addedExtensions, value: JsonObject): void {
  const url = addedExtensions[name];
  if (extensionsOf(owner, url).length === 0) owner.extension = [...objectsIn(owner.extension), { url, ...value }];
}

function automaticDependencies(stated: JsonObject[], ctx: Context): JsonObject[] {
  return automatic.flatMap(({ id, family, base }) => {
    const loaded = ctx.packages.all.find(({ name, role }) => role === "automatic" && name.startsWith(family));
    if (!loaded || ctx.config.id.startsWith(family) || stated.some((other) => other.id === id)) return [];
    const comment: JsonObject = {};
    extend(comment, "comment", { valueMarkdown: "Every guide depends on this package, so the build added it" });
    return {
      id,
      ...comment,
      uri: `${base}/ImplementationGuide/${family}`,
      packageId: loaded.name,
      version: loaded.version,
    };
  });
}

/** `alias@npm:name` tells the Publisher to load a second version. It publishes the name, with the alias as the id. */
function withoutAlias(dependency: JsonObject): JsonObject {
  const [id, packageId] = String(dependency.packageId).split("@npm:");
  return packageId ? { id, ...dependency, packageId } : dependency;
}

function completeListed(listed: JsonObject, ctx: Context): JsonObject {
  const entry = ctx.entry(String(objectsIn(listed.reference)[0]?.reference));
  const copy: JsonObject = present({ ...listed, extension: objectsIn(listed.extension).map(withProperValue) });
  const kind = entry && ctx.get(kindOf, entry.key);
  if (kind) extend(copy, "kind", { valueString: kind });
  if (entry) extend(copy, "page", { valueUri: `${entry.fileStem}.html` });
  return inDefinitionOrder(copy, ctx.types.shape("ImplementationGuide", "ImplementationGuide.definition.resource"));
}

/** HL7's template gives the root page its name, so authors leave that out. */
function named(root: JsonObject, ctx: Context): JsonObject {
  if (!repairs(ctx) || root.name || root.nameUrl || root.nameReference) return root;
  return { ...root, [ctx.target.release === "r5" ? "name" : "nameUrl"]: root.sourceUrl ?? "toc.html" };
}

function completePage(page: JsonObject, ctx: Context): JsonObject {
  const name = page.nameUrl ?? page.name;
  const made = ctx
    .get(factoryPages)
    .filter(({ parent }) => parent === name)
    .map(({ file, title, generation }) => ({
      ...(ctx.target.release === "r5" ? { sourceUrl: file, name: file } : { nameUrl: file }),
      title,
      generation,
    }));
  const copy: JsonObject = present({
    ...page,
    page: [...objectsIn(page.page), ...made].map((child) => completePage(child, ctx)),
  });
  if (page.nameUrl) extend(copy, "pageName", { valueUrl: page.nameUrl });
  return inDefinitionOrder(copy, ctx.types.shape("ImplementationGuide", "ImplementationGuide.definition.page"));
}

/** What the Publisher adds to the ImplementationGuide, where other tools look for it. */
export function withGuideAdditions(guide: Resource, entry: GuideEntry, ctx: Context): Resource {
  if (entry.key !== `ImplementationGuide/${ctx.config.guide.id}` || !isPublisherGuide(ctx.config)) return guide;
  const stated = objectsIn(guide.dependsOn).map(withoutAlias);
  guide.dependsOn = [...automaticDependencies(stated, ctx), ...stated];
  if (isObject(guide.definition)) {
    const { resource, page } = guide.definition;
    const definition: JsonObject = present({
      ...guide.definition,
      resource: objectsIn(resource).map((listed) => completeListed(listed, ctx)),
      page: isObject(page) ? completePage(named(page, ctx), ctx) : page,
    });
    const tooling = ctx.packages.all.find(
      ({ name, role }) => role === "automatic" && name.startsWith("hl7.fhir.uv.tools"),
    );
    if (tooling && !ctx.config.id.startsWith("hl7.fhir.uv.tools"))
      extend(definition, "internal", { valueCode: `${tooling.name}#${tooling.version}` });
    guide.definition = inDefinitionOrder(
      definition,
      ctx.types.shape("ImplementationGuide", "ImplementationGuide.definition"),
    );
  }
  return inDefinitionOrder(present(guide), ctx.types.shape("ImplementationGuide"));
}
