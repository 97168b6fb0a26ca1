// Times fcc beside stock SUSHI.
//   bun run bench [guide folder] [--resources 300] [--package-cache DIR]
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { scratch } from "../test-support/fcc.ts";
import { fillPackageCache } from "../test-support/package-cache.ts";
import { runStockSushi } from "../test-support/stock-sushi.ts";
import { manyResources } from "./generated-guide.ts";
import { type Measure, measureBuild, median } from "./measure.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { resources: { type: "string", default: "300" }, "package-cache": { type: "string" } },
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

// fcc indexes each FHIR package once for a machine, which is no part of a guide's build.
await coldBuild();
const cold = await medianOf(coldBuild);
const cached = await medianOf(() => measureBuild(project));
const sushi = await runStockSushi(guide.root, home.root);
if (!sushi.log.includes("SUSHI RESULTS")) throw new Error(`SUSHI could not run:\n${sushi.log}`);

const row = ({ seconds, megabytes }: Partial<Measure>): object => ({
  seconds: seconds?.toFixed(2),
  "share of SUSHI": ((seconds ?? 0) / sushi.seconds).toFixed(3),
  "peak MB": megabytes?.toFixed(0) ?? "",
});
console.log(given ?? `A generated guide of ${values.resources} resources`);
console.table({ "SUSHI, FSH only": row(sushi), "fcc build, cold": row(cold), "fcc build, cached": row(cached) });
