import type { Diagnostic } from "../contract/diagnostic.ts";
import type { Guide } from "../guide/guide.ts";
import { problems } from "../problems.ts";

/** No package would mend these. */
const isOwnFault = ({ code }: Diagnostic): boolean => /^(core|json)\/|\/syntax$/.test(code);

/** The resources that use something that was not found, and all that are made from those or claim to meet them. */
function incomplete(direct: readonly Diagnostic[], { directory, ctx }: Guide): Set<string | undefined> {
  const users = new Map<string | undefined, string[]>();
  for (const { key, parent, exampleOf } of directory.entries()) {
    const named = [parent, exampleOf].map((name) =>
      name ? directory.find(name, "StructureDefinition")?.guide?.key : undefined,
    );
    const profiles = ctx.edgesFrom(key).flatMap(({ kind, to }) => (kind === "profile" ? to : []));
    for (const used of [...named, ...profiles]) if (used) users.getOrInsert(used, []).push(key);
  }
  const keys = new Set(direct.map(({ resource }) => resource).filter(Boolean));
  for (const key of keys) for (const user of users.get(key) ?? []) keys.add(user);
  return keys;
}

/**
 * While a declared dependency is missing, what cannot be found outside the guide probably lives in it, and the errors
 * of what was built without it say nothing. One summary stands for them all.
 */
export function summarised(
  reports: readonly Diagnostic[],
  guide: Guide,
): { kept: readonly Diagnostic[]; summary: Diagnostic[] } {
  const { packages, config, directory } = guide;
  if (!packages.missing.some(({ role }) => role === "declared")) return { kept: reports, summary: [] };
  const isOutside = ({ unresolved }: Diagnostic): boolean =>
    unresolved !== undefined && !unresolved.startsWith(`${config.canonical}/`);
  const direct = reports.filter(isOutside);
  if (direct.length === 0) return { kept: reports, summary: [] };
  const affected = incomplete(
    direct.filter(({ severity }) => severity === "error"),
    guide,
  );
  const labels = new Set(
    directory.entries().flatMap(({ key, id, name, url }) => (affected.has(key) ? [name ?? id, url] : [])),
  );
  const namesAffected = ({ message }: Diagnostic): boolean =>
    message.split(/[\s"'(),|]+/).some((word) => word && labels.has(word.replace(/\.$/, "")));
  const follows = (report: Diagnostic): boolean =>
    isOutside(report) ||
    (report.severity === "error" && !isOwnFault(report) && (affected.has(report.resource) || namesAffected(report)));
  const uses = new Set(
    reports
      .filter(follows)
      .map(({ unresolved, message, resource, file, line, path }) =>
        JSON.stringify([unresolved ?? message, resource, file, line, path]),
      ),
  );
  const names = [...new Set(direct.map(({ unresolved }) => `${unresolved}`))].sort();
  const summary = { ...problems["follows-from-missing-package"]({ count: uses.size, names }), file: config.file };
  return { kept: reports.filter((report) => !follows(report)), summary: [summary] };
}
