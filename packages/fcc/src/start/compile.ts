// `bun compile.ts FOLDER` writes the compiled copy that compiled-copy.ts looks for.
import { readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { constants, getPriority, setPriority } from "node:os";
import { dirname, join, sep } from "node:path";
import type { BunPlugin } from "bun";
import { moduleFiles, packagesDir, supplyRunningCopy } from "../running-copy.ts";
import { type Receipt, receiptName, stampOf } from "./compiled-copy.ts";

/** Libraries that most builds load, and that read no file of their own. The others stay where they are installed. */
const included =
  /^(cac|decimal\.js|fastest-levenshtein|fflate|htmlparser2|ini|jsonc-parser|liquidjs|marked|picocolors|sanitize-html|saxes|semver|tar-stream|yaml|zod)(\/|$)/;

const entryName = "fcc-entry";
/** Longer than compiling takes. */
const longestTurn = 60_000;

const quoted = JSON.stringify;

/** A source that still finds the files beside it, and the modules that it names only as it runs, where it is installed. */
function anchored(path: string): string {
  const ownRequire = `require("node:module").createRequire(${quoted(path)})`;
  return readFileSync(path, "utf8")
    .replaceAll("import.meta.dir", () => quoted(dirname(path)))
    .replace(/(?<![.\w])require(?=\.resolve\(|\(\s*[\w`])/g, () => ownRequire);
}

function linking(): BunPlugin {
  const files = moduleFiles();
  const loaders = [...files].map(([name, file]) => `${quoted(name)}: () => require(${quoted(file)})`);
  const entry = `exports.modules = { ${loaders.join(", ")} };
    exports.commandLine = () => require(${quoted(join(import.meta.dir, "../cli/main.ts"))});`;
  const ownSource = new RegExp(`^${RegExp.escape(packagesDir + sep)}[^\\\\/]+[\\\\/]src[\\\\/].*\\.ts$`);
  return {
    name: "fcc",
    setup(build) {
      build.onResolve({ filter: /^[^./]/ }, ({ path, importer }) => {
        if (path === entryName) return { path, namespace: entryName };
        if (files.has(path)) return { path: files.get(path) as string };
        const staysInside = isBuiltin(path) || /^bun\b/.test(path) || included.test(path) || !ownSource.test(importer);
        return staysInside ? undefined : { path: Bun.resolveSync(path, dirname(importer)), external: true };
      });
      build.onLoad({ filter: /./, namespace: entryName }, () => ({ contents: entry, loader: "js" }));
      build.onLoad({ filter: ownSource }, ({ path }) => ({ loader: "ts", contents: anchored(path) }));
    },
  };
}

async function compile(dir: string): Promise<void> {
  supplyRunningCopy();
  const { ownCodeFiles, ownCodeHash } = await import("@fcc/core/host");
  const sources = ownCodeFiles();
  const before = stampOf(sources);
  const bundle = `${crypto.randomUUID()}.cjs`;
  // By its path, since it is no part of what the package exports.
  const sushi: string[] = require(join(packagesDir, "plugin-fsh/src/sushi/copy/stock-code.ts")).precompile(
    join(dir, bundle),
  );
  const { outputs } = await Bun.build({
    entrypoints: [entryName],
    plugins: [linking()],
    outdir: dir,
    naming: bundle,
    target: "bun",
    format: "cjs",
    bytecode: true,
    define: { FCC_CODE_HASH: quoted(ownCodeHash()), FCC_PRECOMPILED: quoted(join(dir, bundle)) },
  });
  if (stampOf(sources) !== before) return;
  const inputs = [...sources, ...sushi, ...outputs.map(({ path }) => path)];
  const receipt: Receipt = { bundle, inputs, stamp: stampOf(inputs) };
  writeFileSync(join(dir, `${bundle}.tmp`), JSON.stringify(receipt));
  renameSync(join(dir, `${bundle}.tmp`), join(dir, receiptName));
  removeOthers(dir, bundle);
}

/** Earlier bundles of this copy, and those of the copies that were compiled longest ago. */
function removeOthers(dir: string, bundle: string): void {
  const earlier = readdirSync(dir).filter((name) => name.includes(".cjs") && !name.startsWith(bundle));
  const copies = readdirSync(dirname(dir)).map((name) => join(dirname(dir), name));
  const oldest = copies.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs).slice(16);
  for (const path of [...earlier.map((name) => join(dir, name)), ...oldest])
    rmSync(path, { recursive: true, force: true });
}

const dir = process.argv[2] as string;
const turn = join(dir, "compiling");
const started = statSync(turn, { throwIfNoEntry: false })?.mtimeMs ?? 0;
if (Date.now() - started > longestTurn) {
  writeFileSync(turn, "");
  setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  await compile(dir).finally(() => rmSync(turn, { force: true }));
}
