import type { Context, Diagnostic } from "@fcc/core";
import { didYouMean, type JsonObject, parseJson } from "@fcc/fhir";
import { folderAt, isSafePath } from "./addresses.ts";
import { problems, Refusal } from "./problems.ts";

const modes = ["milestone", "working", "technical-correction", "withdrawal"] as const;
const statuses = `draft ballot preview qa-preview public-comment trial-use update release informative normative
  normative+trial-use withdrawn`.split(/\s+/);
const read = `package-id version path mode status sequence desc descmd changes milestoneName first title category
  introduction ci-build`.split(/\s+/);

/** What is to be published. */
export interface Release {
  packageId: string;
  canonical: string;
  title: string;
  publisher?: string;
  version: string;
  fhirVersion: string;
  mode: (typeof modes)[number];
  status: string;
  sequence: string;
  /** `YYYY-MM-DD`. */
  date: string;
  /** Its folder under the published one: its version, unless the request's `path` says otherwise. */
  folder: string;
  /** The address of that folder. */
  url: string;
  /** `desc`, `descmd`, `changes` and `milestoneName`, for its entry in `package-list.json`. */
  notes: Record<string, string | undefined>;
  /** `category`, `introduction` and `ci-build`, for a new `package-list.json`. */
  firstNotes: Record<string, string | undefined>;
  warnings: Diagnostic[];
}

const file = "publication-request.json";

/** The release that `publication-request.json` asks for. Without one, the config's version is a milestone. */
export function requestedRelease(ctx: Context): Release {
  const { config, target } = ctx;
  const source = ctx.readText(file);
  const refuse = (reason: string, key?: string): never => {
    if (source === undefined) throw new Refusal({ ...problems["bad-request"](reason), file: config.file });
    const line = key ? source.split("\n").findIndex((text) => text.includes(`"${key}"`)) + 1 : 0;
    throw new Refusal({ ...problems["bad-request"](reason), file, line: line || 1 });
  };
  const refusal = ctx.boundary.refusal(file);
  if (refusal) refuse(refusal);
  const request = source === undefined ? {} : parsed(source);
  const text = (key: string): string | undefined => {
    const value = request[key] ?? undefined;
    return value === undefined || typeof value === "string" ? value : refuse(`"${key}" must be text.`, key);
  };
  const oneOf = <Word extends string>(key: string, words: readonly Word[], standard: Word): Word => {
    const given = text(key) ?? standard;
    return (
      words.find((word) => word === given) ??
      refuse(`There is no ${key} "${given}".${didYouMean(given, words) || ` Use one of: ${words.join(", ")}.`}`, key)
    );
  };

  // Older requests say `milestone: false` in place of a mode.
  const mode = oneOf("mode", modes, request.milestone === false ? "working" : "milestone");
  const isWithdrawal = mode === "withdrawal";
  const status = oneOf(
    "status",
    statuses,
    isWithdrawal ? "withdrawn" : config.status === "draft" ? "draft" : "release",
  );
  if (isWithdrawal !== (status === "withdrawn"))
    refuse('The mode "withdrawal" and the status "withdrawn" go together.', "status");
  const version = text("version") ?? (isWithdrawal ? `${config.version.split("-")[0]}-withdrawal` : config.version);
  if ((text("package-id") ?? config.id) !== config.id)
    refuse(`The request is for ${request["package-id"]}, but the guide is ${config.id}.`, "package-id");
  if (version !== config.version && !isWithdrawal)
    refuse(`The request is for version ${version}, but the guide's is ${config.version}.`, "version");
  if (!/^\w[\w.+-]*$/.test(version) || ["current", "dev", "latest"].includes(version))
    refuse(`"${version}" cannot be the version of a release. Use one such as 1.0.0.`, "version");

  const canonical = config.canonical.replace(/\/+$/, "");
  const url = text("path")?.replace(/\/+$/, "") ?? `${canonical}/${version}`;
  const folder = folderAt(url, canonical);
  if (!isWithdrawal && !isSafePath(folder))
    refuse(`"path" must be the address of this version's own folder, such as ${canonical}/${version}.`, "path");

  const descmd = text("descmd");
  const markdown = descmd?.startsWith("@")
    ? (ctx.readText(descmd.slice(1)) ??
      refuse(ctx.boundary.refusal(descmd.slice(1)) ?? `There is no file ${descmd.slice(1)}.`, "descmd"))
    : descmd;
  const unread = Object.keys(request).filter((key) => !read.includes(key) && key !== "milestone");
  const unreleased = target.deps.filter((dependency) => /^(current|dev$|file:)/.test(dependency.version));
  const date = ctx.date()?.slice(0, 10) ?? "";
  return {
    packageId: config.id,
    canonical,
    title: text("title") ?? config.title,
    publisher: config.publisher,
    version,
    fhirVersion: target.fhir,
    mode,
    status,
    sequence: text("sequence") ?? "Releases",
    date: date.length === 10 ? date : new Date().toISOString().slice(0, 10),
    folder,
    url,
    notes: {
      desc: text("desc") ?? (markdown ? undefined : `Version ${version}`),
      descmd: markdown,
      changes: text("changes"),
      milestoneName: text("milestoneName"),
    },
    firstNotes: {
      category: text("category"),
      introduction: text("introduction") ?? config.description,
      "ci-build": text("ci-build"),
    },
    warnings: [
      ...(unread.length > 0 ? [{ ...problems["not-acted-on"](unread), file }] : []),
      ...unreleased.map(({ name, version }) => ({
        ...problems["unreleased-dependency"](`${name}#${version}`),
        file: config.file,
      })),
    ],
  };
}

function parsed(source: string): JsonObject {
  const { value, issues } = parseJson(source);
  const fault = issues.find(({ severity }) => severity === "error");
  if (value && !fault) return value;
  const { message = "It must hold an object.", line = 1 } = fault ?? {};
  throw new Refusal({ ...problems["bad-request"](message), file, line });
}
