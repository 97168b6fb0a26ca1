import { bin, run } from "../test-support/fcc.ts";

export interface Measure {
  seconds: number;
  megabytes: number;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** One `fcc build`, as a whole process. */
export async function measureBuild({ root, offline }: { root: string; offline: string[] }): Promise<Measure> {
  const started = performance.now();
  const { code, stderr, peakMemory } = await run([process.execPath, bin, "build", ...offline], root);
  if (code > 1) throw new Error(`The build could not run:\n${stderr}`);
  return { seconds: (performance.now() - started) / 1000, megabytes: peakMemory / 2 ** 20 };
}

/** fcc indexes each FHIR package and compiles itself once for a machine, which is no part of a guide's build. */
export async function warmUp(longBuild: () => Promise<unknown>): Promise<void> {
  await longBuild();
  await Bun.sleep(5000);
}
