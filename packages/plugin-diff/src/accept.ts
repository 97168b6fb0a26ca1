import type { Context, Diagnostic } from "@fcc/core";
import type { Change } from "./change.ts";
import { problems } from "./problems.ts";

/** `*` matches anything, and a path also matches what lies under it. */
function matcher(written: string, rest = ""): RegExp {
  return new RegExp(`^${written.split("*").map(RegExp.escape).join(".*")}${rest}$`, "s");
}

/** Marks the breaking changes that the config accepts. Returns a warning for each entry that accepts none. */
export function accept(changes: Change[], { config }: Context): Diagnostic[] {
  return (config.diff?.accept ?? []).flatMap((entry) => {
    const { resource, path = "*", kind, code, reason } = entry;
    if (!reason.trim()) return [{ ...problems["no-reason"](resource), file: config.file }];
    const [isResource, isPath] = [matcher(resource), matcher(path, "([.:/].*)?")];
    const matching = changes.filter(
      (change) =>
        change.breaking &&
        isResource.test(change.resource) &&
        isPath.test(change.path) &&
        (kind === undefined || kind === change.kind) &&
        (code === undefined || change.codes?.every((each) => each.slice(each.indexOf("#") + 1) === code)),
    );
    for (const change of matching) change.accepted ??= reason;
    const label = [resource, entry.path, kind, code].filter(Boolean).join(" ");
    return matching.length > 0 ? [] : [{ ...problems["unused-acceptance"](label), file: config.file }];
  });
}
