import { expect, test } from "bun:test";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { filesOf, loaded, reasonFor, tarballOf, valueSet, world } from "./package-world.ts";

async function publishBuild(w, branch, date, version) {
  const folder = `/ig/org/a/branches/${branch}`;
  const row = {
    "package-id": "org.a",
    repo: `org/a/branches/${branch}/qa.json`,
    dateISO8601: `${date}-01-01T00:00:00Z`,
  };
  w.registry.routes["/ig/qas.json"] = [...(w.registry.routes["/ig/qas.json"] ?? []), row];
  w.registry.routes[`${folder}/package.manifest.json`] = { date };
  w.registry.routes[`${folder}/package.tgz`] = await tarballOf(filesOf(`org.a#${version}`, { date }));
}

test("latest and 1.2.x ask the registry before the cache, and are then pinned", async () => {
  using w = world();
  w.put("org.a#0.9.0");
  for (const version of ["1.2.9", "1.2.10", "1.2.11-ballot", "2.0.0", "1.3.0"])
    await w.registry.publish(`org.a#${version}`);
  const deps = ["org.a#latest", { name: "org.a", alias: "old", version: "1.2.x" }];
  expect(loaded(await w.load(deps))).toEqual(["org.a#1.2.10", "org.a#1.3.0"]);
  expect(Object.entries(w.lock().packages).map(([key, pin]) => `${key} ${pin.version}`)).toEqual([
    "org.a#1.2.x 1.2.10",
    "org.a#latest 1.3.0",
  ]);

  await w.registry.publish("org.a#1.2.12");
  rmSync(join(w.cache, "org.a#1.3.0"), { recursive: true });
  expect(loaded(await w.load(deps))).toEqual(["org.a#1.2.10", "org.a#1.3.0"]);
  rmSync(join(w.root, "fcc.lock"));
  expect(loaded(await w.load(deps))).toEqual(["org.a#1.2.12"]);
});

test("the lock's format and hash stay as authors have committed them", async () => {
  using w = world();
  w.write(join(w.cache, "org.a#1.0.0/package"), {
    "package.json": { name: "org.a", version: "1.0.0" },
    ".index.json": {},
    "b.json": "[]",
    "a.json": "{}",
    "other/spec.internals": "x",
  });
  await w.load(["org.a#latest"], { offline: true });
  const hash = Bun.CryptoHasher.hash(
    "sha256",
    ["a.json", 2, "{}b.json", 2, "[]other/spec.internals", 1, "x"].join("\0"),
    "hex",
  );
  expect(w.lock()).toEqual({
    lockVersion: 1,
    packages: { "org.a#latest": { version: "1.0.0", hash: `sha256-${hash}` } },
  });
});

test("a package that differs from its pin is refused, in the cache and from the registry", async () => {
  using w = world();
  await w.registry.publish("org.a#1.0.0");
  await w.load(["org.a#latest"]);
  const changed = { resources: [valueSet("changed", "1")] };
  w.put("org.a#1.0.0", changed);
  expect(reasonFor(await w.load(["org.a#latest"]), "org.a")).toContain("pinned hash. Delete it from the package cache");
  rmSync(join(w.cache, "org.a#1.0.0"), { recursive: true });
  await w.registry.publish("org.a#1.0.0", changed);
  expect(reasonFor(await w.load(["org.a#latest"]), "org.a")).toContain("pinned hash. To pin it afresh");
  expect(w.cached()).toEqual([]);
});

test("the lock is written only when allowed and needed, and keeps other targets' pins", async () => {
  using w = world();
  for (const id of ["org.a#1.0.0", "org.b#1.0.0"]) await w.registry.publish(id);
  await w.load(["org.a#latest"], { updateLock: false });
  await w.load(["org.a#1.0.0"]);
  expect(existsSync(join(w.root, "fcc.lock"))).toBe(false);
  await Promise.all([w.load(["org.b#latest"]), w.load(["org.a#latest"])]);
  expect(Object.keys(w.lock().packages)).toEqual(["org.a#latest", "org.b#latest"]);
});

