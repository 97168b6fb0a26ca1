import type { Context, Diagnostic } from "@fcc/core";
import { type Resource, splitCanonical, textsIn } from "@fcc/fhir";
import type { FailingExample, Sides } from "./change.ts";

const identityOf = ({ code, path, invariant }: Diagnostic): string => `${code} ${path} ${invariant}`;

/** The earlier release's examples that have errors now which they did not have then. */
export function failingExamples({ old, now }: Sides): FailingExample[] {
  return old.entries().flatMap(({ key, example, exampleOf }) => {
    const resource = example ? old.transformed(key) : undefined;
    // An instance of a logical model is published inside a Binary, which is itself no instance of that model.
    if (!resource || resource.resourceType === "Binary") return [];
    const others = old.config.resources[key]?.otherProfiles ?? [];
    // A pin to the earlier release would not find the present profile.
    const unpinned = (canonical: string): string =>
      old.lookup(canonical)?.guide ? splitCanonical(canonical).url : canonical;
    const profiles = [...new Set([...textsIn(resource.meta?.profile), ...textsIn(exampleOf), ...others].map(unpinned))];
    const subject: Resource = resource.meta?.profile
      ? { ...resource, meta: { ...resource.meta, profile: profiles } }
      : resource;
    const errorsIn = (ctx: Context): Diagnostic[] =>
      ctx.validate(subject, profiles).filter(({ severity }) => severity === "error");

    const found = errorsIn(now);
    const known = new Set(found.length > 0 ? errorsIn(old).map(identityOf) : []);
    const removed = profiles.filter((url) => old.lookup(url)?.guide && !now.lookup(url));
    const errors = [
      ...removed.map((url) => ({ message: `Its profile ${url} is removed.` })),
      ...found
        .filter((error) => !known.has(identityOf(error)) && !removed.some((url) => error.message.includes(url)))
        .map(({ path, message }) => ({ path, message })),
    ];
    return errors.length > 0 ? [{ example: key, errors }] : [];
  });
}
