// Compares fcc with HL7's Java validator and snapshot generator. See docs/conformance.md.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { parseArgs } from "node:util";
import type { Case, Outcome, World } from "./case.ts";
import { compare, type Disagreement, signatureOf } from "./compare.ts";
import { Cases } from "./inputs/cases.ts";
import { guideExamples, packageExamples } from "./inputs/examples.ts";
import { gaveUp, kindOf } from "./recorded.ts";
import { Reference, workFolder } from "./reference.ts";
import { shrink } from "./shrink.ts";
import { openFcc, Tools, textOf } from "./tools.ts";

const { values: flags } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    instances: { type: "string", default: "5000" },
    differentials: { type: "string", default: "500" },
    fhir: { type: "string", multiple: true, default: ["4.0.1", "5.0.0"] },
    guide: { type: "string", multiple: true, default: [] },
    "package-cache": { type: "string" },
    "all-examples": { type: "boolean" },
    shrink: { type: "string", default: "120" },
    min: { type: "string", default: "99" },
  },
});

function numberOf(name: "instances" | "differentials" | "shrink" | "min"): number {
  if (Number(flags[name]) >= 0) return Number(flags[name]);
  console.error(`--${name} must be a number, not "${flags[name]}".`);
  process.exit(2);
}

const wanted = { validate: numberOf("instances"), snapshot: numberOf("differentials") };
const [budget, floor] = [numberOf("shrink"), numberOf("min")];
const out = join(workFolder, "disagreements", flags.seed.replace(/\W/g, "-"));
rmSync(out, { recursive: true, force: true });

using reference = new Reference();
using tools = new Tools(reference);
const tallies = { validate: { all: 0, rejected: 0, disagree: 0 }, snapshot: { all: 0, rejected: 0, disagree: 0 } };
const kinds = new Map<string, string[]>();
const rejectedByFccAlone = new Map<bigint | number, Outcome | undefined>();
let [written, unjudged, unexplainedRejections] = [0, 0, 0];

async function disagreementOn(input: Case): Promise<Disagreement | undefined> {
  return compare(input, await tools.fcc(input), await tools.java(input));
}

async function judge(input: Case): Promise<Outcome> {
  const java = await tools.java(input);
  // A case that is drawn twice counts once.
  const key = Bun.hash(JSON.stringify([input.world.name, textOf(input), input.definitions, input.profiles]));
  if (rejectedByFccAlone.has(key)) return rejectedByFccAlone.get(key) ?? java;
  rejectedByFccAlone.set(key, undefined);
  if (java.errors.some(({ message }) => gaveUp.test(message))) {
    unjudged++;
    return java;
  }
  const tally = tallies[input.operation];
  tally.all++;
  if (java.errors.length > 0) tally.rejected++;
  const disagreement = compare(input, await tools.fcc(input), java);
  if (!disagreement) return java;
  tally.disagree++;
  await record(input, disagreement);
  if (disagreement.kind === "only fcc rejects") rejectedByFccAlone.set(key, { errors: disagreement.faults });
  return rejectedByFccAlone.get(key) ?? java;
}

async function record(input: Case, disagreement: Disagreement): Promise<void> {
  const known = kindOf(disagreement);
  if (!known && disagreement.kind === "only fcc rejects") unexplainedRejections++;
  const small = await shrink(
    input,
    async (smaller) => {
      const found = await disagreementOn(smaller);
      return !!found && signatureOf(found) === signatureOf(disagreement) && kindOf(found) === known;
    },
    known ? 0 : budget,
  );
  const folder = join(out, `${++written}`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, small.xml ? "input.xml" : "input.json"), textOf(small));
  for (const definition of small.definitions)
    writeFileSync(join(folder, `${definition.id}.json`), JSON.stringify(definition));
  const { kind, faults } = (await disagreementOn(small)) ?? disagreement;
  const { origin, profiles, world } = input;
  writeFileSync(
    join(folder, "about.json"),
    JSON.stringify({ origin, fhir: world.ctx.target.fhir, profiles, kind, recorded: known?.name, faults }, null, 2),
  );
  const title = known ? `recorded: ${known.name}` : `NEW ${input.operation}, ${signatureOf(disagreement)}`;
  kinds.getOrInsert(title, []).push(`${written}: ${origin}: ${faults[0]?.path} ${faults[0]?.message}`);
}

const guides = await Promise.all(flags.fhir.map((fhir) => openFcc(fhir)));
const worlds = guides.map(({ ctx }): World => ({ name: ctx.target.release, ctx, definitions: [] }));
const cases = new Cases(flags.seed, worlds, judge);
const given = flags["all-examples"] ? worlds.flatMap(packageExamples) : [];
for (const folder of flags.guide) given.push(...(await guideExamples(folder, flags["package-cache"])));

async function isAccepted(input: Case): Promise<boolean> {
  return (await tools.java(input)).errors.length === 0 && (await tools.fcc(input)).errors.length === 0;
}

for (const [round, example] of given.entries()) await cases.example(-1 - round, example);
for (let round = 0; tallies.snapshot.all < wanted.snapshot; round++) await cases.profile(round, isAccepted);
for (let round = 0; tallies.validate.all < wanted.validate; round++) await cases.example(round);
for (const guide of guides) guide.close();

for (const [title, lines] of [...kinds].sort(([a], [b]) => a.localeCompare(b))) {
  console.log(`${title} (${lines.length})`);
  for (const line of lines.slice(0, title.startsWith("NEW") ? 3 : 0)) console.log(`    ${line.slice(0, 400)}`);
}
if (written > 0) console.log(`The small inputs are in ${relative(process.cwd(), out)}.`);
const shares = Object.entries({ instances: tallies.validate, differentials: tallies.snapshot }).map(
  ([name, { all, rejected, disagree }]) => {
    const share = all === 0 ? 100 : (100 * (all - disagree)) / all;
    console.log(
      `Seed ${flags.seed}: ${all - disagree} of ${all} ${name} agree (${share.toFixed(2)}%); Java rejects ${rejected}`,
    );
    return share;
  },
);
console.log(`Not counted: ${unjudged} that Java cannot judge without the network`);
console.log(`fcc alone rejects ${unexplainedRejections} for a reason that is not recorded`);
process.exitCode = shares.every((share) => share >= floor) && unexplainedRejections === 0 ? 0 : 1;
