import { expect, test } from "bun:test";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { tarballOf, world } from "./package-world.ts";

const manifest = (name, base) => ({
  name,
  version: "1.0.0",
  type: "fhir.template",
  ...(base && { base: base.split("#")[0], dependencies: Object.fromEntries([base.split("#")]) }),
});
const templateFiles = (name, base, folder = "") => ({
  [`${folder}package/package.json`]: manifest(name, base),
  [`${folder}includes/mark.html`]: name,
});

/** Each layer's mark, then what is missing. */
async function chainOf(at, written, options) {
  const { layers, missing } = (await at.load([], { template: written, ...options })).template;
  const markOf = ({ folders }) =>
    folders.map((it) => join(at.root, it, "includes/mark.html")).find((it) => Bun.file(it).size);
  return [
    ...layers.map((layer) => readFileSync(markOf(layer), "utf8")),
    ...(missing ? [`${missing.name}: ${missing.reason}`] : []),
  ];
}

async function publish(at, name, base) {
  at.registry.routes[`/${name}`] = { name, "dist-tags": { latest: "1.0.0" }, versions: { "1.0.0": { dist: {} } } };
  at.registry.routes[`/${name}/1.0.0`] = await tarballOf(templateFiles(name, base));
}

test.each(["#own", "own", "./own/", ".\\own", "own.tgz"])(
  "%s is the guide's template, above its bases",
  async (written) => {
    using at = world();
    const files = templateFiles("org.own", "org.family#1.0.0");
    at.write(join(at.root, "own"), files);
    at.write(at.root, { "own.tgz": await tarballOf(files) });
    await publish(at, "org.family", "org.base#1.0.0");
    await publish(at, "org.base");
    expect(await chainOf(at, written)).toEqual(["org.base", "org.family", "org.own"]);
  },
);

test("#template is used as it stands", async () => {
  using at = world();
  at.write(join(at.root, "template"), templateFiles("org.own", "org.base#1.0.0"));
  expect(await chainOf(at, "#template")).toEqual(["org.own"]);
});

test("a package without a version is pinned by what a site takes from it", async () => {
  using at = world();
  await publish(at, "org.base");
  expect(await chainOf(at, "org.base")).toEqual(["org.base"]);
  expect(at.lock()).toEqual({
    lockVersion: 1,
    packages: { "org.base#latest": { version: "1.0.0", hash: expect.stringMatching(/^sha256-/) } },
  });
  at.write(join(at.cache, "org.base#1.0.0"), { "package/includes/mark.html": "changed" });
  expect(await chainOf(at, "org.base")).toEqual([expect.stringContaining("does not have the pinned hash")]);
});

test("what cannot be had is named, and the layers above it stay", async () => {
  using at = world();
  at.write(join(at.root, "own"), templateFiles("org.own", "org.gone#current"));
  await publish(at, "org.a", "org.b#1.0.0");
  await publish(at, "org.b", "org.a#1.0.0");
  at.put("org.guide#1.0.0", { type: "IG" });
  const offline = { offline: true };
  expect(await chainOf(at, "#own", offline)).toEqual([
    "org.own",
    expect.stringMatching(/^org.gone#current: .*--offline/),
  ]);
  expect(await chainOf(at, "org.a#1.0.0")).toEqual(["org.b", "org.a", expect.stringContaining("a base of itself")]);
  expect(await chainOf(at, "org.guide#1.0.0")).toEqual([expect.stringContaining("is no template")]);
  expect(await chainOf(at, "D:\\Git\\base")).toEqual([expect.stringContaining("does not exist")]);
  expect(await chainOf(at, "https://example.org/a/b", offline)).toEqual([
    expect.stringContaining("must be https://github.com"),
  ]);
  expect(await chainOf(at, "#own", { refusal: (path) => (path.endsWith("own") ? "Refused." : undefined) })).toEqual([
    "#own: Refused.",
  ]);
});

test("a repository is pinned by its commit, and then needs no request", async () => {
  using at = world();
  const archive = async (commit, name) => {
    const header = Buffer.alloc(1024);
    header.write("pax_global_header");
    for (const [offset, text] of [
      [100, "0000666"],
      [124, "00000000064"],
      [148, "        g"],
      [257, "ustar\x0000"],
    ])
      header.write(text, offset);
    header.write(
      `${header
        .reduce((sum, byte) => sum + byte)
        .toString(8)
        .padStart(6, "0")}\0`,
      148,
    );
    header.write(`52 comment=${commit}\n`, 512);
    return Bun.gzipSync(
      Buffer.concat([header, Bun.gunzipSync(await tarballOf(templateFiles(name, undefined, "look-x/")))]),
    );
  };
  const [first, second] = ["a", "b"].map((digit) => digit.repeat(40));
  const [url, { routes, requests }] = ["https://github.com/org/look", at.registry];
  routes["/org/look/archive/HEAD.tar.gz"] = routes[`/org/look/archive/${first}.tar.gz`] = await archive(
    first,
    "org.first",
  );
  expect(await chainOf(at, url, { offline: true })).toEqual([expect.stringContaining("--offline")]);
  expect(await chainOf(at, url)).toEqual(["org.first"]);
  expect(at.lock().packages["github:org/look#HEAD"].version).toBe(first);

  routes["/org/look/archive/HEAD.tar.gz"] = routes["/org/look/archive/next.tar.gz"] = await archive(
    second,
    "org.second",
  );
  requests.length = 0;
  expect([await chainOf(at, url), requests.filter(({ path }) => path.startsWith("/org/"))]).toEqual([
    ["org.first"],
    [],
  ]);
  rmSync(process.env.FCC_CACHE_DIR, { recursive: true });
  expect(await chainOf(at, url)).toEqual(["org.first"]);
  expect(await chainOf(at, `${url}/tree/next`)).toEqual(["org.second"]);
  expect(await chainOf(at, `${url}/tree/none`)).toEqual([expect.stringContaining("has no public repository")]);
});
