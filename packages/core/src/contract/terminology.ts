import type { Coding, ValueSet } from "@fcc/fhir";

export interface Expansion {
  /** `url|version` of the value set that was expanded. */
  valueSet: string;
  codes: (Coding & { code: string; abstract?: boolean; inactive?: boolean })[];
  /** Whether these are all its codes. */
  complete: boolean;
  /** Why they are not. */
  reason?: string;
}

/** Is this code in this value set or, with no value set, in its code system? */
export interface CodeQuestion {
  /** A canonical URL, or the resource itself when it is contained in another. */
  valueSet?: string | ValueSet;
  /** Absent for an element of type `code`, where the value set implies it. */
  system?: string;
  version?: string;
  code: string;
  display?: string;
  /** The language that the display is meant to be in. */
  language?: string;
}

export interface CodeAnswer {
  /** `unknown` means that it could not be checked. A wrong display leaves a code valid. */
  verdict: "valid" | "invalid" | "unknown";
  /** Why it is invalid or unknown. */
  reason?: string;
  /** `url|version` of the value set that was used. */
  valueSet?: string;
  /** The code's preferred display. */
  display?: string;
  /** The question's display is none of the code's. */
  wrongDisplay?: boolean;
  inactive?: boolean;
  abstract?: boolean;
}
