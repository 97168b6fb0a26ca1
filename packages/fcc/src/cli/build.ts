import type { Diagnostic } from "@fcc/core";
import { Profiler, type RunObserver } from "@fcc/core/host";
import type { PackageSet } from "@fcc/fhir";
import { annotation } from "../report/github.ts";
import { clearProgress, showProgress } from "../report/progress.ts";
import {
  colors,
  counted,
  duration,
  hasErrors,
  printable,
  printDiagnostics,
  say,
  shownPath,
  tally,
} from "../report/terminal.ts";
import { type CommonFlags, chosenFormat, openProject } from "./options.ts";

export interface BuildFlags extends CommonFlags {
  profile?: boolean;
}

/** `fcc build` and `fcc check`. */
export async function build(scope: "build" | "check", root: string, flags: BuildFlags): Promise<number> {
  const format = chosenFormat(flags.format, ["text", "json", "github"]);
  const profiler = flags.profile ? new Profiler() : undefined;
  const project = await openProject(root, flags, { profiler, updateLock: scope === "build" });
  const targets = project.targets(flags.target);
  // Every target must be able to run before the output of any is touched.
  const packages: PackageSet[] = [];
  for (const target of targets) packages.push(await project.packagesWithCore(target));

  const all: (Diagnostic & { target: string })[] = [];
  const printed = new Set<string>();
  const phaseTotals = new Map([["config and packages", performance.now()]]);
  for (const target of targets) {
    const started = performance.now();
    const phases: string[] = [];
    const observer: RunObserver = {
      beforeStep: (phase, done, total) => showProgress(`${target.name} ${phase}`, done, total),
      onPhase(name, milliseconds) {
        phases.push(`${name} ${duration(milliseconds)}`);
        phaseTotals.set(name, (phaseTotals.get(name) ?? 0) + milliseconds);
      },
    };
    const session = await project.session(target, packages.shift());
    const diagnostics = await session[scope](observer).finally(clearProgress);
    const resources = session.ctx.entries().length;
    const saving = performance.now();
    session.saveCache();
    session.close();
    observer.onPhase?.("cache", performance.now() - saving);

    // What several targets have in common is shown once.
    const fresh = diagnostics.filter((diagnostic) => !printed.has(JSON.stringify(diagnostic)));
    for (const diagnostic of fresh) printed.add(JSON.stringify(diagnostic));
    if (format === "text") printDiagnostics(fresh, project.config.root, flags.verbose);
    if (format === "github") for (const diagnostic of fresh) console.log(annotation(diagnostic, project.config.root));
    for (const diagnostic of diagnostics) all.push({ ...diagnostic, target: target.name });

    const output = scope === "build" ? ` → ${colors.cyan(shownPath(target.out))}` : "";
    say(
      `${colors.bold(target.name)}: ${counted(resources, "resource")}, ${tally(diagnostics)} in ${duration(performance.now() - started)}${output}`,
    );
    say(colors.dim(`  ${phases.join(" · ")}`));
    const unchecked = diagnostics.reduce((sum, { uncheckedCodes = 0 }) => sum + uncheckedCodes, 0);
    if (unchecked > 0 && !project.config.terminology.server) {
      const example = `https://tx.fhir.org/${target.release === "r5" ? "r5" : "r4"}`;
      say(
        `  ${counted(unchecked, "code")} not checked, for lack of a terminology server. Set one with --tx ${example}, or terminology.server in fcc.config.ts.`,
      );
    }
  }
  if (format === "json") console.log(JSON.stringify({ diagnostics: all }, null, 2));
  if (profiler) {
    printTimes("By phase", phaseTotals);
    printTimes("By plugin", slowest(profiler.plugins));
    printTimes("Slowest resources", slowest(profiler.resources).slice(0, 10));
    say(`\nPeak memory: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
  }
  return hasErrors(all) ? 1 : 0;
}

function slowest(times: Map<string, number>): [string, number][] {
  return [...times].sort(([, a], [, b]) => b - a);
}

function printTimes(title: string, times: Iterable<[string, number]>): void {
  say(`\n${colors.bold(title)}`);
  for (const [name, milliseconds] of times) say(`${milliseconds.toFixed(0).padStart(8)} ms  ${printable(name)}`);
}
