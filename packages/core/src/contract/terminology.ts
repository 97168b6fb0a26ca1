import type { Coding, ValueSet } from "@fcc/fhir";

export interface Expansion {
  /** `url|version` of the value set that was expanded. */
  valueSet: string;
  codes: (Coding & { code: string; abstract?: boolean; inactive?: boolean })[];
  /** The code systems that were used, as `url|version`, or `url` where no version is known. */
  codeSystems?: string[];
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
  /** The language that the display is meant to be in, or several as in `Accept-Language`. */
  language?: string;
}

export interface CodeAnswer {
  /** `unknown` means that it could not be checked. A wrong display leaves a code valid. */
  verdict: "valid" | "invalid" | "unknown";
  /** Why it is invalid or unknown. */
  reason?: string;
  /** `url|version` of the value set that was used. */
  valueSet?: string;
  /** `url|version` of the code system that has the code, or `url` where no version is known. */
  codeSystem?: string;
  /** The code's preferred display. */
  display?: string;
  /** The question's display is none of the code's. */
  wrongDisplay?: boolean;
  /** Also set when that is why the code is not in the value set. */
  inactive?: boolean;
  /** It is still active, but should no longer be used. */
  deprecated?: boolean;
  abstract?: boolean;
}
