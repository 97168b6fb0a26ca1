import type { Context } from "@fcc/core";
import type { Linker } from "./highlight.ts";
import { canonicalPage, pageOf } from "./links.ts";
import { isSafeUrl } from "./sanitize.ts";

/** Links references to the guide's resources, and canonical URLs to wherever they are defined. */
export function fhirLinker(ctx: Context): Linker {
  const pageFor = (value: string): string | undefined => {
    const local = value.replace(`${ctx.config.canonical}/`, "").replace(/\/_history\/.*/, "");
    const entry = /^[A-Z][A-Za-z]+\/[^/\s]+$/.test(local) ? ctx.entry(local) : undefined;
    const page = entry ? pageOf(ctx, entry) : value.includes(":") ? canonicalPage(ctx, value) : undefined;
    return page && isSafeUrl(page) ? page : undefined;
  };
  const pages = new Map<string, string | undefined>();
  return (value, name) => {
    if (name === "resourceType") return canonicalPage(ctx, `http://hl7.org/fhir/StructureDefinition/${value}`);
    const mayLink = name === "reference" || (name !== "xmlns" && /^(https?|urn):\S+$/.test(value));
    return mayLink ? pages.getOrInsertComputed(value, pageFor) : undefined;
  };
}
