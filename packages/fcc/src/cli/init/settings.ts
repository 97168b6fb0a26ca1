import { basename } from "node:path";
import { type FhirRelease, releaseOf, releaseVersions } from "@fcc/fhir";
import { chosenFhirVersion, usageError } from "../options.ts";

export interface InitFlags {
  fsh?: boolean;
  id?: string;
  canonical?: string;
  fhir?: string;
}

export interface Settings {
  language: "typescript" | "fsh";
  id: string;
  canonical: string;
  title: string;
  target: { name: string; fhir: string };
}

/** What FHIR registries accept as a package's name. It is also the guide's id, which allows no "_". */
const packageName = /^(?=.{1,64}$)[a-z][a-z0-9-]*(\.[a-z0-9][a-z0-9-]*)+$/;
const baseUrl = /^https?:\/\/[\w.-]+(:\d+)?(\/[\w.~%+-]+)*$/;

/** The flags, checked, with defaults from the folder's name. */
export function settingsOf(root: string, flags: InitFlags): Settings {
  const id = flags.id ?? `org.example.${slugOf(basename(root))}`;
  if (!packageName.test(id)) {
    throw usageError(
      `"${id}" cannot be a package's name. Give two or more parts joined by dots, such as org.example.clinic, in at most 64 lower-case letters, digits and "-".`,
    );
  }
  const last = id.slice(id.lastIndexOf(".") + 1);
  const canonical = flags.canonical?.replace(/\/+$/, "") ?? `https://example.org/fhir/${last}`;
  if (!baseUrl.test(canonical))
    throw usageError(
      `"${flags.canonical}" cannot be a guide's base URL. Give one such as https://example.org/fhir/clinic.`,
    );
  const name = releaseOf(chosenFhirVersion(flags.fhir ?? "r4")) as FhirRelease;
  return {
    language: flags.fsh ? "fsh" : "typescript",
    id,
    canonical,
    title: last.replaceAll("-", " ").replace(/^./, (letter) => letter.toUpperCase()),
    target: { name, fhir: releaseVersions[name] },
  };
}

/** `My Guidé` gives `my-guide`. */
function slugOf(folder: string): string {
  const plain = folder.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().slice(0, 48);
  return plain.match(/[a-z0-9]+/g)?.join("-") ?? "guide";
}
