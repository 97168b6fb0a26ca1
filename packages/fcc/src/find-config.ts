import { realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { configModuleNames, FatalError, findConfigModule, type LoadedConfig, problems } from "@fcc/core/host";
import { existingConfigFiles } from "@fcc/existing";

/** The files whose arrival or change can change which config a folder has. */
export const configFileNames = [...configModuleNames, ...existingConfigFiles];

/** The guide's config, or nothing when the folder holds no guide. */
export async function findConfig(folder: string): Promise<LoadedConfig | undefined> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new FatalError([problems.usage(`${resolve(folder)} is not a folder.`)]);
  }
  const root = realpathSync(folder);
  return (await findConfigModule(root)) ?? existingConfig(root);
}

async function existingConfig(root: string): Promise<LoadedConfig | undefined> {
  const { readExistingConfig, UnusableConfig } = await import("@fcc/existing/config");
  try {
    const existing = readExistingConfig(root);
    if (!existing) return undefined;
    const { file, config, reads, warnings } = existing;
    return { root, file, value: config, reads, code: "", warnings };
  } catch (error) {
    throw error instanceof UnusableConfig ? new FatalError([error.diagnostic]) : error;
  }
}

export async function loadConfig(folder: string): Promise<LoadedConfig> {
  const loaded = await findConfig(folder);
  if (!loaded) throw new FatalError([problems["no-config"](resolve(folder))]);
  return loaded;
}
