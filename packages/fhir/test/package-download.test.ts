import { expect, test } from "bun:test";
import { existsSync, mkdirSync, readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { pack } from "tar-stream";
import { filesOf, loaded, reasonFor, server, tarballOf, world } from "./package-world.ts";

/** Loads packages in a process of its own, which prints those that it found. */
function loadElsewhere(request, env = {}) {
  const script = `import { loadPackages } from ${JSON.stringify(join(import.meta.dir, "../src/index.ts"))};
    const { all } = await loadPackages(${JSON.stringify(request)});
    console.log(all.filter((it) => it.role === "declared").map((it) => it.name + " " + it.entries().length).join());`;
  return Bun.spawn([process.execPath, "-e", script], { env: { ...process.env, ...env }, stderr: "inherit" });
}

test("a package and its dependencies are downloaded once, with progress", async () => {
  using w = world();
  const { length } = await w.registry.publish("org.a#1.0.0", { dependencies: { "org.c": "2.0.0" } });
  await w.registry.publish("org.b#1.0.0", { dependencies: { "org.c": "2.0.0", "hl7.fhir.r3.core": "3.0.2" } });
  await w.registry.publish("org.c#2.0.0", { dependencies: { "org.a": "1.0.0" } });
  const progress = [];
  const first = await w.load(["org.a#1.0.0", "org.b#1.0.0"], { onProgress: (step) => progress.push(step) });
  expect(loaded(first)).toEqual(["org.c#2.0.0", "org.a#1.0.0", "org.b#1.0.0"]);
  expect(first.all[0]).toMatchObject({ role: "transitive", foundIn: "registry", dependsOn: ["org.a#1.0.0"] });
  expect(progress.filter((step) => step.package === "org.a#1.0.0").slice(-2)).toMatchObject([
    { received: length, total: length, done: false },
    { received: length, done: true },
  ]);
  const second = await w.load(["org.a#1.0.0", "org.b#1.0.0"]);
  expect(second.all[0].foundIn).toBe("package cache");
  expect(second.fingerprint).toBe(first.fingerprint);
  expect(w.registry.count("/org.c/2.0.0")).toBe(1);
  expect(w.cached()).toEqual(["org.a#1.0.0", "org.b#1.0.0", "org.c#2.0.0"]);
});

test("offline, no request is made, and the reason says how to get a package", async () => {
  using w = world();
  await w.registry.publish("org.a#1.0.0");
  const packages = await w.load(["org.a#1.0.0", "org.b#latest", "org.c#current", "org.d#dev"], { offline: true });
  expect(packages.missing.map(({ role }) => role).join()).toBe(
    "declared,declared,declared,declared,automatic,automatic,automatic",
  );
  expect(reasonFor(packages, "org.a")).toContain("without --offline");
  expect(w.registry.requests).toEqual([]);
});

test("registries are tried in turn, and a miss says what each answered", async () => {
  using w = world();
  using first = server();
  first.routes["/org.a"] = "<html>Sign in</html>";
  await first.publish("org.b#1.1.0");
  await w.registry.publish("org.a#1.0.0");
  const packages = await w.load(["org.a#1.0.0", "org.b#1.0.0"], { registries: [{ url: `${first.url}/` }, w.registry] });
  expect(loaded(packages)).toEqual(["org.a#1.0.0"]);
  expect(reasonFor(packages, "org.b")).toMatch(/has only other versions, such as 1\.1\.0\. \S+ does not have it\.$/);
});

test("a registry in npm's style gets the token, and no other host does", async () => {
  using w = world();
  using storage = server();
  process.env.FPL_REGISTRY_TOKEN = "test-token";
  storage.routes["/a.tgz"] = await w.registry.publish("org.a#1.0.0", {}, { tarball: `${storage.url}/a.tgz` });
  storage.routes["/b.tgz"] = await w.registry.publish("org.b#1.0.0");
  w.registry.routes["/org.b/1.0.0"] = () => Response.redirect(`${storage.url}/b.tgz`, 302);
  w.registry.routes["/org.c/-/org.c-1.0.0.tgz"] = await tarballOf(filesOf("org.c#1.0.0"));
  expect(loaded(await w.load(["org.a#1.0.0", "org.b#1.0.0", "org.c#1.0.0"]))).toHaveLength(3);
  expect(new Set(w.registry.requests.map((it) => it.authorization))).toEqual(new Set(["Bearer test-token"]));
  expect(storage.requests.map((it) => it.authorization)).toEqual([null, null]);
});

test("a tarball that is labelled as an encoded tar arrives as it is", async () => {
  using w = world();
  const tarball = await w.registry.publish("org.a#1.0.0");
  w.registry.routes["/org.a/1.0.0"] = () => new Response(tarball, { headers: { "content-encoding": "gzip" } });
  expect(loaded(await w.load(["org.a#1.0.0"]))).toEqual(["org.a#1.0.0"]);
});

test("a refusal names the token's variable, never its value", async () => {
  using w = world();
  w.registry.routes["/org.a"] = () => new Response(null, { status: 401 });
  const reason = async (options) => reasonFor(await w.load(["org.a#1.0.0"], options), "org.a");
  expect(await reason()).toEndWith("answered 401. Put a token in FPL_REGISTRY_TOKEN.");
  process.env.FPL_REGISTRY_TOKEN = "test-token";
  expect(await reason()).toEndWith("answered 401. Check the token in FPL_REGISTRY_TOKEN.");
  expect(await reason({ registries: [w.registry] })).toContain('"tokenEnv"');
});

test("requests go through the proxy in the environment", async () => {
  using w = world();
  using proxy = server();
  await proxy.publish("org.a#1.0.0");
  const env = { HTTP_PROXY: proxy.url, http_proxy: proxy.url, NO_PROXY: "", no_proxy: "" };
  expect(await loadElsewhere(w.request(["org.a#1.0.0"]), env).stdout.text()).toBe("org.a 1\n");
  expect(w.registry.requests).toEqual([]);
});

test("a busy server, a cut download and a corrupt one are each tried again", async () => {
  using w = world();
  const faults = {
    "org.busy": () => new Response(null, { status: 503 }),
    "org.limited": () => new Response(null, { status: 429 }),
    "org.cut": (tarball) => new Response(tarball.subarray(0, 100)),
    "org.corrupt": (tarball) => new Response(tarball.with(60, tarball[60] ^ 1)),
  };
  for (const [name, fault] of Object.entries(faults)) {
    const [path, tarball] = [`/${name}/1.0.0`, await w.registry.publish(`${name}#1.0.0`, {}, { shasum: undefined })];
    w.registry.routes[path] = () => (w.registry.count(path) < 3 ? fault(tarball) : new Response(tarball));
  }
  const ids = Object.keys(faults).map((name) => `${name}#1.0.0`);
  expect(loaded(await w.load(ids))).toEqual(ids);
});

test("a connection that breaks off leaves nothing", async () => {
  using w = world();
  let connections = 0;
  using broken = Bun.listen({
    hostname: "127.0.0.1",
    port: 0,
    socket: {
      data(socket, request) {
        const isTarball = String(request).includes("/org.a/1.0.0");
        connections += Number(isTarball);
        socket.end(
          `HTTP/1.1 ${isTarball ? "200 OK" : "404 Not Found"}\r\nconnection: close\r\ncontent-length: ${isTarball ? 999 : 4}\r\n\r\nhalf`,
        );
      },
    },
  });
  const packages = await w.load(["org.a#1.0.0"], { registries: [{ url: `http://127.0.0.1:${broken.port}` }] });
  expect(reasonFor(packages, "org.a")).toContain("broke off");
  expect([connections, w.cached()]).toEqual([3, []]);
});

test("a download that is wrong in any way is refused, and leaves nothing", async () => {
  using w = world();
  const { routes } = w.registry;
  const whole = await tarballOf(filesOf("org.cut#1.0.0"));
  const unfinished = pack();
  unfinished.entry({ name: "package/huge.json", size: 3 * 2 ** 30 });
  const huge = await new Promise((resolve) => unfinished.once("data", resolve));
  await w.registry.publish("org.checksum#1.0.0", {}, { shasum: "0".repeat(40) });
  await w.registry.publish("org.integrity#1.0.0", {}, { integrity: "sha512-AAAA" });
  routes["/org.html/1.0.0"] = "<html></html>";
  routes["/org.cut/1.0.0"] = Bun.gzipSync(Bun.gunzipSync(whole).subarray(0, 1550));
  routes["/org.other/1.0.0"] = whole;
  routes["/org.bare/1.0.0"] = await tarballOf({ "package/a.json": {} });
  routes["/org.huge/1.0.0"] = Bun.gzipSync(huge);
  const expected = {
    checksum: "checksum",
    integrity: "checksum",
    html: "damaged",
    cut: "damaged",
    other: "another package, org.cut",
    bare: "no package/package.json",
    huge: "limit of 2048 MB",
  };
  const packages = await w.load(Object.keys(expected).map((name) => `org.${name}#1.0.0`));
  for (const [name, words] of Object.entries(expected)) expect(reasonFor(packages, `org.${name}`)).toContain(words);
  expect(w.cached()).toEqual([]);
});

test("a tarball with any one byte changed or cut off is loaded whole or not at all", async () => {
  using w = world();
  const tarball = await tarballOf(filesOf("org.a#1.0.0"));
  const damage = fc.tuple(fc.nat(tarball.length - 1), fc.nat(255));
  await fc.assert(
    fc.property(damage, async ([at, flip]) => {
      w.write(w.root, { "a.tgz": flip < 64 ? tarball.subarray(0, at) : tarball.with(at, tarball[at] ^ flip) });
      const packages = await w.load(["org.a#file:a.tgz"], { offline: true });
      const entry = packages.find("http://example.org/ValueSet/org.a|1.0.0");
      expect(entry?.package.read(entry).id ?? reasonFor(packages, "org.a")).toMatch(/^org\.a$|^Its archive/);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("no entry of an archive lands outside its folder, and links are not made", async () => {
  using w = world();
  const names = [
    "../../../escaped",
    "package/../../../../escaped",
    "package\\..\\..\\..\\..\\escaped",
    join(w.top, "escaped"),
    "C:escaped",
  ];
  for (const [at, name] of names.entries()) {
    w.registry.routes[`/org.a${at}/1.0.0`] = await tarballOf({ ...filesOf(`org.a${at}#1.0.0`), [name]: "x" });
  }
  const link = { name: "package/out", type: "symlink", linkname: w.top };
  w.registry.routes["/org.link/1.0.0"] = await tarballOf({ ...filesOf("org.link#1.0.0"), "package/out/escaped": "x" }, [
    link,
  ]);
  const packages = await w.load(["org.link#1.0.0", ...names.map((_, at) => `org.a${at}#1.0.0`)]);
  for (const at of names.keys()) expect(reasonFor(packages, `org.a${at}`)).toContain("outside its own folder");
  expect(w.cached()).toEqual(["org.link#1.0.0"]);
  expect(readdirSync(w.top).sort()).toEqual(["cache", "guide", "own"].filter((name) => existsSync(join(w.top, name))));
});

test("a name or version from a manifest cannot steer a path", async () => {
  using w = world();
  w.write(join(w.root, "local"), filesOf("org.d#1.0.0"));
  await w.registry.publish("org.a#1.0.0", {
    dependencies: { "../b": "1.0.0", "org.c": "../1", "org.d": "file:local" },
  });
  w.registry.routes["/org.e"] = { "dist-tags": { latest: "../../1" } };
  const packages = await w.load(["org.a#1.0.0", "org.e#latest", "org.f#1.x"]);
  expect(reasonFor(packages, "../b")).toStartWith("org.a#1.0.0 depends on it. That is not a package's name");
  for (const name of ["org.c", "org.d", "org.e", "org.f"]) expect(reasonFor(packages, name)).toContain("not a version");
});

test("processes that download one package at once each get all of it", async () => {
  using w = world();
  const resources = Array.from({ length: 300 }, (_, at) => ({ resourceType: "Basic", id: `b${at}` }));
  const tarball = await w.registry.publish("org.a#1.0.0", { resources });
  const allAsking = Promise.withResolvers();
  w.registry.routes["/org.a/1.0.0"] = async () => {
    if (w.registry.count("/org.a/1.0.0") === 3) allAsking.resolve();
    await allAsking.promise;
    return new Response(tarball);
  };
  const outputs = await Promise.all([1, 2, 3].map(() => loadElsewhere(w.request(["org.a#1.0.0"])).stdout.text()));
  expect(outputs).toEqual(Array(3).fill("org.a 300\n"));
  expect(w.cached()).toEqual(["org.a#1.0.0"]);
}, 30_000);

test("what a killed process or another tool left behind is replaced", async () => {
  using w = world();
  await w.registry.publish("org.a#1.0.0");
  w.write(join(w.cache, "org.a#1.0.0"), { "package/ValueSet-half.json": "{" });
  mkdirSync(join(w.cache, ".fcc-unpacking-killed"));
  utimesSync(join(w.cache, ".fcc-unpacking-killed"), 1, 1);
  expect(loaded(await w.load(["org.a#1.0.0"]))).toEqual(["org.a#1.0.0"]);
  expect(w.cached()).toEqual(["org.a#1.0.0"]);
  expect(existsSync(join(w.cache, "org.a#1.0.0/package/ValueSet-half.json"))).toBe(false);
});
