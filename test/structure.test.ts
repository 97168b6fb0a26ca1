import { expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, resolve, sep } from "node:path";
import rootManifest from "../package.json";
import { diagnosticsReference, referenceFile } from "../scripts/diagnostics-reference.ts";

const root = join(import.meta.dir, "..");
const packages = readdirSync(join(root, "packages")).map((folder) => {
  const dir = join(root, "packages", folder);
  const files = [...new Bun.Glob("{src,bin}/**/*.ts").scanSync({ cwd: dir, absolute: true })];
  const imports = files.flatMap((file) => {
    const text = readFileSync(file, "utf8");
    // Bun's scanner leaves out imports of types, which must point the same way.
    const values = new Bun.Transpiler({ loader: "ts" }).scanImports(text.replace(/^#!.*/, "")).map(({ path }) => path);
    const types = [...text.matchAll(/^(?:import|export) type [^;`]*? from "([^"$]+)";$/gm)].map(([, path]) => path);
    return [...values, ...types].map((specifier) => ({ file, specifier }));
  });
  return { ...JSON.parse(readFileSync(join(dir, "package.json"), "utf8")), dir, imports };
});
const layerOf = (name) => ({ "@fcc/fhir": 0, "@fcc/core": 1, fcc: 3 })[name] ?? 2;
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

test("the root lists exactly the libraries of the packages, since an install sees only the root", () => {
  const libraries = packages
    .flatMap(({ dependencies }) => Object.entries(dependencies))
    .filter(([name]) => !name.startsWith("@fcc/"));
  expect(new Set(libraries.map(String))).toEqual(new Set(Object.entries(rootManifest.dependencies).map(String)));
});

test("the reference of diagnostic codes is current (bun run docs)", async () => {
  expect(readFileSync(referenceFile, "utf8")).toBe(await diagnosticsReference());
});

test("every link between the docs leads to a file", () => {
  const pages = ["README.md", "design.md", ...new Bun.Glob("docs/*.md").scanSync(root)];
  const dead = pages.flatMap((page) => {
    const prose = readFileSync(join(root, page), "utf8").replace(/```.*?```|`[^`\n]*`/gs, "");
    const links = [...prose.matchAll(/\]\(([^):#]+)[#)]/g)].map(([, link]) => join(root, dirname(page), link));
    return links.filter((link) => !existsSync(link));
  });
  expect(dead).toEqual([]);
});