test.each([
  ["<<<<<<< HEAD\n{}", "damaged"],
  ['{"lockVersion":1,"packages":{"org.a#latest":null}}', "damaged"],
  ['{"lockVersion":2}', "upgrade fcc"],
])("a lock that cannot be read is a warning, and is left alone: %#", async (text, words) => {
  using w = world();
  w.write(w.root, { "fcc.lock": text });
  w.put("org.a#1.0.0");
  const packages = await w.load(["org.a#latest"], { offline: true });
  expect([loaded(packages), packages.warnings]).toEqual([["org.a#1.0.0"], [expect.stringContaining(words)]]);
  expect(readFileSync(join(w.root, "fcc.lock"), "utf8")).toBe(text);
});

test("when the registry fails, the newest cached version is used with a warning, and not pinned", async () => {
  using w = world();
  for (const version of ["1.9.0", "1.10.0", "2.0.0-ballot"]) w.put(`org.a#${version}`);
  const packages = await w.load(["org.a#latest"]);
  expect([loaded(packages), packages.warnings]).toEqual([
    ["org.a#1.10.0"],
    [expect.stringContaining("could not be refreshed")],
  ]);
  expect(existsSync(join(w.root, "fcc.lock"))).toBe(false);
});

test("automatic dependencies load in their slots, and a declared version replaces one", async () => {
  using w = world();
  await w.registry.publish("hl7.fhir.uv.tools.r4#1.0.0", { dependencies: { "hl7.terminology.r4": "5.0.0" } });
  for (const id of [
    "hl7.terminology.r4#6.0.0",
    "hl7.terminology.r4#7.0.0",
    "hl7.fhir.uv.extensions.r4#5.0.0",
    "org.a#1.0.0",
  ]) {
    await w.registry.publish(id);
  }
  const load = () => w.load(["org.a#1.0.0", "hl7.terminology.r4#6.0.0"], { lockFile: undefined });
  expect((await load()).all.map((it) => `${it.name}#${it.version} ${it.role}`)).toEqual([
    "hl7.fhir.uv.tools.r4#1.0.0 automatic",
    "hl7.terminology.r4#6.0.0 declared",
    "org.a#1.0.0 declared",
    "hl7.fhir.r4.core#4.0.1 core",
    "hl7.fhir.uv.extensions.r4#5.0.0 automatic",
  ]);
  // Also without a lock, the next command does not ask again.
  w.registry.requests.length = 0;
  await load();
  expect(w.registry.requests).toEqual([]);
});

test("an automatic dependency whose pinned version cannot be had gives way to a cached one", async () => {
  using w = world();
  w.put("hl7.terminology.r4#6.0.0");
  w.write(w.root, {
    "fcc.lock": { lockVersion: 1, packages: { "hl7.terminology.r4#latest": { version: "7.0.0", hash: "" } } },
  });
  const packages = await w.load([], { offline: true });
  expect([loaded(packages), packages.warnings]).toEqual([
    ["hl7.terminology.r4#6.0.0"],
    [expect.stringContaining("pins 7.0.0")],
  ]);
});

test("current is the newest build of the main branch, and its date says when it is stale", async () => {
  using w = world();
  const load = (version) => w.load([`org.a#${version}`], { lockFile: undefined });
  await publishBuild(w, "main", "2021", "1.1.0");
  await publishBuild(w, "master", "2020", "1.0.0");
  await publishBuild(w, "trial", "2022", "9.0.0");
  expect(loaded(await load("current"))).toEqual(["org.a#1.1.0"]);
  expect(loaded(await load("dev"))).toEqual(["org.a#1.1.0"]);
  expect(w.registry.count("/ig/org/a/branches/main/package.tgz")).toBe(1);
  expect(loaded(await load("current$trial"))).toEqual(["org.a#9.0.0"]);
  expect(reasonFor(await load("current$none"), "org.a")).toContain("no build of its none branch");

  await publishBuild(w, "main", "2023", "1.2.0");
  expect(loaded(await load("current"))).toEqual(["org.a#1.2.0"]);
  expect(w.cached()).toEqual(["org.a#current", "org.a#current$trial"]);
  w.registry.routes["/ig/qas.json"] = "gone";
  expect((await load("current")).warnings).toEqual([expect.stringContaining("the cached 1.2.0 is used")]);
  w.put("org.a#3.0.0", {}, "org.a#dev");
  expect(loaded(await load("dev"))).toEqual(["org.a#3.0.0"]);
});

