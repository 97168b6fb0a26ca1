/** Whether a package version stands for whichever release is newest: `latest`, `1.2.x`, `1.x.x` or `*`. */
export function isRange(version: string): boolean {
  return version === "latest" || /^(\d+\.(\d+|[x*])\.[x*]|[x*]\.[x*]\.[x*]|\*)$/i.test(version);
}

/** Whether it names a CI build: `current`, `current$branch` or `dev`. */
export function isCiBuild(version: string): boolean {
  return version === "dev" || version === "current" || version.startsWith("current$");
}

function compareParts(a: string, b: string): number {
  const partsOf = (text: string): string[] => text.match(/\d+|[^\d.\-_ ]+/g) ?? [];
  const [left, right] = [partsOf(a), partsOf(b)];
  for (let at = 0; at < left.length || at < right.length; at++) {
    const [x, y] = [left[at] ?? "", right[at] ?? ""];
    const [xNumeric, yNumeric] = [/^\d*$/.test(x), /^\d*$/.test(y)];
    if (xNumeric !== yNumeric) return xNumeric ? -1 : 1;
    if (xNumeric ? Number(x) !== Number(y) : x !== y) return (xNumeric ? Number(x) < Number(y) : x < y) ? -1 : 1;
  }
  return 0;
}

export function isPreRelease(version: string): boolean {
  return splitLabel(version)[1] !== "";
}

function splitLabel(version: string): [release: string, label: string] {
  const match = /^(\d+(?:\.\d+)+)(?:-([^+]*))?(?:\+.*)?$/.exec(version);
  return match ? [match[1] as string, match[2] ?? ""] : [version, ""];
}

/** Orders versions from old to new. Those of resources need not be semver: `2.9` and `2018-08-12` occur in core. */
export function compareVersions(a = "", b = ""): number {
  const [[releaseA, labelA], [releaseB, labelB]] = [splitLabel(a), splitLabel(b)];
  return compareParts(releaseA, releaseB) || Number(!labelA) - Number(!labelB) || compareParts(labelA, labelB);
}

/** The newest of the versions that a range allows. A pre-release counts only when there is no release. */
export function newestIn(range: string, versions: readonly string[]): string | undefined {
  const prefix = range === "latest" ? "" : range.replace(/[x*].*/i, "");
  const allowed = versions.filter((version) => /^\d/.test(version) && version.startsWith(prefix));
  const releases = allowed.filter((version) => !isPreRelease(version));
  return (releases.length > 0 ? releases : allowed).sort(compareVersions).at(-1);
}

/** Whether a resource's version can stand in for one that is not there: the same major.minor, or a wildcard's match. */
export function isNearVersion(wanted: string, version = ""): boolean {
  const wildcard = /^((?:\d+\.)*)[x*](?:\.[x*])*$/.exec(wanted);
  if (wildcard) return version.startsWith(wildcard[1] as string);
  const minorOf = (text: string): string | undefined => /^(\d+\.\d+)(?:\.\d+)?$/.exec(text)?.[1];
  return minorOf(wanted) !== undefined && minorOf(wanted) === minorOf(version);
}
