import type { Target } from "@fcc/core";
import { dotOf, graphOf } from "../graph-view.ts";
import { hasErrors, printDiagnostics } from "../report/terminal.ts";
import { type CommonFlags, chosenFormat, openProject, usageError } from "./options.ts";

export async function graph(root: string, flags: CommonFlags & { why?: string }): Promise<number> {
  const format = chosenFormat(flags.format, ["json", "dot"]);
  const project = await openProject(root, flags);
  const session = await project.session(project.targets(flags.target)[0] as Target);
  await session.start();
  const view = graphOf(session, flags.why);
  if (!view) throw usageError(`Nothing is known as "${flags.why}". Give a canonical URL, a name, or Type/id.`);
  console.log(format === "dot" ? dotOf(view) : JSON.stringify(view, null, 2));
  const diagnostics = session.diagnostics();
  printDiagnostics(diagnostics, project.config.root, flags.verbose);
  return hasErrors(diagnostics) ? 1 : 0;
}
