import { posix } from "node:path";
import { type Context, defineTask, type ResolvedConfig } from "@fcc/core";
import { objectsIn, type Resource } from "@fcc/fhir";
import { headerOf } from "./header.ts";

const marker = "ig-loader-";

export function binaryFolders({ parameters }: Pick<ResolvedConfig, "parameters">): string[] {
  return (parameters["path-binary"] ?? []).map((it) => posix.normalize(it.replaceAll("\\", "/")).replace(/\/$/, ""));
}

export function binaryFiles(ctx: Context): string[] {
  return binaryFolders(ctx.config).flatMap((folder) => ctx.listFiles(folder));
}

/** As for the IG Publisher, those directly in a `path-binary` folder; and those below it that a Library names. */
export const cqlFiles = defineTask("cql:files", (ctx) => {
  const folders = binaryFolders(ctx.config);
  const files = binaryFiles(ctx).filter((file) => file.endsWith(".cql"));
  return files.filter((file) => folders.includes(posix.dirname(file)) || file in ctx.get(librariesByFile));
});

/** The name and version that a CQL file declares. */
export const identityOf = defineTask("cql:identity", (ctx, file) => {
  const { name, version } = headerOf(ctx.readText(file) ?? "").library ?? {};
  return { name, version };
});

/** The files that a Library's `content` names by `ig-loader-<file>`. */
export function attachedFiles(library: Resource | undefined, ctx: Context): string[] {
  return objectsIn(library?.content).flatMap(({ id }) => {
    if (typeof id !== "string" || !id.startsWith(marker)) return [];
    return binaryFiles(ctx).find((file) => file.endsWith(`/${id.slice(marker.length)}`)) ?? [];
  });
}

/** For each attached file, the key of the first Library that names it. */
export const librariesByFile = defineTask("cql:libraries", (ctx): Record<string, string> => {
  const pairs = ctx
    .entries("Library")
    .flatMap(({ key }) => attachedFiles(ctx.source(key), ctx).map((file) => [file, key]));
  return Object.fromEntries(pairs.reverse());
});

/** The text of a Library's inline content of a media type. */
export function contentOf(library: Resource | undefined, mediaType: string): string | undefined {
  const { data } = objectsIn(library?.content).find((it) => it.contentType === mediaType && it.data) ?? {};
  return typeof data === "string" ? new TextDecoder().decode(Buffer.from(data, "base64")) : undefined;
}
