import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Diagnostic, Target } from "@fcc/core";
import type { Session } from "@fcc/core/host";
import { compare, markdownOf } from "@fcc/plugin-diff/compare";
import { printDiagnostics, say } from "../../report/terminal.ts";
import { type CommonFlags, chosenFormat, openProject, usageError } from "../options.ts";
import { openEarlier } from "./earlier.ts";
import { annotationsOf, textOf } from "./formats.ts";

export interface DiffFlags extends CommonFlags {
  against?: string;
  failOn?: string;
}

/** `fcc diff`. */
export async function diff(root: string, flags: DiffFlags): Promise<number> {
  const format = chosenFormat(flags.format, ["text", "markdown", "github", "json"]);
  const { against, failOn } = flags;
  if (!against) throw usageError("Say what to compare with: --against a tarball, a folder, name#version or a git ref.");
  if (failOn !== undefined && failOn !== "breaking") throw usageError(`--fail-on takes "breaking", not "${failOn}".`);

  // What the command line names may be read, wherever it is.
  const allowRead = [...(flags.allowRead ?? []), ...(existsSync(against) ? [resolve(against)] : [])];
  const project = await openProject(root, flags, { allowRead });
  const targets = project.targets(flags.target);
  const open = async (target: Target): Promise<Session> => {
    const opened = await project.session(target);
    await opened.start();
    return opened;
  };
  let session = await open(targets[0] as Target);
  using earlier = await openEarlier(against, session.ctx, flags);
  const alike = targets.find(({ release }) => release === earlier.ctx.target.release);
  if (alike && alike !== targets[0]) {
    session.close();
    session = await open(alike);
  }

  const { comparison, warnings } = compare(earlier.ctx, session.ctx);
  const faultsOf = (side: Session): Diagnostic[] =>
    [...side.missingPackages(), ...side.diagnostics()].filter(({ severity }) => severity === "error");
  const [faults, earlierFaults] = [faultsOf(session), earlier.session ? faultsOf(earlier.session) : []];
  session.saveCache();
  session.close();

  printDiagnostics([...warnings, ...faults], project.config.root, flags.verbose);
  if (flags.verbose) printDiagnostics(earlierFaults, earlier.ctx.config.root, true);
  if (faults.length > 0) say("The guide's sources have errors, so the comparison may be wrong where they are.\n");
  if (earlierFaults.length > 0)
    say(`The sources of ${against} have errors, so the comparison may miss changes. --verbose shows them.\n`);

  const output = {
    text: () => textOf(comparison, project.config.root),
    markdown: () => markdownOf(comparison),
    github: () => annotationsOf(comparison, project.config),
    json: () => `${JSON.stringify({ ...comparison, diagnostics: [...warnings, ...faults] }, null, 2)}\n`,
  };
  process.stdout.write(output[format]());
  return failOn && comparison.changes.some(({ breaking, accepted }) => breaking && !accepted) ? 1 : 0;
}
