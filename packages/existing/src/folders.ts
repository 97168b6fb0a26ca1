import type { ResolvedConfig } from "@fcc/core";
import { parameterValues } from "./parameters.ts";

/** The first of these that a folder has is its config. */
export const existingConfigFiles: readonly string[] = [
  "sushi-config.yaml",
  "sushi-config.yml",
  "ig.ini",
  "package.json",
];

export const pageFolders = {
  /** Those whose pages SUSHI lists in the ImplementationGuide. */
  listed: ["input/pagecontent", "input/pages", "input/resource-docs"],
  /** Those that the Publisher takes pages, intros and notes from. */
  read: (config: ResolvedConfig): string[] => [
    "input/pagecontent",
    "input/pages",
    "input/intro-notes",
    ...parameterValues(config, "path-pages"),
  ],
};
