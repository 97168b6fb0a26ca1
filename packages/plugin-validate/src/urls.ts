export const coreUrl = "http://hl7.org/fhir/StructureDefinition/";
export const toolsUrl = "http://hl7.org/fhir/tools/StructureDefinition/";
export const ucumUrl = "http://unitsofmeasure.org";
export const snomedUrl = "http://snomed.info/sct";
export const loincUrl = "http://loinc.org";

/** The extension that carries an R5 element in an earlier release. */
export const r5Element = (path: string): string => `http://hl7.org/fhir/5.0/StructureDefinition/extension-${path}`;

export const isAbsolute = (url: string): boolean => /^[A-Za-z][A-Za-z0-9+.-]*:./.test(url);

export const withoutVersion = (canonical: string): string => canonical.split("|", 1)[0] as string;

export const isExampleUrl = (url: string): boolean => /^https?:\/\/([^/]*\.)?(example\.org|acme\.com)(\/|$)/.test(url);

export interface RestfulUrl {
  /** Empty for a relative URL, else ending in a slash. */
  base: string;
  type: string;
  id: string;
  version?: string;
}

/** The parts of `[base/]Type/id[/_history/version]`. The type may be any capitalised word. */
export function splitRestful(url: string): RestfulUrl | undefined {
  const match = /^(.*\/)?([A-Z][A-Za-z]+)\/([A-Za-z0-9.-]{1,64})(?:\/_history\/([A-Za-z0-9.-]{1,64}))?$/.exec(url);
  return match
    ? { base: match[1] ?? "", type: match[2] as string, id: match[3] as string, version: match[4] }
    : undefined;
}
