import { type Context, defineTask, type GuideEntry } from "@fcc/core";
import { isPackagedAsExample } from "@fcc/existing";
import type { JsonObject, Resource } from "@fcc/fhir";
import { manifestOf } from "./manifest.ts";

/** A file's path under `package/`, and its JSON. */
export type PackageFile = [path: string, content: JsonObject];

interface Member {
  entry: GuideEntry;
  resource: Resource;
}

const indexedElements = ["id", "url", "version", "kind", "type", "supplements", "content", "valueSet", "derivation"];

function indexOf(members: Member[]): JsonObject {
  const files = members.map(({ entry, resource }) => {
    const texts = indexedElements.filter((name) => typeof resource[name] === "string");
    const { resourceType } = resource;
    return {
      filename: `${entry.fileStem}.json`,
      resourceType,
      ...Object.fromEntries(texts.map((name) => [name, resource[name]])),
    };
  });
  return { "index-version": 2, files };
}

/** Tells the guides that depend on this one which page shows each canonical URL. */
function specInternals(manifest: JsonObject, members: Member[], ctx: Context): JsonObject {
  const { config } = ctx;
  const pageOf = ({ entry }: Member): string =>
    entry.url === config.guide.url ? "index.html" : `${entry.fileStem}.html`;
  const paths = members.flatMap((member) => {
    const [{ url, key }, { version }] = [member.entry, member.resource];
    const canonicals = [
      ...(url && version ? [`${url}|${version}`] : []),
      ...(url ? [url] : []),
      `${config.canonical}/${key}`,
    ];
    return canonicals.map((canonical) => [canonical, pageOf(member)]);
  });
  return {
    "npm-name": manifest.name,
    "ig-version": config.version,
    "tool-version": "5.0.0",
    "tool-build": "3",
    webUrl: config.publishedAt ?? config.canonical,
    date: ctx.date()?.slice(0, 10),
    "date-time": manifest.date && `${manifest.date}+0000`,
    paths: Object.fromEntries(paths),
    pages: {},
    targets: [
      ...new Set([
        ...config.plugins.flatMap(({ site }) => site?.allPages?.(ctx) ?? []),
        "index.html",
        ...members.map(pageOf),
      ]),
    ].sort(),
    images: [],
  };
}

export function membersOf(ctx: Context): Member[] {
  return ctx.entries().flatMap((entry) => {
    const resource = ctx.resource(entry.key);
    return resource ? [{ entry, resource }] : [];
  });
}

export function filesOf(ctx: Context, manifest: JsonObject, members: Member[]): PackageFile[] {
  const { definitions = [], examples = [] } = Object.groupBy(members, ({ entry }) =>
    isPackagedAsExample(entry, ctx) ? "examples" : "definitions",
  );
  const inFolder = (folder: string, held: Member[]): PackageFile[] => [
    [`${folder}.index.json`, indexOf(held)],
    ...held.map(({ entry, resource }): PackageFile => [`${folder}${entry.fileStem}.json`, resource]),
  ];
  return [
    ["package.json", manifest],
    ...inFolder("", definitions),
    ...(examples.length > 0 ? inFolder("example/", examples) : []),
    ["other/spec.internals", specInternals(manifest, members, ctx)],
  ];
}

/** Transient, as it only points at resources that are already kept on disk. */
export const packageFiles = defineTask("npm:files", (ctx) => filesOf(ctx, manifestOf(ctx), membersOf(ctx)), {
  transient: true,
});
