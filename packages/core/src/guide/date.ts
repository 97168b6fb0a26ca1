import { execFileSync } from "node:child_process";
import type { ResolvedConfig } from "../contract/config.ts";

/** The guide's date, never from a clock, so that the same sources give the same bytes on any day. */
export function guideDate(config: ResolvedConfig): string | undefined {
  if (config.date) return config.date;
  const seconds = [() => process.env.SOURCE_DATE_EPOCH, () => lastCommitTime(config.root)]
    .values()
    .map((source) => source()?.trim() ?? "")
    .find((text) => /^\d{1,11}$/.test(text));
  return seconds && new Date(Number(seconds) * 1000).toISOString().replace(".000Z", "Z");
}

function lastCommitTime(root: string): string | undefined {
  try {
    // A guide's files can pose as a bare repository, whose config could have git run a program.
    const distrust = ["-c", "safe.bareRepository=explicit", "-c", "protocol.allow=never"];
    const args = [...distrust, "log", "-1", "--no-show-signature", "--format=%ct"];
    return execFileSync("git", args, { cwd: root, encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
  } catch {
    return undefined;
  }
}
