// Validates R4's examples beside @medplum/core, and one Patient as a whole process. Usage: bun bench/validate.ts [--java]
// With --java, HL7's validator takes part too, which needs Maven and a JDK. See docs/conformance.md.

import { testGuide } from "@fcc/core/testing";
import { parseJson, type Resource } from "@fcc/fhir";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";
import validate from "@fcc/plugin-validate";
import { indexStructureDefinitionBundle, validateResource } from "@medplum/core";
import { Reference } from "../conformance/reference.ts";
import { packageFiles, r4Examples } from "../packages/plugin-validate/test/examples.ts";
import { scratch } from "../test-support/fcc.ts";
import { median } from "./measure.ts";

const limits = { ratio: 1, processSeconds: 0.5 };
const rounds = 15;

/** CPU seconds, which other work on the machine disturbs less than it does the clock. */
function timed(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** The first round of each, then the median of further rounds, taken in turns. */
function race(...works: (() => void)[]): { first: number; warm: number }[] {
  const all = Array.from({ length: rounds + 1 }, () => works.map(timed));
  return works.map((_, at) => {
    const [first = 0, ...rest] = all.map((round) => round[at] as number);
    return { first, warm: median(rest) };
  });
}

const shown = ({ first, warm } = { first: 0, warm: 0 }): string =>
  `${warm.toFixed(3)} s warm, ${first.toFixed(2)} s at first`;

const texts = [...r4Examples().values()];
const resources = texts.map((text) => parseJson(text, { strict: true }).value as Resource);
const plainResources = texts.map((text) => JSON.parse(text));
await using guide = await testGuide({ plugins: [snapshot(), terminology(), validate()] });
const definitions = [...packageFiles("hl7.fhir.r4.core", (file) => file.startsWith("StructureDefinition-")).values()];
indexStructureDefinitionBundle(
  definitions
    .map((text) => JSON.parse(text))
    .filter(({ derivation, kind, type }) => kind !== "logical" && (derivation !== "constraint" || type === "Quantity")),
);

const rejected = { fcc: new Set<object>(), medplum: new Set<object>() };
const [ours, theirs] = race(
  () => {
    for (const resource of resources)
      if (guide.ctx.validate(resource).some(({ severity }) => severity === "error")) rejected.fcc.add(resource);
  },
  () => {
    for (const resource of plainResources) {
      try {
        validateResource(resource);
      } catch {
        rejected.medplum.add(resource);
      }
    }
  },
);

/** A round takes it so long that the third stands for the warm ones. */
async function inJava(): Promise<string> {
  using reference = new Reference({ timed: true });
  const refused = new Set<string>();
  const seconds: number[] = [];
  while (seconds.length < 3) {
    let sum = 0;
    for (const text of texts) {
      const answer = await reference.ask({ operation: "validate", text }, guide.ctx.packages);
      sum += answer.seconds ?? 0;
      if (answer.thrown || answer.issues.some(({ severity }) => severity === "error")) refused.add(text);
    }
    seconds.push(sum);
  }
  return `${shown({ first: seconds[0] as number, warm: seconds[2] as number })}; ${refused.size} rejected`;
}

const ratio = (ours?.warm ?? 0) / (theirs?.warm ?? 0);
console.log(`${resources.length} examples, in CPU time`);
console.log(`  fcc: ${shown(ours)}; ${rejected.fcc.size} rejected`);
console.log(`  @medplum/core: ${shown(theirs)}; ${rejected.medplum.size} rejected`);
if (process.argv.includes("--java")) console.log(`  HL7's validator: ${await inJava()}`);
console.log(`  ratio: ${ratio.toFixed(2)} (limit ${limits.ratio})`);

using folder = scratch({ "patient.json": r4Examples().get("Patient-example.json") });
const seconds: number[] = [];
// The first run also indexes the FHIR packages.
for (let round = 0; round <= rounds; round++) {
  const started = performance.now();
  const { code, stderr } = await folder.fcc("validate", "patient.json");
  if (code !== 0) throw new Error(`The Patient was not accepted:\n${stderr}`);
  seconds.push((performance.now() - started) / 1000);
}
const wholeProcess = median(seconds.slice(1));
console.log(`fcc validate on one Patient: ${wholeProcess.toFixed(2)} s by the clock (limit ${limits.processSeconds})`);
if (ratio > limits.ratio || wholeProcess > limits.processSeconds) process.exitCode = 1;
