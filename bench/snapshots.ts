// Makes afresh, in this process, the snapshot of every profile that HL7 published with one in R5 core and the R4
// extensions pack. Usage: bun bench/snapshots.ts
import type { Plugin } from "@fcc/core";
import { testGuide } from "@fcc/core/testing";
import type { StructureDefinition } from "@fcc/fhir";
import snapshot from "@fcc/plugin-snapshot";

const budgetSeconds = 3;
const sources = { "hl7.fhir.uv.extensions.r4": "4.0.1", "hl7.fhir.r5.core": "5.0.0" };

/** Adds copies of a package's profiles to the guide, without their snapshots and under new URLs. */
function copiesOf(name: string): Plugin {
  return {
    name: "copies",
    buildStart(ctx) {
      const source = ctx.packages.all.find((each) => each.name === name);
      if (!source) throw new Error(`${name} is not installed.`);
      for (const entry of source.entries()) {
        if (entry.resourceType !== "StructureDefinition" || entry.derivation !== "constraint") continue;
        const { snapshot: published, text, ...profile } = source.read(entry) as StructureDefinition;
        if (published && profile.differential) ctx.emitResource({ ...profile, url: `${profile.url}-copy` });
      }
    },
  };
}

let [profiles, elements, seconds, cpuSeconds] = [0, 0, 0, 0];
for (const [name, fhir] of Object.entries(sources)) {
  await using guide = await testGuide({ fhir, plugins: [copiesOf(name), snapshot()] });
  const [started, cpuBefore] = [performance.now(), process.cpuUsage()];
  for (const { key } of guide.ctx.entries("StructureDefinition")) {
    const made = (guide.ctx.resource(key) as StructureDefinition).snapshot;
    if (!made) throw new Error(`${key} of ${name} got no snapshot.`);
    profiles++;
    elements += made.element.length;
  }
  const { user, system } = process.cpuUsage(cpuBefore);
  seconds += (performance.now() - started) / 1000;
  cpuSeconds += (user + system) / 1e6;
}

console.log(
  `${profiles} snapshots, ${elements} elements: ${seconds.toFixed(2)} s (${cpuSeconds.toFixed(2)} s of CPU), ` +
    `of ${budgetSeconds} s allowed. The whole process took ${process.uptime().toFixed(2)} s.`,
);
process.exitCode = profiles > 0 && seconds < budgetSeconds ? 0 : 1;
