import { expect, test } from "bun:test";
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { eventually, repository, run, scratch } from "../../../test-support/fcc.ts";

const filesIn = (dir) =>
  [...new Bun.Glob("**").scanSync(dir)].sort().map((file) => [file, Bun.hash(readFileSync(join(dir, file)))]);

test("after a long run fcc compiles itself, gives the same bytes compiled, and notices a changed source", async () => {
  using guide = scratch();
  const [copy, cache] = ["fcc", "cache"].map((name) => join(guide.root, "..", name));
  for (const name of ["packages", "package.json"])
    cpSync(join(repository, name), join(copy, name), { recursive: true });
  const entry = join(copy, "packages/fcc/bin/fcc.ts");
  symlinkSync(join(repository, "node_modules"), join(copy, "node_modules"), "junction");
  cpSync(join(repository, "examples/basic-ig"), guide.root, {
    recursive: true,
    filter: (path) => !/dist$|\.fcc$/.test(path),
  });
  guide.write({
    "first.config.ts": guide.read("fcc.config.ts"),
    "fcc.config.ts": `import { defaults } from "fcc";
import config from "./first.config.ts";
console.log(Object.keys(require.cache).some((file) => file.includes("code-v1")) ? "compiled" : "sources");
if (process.env.SLOW) await Bun.sleep(1500);
export default { ...config, plugins: config.plugins ?? defaults() };`,
    "input/extra.fsh": 'Profile: Extra\nParent: Patient\nDescription: "From FSH"',
  });
  const build = async (env = {}) => {
    guide.write({ dist: null, ".fcc": null });
    const command = [process.execPath, entry, "build", "-t", "r4", ...guide.offline];
    const { code, stdout, stderr } = await run(command, guide.root, { FCC_CACHE_DIR: cache, FCC_COMPILED: "", ...env });
    expect(code, stderr).toBe(0);
    return {
      from: stdout.trim(),
      files: filesIn(join(guide.root, "dist")),
      caches: readdirSync(join(guide.root, ".fcc/cache")).sort(),
    };
  };
  const compiledFiles = () => readdirSync(join(cache, "code-v1"), { recursive: true }).join(" ");

  const first = await build({ SLOW: "1", FCC_WORKERS: "0" });
  expect(first.from).toBe("sources");
  await eventually(() => expect(compiledFiles()).toMatch(/^(?!.*compiling).*receipt\.json/), 120_000);
  expect(await build({ FCC_WORKERS: "1" })).toEqual({ ...first, from: "compiled" });

  const check = [process.execPath, entry, "check", "-t", "r4", "--profile", ...guide.offline];
  const fromSources = await run(check, guide.root, { FCC_CACHE_DIR: cache, FCC_COMPILED: "0" });
  // No resource is among the slowest, since the cache of the compiled copy serves the sources too.
  expect(fromSources.stderr).toMatch(/Slowest resources\s+Peak memory/);

  // This profile's base is a file of a library, whose name is known only at run time.
  using other = scratch({
    "sushi-config.yaml":
      "id: org.example.other\ncanonical: http://example.org/other\nname: Other\nstatus: draft\nversion: 1.0.0\nfhirVersion: 4.0.1",
    "input/resources/clerk.json": {
      ...{ resourceType: "StructureDefinition", id: "clerk", name: "Clerk", status: "draft" },
      ...{ url: "http://example.org/other/StructureDefinition/clerk", kind: "resource", abstract: false },
      ...{ type: "ActorDefinition", derivation: "constraint" },
      baseDefinition: "http://hl7.org/fhir/StructureDefinition/ActorDefinition",
      differential: { element: [{ id: "ActorDefinition.title", path: "ActorDefinition.title", min: 1 }] },
    },
  });
  const borrowed = await run([process.execPath, entry, "check", ...other.offline], other.root, {
    FCC_CACHE_DIR: cache,
    FCC_COMPILED: "",
  });
  expect(borrowed.code, borrowed.stderr).toBe(0);

  const main = join(copy, "packages/fcc/src/cli/main.ts");
  writeFileSync(main, readFileSync(main, "utf8").replace("Print this help", "Print THIS help"));
  const help = await run([process.execPath, entry, "--help"], guide.root, {
    FCC_CACHE_DIR: cache,
  });
  expect(help.stdout).toContain("Print THIS help");
}, 240_000);
