// The one list of the kinds of disagreement that stay, each with the reason why fcc is right. They count as disagreements.
import type { Disagreement } from "./compare.ts";

export interface Kind {
  name: string;
  /** Where the disagreement is seen. An error that is elsewhere counts as its tool's alone. */
  seen: Exclude<Disagreement["kind"], "rejected elsewhere">;
  /** Matches a fault's code, path and message, joined by spaces. */
  fault: RegExp;
  reason: string;
}

/**
 * Java's errors that only say that it lacks the network, which are set aside: for its list of cross-version extensions,
 * and for a terminology server (media types, SNOMED CT, a code in an imported value set, another release's codes).
 */
export const needsNetwork = new RegExp(
  [
    /is not valid \(invalid Version '[1-6]\.\d'\)/,
    /ValueSet\/(mimetypes|ucum-units|currencies)\b/,
    /running without terminology services/,
    /Cannot invoke "String\.equals\(Object\)" because "system" is null/,
    /A definition for CodeSystem '[^']*' version '[^']*' could not be found/,
  ]
    .map(({ source }) => source)
    .join("|"),
);

/** Java gives up on a definition whose context is in another release, as it cannot download that. Such an input is not counted. */
export const gaveUp = /Unable to resolve package id hl7\.fhir\.r\w+\.core/;

export const recorded: Kind[] = [];

/** The kind that explains a disagreement. All its faults must be explained, or one kind could hide another. */
export function kindOf({ kind, faults }: Disagreement): Kind | undefined {
  const candidates = recorded.filter(
    ({ seen }) => seen === kind || (kind === "rejected elsewhere" && seen !== "snapshots differ"),
  );
  const kinds = faults.map(({ code, path, message }) =>
    candidates.find(({ fault }) => fault.test(`${code} ${path} ${message}`)),
  );
  return kinds.includes(undefined) ? undefined : kinds[0];
}
