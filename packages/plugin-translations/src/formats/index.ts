import { extname } from "node:path";
import type { Format } from "./format.ts";

/** The format of a file, by its extension. Its code is loaded only now. */
export function formatOf(file: string): Format {
  const extension = extname(file).toLowerCase();
  if (extension === ".po") return (require("./po.ts") as typeof import("./po.ts")).po;
  if (extension === ".json") return (require("./json.ts") as typeof import("./json.ts")).json;
  return (require("./xliff.ts") as typeof import("./xliff.ts")).xliff;
}
