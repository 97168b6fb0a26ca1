import type { DownloadProgress } from "@fcc/fhir";
import { colors, say } from "./terminal.ts";

const barWidth = 24;
let drawnAt = 0;
let drawn = false;

/** Draws one line that the next replaces. Only a terminal gets it. */
export function showProgress(
  label: string,
  done: number,
  total: number | undefined,
  detail = `${done}/${total}`,
): void {
  if (!process.stderr.isTTY || performance.now() - drawnAt < 80) return;
  [drawnAt, drawn] = [performance.now(), true];
  const filled = total ? Math.min(barWidth, Math.round((barWidth * done) / total)) : 0;
  const bar = total ? `${colors.cyan("━".repeat(filled))}${colors.dim("─".repeat(barWidth - filled))} ` : "";
  process.stderr.write(`\r\x1b[2K${label} ${bar}${colors.dim(detail)}`);
}

export function clearProgress(): void {
  if (drawn) process.stderr.write("\r\x1b[2K");
  drawn = false;
}

export function showDownload({ package: name, received, total, done }: DownloadProgress): void {
  const size = `${(received / 2 ** 20).toFixed(1)} MB`;
  if (done) {
    clearProgress();
    say(`Downloaded ${name} ${colors.dim(size)}`);
  } else {
    showProgress(name, received, total, size);
  }
}
