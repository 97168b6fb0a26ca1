import { readFileSync } from "node:fs";
import { join } from "node:path";
import { repository } from "./package-cache.ts";

/** The code blocks of a page that start with a comment naming a file, by that name. */
export function filesIn(page) {
  const blocks = readFileSync(join(repository, page), "utf8").matchAll(
    /^```\w+\n((?:\/\/|#|<!--) (\S+\.\w+)(?: -->)?\n.*?)^```/gms,
  );
  return Object.fromEntries(blocks.map(([, text, file]) => [file, text]));
}
