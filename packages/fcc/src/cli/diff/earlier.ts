import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { Boundary, type Context } from "@fcc/core";
import { Project, type Session } from "@fcc/core/host";
import { configFileNames, findConfig } from "../../find-config.ts";
import { type CommonFlags, projectOptions, usageError } from "../options.ts";

/** The release that `--against` names. A package has no session, and no sources to find fault with. */
export interface Earlier extends Disposable {
  ctx: Context;
  session?: Session;
}

/** A path comes first, then `name#version`, a git ref, and last a version of the guide's own package. */
export async function openEarlier(against: string, guide: Context, flags: CommonFlags): Promise<Earlier> {
  const stats = statSync(against, { throwIfNoEntry: false });
  if (stats) {
    const path = stats.isDirectory() ? packageIn(against) : against;
    const earlier = path
      ? await openPackage(guide, guide.config.id, `file:${resolve(path)}`)
      : await openSources(against, guide, flags);
    if (!earlier) throw usageError(`--against ${against}: that folder holds neither a FHIR package nor a guide.`);
    return earlier;
  }
  const [, name, version] = /^([\w.-]+)#(.+)$/.exec(against) ?? [];
  if (name && version) return openPackage(guide, name, version);
  const { root, id } = guide.config;
  const commit = git(root, ["rev-parse", "--verify", "--quiet", "--end-of-options", `${against}^{commit}`]);
  if (commit) return openCommit(commit, against, guide, flags);
  if (/^(\d+\.\d+\.[\dx][\w.+-]*|latest|current)$/.test(against)) return openPackage(guide, id, against);
  const isShallow = git(root, ["rev-parse", "--is-shallow-repository"]) === "true";
  const hint = isShallow ? " This clone is shallow: fetch the ref first." : " Give a package as name#version.";
  throw usageError(`--against ${against}: there is no such file, folder or git ref.${hint}`);
}

/** An unpacked package, or the tarball in a target's `out` or a published version's folder. */
function packageIn(folder: string): string | undefined {
  if (existsSync(join(folder, "package", "package.json"))) return folder;
  const manifest = join(folder, "package.json");
  if (
    existsSync(manifest) &&
    /"(fhir-?[vV]ersion|canonical|hl7\.fhir\.r\w+\.core)/.test(readFileSync(manifest, "utf8")) &&
    !hasConfig(folder)
  )
    return folder;
  const tarball = join(folder, "package.tgz");
  return existsSync(tarball) && !hasConfig(folder) ? tarball : undefined;
}

const hasConfig = (folder: string): boolean => configFileNames.some((name) => existsSync(join(folder, name)));

async function openPackage(guide: Context, name: string, version: string): Promise<Earlier> {
  const ctx = await guide.openPackage(name, version).catch((error: Error) => {
    throw usageError(error.message);
  });
  return { ctx, [Symbol.dispose]() {} };
}

async function openSources(folder: string, guide: Context, flags: CommonFlags): Promise<Earlier | undefined> {
  const loaded = await findConfig(folder, flags);
  if (!loaded) return undefined;
  const project = await Project.open(loaded, { ...projectOptions(flags), cache: false });
  const targets = project.targets();
  const target =
    targets.find(({ name, release }) => name === guide.target.name && release === guide.target.release) ??
    targets.find(({ release }) => release === guide.target.release) ??
    (targets[0] as (typeof targets)[number]);
  const session = await project.session(target);
  await session.start();
  return { ctx: session.ctx, session, [Symbol.dispose]: () => session.close() };
}

/** The commit's files go inside the guide, so that they find the same `node_modules`. */
async function openCommit(commit: string, ref: string, guide: Context, flags: CommonFlags): Promise<Earlier> {
  const { root } = guide.config;
  new Boundary(root).checkFolder(".fcc");
  mkdirSync(join(root, ".fcc"), { recursive: true });
  const scratch = mkdtempSync(join(root, ".fcc", "earlier-"));
  const remove = (): void => rmSync(scratch, { recursive: true, force: true });
  try {
    const tree = join(scratch, "tree");
    const top = git(root, ["rev-parse", "--show-toplevel"]) ?? root;
    // An index of its own leaves the author's alone. Unlike `git archive`, this omits no `export-ignore` file.
    const env = { GIT_INDEX_FILE: join(scratch, "index") };
    const isOut = [
      ["read-tree", commit],
      ["checkout-index", "--all", `--prefix=${tree}/`],
    ].every((args) => git(top, args, env) !== undefined);
    if (!isOut) throw usageError(`--against ${ref}: git cannot check that commit out.`);
    const folder = join(tree, git(root, ["rev-parse", "--show-prefix"]) ?? "");
    const allowRead = [...(flags.allowRead ?? []), tree];
    const earlier = existsSync(folder) && (await openSources(folder, guide, { ...flags, allowRead }));
    if (!earlier) throw usageError(`--against ${ref}: that commit has no guide in this folder.`);
    return {
      ...earlier,
      [Symbol.dispose]() {
        earlier[Symbol.dispose]();
        remove();
      },
    };
  } catch (error) {
    remove();
    throw error;
  }
}

/** What git prints, or nothing if it fails or is not installed. */
function git(cwd: string, args: string[], env: Record<string, string> = {}): string | undefined {
  if (!Bun.which("git")) return undefined;
  const { success, stdout } = Bun.spawnSync(["git", ...args], { cwd, env: { ...process.env, ...env } });
  return success ? stdout.toString().trim() : undefined;
}
