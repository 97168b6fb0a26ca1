import { afterAll, expect, test } from "bun:test";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import manifest from "../package.json";
import { dev, eventually, repository, run, scratch } from "../test-support/fcc.ts";
import { npmRegistry } from "../test-support/npm-registry.ts";

const registry = npmRegistry();
const work = scratch();
afterAll(async () => {
  await registry[Symbol.asyncDispose]();
  work[Symbol.dispose]();
});

const bun = process.execPath;
const downloads = join(work.root, "..", "downloads");
mkdirSync(downloads);

async function succeed(command, cwd) {
  const env = { BUN_INSTALL_CACHE_DIR: join(downloads, "cache"), BUN_CONFIG_REGISTRY: registry.url };
  const { code, stdout, stderr } = await run(command, cwd, env);
  expect(code, `${command.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout + stderr;
}

const sources = {
  async "the tarball"() {
    await succeed([bun, "pm", "pack", "--quiet", "--filename", join(downloads, "fcc.tgz")], repository);
    return join(downloads, "fcc.tgz");
  },
  /** A repository of the working tree, so that what is tested need not be committed. */
  async "a git URL"() {
    const dir = join(downloads, "fcc.git");
    const git = ["git", "--git-dir", dir, "--work-tree", repository, "-c", "user.name=test", "-c", "user.email=test"];
    if (existsSync(dir)) return `git+${pathToFileURL(dir)}`;
    await succeed(["git", "init", "--bare", dir], repository);
    await succeed([...git, "add", "--all"], repository);
    await succeed([...git, "-c", "commit.gpgSign=false", "commit", "--message", "Working tree"], repository);
    return `git+${pathToFileURL(dir)}`;
  },
};

const thirdParty = {
  "node_modules/fcc-plugin-count/package.json": { name: "fcc-plugin-count", type: "module", exports: "./index.js" },
  "node_modules/fcc-plugin-count/index.js": `import { defineTask } from "@fcc/core";
const count = defineTask("count", (ctx) => ctx.entries().length + " resources");
export default () => ({ name: "count", generateBundle: (ctx) => ctx.emitFile({ path: "site/count.txt", task: count }) });`,
  "fcc.config.ts": `import { defaults } from "fcc";
import count from "fcc-plugin-count";
import config from "./first.config.ts";
export default { ...config, plugins: [...defaults(), count()] };`,
};

test.each(Object.keys(sources))(
  "installed from %s, fcc inits, builds, serves, types and loads a plugin",
  async (source) => {
    using guide = scratch({ "package.json": { private: true } });
    await succeed([bun, "add", "--registry", registry.url, await sources[source]()], guide.root);
    const unwanted = (name) => /^(@fcc\/|fcc$|hl7\.)/.test(name);
    expect([...registry.asked].filter(unwanted)).toEqual([]);
    expect([...registry.asked]).toEqual(expect.arrayContaining(Object.keys(manifest.dependencies)));

    const entry = join(guide.root, "node_modules/.bin/fcc");
    await succeed([bun, entry, "init", ...guide.offline], guide.root);
    expect(await succeed([bun, entry, "build", ...guide.offline], guide.root)).toContain(" 0 errors, 0 warnings");
    expect(existsSync(join(guide.root, "dist/r4/package.tgz"))).toBe(true);
    await succeed([bun, join(repository, "node_modules/.bin/tsc"), "-p", "."], guide.root);

    guide.write({ "first.config.ts": guide.read("fcc.config.ts"), ...thirdParty });
    guide.write({ "input/extra.fsh": 'Profile: Extra\nParent: Patient\nDescription: "From FSH"' });
    await using server = await dev(guide, entry);
    expect(await server.text("count.txt")).toMatch(/^\d+ resources$/);
    await eventually(async () => expect(await server.text("StructureDefinition-Extra.html")).toContain("From FSH"));
  },
  180_000,
);

/** A folder with every program on the PATH but Bun. */
function pathWithoutBun() {
  const dir = mkdtempSync(join(downloads, "bin-"));
  const folders = process.env.PATH.split(delimiter).filter((folder) => existsSync(folder));
  for (const name of new Set(folders.flatMap((folder) => readdirSync(folder)))) {
    const program = /^bunx?$/.test(name) ? null : Bun.which(name);
    if (program) symlinkSync(program, join(dir, name));
  }
  return dir;
}

test.each([
  ["the tarball", ["--ignore-scripts"]],
  ["a git URL", []],
])(
  "installed by npm from %s %p, fcc runs with only Node, and gets arguments, input and signals",
  async (source, flags) => {
    using guide = scratch({ "package.json": { private: true } });
    const env = {
      PATH: pathWithoutBun(),
      npm_config_registry: registry.url,
      npm_config_cache: join(downloads, "npm-cache"),
      npm_config_update_notifier: "false",
    };
    const install = ["npm", "install", "--no-audit", "--no-fund", ...flags, await sources[source]()];
    const installed = await run(install, guide.root, env);
    expect(installed.code, installed.stderr).toBe(0);
    expect([...registry.asked].filter((name) => /^(@fcc\/|fcc$)/.test(name))).toEqual([]);

    const fcc = join(guide.root, "node_modules/.bin/fcc");
    expect((await run([fcc, "init", "--fsh", "--id", "org.example.two words"], guide.root, env)).code).toBe(2);
    expect((await run([fcc, "init", "--fsh", ...guide.offline], guide.root, env)).code).toBe(0);
    expect(await run([fcc, "build", ...guide.offline], guide.root, env)).toMatchObject({ code: 0 });
    expect(existsSync(join(guide.root, "dist/r4/package.tgz"))).toBe(true);

    const options = { cwd: guide.root, env: { ...process.env, ...env }, stderr: "ignore" } as const;
    guide.write({
      "first.config.ts": guide.read("fcc.config.ts"),
      "fcc.config.ts": `import config from "./first.config.ts";
const run = async () => console.log((await Bun.stdin.text()).toUpperCase());
export default { ...config, plugins: [{ name: "shout", commands: [{ name: "shout", description: "", run }] }] };`,
    });
    const shouting = Bun.spawn([fcc, "shout", ...guide.offline], { ...options, stdin: Buffer.from("typed") });
    expect(await shouting.stdout.text()).toContain("TYPED");

    const server = Bun.spawn([fcc, "dev", "--port", "0", ...guide.offline], options);
    const [url] = /http\S+/.exec(String(Buffer.from((await server.stdout.getReader().read()).value)));
    server.kill("SIGTERM");
    expect(await server.exited).toBe(0);
    await expect(fetch(url)).rejects.toThrow();

    guide.write({
      "bunfig.toml": 'preload = ["./preload.ts"]',
      "tsconfig.json": { compilerOptions: { baseUrl: ".", paths: { picocolors: ["./preload.ts"] } } },
      "preload.ts": 'console.log("preloaded"); export default require("./node_modules/picocolors/picocolors.js");',
    });
    expect((await run([fcc, "--version"], guide.root, env)).stdout).toContain("preloaded");
    expect((await run([fcc, "--version", "--no-code"], guide.root, env)).stdout).not.toContain("preloaded");
  },
  600_000,
);
