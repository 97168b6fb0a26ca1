import type { Context, GuideEntry } from "@fcc/core";
import { type Resource, show } from "@fcc/fhir";
import { problems } from "./run/problems.ts";
import { packageName } from "./run/urls.ts";

const semanticVersion = /^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)(-[0-9A-Za-z.-]+)?(\+[0-9A-Za-z.-]+)?$/;

/** Whether the `no-validate` parameter names the resource: `Type/id`, `Type/*`, `*` and `/id`, or `Type`. */
export function isExempt({ resourceType, id }: GuideEntry, ctx: Context): boolean {
  const patterns = (ctx.config.parameters["no-validate"] ?? []).flatMap((value) => value.split(","));
  return patterns.some((pattern) => {
    const [wantedType, wantedId = "*"] = pattern.trim().split("/");
    return (wantedType === "*" || wantedType === resourceType) && (wantedId === "*" || wantedId === id);
  });
}

/** The conventions for publishing a resource in a guide, which FHIR itself does not impose. */
export function checkGuideRules(resource: Resource, entry: GuideEntry, ctx: Context): void {
  const { canonical, parameters, guide } = ctx.config;
  const { resourceType, id, url } = resource;
  if (resourceType === "ImplementationGuide" && id === guide.id) {
    checkPackage(ctx);
    return;
  }
  if (entry.example || typeof url !== "string" || !ctx.types.shape(resourceType)?.has("publisher")) return;
  const expected = [canonical, ...(parameters["special-url-base"] ?? [])].map(
    (base) => `${base.replace(/\/$/, "")}/${resourceType}/${id}`,
  );
  if (expected.includes(url) || parameters["special-url"]?.includes(url)) return;
  const text = `The URL is ${url}, but the guide's canonical and the id give ${expected[0]}. If that is meant, list it in the special-url parameter.`;
  ctx.report(problems["url-mismatch"](text), { path: `${resourceType}.url` });
}

function checkPackage(ctx: Context): void {
  const { id, version } = ctx.config;
  if (!packageName.test(id)) {
    const text = `The package name ${show(id)} should be two or more lower-case parts joined by dots, such as "org.example.clinic".`;
    ctx.report(problems["package-name"](text), { path: "ImplementationGuide.packageId" });
  }
  if (!semanticVersion.test(version)) {
    const text = `The package version ${show(version)} should be a semantic version, such as "1.0.0" or "1.0.0-ballot".`;
    ctx.report(problems["package-version"](text), { path: "ImplementationGuide.version" });
  }
}
