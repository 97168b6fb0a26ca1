import type { FhirRelease } from "./resource.ts";

/** The releases that fcc builds for, each with its published version. */
export const releaseVersions: Readonly<Record<FhirRelease, string>> = { r4: "4.0.1", r4b: "4.3.0", r5: "5.0.0" };

/** Every release, as `major.minor`. Cross-version extensions and version ranges also name those not built for. */
export const releaseNumbers: Readonly<Record<string, string>> = {
  r2: "1.0",
  r2b: "1.4",
  r3: "3.0",
  r4: "4.0",
  r4b: "4.3",
  r5: "5.0",
  r6: "6.0",
};

const built = Object.keys(releaseVersions) as FhirRelease[];

/** For messages: "4.0.1, 4.3.0 or 5.0.0". */
export const releaseChoices: string = Object.values(releaseVersions)
  .join(", ")
  .replace(/, (?!.*, )/, " or ");

export function releaseOf(fhirVersion: string): FhirRelease | undefined {
  return built.find((release) => fhirVersion.startsWith(`${releaseNumbers[release]}.`));
}
