import { expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import rootManifest from "../package.json";
import { apiFile, apiReference } from "../scripts/api-reference.ts";
import { diagnosticsReference, referenceFile } from "../scripts/diagnostics-reference.ts";
import { exportNames } from "../scripts/public-api.ts";

const root = join(import.meta.dir, "..");
const packages = readdirSync(join(root, "packages")).map((folder) => {
  const dir = join(root, "packages", folder);
  const files = [...new Bun.Glob("{src,bin}/**/*.ts").scanSync({ cwd: dir, absolute: true })];
  const imports = files.flatMap((file) => {
    const text = readFileSync(file, "utf8");
    // Bun's scanner leaves out imports of types, which must point the same way.
    const values = new Bun.Transpiler({ loader: "ts" }).scanImports(text.replace(/^#!.*/, "")).map(({ path }) => path);
    const types = [...text.matchAll(/^(?:import|export) type [^;`]*? from "([^"$]+)";$/gm)].map(([, path]) => path);
    return [...values, ...types].map((specifier, at) => ({ file, specifier, atRunTime: at < values.length }));
  });
  return { ...JSON.parse(readFileSync(join(dir, "package.json"), "utf8")), dir, files, imports };
});
// From the bottom up. A package that is not named here is a plugin.
const layers = ["@fcc/fhir", "@fcc/fhirpath", "@fcc/core", "@fcc/existing", "plugins", "fcc"];
const layerOf = (name) => layers.indexOf(layers.includes(name) ? name : "plugins");
const packageOf = (specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];

test.each(packages)(
  "$name imports only from the layers below it, and what it declares",
  ({ name, dir, imports, dependencies }) => {
    const wrong = imports.filter(({ file, specifier }) => {
      if (specifier.startsWith(".")) return !resolve(dirname(file), specifier).startsWith(dir + sep);
      if (isBuiltin(specifier) || specifier === "bun") return false;
      const imported = packageOf(specifier);
      if (specifier === "@fcc/core/host") return name !== "fcc";
      const isOwn = imported === "fcc" || imported.startsWith("@fcc/");
      return !(imported in dependencies) || (isOwn && layerOf(imported) >= layerOf(name));
    });
    expect(wrong).toEqual([]);
  },
);

// Within each folder, its files and subfolders (each taken as a whole) must import one way. Lazy imports count.
test.each(packages)("$name has no run-time import cycle between files or folders", ({ dir, imports }) => {
  const uses = new Map();
  for (const { file, specifier, atRunTime } of imports) {
    if (!atRunTime || !specifier.startsWith(".")) continue;
    const [from, to] = [file, resolve(dirname(file), specifier)].map((path) => relative(dir, path).split(sep));
    const fork = from.findIndex((step, at) => step !== to[at]) + 1;
    const [user, used] = [from, to].map((steps) => steps.slice(0, fork).join("/"));
    uses.getOrInsert(user, new Map()).set(used, `${from.join("/")} imports ${to.join("/")}`);
  }
  const done = new Set();
  const cycles = [];
  const visit = (part, path) => {
    if (path.includes(part)) {
      const members = path.slice(path.indexOf(part));
      cycles.push(members.map((member, at) => uses.get(member).get(members[at + 1] ?? part)));
    } else if (!done.has(part)) {
      done.add(part);
      for (const used of uses.get(part)?.keys() ?? []) visit(used, [...path, part]);
    }
  };
  for (const part of uses.keys()) visit(part, []);
  expect(cycles).toEqual([]);
});

test.each(packages)("$name has no folder of much more than 15 files", ({ dir, files }) => {
  const crowded = [...Map.groupBy(files, dirname)].filter(([, held]) => held.length > 17);
  expect(crowded.map(([folder, held]) => `${relative(dir, folder)} has ${held.length}`)).toEqual([]);
});

test("of import.meta, sources use only dir, which the compiled copy replaces", () => {
  const users = [...new Bun.Glob("packages/*/src/**/*.ts").scanSync(root)].filter((file) => {
    const code = new Bun.Transpiler({ loader: "ts" }).transformSync(readFileSync(join(root, file), "utf8"));
    return /(?<!["'`])\bimport\.meta\b(?!\.dir\b)/.test(code);
  });
  expect(users).toEqual([]);
});

test("the root lists exactly the libraries of the packages, since an install sees only the root", () => {
  const libraries = packages
    .flatMap(({ dependencies }) => Object.entries(dependencies))
    .filter(([name]) => !name.startsWith("@fcc/"));
  expect(new Set(libraries.map(String))).toEqual(new Set(Object.entries(rootManifest.dependencies).map(String)));
});

test("the reference of diagnostic codes is current (bun run docs)", async () => {
  expect(readFileSync(referenceFile, "utf8")).toBe(await diagnosticsReference());
});

test("the reference of the API is current (bun run docs)", () => {
  expect(readFileSync(apiFile, "utf8")).toBe(apiReference());
});

test("no export of a release is lost", () => {
  const present = new Set(exportNames(root));
  const released = readFileSync(join(root, "test/exports/released.txt"), "utf8").trim().split("\n");
  expect(released.filter((name) => !present.has(name))).toEqual([]);
});

test("every link between the docs leads to a file", () => {
  const pages = ["README.md", "design.md", "CONTRIBUTING.md", ...new Bun.Glob("docs/*.md").scanSync(root)];
  const dead = pages.flatMap((page) => {
    const prose = readFileSync(join(root, page), "utf8").replace(/```.*?```|`[^`\n]*`/gs, "");
    const links = [...prose.matchAll(/\]\(([^):#]+)[#)]/g)].map(([, link]) => join(root, dirname(page), link));
    return links.filter((link) => !existsSync(link));
  });
  expect(dead).toEqual([]);
});
