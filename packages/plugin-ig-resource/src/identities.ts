import { type Context, defineTask, type GuideEntry, type Problem } from "@fcc/core";
import { isPublisherGuide, parameter } from "@fcc/existing";
import { problems } from "./problems.ts";
import { publishedVersion } from "./stamping.ts";

function pairs(entries: readonly GuideEntry[], identity: (entry: GuideEntry) => string): [GuideEntry, GuideEntry][] {
  return [...Map.groupBy(entries, identity).values()].flatMap(([first, ...others]) =>
    others.map((other): [GuideEntry, GuideEntry] => [first as GuideEntry, other]),
  );
}

/** Reports resources that differ in their sources, but that a package or a file system cannot tell apart. */
export const checkIdentities = defineTask("ig-resource:identities", (ctx: Context): void => {
  const report = (problem: Problem, [first, second]: [GuideEntry, GuideEntry]): void => {
    const other = ctx.locate(first.key);
    ctx.report(problem, { resource: second.key, related: other && [other] });
  };
  for (const pair of pairs(ctx.entries(), ({ key }) => key.toLowerCase())) {
    report(problems["id-case"]({ first: pair[0].key, second: pair[1].key, file: pair[1].fileStem }), pair);
  }
  // The Publisher stamps one version on them all, where fcc would keep theirs apart.
  const stampsAll = isPublisherGuide(ctx.config) && parameter(ctx.config, "apply-version") !== "false";
  const stamped = (entry: GuideEntry): string =>
    `${entry.url}|${stampsAll ? ctx.config.version : publishedVersion(entry, ctx)}`;
  for (const pair of pairs(
    ctx.entries().filter(({ url }) => url),
    stamped,
  )) {
    // Core reports those that are equal in their sources.
    if (pair[0].version === pair[1].version) continue;
    const message = `Once the guide's version is stamped, ${stamped(pair[1])} is defined twice: here, and in ${pair[0].file ?? pair[0].key}.`;
    report({ code: "core/duplicate", severity: "error", message }, pair);
  }
});
