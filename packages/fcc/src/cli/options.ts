import type { Plugin } from "@fcc/core";
import { FatalError, Project, type ProjectOptions, problems } from "@fcc/core/host";
import { releaseChoices, releaseNumbers, releaseOf, releaseVersions } from "@fcc/fhir";
import diff from "@fcc/plugin-diff";
import { builtInLoaders, defaults } from "../defaults.ts";
import { loadConfig } from "../find-config.ts";
import { showDownload } from "../report/progress.ts";

/** The flags of every command. */
export interface CommonFlags {
  offline?: boolean;
  strict?: boolean;
  packageCache?: string;
  tx?: string;
  verbose?: boolean;
  target?: string;
  format?: string;
  cache?: boolean;
  code?: boolean;
  allowRead?: string[];
}

export function usageError(message: string): FatalError {
  return new FatalError([problems.usage(message)]);
}

export function chosenFormat<Format extends string>(given: string | undefined, formats: [Format, ...Format[]]): Format {
  const format = formats.find((known) => known === (given ?? formats[0]));
  if (!format) throw usageError(`There is no format "${given}". Use one of: ${formats.join(", ")}.`);
  return format;
}

/** The full version that `--fhir` means: `r4`, `4.0` and `4.0.1` are the same. */
export function chosenFhirVersion(given: string): string {
  const named = Object.entries(releaseVersions).find(([name]) =>
    [name, releaseNumbers[name]].includes(given.toLowerCase()),
  );
  if (!named && !releaseOf(given)) throw usageError(`fcc does not know FHIR ${given}. Use ${releaseChoices}.`);
  return named?.[1] ?? given;
}

/** `n/a` is how HL7's tools are told to use no server. */
function chosenServer(given: string | undefined): string | false | undefined {
  if (given === undefined || /^https?:\/\/\S+$/.test(given)) return given;
  if (given === "n/a") return false;
  throw usageError("--tx takes a terminology server's base URL, such as https://tx.fhir.org/r4, or n/a.");
}

/** A stranger's guide does not say where requests go. */
function defaultsForStrangers(): Plugin[] {
  return defaults().map((plugin) => (plugin.name === "diff" ? diff({ asksCanonical: false }) : plugin));
}

export function projectOptions({
  offline,
  strict,
  packageCache,
  tx,
  cache,
  code,
  allowRead,
}: CommonFlags): ProjectOptions {
  return {
    defaults: { plugins: code === false ? defaultsForStrangers : defaults, loaders: builtInLoaders(code) },
    builtIn: ["existing", ...[...defaults(), ...builtInLoaders()].map(({ name }) => name)],
    offline,
    strict,
    packageCache,
    terminologyServer: chosenServer(tx),
    cache,
    code,
    allowRead,
    onDownload: showDownload,
  };
}

export async function openProject(
  root: string,
  flags: CommonFlags,
  more: Partial<ProjectOptions> = {},
): Promise<Project> {
  return Project.open(await loadConfig(root, flags), { ...projectOptions(flags), ...more });
}
