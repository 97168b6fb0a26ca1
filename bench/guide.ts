// Times fcc beside stock SUSHI and, given the path of its `rust_sushi` program, sushi-rs.
//   bun run bench [guide folder] [--resources 300] [--package-cache DIR] [--sushi-rs PROGRAM]
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { bin, run, scratch } from "../test-support/fcc.ts";
import { fillPackageCache } from "../test-support/package-cache.ts";
import { runStockSushi } from "../test-support/stock-sushi.ts";
import { manyResources } from "./generated-guide.ts";
import { type Measure, measureBuild, median, warmUp } from "./measure.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    resources: { type: "string", default: "300" },
    "package-cache": { type: "string" },
    "sushi-rs": { type: "string" },
  },
});
const [given] = positionals;

using guide = scratch(given ? {} : manyResources(Number(values.resources)));
if (given) cpSync(given, guide.root, { recursive: true });
using home = scratch();
const packageCache = join(home.root, ".fhir/packages");
mkdirSync(join(home.root, ".fhir"));
if (values["package-cache"]) symlinkSync(resolve(values["package-cache"]), packageCache, "junction");
else fillPackageCache(packageCache, { definitionsOnly: true });

const project = { root: guide.root, offline: ["--offline", "--package-cache", packageCache] };
async function medianOf(build: () => Promise<Measure>): Promise<Measure> {
  const runs = [await build(), await build(), await build()];
  return { seconds: median(runs.map((run) => run.seconds)), megabytes: median(runs.map((run) => run.megabytes)) };
}
function coldBuild(): Promise<Measure> {
  guide.write({ ".fcc": null, dist: null });
  return measureBuild(project);
}

/** From the start of the process until every resource is exported. */
async function fshStep(): Promise<Measure> {
  const { stderr } = await run(
    [process.execPath, bin, "check", "--no-cache", "--profile", ...project.offline],
    guide.root,
  );
  const phases = [...stderr.matchAll(/^ *(\d+) ms {2}(?:config and packages|start|load)$/gm)];
  return { seconds: phases.reduce((sum, [, milliseconds]) => sum + Number(milliseconds) / 1000, 0), megabytes: 0 };
}

// sushi-rs writes its indexes into the packages, so it gets a copy of them.
const ownCache = join(home.root, "sushi-rs");
let madeBySushiRs = 0;
async function sushiRs(program: string): Promise<Measure> {
  using out = scratch();
  const started = performance.now();
  // With `--cache`, it reads that folder and downloads nothing.
  const { code, stderr, peakMemory } = await run(
    [program, "build", guide.root, "-o", out.root, "--cache", ownCache],
    out.root,
  );
  const seconds = (performance.now() - started) / 1000;
  if (code !== 0) throw new Error(`sushi-rs could not run:\n${stderr}`);
  madeBySushiRs = readdirSync(join(out.root, "fsh-generated/resources")).length;
  return { seconds, megabytes: peakMemory / 2 ** 20 };
}

await warmUp(coldBuild);
const fsh = await medianOf(fshStep);
const program = values["sushi-rs"] && resolve(values["sushi-rs"]);
if (program) {
  cpSync(packageCache, ownCache, { recursive: true, dereference: true });
  await sushiRs(program);
}
const rust = program ? await medianOf(() => sushiRs(program)) : undefined;
const cold = await medianOf(coldBuild);
const cached = await medianOf(() => measureBuild(project));
const sushi = await runStockSushi(guide.root, home.root);
if (!sushi.log.includes("SUSHI RESULTS")) throw new Error(`SUSHI could not run:\n${sushi.log}`);

const row = ({ seconds, megabytes }: Partial<Measure>): object => ({
  seconds: seconds?.toFixed(2),
  "share of SUSHI": ((seconds ?? 0) / sushi.seconds).toFixed(3),
  "peak MB": megabytes ? megabytes.toFixed(0) : "",
});
console.log(given ?? `A generated guide of ${values.resources} resources`);
console.table({
  "SUSHI, FSH only": row(sushi),
  ...(rust && { [`sushi-rs, FSH only (${madeBySushiRs} files)`]: row(rust) }),
  "fcc, FSH only": row(fsh),
  "fcc build, cold": row(cold),
  "fcc build, cached": row(cached),
});
