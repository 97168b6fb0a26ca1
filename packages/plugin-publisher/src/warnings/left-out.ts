import { posix } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { existingConfigFiles, isPublisherGuide, pageFolders, parameter, parameterPaths } from "@fcc/existing";
import { problems } from "../problems.ts";

type Kind = "resource" | "guide" | "other" | "spreadsheet" | "turtle" | "archetype" | "map" | "library" | "shorthand";

const byExtension: Record<string, [Kind, RegExp]> = {
  ".fml": ["map", /\S/],
  ".map": ["map", /^\s*(map\s+["']|\/\/\/\s*url\s*=|group\s)/m],
  ".cql": ["library", /\S/],
  ".fsh": ["shorthand", /^[A-Z]\w+\s*:/m],
  ".ttl": ["turtle", /fhir:nodeRole/],
  ".adl": ["archetype", /archetype/],
};
const resourceText =
  /^\W*\{[\s\S]*"resourceType"\s*:|^\W*<(\?xml[^>]*>\s*<)?(!--[\s\S]*?-->\s*<)*[A-Z]\w+\s[^>]*xmlns\s*=\s*["']http:\/\/hl7\.org\/fhir["']/;
const neverSources =
  /\.(md|html?|png|jpe?g|gif|svg|pdf|zip|tgz|docx?|pptx?|xlsx?|csv|ini|po|xliff|js|ts|liquid|plantuml)$/i;

const kindOf = defineTask("publisher:kind-of-file", (ctx, file): Kind | undefined => {
  const head = Buffer.from(ctx.readBytes(file)?.subarray(0, 1 << 16) ?? []).toString("latin1");
  const extension = posix.extname(file).toLowerCase();
  const [kind, sign] = byExtension[extension] ?? [];
  if (sign) return sign.test(head) ? kind : undefined;
  if (head.includes("urn:schemas-microsoft-com:office:spreadsheet")) return "spreadsheet";
  if (!resourceText.test(head.replace(/^\xef\xbb\xbf/, ""))) return undefined;
  if (/"resourceType"\s*:\s*"ImplementationGuide"|<ImplementationGuide\s/.test(head)) return "guide";
  return extension === ".json" || extension === ".xml" ? "resource" : "other";
});

/** Files and folders that the guide uses for something else. */
function usedOtherwise({ config }: Context): string[] {
  const named = ["binary", "data", "test", "other", "factory", "liquid"].flatMap((name) =>
    parameterPaths(config, `path-${name}`),
  );
  const usual = "includes images images-source data _data liquid assets translations resource-docs".split(" ");
  return [
    ...pageFolders.read(config),
    ...usual.map((name) => `input/${name}`),
    ...named,
    ...parameterPaths(config, "translation-sources"),
  ].filter((path) => path !== "input");
}

function reasonFor(kind: Kind, dir: string, { config }: Context): string {
  const add =
    /^fcc\.config\./.test(config.file ?? "") || !isPublisherGuide(config)
      ? undefined
      : `the parameter "path-resource: ${dir}"`;
  const isUnlisted = parameter(config, "autoload-resources") === "false";
  const outside = isUnlisted
    ? '"autoload-resources" is false, and the ImplementationGuide does not list it.'
    : `${dir} is not a folder of sources. To publish it, move it or add ${add ?? 'the folder to "sources" in fcc.config.ts'}.`;
  const reasons: Record<Kind, string> = {
    resource: outside,
    map: outside,
    guide: `it is an ImplementationGuide, but this guide's comes from ${config.file}.`,
    other: "it holds a resource, but its name ends in neither .json nor .xml.",
    spreadsheet: "fcc reads no spreadsheets. Keep the JSON that the IG Publisher makes of it as the source.",
    turtle: "fcc reads no Turtle. Save it as JSON or XML.",
    archetype: "fcc reads no archetypes.",
    library: `no "path-binary" parameter names ${dir}.`,
    shorthand: `${dir} is not a folder of FSH, such as input/fsh.`,
  };
  return reasons[kind];
}

/** The files that gave no resource. A loader reports those that it was given, but it takes a spreadsheet for other XML. */
function candidatesIn(ctx: Context, excluded: string[]): string[] {
  const { config } = ctx;
  const ofPlugins = config.plugins.flatMap(({ loaders = [] }) => loaders.map(({ name }) => name));
  const given = new Set(
    ["json", "xml", "yaml", "fsh", "ts", "fml", ...ofPlugins].flatMap((name) => ctx.sourceFiles(name)),
  );
  const loaded = new Set(ctx.entries().map(({ file }) => file));
  const apart = [...usedOtherwise(ctx), ...excluded];
  const expansionParameters = parameterPaths(config, "path-expansion-params").map((path) => posix.basename(path));
  const folders = new Set([
    "input",
    ...config.sources.map(({ dir }) => dir).filter((dir) => !dir.startsWith("input/")),
  ]);
  return [...new Set([...folders].flatMap((dir) => ctx.listFiles(dir)))].filter((file) => {
    if (loaded.has(file) || neverSources.test(file) || apart.some((dir) => file.startsWith(`${dir}/`))) return false;
    if (given.has(file)) return /\.xml$/i.test(file) && ctx.get(kindOf, file) === "spreadsheet";
    return !expansionParameters.includes(posix.basename(file));
  });
}

/** Reports, once for each folder and kind, the files that look like sources and are not loaded. */
export const checkLeftOut = defineTask("publisher:left-out", (ctx): void => {
  const excluded = [...new Set(ctx.config.sources.flatMap(({ exclude = [] }) => exclude))];
  for (const dir of /^fcc\.config\./.test(ctx.config.file ?? "") ? [] : excluded) {
    const file = existingConfigFiles.map((name) => `${dir}/${name}`).find((path) => ctx.readBytes(path));
    if (file)
      ctx.report(problems["not-loaded"]({ others: 0, why: `${dir} is a project of its own. Run fcc there.` }), {
        file,
      });
  }
  // Tests keep their data in a folder for each case.
  const folderOf = (file: string): string =>
    posix
      .dirname(file)
      .split("/", 3)
      .join("/")
      .replace(/^(input\/tests?)\/.*/, "$1");
  const groups = Map.groupBy(candidatesIn(ctx, excluded), (file) => `${ctx.get(kindOf, file)} ${folderOf(file)}`);
  for (const [file = "", ...others] of groups.values()) {
    const kind = ctx.get(kindOf, file);
    if (kind)
      ctx.report(problems["not-loaded"]({ others: others.length, why: reasonFor(kind, posix.dirname(file), ctx) }), {
        file,
      });
  }
});
