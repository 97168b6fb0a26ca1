import type { Diagnostic } from "@fcc/core";
import type { Project } from "@fcc/core/host";
import { colors, hasErrors, printDiagnostics, say, shownPath, tally } from "../report/terminal.ts";
import { type CommonFlags, usageError } from "./options.ts";

/** Runs a command that a plugin adds, for each target. */
export async function runPluginCommand(project: Project, name: string, flags: CommonFlags): Promise<number> {
  const plugin = project.config.plugins.find(({ commands }) => commands?.some((command) => command.name === name));
  const command = plugin?.commands?.find((candidate) => candidate.name === name);
  if (!plugin || !command)
    throw usageError(`No plugin in this guide's config has the command "${name}". Add defaults() to its plugins.`);
  const all: Diagnostic[] = [];
  for (const target of project.targets(flags.target)) {
    const session = await project.session(target);
    const { diagnostics, files } = await session.run(plugin.name, command, { ...flags });
    session.saveCache();
    session.close();
    printDiagnostics(diagnostics, project.config.root, flags.verbose);
    say(
      `${colors.bold(target.name)}: ${tally(diagnostics)}${files.length > 0 ? ` → ${colors.cyan(shownPath(target.out))}` : ""}`,
    );
    all.push(...diagnostics);
  }
  return hasErrors(all) ? 1 : 0;
}
