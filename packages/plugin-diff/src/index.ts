import { type Context, defineTask, type Plugin, type Target } from "@fcc/core";
import type { openRequested } from "./requests.ts";

export { problems } from "./problems.ts";

const parameters = ["version-comparison", "ipa-comparison", "ips-comparison"];
const asks = ({ config }: Context): boolean =>
  parameters.some((code) => config.parameters[code]?.some((value) => value !== "n/a"));

/** Opening a package is asynchronous, so it is done before the site is listed, once for each target. */
const opened = new WeakMap<Target, Awaited<ReturnType<typeof openRequested>>>();

/** The pages, each with what tells its package's content from any other's. */
const available = defineTask(
  "diff:available",
  (ctx) =>
    (opened.get(ctx.target)?.wanted ?? []).map(({ path, title, other }) => ({
      path,
      title,
      content: other.packages.fingerprint,
    })),
  { volatile: true },
);

const page = defineTask("diff:page", (ctx, path) => {
  const at = ctx.get(available).findIndex((each) => each.path === path);
  const wanted = opened.get(ctx.target)?.wanted[at];
  return wanted ? (require("./pages.ts") as typeof import("./pages.ts")).renderComparison(wanted, ctx) : "";
});

/** The IG Publisher's lists of the extensions that only one of the guide and its first compared release has. */
function extensionList(which: "new" | "deleted"): (ctx: Context) => string | undefined {
  return (ctx) => {
    const paths = asks(ctx) ? ctx.get(available).map(({ path }) => path) : [];
    const earlier = opened.get(ctx.target)?.wanted.find(({ isRelease, path }) => isRelease && paths.includes(path));
    return (
      earlier &&
      (require("./extension-lists.ts") as typeof import("./extension-lists.ts")).onlyIn(which, ctx, earlier.other)
    );
  };
}

const text = "text";

export interface DiffOptions {
  /** Whether a guide's canonical URL may be asked for its releases, besides the registries. Default: true. */
  asksCanonical?: boolean;
}

/** Adds the comparisons that the guide's parameters ask for to the site, and the config key `diff`. */
export default function diff({ asksCanonical = true }: DiffOptions = {}): Plugin {
  return {
    name: "diff",
    enforce: "pre",
    configKeys: {
      diff: {
        shape: {
          keys: {
            accept: {
              list: {
                keys: { resource: text, path: text, kind: text, code: text, reason: text },
                required: ["resource", "reason"],
              },
            },
          },
        },
      },
    },
    site: {
      fragments: { "new-extensions": extensionList("new"), "deleted-extensions": extensionList("deleted") },
      listPages: (ctx) =>
        (asks(ctx) ? ctx.get(available) : []).map(({ path, title }) => ({
          path,
          title,
          render: (each) => each.get(page, path),
        })),
    },
    async generateBundle(ctx) {
      if (!asks(ctx)) return;
      const requested =
        opened.get(ctx.target) ?? (await (await import("./requests.ts")).openRequested(ctx, asksCanonical));
      opened.set(ctx.target, requested);
      for (const problem of requested.missing) ctx.report(problem, { file: ctx.config.file });
    },
  };
}
