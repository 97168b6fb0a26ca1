// Lint, types and tests. Every step runs even after one has failed, and the last line has the counts.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

function succeeds(...args: string[]): boolean {
  console.log(`\n$ bun ${args.join(" ")}`);
  return Bun.spawnSync([process.execPath, ...args], { stdio: ["ignore", "inherit", "inherit"] }).success;
}

const checks = [succeeds("run", "lint"), succeeds("run", "types")];
const work = mkdtempSync(join(tmpdir(), "fcc-report-"));
const report = join(work, "tests.xml");
const testsPassed = succeeds(
  "test",
  "--only-failures",
  "--timeout=60000",
  "--reporter=junit",
  `--reporter-outfile=${report}`,
);
const totals = Bun.file(report).size > 0 ? (/<testsuites [^>]*>/.exec(readFileSync(report, "utf8"))?.[0] ?? "") : "";
rmSync(work, { recursive: true });

const count = (name: string): number => Number(new RegExp(` ${name}="(\\d+)"`).exec(totals)?.[1] ?? 0);
// A test file that cannot even be loaded fails the run without being counted in the report.
const failed = Math.max(count("failures"), testsPassed ? 0 : 1) + checks.filter((passed) => !passed).length;
const passed = count("tests") - count("failures") - count("skipped") + checks.filter(Boolean).length;
if (count("skipped") > 0) console.log(`\n${count("skipped")} tests were skipped.`);
console.log(`\n${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
