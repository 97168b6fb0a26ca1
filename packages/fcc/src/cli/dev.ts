import { statSync } from "node:fs";
import type { Diagnostic } from "@fcc/core";
import { FatalError, problems } from "@fcc/core/host";
import { startDev } from "../dev/index.ts";
import type { Rebuild } from "../dev/live-guide.ts";
import { colors, counted, duration, printable, printDiagnostics, say, tally } from "../report/terminal.ts";
import { type CommonFlags, projectOptions, usageError } from "./options.ts";

export interface DevFlags extends CommonFlags {
  port?: string;
  host?: string | true;
}

export async function dev(root: string, flags: DevFlags): Promise<number> {
  const port = Number(flags.port ?? 4321);
  if (!Number.isInteger(port) || port < 0 || port > 65535)
    throw usageError(`--port takes a number up to 65535, not "${flags.port}".`);
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) throw usageError(`${root} is not a folder.`);
  const stopped = stopSignal();

  let known = new Set<string>();
  const signature = ({ code, message, file, path }: Diagnostic): string => JSON.stringify([code, message, file, path]);
  await using running = await startDev(root, {
    project: { ...projectOptions(flags), updateLock: true },
    target: flags.target,
    port,
    host: flags.host === true ? "0.0.0.0" : flags.host,
    onWatchError: (error) => say(`${colors.yellow("Some files cannot be watched:")} ${error.message}`),
    onRebuild(rebuild, diagnostics) {
      printDiagnostics(
        diagnostics.filter((diagnostic) => !known.has(signature(diagnostic))),
        root,
        flags.verbose,
      );
      known = new Set(diagnostics.map(signature));
      say(`${summary(rebuild)} in ${duration(rebuild.milliseconds)}: ${tally(diagnostics)}`);
    },
  });
  // A fault in the config can be mended while this runs; a wrong folder, flag or package cache cannot.
  const { guide, url } = running;
  const hopeless = (await guide.current())
    ? []
    : guide.diagnostics.filter(({ code }) => code !== problems["bad-config"].code);
  if (hopeless.length > 0 && !hopeless.some(({ file }) => file)) throw new FatalError(hopeless);
  console.log(`Serving at ${url}`);
  await stopped;
  return 0;
}

/** Ctrl-C arrives twice behind the launcher, from it and from the terminal. Only a later signal ends fcc at once. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      setTimeout(() => process.off("SIGINT", stop).off("SIGTERM", stop), 200).unref();
      resolve();
    };
    process.on("SIGINT", stop).on("SIGTERM", stop);
  });
}

function summary({ files, loaded, validated }: Rebuild): string {
  const some = (names: string[], noun: string): string =>
    names.length > 0 && names.length <= 3 ? printable(names.join(", ")) : counted(names.length, noun);
  const work = `rebuilt ${some(loaded, "resource")}, validated ${validated.length}`;
  return files.length > 0 ? `${colors.cyan(some(files, "file"))} changed: ${work}` : `Ready: ${work}`;
}
