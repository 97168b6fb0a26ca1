import { compareVersions } from "@fcc/fhir";
import type { Change, Comparison, Effect } from "../change.ts";
import { counted, listed } from "../wording.ts";

export const headings: Record<Effect, string> = {
  breaking: "Breaking",
  loosening: "Only looser",
  addition: "New",
  unjudged: "Other changes",
  prose: "Only prose",
};

export interface Section {
  effect: Effect;
  heading: string;
  /** By `Type/id`. */
  resources: [string, Change[]][];
}

/** The changes by effect, and then by resource. */
export function sectionsOf(changes: Change[]): Section[] {
  const headingOf = ({ accepted, effect }: Change): string => (accepted ? "Breaking, and accepted" : headings[effect]);
  const rank = ({ breaking, accepted }: Change): number => (breaking ? Number(Boolean(accepted)) : 2);
  return [
    ...Map.groupBy(
      changes.toSorted((a, b) => rank(a) - rank(b)),
      headingOf,
    ),
  ].map(([heading, all]) => ({
    effect: (all[0] as Change).effect,
    heading: `${heading} (${all.length})`,
    resources: [...Map.groupBy(all, ({ resource }) => resource)],
  }));
}

/** What follows a change's message. */
export function remarksOn({ inheritedBy, accepted }: Change): string[] {
  const heirs = inheritedBy && `It reaches ${listed(inheritedBy.map((key) => key.slice(key.indexOf("/") + 1)))}.`;
  return [heirs, accepted && `Accepted: ${accepted}`].filter((remark) => typeof remark === "string");
}

export function tallyOf({ changes }: Comparison): string {
  const parts = [...Map.groupBy(changes, ({ effect }) => headings[effect].toLowerCase().replace(" changes", ""))];
  return changes.length === 0
    ? "No change."
    : `${counted(changes.length, "change")}: ${parts.map(([name, all]) => `${all.length} ${name}`).join(", ")}.`;
}

/** Which part of the version should rise, and whether the config's has. */
export function adviceOf({ bump, from, to }: Comparison): string {
  if (bump === "none") return "The version need not rise.";
  const advice = `The ${bump} version should rise`;
  const parts = /^(\d+)\.(\d+)\.(\d+)(-)?/.exec(from.version);
  if (!parts) return `${advice}.`;
  if (parts[4]) return `${advice}, unless ${from.version} already allowed for that: it is a pre-release.`;
  const rising = ["major", "minor", "patch"].indexOf(bump);
  const next = parts
    .slice(1, 4)
    .map((part, at) => (at < rising ? part : at === rising ? Number(part) + 1 : 0))
    .join(".");
  const isEnough = compareVersions(to.version.split("-")[0], next) >= 0;
  const early =
    bump === "major" && parts[1] === "0" ? " Before 1.0.0, many guides raise the minor version instead." : "";
  return `${advice}: ${from.version} → ${next}. The guide's is ${to.version}${isEnough ? ", which is enough." : `.${early}`}`;
}
