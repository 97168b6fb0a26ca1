import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { readCached, writeCached } from "../cache-folder.ts";

/** Where a template's folders may lie: beside `package/`, inside it, or in the `$root` that HL7's tools make there. */
export function templateFolders(dir: string): string[] {
  return basename(dir) === "package" ? [dirname(dir), dir, join(dir, "$root")] : [dir];
}

function filesBelow(folder: string, name: string): string[] {
  const stats = statSync(join(folder, name), { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [name] : [];
  const below = readdirSync(join(folder, name)).filter((item) => !item.startsWith("."));
  return below.flatMap((item) => filesBelow(folder, `${name}/${item}`));
}

/** The SHA-256 of what a site takes from a downloaded template, in whichever layout it was unpacked. */
export function templateHash(dir: string): string {
  const paths = new Map<string, string>();
  for (const folder of templateFolders(dir)) {
    const names = ["config.json", "content", "data", "includes"].flatMap((name) => filesBelow(folder, name));
    for (const name of names) paths.set(name, folder + sep + name);
  }
  const files = [...paths].sort(([a], [b]) => (a < b ? -1 : 1));
  const states = files.map(([, path]) => [path, statSync(path)] as const);
  const stamp = Bun.hash(states.map(([path, { ino, size, mtimeMs }]) => `${path} ${ino} ${size} ${mtimeMs}`).join());
  const note = `${Bun.hash(dir).toString(36)}.template`;
  const [knownStamp, known] = readCached(note)?.split(" ") ?? [];
  if (known && knownStamp === String(stamp)) return known;
  const hasher = new Bun.CryptoHasher("sha256");
  for (const [name, path] of files) {
    const content = readFileSync(path);
    hasher.update(`${name}\0${content.length}\0`).update(content);
  }
  const hash = hasher.digest("hex");
  writeCached(note, `${stamp} ${hash}`);
  return hash;
}