test("a pinned CI build holds while the cache has it", async () => {
  using w = world();
  await publishBuild(w, "main", "2021", "1.0.0");
  await w.load(["org.a#current"]);
  await publishBuild(w, "main", "2022", "2.0.0");
  expect(loaded(await w.load(["org.a#current"]))).toEqual(["org.a#1.0.0"]);
  rmSync(join(w.cache, "org.a#current"), { recursive: true });
  expect((await w.load(["org.a#current"])).warnings).toEqual([expect.stringContaining("is gone")]);
  expect(w.lock().packages["org.a#current"].version).toBe("2.0.0");
});

test("node_modules comes first, from any folder above, if its version fits", async () => {
  using w = world();
  w.write(join(w.top, "node_modules/org.a"), { "package.json": { name: "org.a", version: "1.0.0" } });
  w.write(join(w.root, "node_modules/old"), { "package.json": { name: "org.a", version: "0.1.0" } });
  for (const id of ["org.a#1.0.0", "org.a#2.0.0"]) w.put(id);
  const origin = async (dep) => (await w.load([dep])).all[0].foundIn;
  expect(await origin("org.a#1.0.0")).toBe("node_modules");
  expect(await origin("org.a#latest")).toBe("node_modules");
  expect(await origin({ name: "org.a", alias: "old", version: "0.1.0" })).toBe("node_modules");
  expect(await origin("org.a#2.0.0")).toBe("package cache");
});

test("a local tarball or folder is followed as it changes, and stays out of the shared cache", async () => {
  using w = world();
  const load = () => w.load(["org.a#file:a.tgz", "org.b#file:../b", "org.c#file:none"], { offline: true });
  w.write(w.root, { "a.tgz": await tarballOf(filesOf("org.a#1.0.0", { dependencies: { "org.b": "0.1.0" } })) });
  w.write(join(w.top, "b"), filesOf("org.b#1.0.0"));
  const before = await load();
  expect(loaded(before)).toEqual(["org.a#1.0.0", "org.b#1.0.0"]);
  expect(before.all[0].dependsOn).toEqual(["org.b#1.0.0"]);
  expect(reasonFor(before, "org.c")).toStartWith("none does not exist.");
  const { fingerprint } = before;

  w.write(join(w.top, "b"), filesOf("org.b#1.0.0", { resources: [valueSet("renamed", "1")] }));
  expect((await load()).fingerprint).not.toBe(fingerprint);
  w.write(w.root, { "a.tgz": await tarballOf(filesOf("org.a#2.0.0")) });
  const after = await load();
  expect(after.find("http://example.org/ValueSet/org.a").version).toBe("2.0.0");
  expect(after.named("renamed")).toHaveLength(1);
  expect(w.cached()).toEqual([]);
});

test("another release's core that may not be read is a warning, and the cache's copy serves", async () => {
  using w = world();
  w.put("hl7.fhir.r5.core#5.0.0", { resources: [] });
  const refusal = (path) => (path.startsWith(join(w.root, "node_modules/hl7.fhir.r5.core")) ? "Refused." : undefined);
  const packages = await w.load([], { offline: true, refusal });
  expect(packages.warnings).toEqual(["A copy of hl7.fhir.r5.core is not used. Refused."]);
  expect(packages.coreOf("r5").foundIn).toBe("package cache");
});
