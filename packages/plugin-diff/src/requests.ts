import type { Context } from "@fcc/core";
import { parameterValues } from "@fcc/existing";
import { isObject, type JsonObject, objectsIn } from "@fcc/fhir";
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
        const other = await open(source, value, ctx);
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

/** `{last}` is the newest release in the guide's `package-list.json`, and `{current}` the one marked so. */
async function open({ name, canonical }: Source, value: string, ctx: Context): Promise<Context> {
  if (value !== "{last}" && value !== "{current}") return ctx.openPackage(name, value);
  const releases = ctx.config.offline ? [] : await releasesAt(canonical);
  // After a release, the newest is this very version.
  const others = releases.filter(({ version }) => name !== ctx.config.id || version !== ctx.config.version);
  const chosen = value === "{last}" ? others[0] : releases.find(({ current }) => current === true);
  return ctx.openPackage(name, chosen ? String(chosen.version) : "latest");
}

/** None, if the list cannot be had: the registry's latest release then stands for it. */
async function releasesAt(canonical: string): Promise<JsonObject[]> {
  if (!/^https?:/.test(canonical)) return [];
  try {
    const response = await fetch(`${canonical}/package-list.json`, { signal: AbortSignal.timeout(10_000) });
    const list: unknown = response.ok && (await response.json());
    return objectsIn(isObject(list) && list.list).filter(
      ({ version, status }) => version !== "current" && status !== "ci-build",
    );
  } catch {
    return [];
  }
}
