import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Target } from "@fcc/core";
import { type Project, type Session, withLock } from "@fcc/core/host";
import { finishInterrupted, isInterrupted, Publication, Refusal, type Release, requestedRelease } from "@fcc/publish";
import { clearProgress, showProgress } from "../report/progress.ts";
import { colors, counted, hasErrors, printable, printDiagnostics, say, tally } from "../report/terminal.ts";
import { type CommonFlags, openProject, usageError } from "./options.ts";

export interface PublishFlags extends CommonFlags {
  into?: string;
  dryRun?: boolean;
}

/** `fcc publish`. */
export async function publish(root: string, flags: PublishFlags): Promise<number> {
  const { into, dryRun } = flags;
  if (!into) throw usageError("Say where to publish: --into the folder that is served at the guide's canonical URL.");
  const lock = join(into, ".fcc-publish.lock");
  if (dryRun && isInterrupted(into)) {
    say(`A publication into ${into} was interrupted. A run without --dry-run would first finish it.`);
    return 0;
  }
  const isUntidy = !dryRun && (existsSync(lock) || existsSync(join(into, ".fcc-publish")));
  const finished = isUntidy ? await withLock(lock, async () => finishInterrupted(into)) : undefined;
  if (finished) say(`The publication of ${printable(finished)} had been interrupted, and is now finished.`);

  const project = await openProject(root, flags);
  try {
    const target = project.targets(flags.target)[0] as Target;
    const asking = await project.session(target);
    const release = requestedRelease(asking.ctx);
    asking.close();
    if (release.version === finished) return 0;
    // What the folder refuses is known before the build, and asked again once no one else can change it.
    new Publication(release, into, { dryRun: true });

    const out = join(project.config.root, ".fcc", "release", target.name);
    const session = await project
      .withSettings(settingsFor(release, project))
      .session({ ...target, out }, asking.ctx.packages);
    if (release.mode !== "withdrawal" && !(await build(session, release, flags))) return 1;
    const write = async () => new Publication(release, into, { dryRun }).write(session.ctx);
    const { changes, current, warnings } = await (dryRun ? write() : withLock(lock, write));
    session.saveCache();
    session.close();

    printDiagnostics(warnings, project.config.root, true);
    if (dryRun)
      process.stdout.write(changes.map(({ action, path }) => `${action.padEnd(6)} ${printable(path)}\n`).join(""));
    const counts = [...Map.groupBy(changes, ({ action }) => action)].map(
      ([action, all]) => `${all.length} to ${action}`,
    );
    const what = `${release.packageId}#${release.version} (${release.mode}, target ${target.name})`;
    say(
      dryRun
        ? `Publishing ${what} would touch ${counted(changes.length, "file")}: ${counts.join(", ")}. Nothing was changed.`
        : `Published ${what} → ${colors.cyan(resolve(into, release.mode === "withdrawal" ? "" : release.folder))}`,
    );
    if (!dryRun && release.mode !== "withdrawal")
      say(current ? `The current version is ${printable(current)}.` : "No version is current yet.");
    return 0;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    printDiagnostics([error.diagnostic], project.config.root, true);
    say("Nothing was published.");
    return 1;
  }
}

/** A release knows its own address, and does not call itself a CI build. */
function settingsFor({ url, sequence, status }: Release, { config }: Project): Partial<Project["config"]> {
  const isCiLabel = /^ci[ -]?build$/i.test(config.parameters.releaselabel?.at(-1) ?? "");
  const releaselabel = [sequence === "Releases" ? status : sequence];
  return { publishedAt: url, ...(isCiLabel && { parameters: { ...config.parameters, releaselabel } }) };
}

async function build(session: Session, release: Release, { verbose }: PublishFlags): Promise<boolean> {
  const diagnostics = await session.build({ beforeStep: showProgress }).finally(clearProgress);
  const { root } = session.ctx.config;
  printDiagnostics(diagnostics, root, verbose);
  printDiagnostics(release.warnings, root, true);
  if (hasErrors(diagnostics)) {
    say(
      `The guide has ${tally(diagnostics)}, so nothing was published. Mend the errors, or suppress them with a reason.`,
    );
    return false;
  }
  if (!["index.html", "package.tgz"].every((file) => existsSync(join(session.target.out, "site", file))))
    throw usageError("A release needs the site and the package. Add defaults() to the config's plugins.");
  return true;
}
