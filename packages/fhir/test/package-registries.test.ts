import { expect, spyOn, test } from "bun:test";
import fs from "node:fs";
import { join } from "node:path";
import { packageLimits } from "../src/packages/download/limits.ts";
import { filesOf, loaded, reasonFor, server, tarballOf, world } from "./package-world.ts";

const answering = (status) => () => new Response(null, { status });

test("latest is a release, though the registry tags a later ballot", async () => {
  using w = world();
  for (const id of ["org.a#1.0.0", "org.a#1.1.0", "org.a#2.0.0-ballot", "org.b#0.1.0-draft"])
    await w.registry.publish(id);
  expect(loaded(await w.load(["org.a#latest", "org.b#latest"]))).toEqual(["org.a#1.1.0", "org.b#0.1.0-draft"]);
  expect(w.lock().packages["org.a#latest"].version).toBe("1.1.0");
});

test.each([
  ["1.x.x", "1.10.0"],
  ["1.*.*", "1.10.0"],
  ["1.2.*", "1.2.1"],
  ["*", "10.0.0"],
])("%s means %s, also offline", async (range, version) => {
  using w = world();
  for (const each of ["1.2.1", "1.10.0", "10.0.0", "1.11.0-ballot"]) await w.registry.publish(`org.a#${each}`);
  for (const options of [{}, { offline: true, lockFile: undefined }])
    expect(loaded(await w.load([`org.a#${range}`], options))).toEqual([`org.a#${version}`]);
});

test("the usual address is tried after a failed listing, and after a refusal from the tarball's host", async () => {
  using w = world();
  using storage = server();
  for (const name of ["a", "b"]) await w.registry.publish(`org.${name}#1.0.0`);
  Object.assign(w.registry.routes, { "/org.a": answering(500), "/org.b": "<html>" });
  await w.registry.publish("org.c#1.0.0", {}, { tarball: `${storage.url}/c.tgz` });
  storage.routes["/c.tgz"] = answering(403);
  const ids = ["org.a#1.0.0", "org.b#1.0.0", "org.c#1.0.0"];
  expect(loaded(await w.load(ids))).toEqual(ids);
});

test("a tarball of another version is refused, and the next registry is asked", async () => {
  using w = world();
  using first = server();
  first.routes["/org.a/1.0.0"] = await tarballOf(filesOf("org.a#2.0.0"));
  expect(reasonFor(await w.load(["org.a#1.0.0"], { registries: [first] }), "org.a")).toContain(
    "another version, 2.0.0",
  );
  expect(w.cached()).toEqual([]);
  await w.registry.publish("org.a#1.0.0");
  const { all } = await w.load(["org.a#1.0.0"], { registries: [first, w.registry] });
  expect(all[0].manifest.version).toBe("1.0.0");
});

test("silence is tried again", async () => {
  using w = world();
  using _limit = { [Symbol.dispose]: Object.assign.bind(null, packageLimits, { ...packageLimits }) };
  Object.assign(packageLimits, { silenceSeconds: 1 });
  const [path, tarball] = ["/org.a/1.0.0", await w.registry.publish("org.a#1.0.0")];
  w.registry.routes[path] = () => (w.registry.count(path) === 1 ? new Promise(() => {}) : new Response(tarball));
  expect(loaded(await w.load(["org.a#1.0.0"]))).toEqual(["org.a#1.0.0"]);
});

test("a refused connection is tried again", async () => {
  using w = world();
  await w.registry.publish("org.a#1.0.0");
  const serve = (port) =>
    Bun.serve({
      hostname: "127.0.0.1",
      port,
      fetch: ({ url }) => Response.redirect(w.registry.url + new URL(url).pathname),
    });
  let front = serve(0);
  const { origin, port } = front.url;
  await front.stop(true);
  // The server comes back during the first pause between attempts. Only the listing knows what `latest` is.
  const sleep = spyOn(Bun, "sleep").mockImplementation(async () => {
    if (sleep.mock.calls.length === 1) front = serve(Number(port));
  });
  try {
    expect(loaded(await w.load(["org.a#latest"], { registries: [{ url: origin }] }))).toEqual(["org.a#1.0.0"]);
  } finally {
    sleep.mockRestore();
    await front.stop(true);
  }
});

/** The same entries without the fields that ustar added. */
function asV7(tar) {
  for (
    let at = 0;
    tar[at];
    at += 512 + Math.ceil(Number.parseInt(tar.toString("ascii", at + 124, at + 135), 8) / 512) * 512
  ) {
    const header = tar
      .subarray(at, at + 512)
      .fill(0, 156)
      .fill(32, 148, 156);
    header.write(
      `${header
        .reduce((sum, byte) => sum + byte)
        .toString(8)
        .padStart(6, "0")}\0 `,
      148,
    );
  }
  return tar;
}

