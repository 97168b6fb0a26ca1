import { posix } from "node:path";
import type { ResolvedConfig } from "@fcc/core";
import { parameterValues } from "./parameters.ts";

type Config = Pick<ResolvedConfig, "parameters" | "languages">;

/** The folders of translations: those that the config names, or else `input/translations/<language>`. */
export function translationFolders(config: Config): string[] {
  const named = ["translation-sources", "translation-supplements"].flatMap((code) => parameterValues(config, code));
  const folders = named.map((folder) => posix.join(folder.trim().replaceAll("\\", "/"), "."));
  const usual = config.languages.filter((code) => !folders.some((folder) => servesLanguage(folder, code)));
  return [...new Set([...folders, ...usual.map((code) => `input/translations/${code}`)])];
}

/** As in the IG Publisher, by the end of its path. */
function servesLanguage(folder: string, language: string): boolean {
  return folder === language || folder.endsWith(`/${language}`) || folder.endsWith(`-${language}`);
}

/** The folders that mirror `input/` in one language. */
export function languageFolders(config: Config, language: string): string[] {
  return translationFolders(config).filter((folder) => servesLanguage(folder, language));
}

/** The file of the package that is all in one language. A guide with one language has none. */
export function languagePackages({ id, languages }: ResolvedConfig): [language: string, file: string][] {
  return languages.length > 1 ? languages.map((code) => [code, `${id.replace(/[^\w.-]/g, "_")}.${code}.tgz`]) : [];
}
