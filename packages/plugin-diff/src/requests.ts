import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "@fcc/core";
import { parameterValues } from "@fcc/existing";
import { type JsonObject, objectsIn, parseJson } from "@fcc/fhir";
import { problems } from "./problems.ts";

/** A comparison that the site is to have, with the package at hand. */
export interface Wanted {
  path: string;
  title: string;
  isRelease: boolean;
  other: Context;
}

interface Source {
  parameter: string;
  folder: string;
  name: string;
  canonical: string;
  label?: string;
}

const international = (code: string): Source => ({
  parameter: `${code}-comparison`,
  folder: `${code}-comparison`,
  name: `hl7.fhir.uv.${code}`,
  canonical: `http://hl7.org/fhir/uv/${code}`,
  label: code.toUpperCase(),
});

/** Opens the packages that the comparison parameters name. Returns a warning for each that cannot be had. */
export async function openRequested(
  ctx: Context,
  asksCanonical: boolean,
): Promise<{ wanted: Wanted[]; missing: ReturnType<(typeof problems)["package-missing"]>[] }> {
  const { id, canonical } = ctx.config;
  const sources: Source[] = [
    { parameter: "version-comparison", folder: "comparison", name: id, canonical },
    international("ipa"),
    international("ips"),
  ];
  const wanted = new Map<string, Wanted>();
  const missing = [];
  for (const source of sources) {
    const { parameter, folder, label } = source;
    for (const value of parameterValues(ctx.config, parameter).filter((each) => each !== "n/a")) {
      try {
        const other = await open(source, value, ctx, asksCanonical && !ctx.config.offline);
        const { version } = other.config;
        const path = `${folder}-v${version.replace(/[^\w.+-]/g, "_")}/index.html`;
        const title = label ? `Comparison with ${label} ${version}` : `Changes since ${version}`;
        wanted.set(path, { path, title, isRelease: !label, other });
      } catch (error) {
        missing.push(problems["package-missing"]({ parameter, value, reason: (error as Error).message }));
      }
    }
  }
  return { wanted: [...wanted.values()], missing };
}

/**
 * `{last}` is the newest release in the guide's `package-list.json`, and `{current}` the one marked so. As in HL7's
 * FilesystemPackageCacheManager, a package that no registry has is taken from where that list says it is published.
 */
async function open({ name, canonical }: Source, value: string, ctx: Context, asks: boolean): Promise<Context> {
  let list: Promise<JsonObject[]> | undefined;
  const releases = (): Promise<JsonObject[]> => {
    list ??= asks ? releasesAt(canonical) : Promise.resolve([]);
    return list;
  };
  // After a release, the newest is this very version.
  const isOther = ({ version }: JsonObject): boolean => name !== ctx.config.id || version !== ctx.config.version;
  const chooses = { "{last}": isOther, "{current}": ({ current }: JsonObject) => current === true }[value];
  const version = chooses ? String((await releases()).find(chooses)?.version ?? "latest") : value;
  try {
    return await ctx.openPackage(name, version);
  } catch (error) {
    const file = `.fcc/packages/${encodeURIComponent(`${name}-${version}`)}.tgz`;
    if (!existsSync(join(ctx.config.root, file))) {
      const published = (await releases()).find((release) => release.version === version);
      const tarball = published && (await download(`${published.path}/package.tgz`));
      if (!tarball) throw error;
      ctx.boundary.write(file, tarball);
    }
    return ctx.openPackage(name, `file:${file}`).catch((fault) => {
      ctx.boundary.remove(file);
      throw fault;
    });
  }
}

async function download(url: string): Promise<Uint8Array | undefined> {
  if (!/^https?:/.test(url)) return undefined;
  const attempt = async (): Promise<Uint8Array | undefined> => {
    const response = await fetch(url, { signal: AbortSignal.timeout(30_000) });
    return response.ok ? response.bytes() : undefined;
  };
  return attempt().catch(() => undefined);
}

/** None, if the list cannot be had: the registry's latest release then stands for it. */
async function releasesAt(canonical: string): Promise<JsonObject[]> {
  const text = new TextDecoder().decode(await download(`${canonical}/package-list.json`));
  return objectsIn(parseJson(text).value?.list).filter(
    ({ version, status }) => version !== "current" && status !== "ci-build",
  );
}
