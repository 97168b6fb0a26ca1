import { existsSync, realpathSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { Boundary } from "@fcc/core";
import {
  configModuleNames,
  FatalError,
  importConfig,
  type LoadedConfig,
  type ProjectOptions,
  problems,
} from "@fcc/core/host";
import { existingConfigFiles } from "@fcc/existing";

/** The files whose arrival or change can change which config a folder has. */
export const configFileNames = [...configModuleNames, ...existingConfigFiles];

/** What the command line says of trust. */
type Trust = Pick<ProjectOptions, "allowRead" | "code">;

/** An editor's unsaved buffers, by root-relative path. */
type Overlay = ReadonlyMap<string, string>;

/** The guide's config, or nothing when the folder holds no guide. */
export async function findConfig(
  folder: string,
  { allowRead, code }: Trust = {},
  overlay?: Overlay,
): Promise<LoadedConfig | undefined> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new FatalError([problems.usage(`${resolve(folder)} is not a folder.`)]);
  }
  const absent = Array.isArray(allowRead) ? allowRead.find((path) => !existsSync(path)) : undefined;
  if (absent !== undefined)
    throw new FatalError([problems.usage(`--allow-read ${absent}: there is no such file or folder.`)]);
  const root = realpathSync(folder);
  const boundary = new Boundary(root, { allowRead });
  const file = configModuleNames.find((name) => existsSync(join(root, name)));
  if (file === undefined) return existingConfig(root, boundary, overlay);
  const refusal = boundary.refusal(file);
  if (refusal) throw new FatalError([{ ...problems["outside-guide"](refusal), file }]);
  return code === false ? (await import("./literal-config.ts")).literalConfig(root, file) : importConfig(root, file);
}

async function existingConfig(root: string, boundary: Boundary, overlay?: Overlay): Promise<LoadedConfig | undefined> {
  const { readExistingConfig, UnusableConfig } = await import("@fcc/existing/config");
  try {
    const existing = readExistingConfig(root, boundary, overlay);
    if (!existing) return undefined;
    const { file, config, reads, warnings } = existing;
    return { root, file, value: config, reads, code: "", warnings };
  } catch (error) {
    throw error instanceof UnusableConfig ? new FatalError([error.diagnostic]) : error;
  }
}

export async function loadConfig(folder: string, trust?: Trust, overlay?: Overlay): Promise<LoadedConfig> {
  const loaded = await findConfig(folder, trust, overlay);
  if (!loaded) throw new FatalError([problems["no-config"](resolve(folder))]);
  return loaded;
}
