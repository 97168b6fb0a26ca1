import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fillPackageCache, repository } from "./package-cache.ts";

export { repository };
export const bin = join(repository, "packages/fcc/bin/fcc.ts");

/** By path. Text is written as it is, anything else as JSON, and `null` deletes. */
export type Files = Record<string, unknown>;

/** A temporary folder, with a space and an accent in its path, and a package cache of the repository's FHIR packages. */
export function scratch(files: Files = {}) {
  const top = realpathSync(mkdtempSync(join(tmpdir(), "fcc-")));
  const [root, packageCache] = [join(top, "my guidé"), join(top, "packages")];
  mkdirSync(root);
  fillPackageCache(packageCache);
  const write = (changes: Files): void => {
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
    read: (file: string) => readFileSync(join(root, file), "utf8"),
    fcc: (...args: string[]) => run([process.execPath, bin, ...args, ...offline], root),
    [Symbol.dispose]: () => rmSync(top, { recursive: true, force: true }),
  };
}

export async function run(command: string[], cwd: string, env: Record<string, string> = {}) {
  const child = Bun.spawn(command, { cwd, env: { ...process.env, ...env }, stdout: "pipe", stderr: "pipe" });
  const [stdout, stderr, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return { stdout, stderr, code, peakMemory: child.resourceUsage()?.maxRSS ?? 0 };
}

/** Starts `fcc dev` on a free port. `entry` is the command line's script. */
export async function dev({ root, offline }: { root: string; offline: string[] }, entry = bin) {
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
    pid: child.pid,
    log: () => log,
    fetch: (path: string, options?: RequestInit) => fetch(new URL(path, url), options),
    text: (path: string) => fetch(new URL(path, url)).then((response) => response.text()),
    async [Symbol.asyncDispose]() {
      child.kill();
      await child.exited;
    },
  };
}

/** Repeats assertions until they hold. */
export async function eventually<Value>(assertions: () => Value, patience = 30_000): Promise<Awaited<Value>> {
  for (const deadline = Date.now() + patience; ; await Bun.sleep(20)) {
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
