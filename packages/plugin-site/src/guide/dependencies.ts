import type { Context } from "@fcc/core";
import type { FhirPackage } from "@fcc/fhir";

/** A package that the guide depends on, as pages name it and link to it. */
export interface GuideDependency {
  /** Its key under `site.data.fhir.ver`. */
  id: string;
  name: string;
  version: string;
  title?: string;
  reason?: string;
  canonical?: string;
  /** Where this version is published, without a closing slash. */
  webRoot?: string;
  loaded: boolean;
}

const automaticIds = { "hl7.terminology": "hl7tx", "hl7.fhir.uv.extensions": "hl7ext" };

/** Pages print these unescaped, and a package is a stranger's. */
function webUrl(url: unknown): string | undefined {
  return typeof url === "string" && /^https?:\/\/[^\s"'<>()[\]]+$/.test(url) ? url.replace(/\/+$/, "") : undefined;
}

/** HL7 publishes `hl7.fhir.<realm>.<code>` at one place, so links to a package that is missing still work. */
function conventionalCanonical(name: string): string | undefined {
  const [, realm, code] = /^hl7\.fhir\.(uv|us)\.([\w-]+)/.exec(name) ?? [];
  return realm && `http://hl7.org/fhir/${realm}/${code}`;
}

function described(id: string, name: string, version: string, found?: FhirPackage, uri?: string): GuideDependency {
  const { manifest } = found ?? {};
  const canonical =
    webUrl(manifest?.canonical) ?? webUrl(uri?.replace(/\/ImplementationGuide\/.*/, "")) ?? conventionalCanonical(name);
  const webRoot = webUrl(manifest?.url) ?? canonical;
  return {
    id,
    name,
    version: found?.version ?? version,
    title: manifest?.title,
    canonical,
    webRoot,
    loaded: Boolean(found),
  };
}

/** The declared dependencies, then the automatic ones. */
export function dependenciesOf({ target, packages }: Context): GuideDependency[] {
  const declared = target.deps.map(({ id, alias, name, version, uri, reason }) => {
    const found = packages.all.find(({ requestedAs }) => requestedAs.includes(`${name}#${version}`));
    return { ...described(id ?? (alias ?? name).replace(/[.-]/g, "_"), name, version, found, uri), reason };
  });
  const automatic = Object.entries(automaticIds).flatMap(([stem, id]) => {
    const found = packages.all.find(({ name, role }) => role === "automatic" && name.startsWith(stem));
    return found ? described(id, found.name, found.version, found) : [];
  });
  return [...declared, ...automatic];
}
