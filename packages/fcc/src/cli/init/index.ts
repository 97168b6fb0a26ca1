import { existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Boundary } from "@fcc/core";
import { startEditorTypes } from "@fcc/plugin-ts";
import { configFileNames, findConfig } from "../../find-config.ts";
import { usageError } from "../options.ts";
import { guideFiles } from "./guide-files.ts";
import { type InitFlags, settingsOf } from "./settings.ts";
import { toolingFiles } from "./tooling-files.ts";

interface Outcome {
  written: string[];
  /** The files that were there already. */
  kept: string[];
  /** The config of the guide that the folder held already. */
  existing: string | undefined;
}

/** Starts a guide in a folder, and never changes a file that is there. It needs no FHIR package. */
export async function init(dir: string, flags: InitFlags): Promise<Outcome> {
  const root = resolve(dir);
  if (statSync(root, { throwIfNoEntry: false })?.isDirectory() === false) throw usageError(`${root} is not a folder.`);
  const settings = settingsOf(root, flags);
  // A new config would hide that of an existing guide, and the samples would be published with it.
  const existing = await existingConfig(root);
  const outcome: Outcome = { written: [], kept: [], existing };
  const files = Object.entries({ ...(existing ? {} : guideFiles(settings)), ...toolingFiles });
  const folders = [".fcc/types", ...files.map(([file]) => dirname(file))];
  const boundary = new Boundary(root, { named: folders });
  try {
    for (const folder of folders) boundary.checkFolder(folder);
  } catch (error) {
    throw usageError((error as Error).message);
  }
  for (const [file, text] of files) outcome[writeNew(join(root, file), text) ? "written" : "kept"].push(file);
  startEditorTypes(root);
  return outcome;
}

/** Only a `package.json` must be read to tell whether it is a config. */
async function existingConfig(root: string): Promise<string | undefined> {
  const file = configFileNames.find((name) => existsSync(join(root, name)));
  return file === "package.json" ? (await findConfig(root))?.file : file;
}

function writeNew(path: string, text: string): boolean {
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(path, text, { flag: "wx" });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}
