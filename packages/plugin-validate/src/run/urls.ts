export const coreUrl = "http://hl7.org/fhir/StructureDefinition/";
export const toolsUrl = "http://hl7.org/fhir/tools/StructureDefinition/";
export const ucumUrl = "http://unitsofmeasure.org";
export const snomedUrl = "http://snomed.info/sct";
export const loincUrl = "http://loinc.org";

/** The extension that carries an R5 element in an earlier release. */
export const r5Element = (path: string): string => `http://hl7.org/fhir/5.0/StructureDefinition/extension-${path}`;

export const withoutVersion = (canonical: string): string => canonical.split("|", 1)[0] as string;

export const isExampleUrl = (url: string): boolean => /^https?:\/\/([^/]*\.)?(example\.org|acme\.com)(\/|$)/.test(url);

export const packageName = /^[a-z][a-z0-9_-]*(\.[a-z0-9][a-z0-9_-]*)+$/;

/** An extension that stands for an element of another release, with that release's number and the element's path. */
export const crossVersionUrl = /^http:\/\/hl7\.org\/fhir\/(\d\.\d+)\/StructureDefinition\/extension-(.+)$/;