test("a tar may be uncompressed, or in the v7 format", async () => {
  using w = world();
  const tar = async (id) => Buffer.from(Bun.gunzipSync(await tarballOf(filesOf(id))));
  w.registry.routes["/org.a/1.0.0"] = await tar("org.a#1.0.0");
  w.registry.routes["/org.b/1.0.0"] = Bun.gzipSync(asV7(await tar("org.b#1.0.0")));
  const packages = await w.load(["org.a#1.0.0", "org.b#1.0.0"]);
  expect(["a", "b"].map((name) => packages.find(`http://example.org/ValueSet/org.${name}`)?.id)).toEqual([
    "org.a",
    "org.b",
  ]);
});

test("<id>.r4#current comes from the build of <id>", async () => {
  using w = world();
  Object.assign(w.registry.routes, {
    "/ig/qas.json": [{ "package-id": "org.a", repo: "Org/a/branches/main/qa.json" }],
    "/ig/Org/a/branches/main/package.tgz": await tarballOf(filesOf("org.a#5.0.0")),
    "/ig/Org/a/branches/main/org.a.r4.tgz": await tarballOf(filesOf("org.a.r4#4.0.0")),
  });
  expect(loaded(await w.load(["org.a.r4#current"]))).toEqual(["org.a.r4#4.0.0"]);
  expect(w.cached()).toEqual(["org.a.r4#current"]);
});

test("packages.ini is written where it is absent, and otherwise left", async () => {
  using w = world();
  const ini = () => fs.readFileSync(join(w.cache, "packages.ini"), "utf8");
  for (const name of ["a", "b"]) await w.registry.publish(`org.${name}#1.0.0`);
  await w.load(["org.a#1.0.0"]);
  expect(ini()).toBe("[cache]\nversion = 4\n");
  w.write(w.cache, { "packages.ini": "[cache]\nversion = 3\n" });
  await w.load(["org.b#1.0.0"]);
  expect(ini()).toContain("version = 3");
});

test("a rename that is refused for a moment is tried again", async () => {
  using w = world();
  await w.registry.publish("org.a#1.0.0");
  const [rename, refused] = [fs.renameSync, new Set()];
  using _busy = spyOn(fs, "renameSync").mockImplementation((from, to) => {
    if (refused.has(to)) return rename(from, to);
    refused.add(to);
    throw Object.assign(new Error("busy"), { code: "EPERM" });
  });
  expect(loaded(await w.load(["org.a#latest"]))).toEqual(["org.a#1.0.0"]);
  expect(Object.keys(w.lock().packages)).toEqual(["org.a#latest"]);
  expect([...refused]).toContain(join(w.cache, "org.a#1.0.0"));
});

// Release 0.1.0 wrote this lock. It had installed org.beside itself, and SUSHI had installed org.sushi.
const releasedLock = fs.readFileSync(join(import.meta.dir, "fixtures/fcc-0.1.0.lock"), "utf8");

test.each(["this fcc", "fcc 0.1.0", "SUSHI"])(
  "a lock of release 0.1.0 opens whole when %s installed its packages",
  async (by) => {
    using w = world();
    w.write(w.root, { "fcc.lock": releasedLock });
    const internals = { paths: { "http://example.org/ValueSet/org.beside": "https://example.org/beside.html" } };
    for (const id of ["org.beside#2.0.0", "org.sushi#3.0.0"]) {
      const files = { ...filesOf(id), [`${by === "SUSHI" ? "package/" : ""}other/spec.internals`]: internals };
      if (by === "this fcc") w.registry.routes[`/${id.replace("#", "/")}`] = await tarballOf(files);
      else w.write(join(w.cache, id), files);
    }
    for (const id of ["org.plain#1.2.0", "org.plain#1.2.9"]) await w.registry.publish(id);
    w.put("org.ci#0.1.0", {}, "org.ci#current");
    const deps = ["org.plain#1.2.x", "org.beside#latest", "org.sushi#latest", "org.ci#current"];
    const packages = await w.load(deps);
    expect(loaded(packages)).toEqual(["org.plain#1.2.0", "org.beside#2.0.0", "org.sushi#3.0.0", "org.ci#0.1.0"]);
    expect(packages.warnings).toEqual([]);
    expect(fs.readFileSync(join(w.root, "fcc.lock"), "utf8")).toBe(releasedLock);

    w.write(join(w.cache, "org.beside#2.0.0"), { "package/extra.json": {} });
    expect(reasonFor(await w.load(deps), "org.beside")).toContain("pinned hash");
  },
);
