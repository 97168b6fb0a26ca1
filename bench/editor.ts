// bun bench/editor.ts GUIDE [PACKAGE_CACHE]
// Types in a copy of a FSH guide through `fcc lsp`, and prints the time from a keystroke to each answer.
import { cpSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { scratch } from "../test-support/fcc.ts";
import { editor } from "../test-support/lsp.ts";
import { median } from "./measure.ts";

const [source, packageCache] = process.argv.slice(2);
if (!source) throw new Error("Usage: bun bench/editor.ts GUIDE [PACKAGE_CACHE]");
using guide = scratch();
cpSync(resolve(source), guide.root, { recursive: true, dereference: true });
Bun.spawnSync(["chmod", "-R", "u+w", guide.root]);
const offline = packageCache ? ["--offline", "--package-cache", resolve(packageCache)] : guide.offline;

const started = performance.now();
await using client = await editor({ root: guide.root, offline });
await client.settled();
console.log(`The whole guide, from the start: ${((performance.now() - started) / 1000).toFixed(1)} s`);

/** Milliseconds that the server's main thread has run for, which a busy machine does not stretch. Only on Linux. */
function cpuTime(): number {
  try {
    const server = readFileSync(`/proc/${client.pid}/task/${client.pid}/children`, "utf8").trim();
    return Number(readFileSync(`/proc/${server}/schedstat`, "utf8").split(" ")[0]) / 1e6;
  } catch {
    return Number.NaN;
  }
}

/** The ends of entities of one kind, spread evenly over the guide. */
function placesOf(kind: string, count: number): { file: string; offset: number }[] {
  const entity = new RegExp(`^${kind}:.*(?:\\r?\\n(?!\\s*$).*)*`, "gm");
  const all = [...new Bun.Glob("input/fsh/**/*.fsh").scanSync(guide.root)]
    .sort()
    .flatMap((file) =>
      [...guide.read(file).matchAll(entity)]
        .filter(([text]) => /\n\* [^\n]*$/.test(text))
        .map(({ 0: text, index }) => ({ file, offset: index + text.length })),
    );
  return Array.from(
    { length: Math.min(count, all.length) },
    (_, at) => all[Math.floor((at * all.length) / count)],
  ).filter((one) => one !== undefined);
}

const rules = { Profile: '* meta.source ^short = "A few words"', Instance: '* meta.source = "urn:a:bcdef"' };
/** A quick typist's time between keys. The rest of the guide is being checked when the next key comes. */
const betweenKeys = 120;

console.log(
  "\n| Typing in | Answer | Keystrokes | Median | 90th percentile | Median CPU |\n| --- | --- | --- | --- | --- | --- |",
);
for (const [kind, rule] of Object.entries(rules)) {
  const times = new Map<string, [number, number][]>();
  for (const { file, offset } of placesOf(kind, 6)) {
    const document = client.open(file);
    client.splice(file, offset, offset, "\n");
    await client.settled();
    for (const [at, key] of [...rule].entries()) {
      const [wall, cpu, cursor] = [performance.now(), cpuTime(), offset + 1 + at];
      const lap = (): [number, number] => [performance.now() - wall, cpuTime() - cpu];
      const version = client.splice(file, cursor, cursor, key);
      if (at > 0 && at <= "* meta.source".length) {
        const { items } = await client.ask("completion", file, document.positionAt(cursor + 1));
        // A data type has no `meta`, and an empty list would be too easy.
        if (items.length > 0) times.getOrInsert("Completion", []).push(lap());
      }
      await client.first(file, version);
      // In the value, every key changes the resource, which is then exported and validated again.
      times.getOrInsert(at < rule.indexOf('"') ? "Diagnostics, in a path" : "Diagnostics, in a value", []).push(lap());
      await Bun.sleep(Math.max(0, betweenKeys - lap()[0]));
    }
    client.close(file);
  }
  for (const [answer, laps] of times) {
    const walls = laps.map(([wall]) => wall).sort((a, b) => a - b);
    const figures = [
      median(walls),
      walls[Math.floor(walls.length * 0.9)] ?? Number.NaN,
      median(laps.map(([, cpu]) => cpu)),
    ];
    console.log(
      `| ${kind} | ${answer} | ${laps.length} | ${figures.map((time) => `${time.toFixed(0)} ms`).join(" | ")} |`,
    );
  }
}
