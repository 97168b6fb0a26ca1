import { didYouMean, isAbsolute } from "@fcc/fhir";
import { problems } from "../run/problems.ts";
import type { Rule } from "../run/schema.ts";

/** A part of a complex extension that has a bare name must be one that the definition names. */
export const subExtensions: Rule = (schema) => {
  const parts = schema.children.get("extension");
  const isDefinition =
    !schema.isBase && schema.profile.type === "Extension" && /^Extension(\.extension)*$/.test(schema.element.path);
  if (!isDefinition || !parts || parts.max === 0 || !(schema.isRoot || schema.element.sliceName)) return undefined;
  const names = parts.slices.flatMap((slice) => slice.extensionUrl ?? slice.element.sliceName ?? []);
  return (node, run) => {
    for (const part of node.all("extension")) {
      const url = part.text("url");
      if (!url || isAbsolute(url) || names.includes(url)) continue;
      const text = `The extension has no part "${url}".${didYouMean(url, names)}`;
      run.report(problems["unknown-extension"](text), part, schema.origin);
    }
  };
};
