import { readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * JavaScriptCore is tuned for programs that run long: with much memory it lets the heap treble between collections, and
 * its last compiler spends more on a build than it saves. Its options are read only as the process starts, so this
 * starts it again in place, which takes a few milliseconds; the launcher sets them itself.
 * Bun refuses an option that it does not know, so they hold for just the version that they were tried on.
 */
export function restartWithEngineOptions(): void {
  const { bun, commands, env } = JSON.parse(
    readFileSync(join(import.meta.dir, "../../bin/engine-options.json"), "utf8"),
  );
  const isSet = Object.keys(env).some((name) => name in process.env);
  if (isSet || Bun.version !== bun || process.platform === "win32" || !commands.includes(process.argv[2])) return;
  const { execPath, execArgv, argv } = process;
  process.execve?.(execPath, [execPath, ...execArgv, ...argv.slice(1)], { ...process.env, ...env });
}
