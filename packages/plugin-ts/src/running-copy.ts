import { resolve } from "node:path";

/** The folder that holds the packages of the copy of fcc that is running. */
export const packagesDir = resolve(import.meta.dir, "../..");
