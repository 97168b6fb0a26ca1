import type { Job, Translation } from "./job.ts";
import type { UnitCheck } from "./translate.ts";

/** Loads the translator, and runs it. It logs from the moment it is loaded, and standard output is for fcc's results. */
export function translateQuietly(job: Job, checkUnit: UnitCheck): Translation {
  const [{ log, info, error }, { write }] = [console, process.stdout];
  console.log = console.info = console.error = () => {};
  process.stdout.write = () => true;
  try {
    return (require("./translate.ts") as typeof import("./translate.ts")).translate(job, checkUnit);
  } finally {
    Object.assign(console, { log, info, error });
    process.stdout.write = write;
  }
}
