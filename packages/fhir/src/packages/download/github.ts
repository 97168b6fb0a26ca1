import { join } from "node:path";
import { gunzipSync, constants as zlib } from "node:zlib";
import { PackageError } from "../installed.ts";
import { install } from "./archive.ts";
import { get, withRetries } from "./http.ts";

/** `git archive` names the commit in the tar's first header. */
function commitOf(tarball: Uint8Array): string | undefined {
  try {
    const start = gunzipSync(tarball.subarray(0, 2048), { finishFlush: zlib.Z_SYNC_FLUSH });
    return /comment=([0-9a-f]{40,64})\n/.exec(start.toString("latin1", 0, 1024))?.[1];
  } catch {
    return undefined;
  }
}

/** Unpacks the first of these branches or commits that `owner/name` has into `<folder>/<commit>`, and gives the commit. */
export async function downloadRepository(repository: string, refs: string[], folder: string): Promise<string> {
  const base = (process.env.FCC_GITHUB || "https://github.com").replace(/\/+$/, "");
  for (const ref of refs) {
    const tarball = await withRetries(() => get(`${base}/${repository}/archive/${ref}.tar.gz`, { verbatim: true }));
    if (!tarball) continue;
    const commit = commitOf(tarball);
    if (!commit) throw new PackageError(`${new URL(base).host} did not answer with an archive of a commit.`);
    await install(tarball, join(folder, commit), { inOneFolder: true });
    return commit;
  }
  throw new PackageError(`${new URL(base).host} has no public repository ${repository} with "${refs[0]}".`);
}
