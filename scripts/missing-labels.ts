// Prints the texts in the site's code that look like labels and are not in the catalogue, and the catalogue's that no code has.
// Usage: bun scripts/missing-labels.ts
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { catalogue } from "../packages/plugin-translations/src/labels.ts";

const root = join(import.meta.dir, "../packages");
const shown = /^plugin-site\/src\/(authored|fragments|guide|pages|qa|theme|views)\/|^plugin-(cql|fml)\/src\/view/;
const code = [...new Bun.Glob("*/src/**/*.{ts,js,css}").scanSync(root)]
  .filter((file) => shown.test(file))
  .sort()
  .map((file) => readFileSync(join(root, file), "utf8").replace(/^\s*(\/\/|\/?\*).*/gm, ""))
  .join("\n");

const found = (pattern: RegExp): string[] => [...code.matchAll(pattern)].map(([, text = ""]) => text);
const counts = [...code.matchAll(/counted\(.*?, "([a-z ]+)"(?:, "([a-z ]+)")?\)/g)].flatMap(([, one, many]) => [
  `{n} ${one}`,
  `{n} ${many ?? `${one}s`}`,
]);
const wanted = new Set([
  ...found(/(?:label|phrase|fccLabel)\(\s*"([^"]+)"/g),
  // Headings and the names of facts, which are translated where they are shown.
  ...found(/(?<!===? |!== |case |Error\(|problems\S*\()"([A-Z][a-z]+\.?(?:[ -][^"]*)?)"/g),
  ...found(/"((?:\{\w+\}|[a-z]+) [^"\n<>=`$]*\{\w+\}[^"\n]*|\{\w+\} [a-z ]+)"/g),
  ...counts,
]);
const others = /^(Segoe|Noto|Liberation|Enter$|The theme|Client$|Server$|1,000|retired)/;
const known = catalogue("en");
for (const text of wanted) if (!known.has(text) && !others.test(text)) console.log(`missing\t${text}`);
for (const text of known.keys())
  if (!wanted.has(text) && !others.test(text) && !code.includes(text.replace(/^\{n\} |^(Client|Server) |s$/g, "")))
    console.log(`unused\t${text}`);
