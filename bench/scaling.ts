// Builds each generated guide at two sizes. Ten times the input may cost at most ten times the time, and three
// times the memory for resources, which are worked on one by one. One large resource must be held whole.
import { type Files, scratch } from "../test-support/fcc.ts";
import { manyConcepts, manyResources, manyRules } from "./generated-guide.ts";
import { type Measure, measureBuild, warmUp } from "./measure.ts";

const shapes = [
  { unit: "resources", size: 300, make: manyResources, memoryLimit: 3 },
  { unit: "concepts", size: 10_000, make: manyConcepts, memoryLimit: 10 },
  { unit: "rules", size: 300, make: manyRules, memoryLimit: 10 },
].filter(({ unit }) => process.argv.length < 3 || process.argv.includes(unit));

using guide = scratch();
async function coldBuild(files: Files): Promise<Measure> {
  guide.write({ input: null, ".fcc": null, dist: null, ...files });
  const measure = await measureBuild(guide);
  const { diagnostics } = JSON.parse(guide.read("dist/r4/qa.json"));
  const error = diagnostics.find(({ severity }: { severity: string }) => severity === "error");
  if (error) throw new Error(`The generated guide has an error: ${error.message}`);
  return measure;
}

await warmUp(() => coldBuild(manyResources(300)));
const shown = ({ seconds, megabytes }: Measure): string => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
for (const { unit, size, make, memoryLimit } of shapes) {
  const [small, large] = [await coldBuild(make(size)), await coldBuild(make(size * 10))];
  const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
  console.log(
    `${size} ${unit}: ${shown(small)}; ${size * 10}: ${shown(large)}; time ×${time.toFixed(1)}, memory ×${memory.toFixed(1)}`,
  );
  if (time > 10 || memory > memoryLimit) process.exitCode = 1;
}
