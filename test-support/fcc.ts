import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const repository = join(import.meta.dir, "..");
export const bin = join(repository, "packages/fcc/bin/fcc.ts");

/** A temporary folder, with a space and an accent in its path, and a package cache of the repository's FHIR packages. */
export function scratch(files = {}) {
  const top = realpathSync(mkdtempSync(join(tmpdir(), "fcc-")));
  const [root, packageCache] = [join(top, "my guidé"), join(top, "packages")];
  mkdirSync(root);
  for (const name of new Bun.Glob("hl7.*").scanSync({ cwd: join(repository, "node_modules"), onlyFiles: false })) {
    const dir = join(repository, "node_modules", name);
    const entry = join(packageCache, `${name}#${JSON.parse(readFileSync(join(dir, "package.json"), "utf8")).version}`);
    mkdirSync(entry, { recursive: true });
    symlinkSync(dir, join(entry, "package"), "junction");
  }
  const write = (changes) => {
    for (const [file, content] of Object.entries(changes)) {
      const path = join(root, file);
      mkdirSync(dirname(path), { recursive: true });
      if (content === null) rmSync(path, { recursive: true, force: true });
      else writeFileSync(path, typeof content === "string" ? content : JSON.stringify(content, null, 2));
    }
  };
  write(files);
  const offline = ["--offline", "--package-cache", packageCache];
  return {
    root,
    packageCache,
    offline,
    write,
    read: (file) => readFileSync(join(root, file), "utf8"),
    fcc: (...args) => run([process.execPath, bin, ...args, ...offline], root),
    [Symbol.dispose]: () => rmSync(top, { recursive: true, force: true }),
  };
}

export async function run(command, cwd, env = {}) {
  const child = Bun.spawn(command, { cwd, env: { ...process.env, ...env }, stdout: "pipe", stderr: "pipe" });
  const [stdout, stderr, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return { stdout, stderr, code };
}

/** Starts `fcc dev` on a free port. `entry` is the command line's script. */
export async function dev({ root, offline }, entry = bin) {
  const child = Bun.spawn([process.execPath, entry, "dev", "--port", "0", ...offline], {
    cwd: root,
    stdout: "pipe",
    stderr: "pipe",
  });
  let log = "";
  void (async () => {
    for await (const chunk of child.stderr) log += Buffer.from(chunk);
  })();
  const { value } = await child.stdout.getReader().read();
  const url = /http\S+/.exec(String(Buffer.from(value ?? [])))?.[0];
  if (!url) throw new Error(`fcc dev did not start: ${log}`);
  return {
    url,
    log: () => log,
    fetch: (path, options) => fetch(new URL(path, url), options),
    text: (path) => fetch(new URL(path, url)).then((response) => response.text()),
    async [Symbol.asyncDispose]() {
      child.kill();
      await child.exited;
    },
  };
}

/** Repeats assertions until they hold. */
export async function eventually(assertions) {
  for (const deadline = Date.now() + 30_000; ; await Bun.sleep(20)) {
    try {
      return await assertions();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export function configWith(more = "") {
  return `import { defaults, defineConfig } from "fcc";
export default defineConfig({
  id: "org.example.test",
  canonical: "http://example.org/fhir",
  targets: [{ name: "r4", fhir: "4.0.1" }],
  ${more}
});
`;
}
