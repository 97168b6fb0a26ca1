import type { System } from "../system.ts";
import { languageTags } from "./language-tags.ts";
import { mediaTypes } from "./media-types.ts";
import { countries, currencies, regions, subdivisions } from "./registers.ts";
import { ucum } from "./ucum.ts";

const systems = new Map(
  [ucum, languageTags, mediaTypes, countries, subdivisions, regions, currencies].map((system) => [system.url, system]),
);

/** A code system that no package lists, but that fcc can check by its grammar or a public register. */
export function builtInSystem(url: string): System | undefined {
  return systems.get(url);
}
