import type { FhirRelease } from "../resource.ts";

const families = { tools: "hl7.fhir.uv.tools", terminology: "hl7.terminology", extensions: "hl7.fhir.uv.extensions" };

/** One of the packages that every guide depends on without saying so. */
export type Family = keyof typeof families;

export function isCorePackage(name: string): boolean {
  return /^hl7\.fhir\.(r\d+b?\.)?core$/.test(name);
}

export function familyOf(name: string): Family | undefined {
  const stem = name.replace(/\.r\d+b?$/, "");
  return (Object.keys(families) as Family[]).find((family) => families[family] === stem);
}

export function automaticPackages(release: FhirRelease): string[] {
  return Object.values(families).map((stem) => `${stem}.${release === "r5" ? "r5" : "r4"}`);
}
