import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pack } from "tar-stream";
import { loadPackages } from "../src/index.ts";

export const valueSet = (name, version, more = {}) => ({
  resourceType: "ValueSet",
  id: name,
  url: `http://example.org/ValueSet/${name}`,
  version,
  ...more,
});

/** The files of a package that holds these resources, or else one value set of its own name and version. */
export function filesOf(id, { resources, ...manifest } = {}) {
  const [name, version] = id.split("#");
  const held = (resources ?? [valueSet(name, version)]).map((it, at) => [`package/${it.resourceType}-${at}.json`, it]);
  return { "package/package.json": { name, version, ...manifest }, ...Object.fromEntries(held) };
}

const textOf = (content) =>
  typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content);

export async function tarballOf(files, headers = []) {
  const archive = pack();
  for (const header of headers) archive.entry(header);
  for (const [name, content] of Object.entries(files)) archive.entry({ name }, textOf(content));
  archive.finalize();
  return Bun.gzipSync(Buffer.concat(await Array.fromAsync(archive)));
}

/** A server on this machine. `routes` has a body or a function for each path, and `requests` what was asked. */
export function server() {
  const [routes, requests] = [{}, []];
  const running = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch(request) {
      const { pathname: path } = new URL(request.url);
      requests.push({ path, url: request.url, authorization: request.headers.get("authorization") });
      const route = routes[path];
      if (typeof route === "function") return route(request);
      return route ? new Response(textOf(route)) : new Response(null, { status: 404 });
    },
  });
  return {
    url: running.url.origin,
    routes,
    requests,
    count: (path) => requests.filter((request) => request.path === path).length,
    async publish(id, options, dist = {}) {
      const [name, version] = id.split("#");
      const tarball = await tarballOf(filesOf(id, options));
      const shasum = Bun.CryptoHasher.hash("sha1", tarball, "hex");
      const versions = { ...routes[`/${name}`]?.versions, [version]: { dist: { shasum, ...dist } } };
      routes[`/${name}`] = { name, "dist-tags": { latest: version }, versions };
      routes[`/${name}/${version}`] = tarball;
      return tarball;
    },
    [Symbol.dispose]: () => void running.stop(true),
  };
}

/** A guide's folder, a package cache with a tiny core, and a registry that also stands for the CI builds. */
export function world() {
  const top = realpathSync(mkdtempSync(join(tmpdir(), "fcc-packages-")));
  const [root, cache, registry] = [join(top, "guide"), join(top, "cache"), server()];
  const env = {
    FCC_CACHE_DIR: join(top, "own"),
    FCC_CI_BUILDS: `${registry.url}/ig`,
    FCC_GITHUB: registry.url,
    FPL_REGISTRY: registry.url,
    FPL_REGISTRY_TOKEN: "",
  };
  const before = Object.keys(env).map((name) => [name, process.env[name]]);
  Object.assign(process.env, env);
  const write = (folder, files) => {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), textOf(content));
    }
  };
  const put = (id, options, entry = id) => write(join(cache, entry), filesOf(id, options));
  mkdirSync(root);
  put("hl7.fhir.r4.core#4.0.1", { resources: [] });
  const request = (deps, options) => ({
    root,
    release: "r4",
    fhirVersion: "4.0.1",
    dependencies: deps.map((it) =>
      typeof it === "string" ? { name: it.split("#")[0], version: it.split("#")[1] } : it,
    ),
    packageCache: cache,
    lockFile: join(root, "fcc.lock"),
    updateLock: true,
    ...options,
  });
  return {
    top,
    root,
    cache,
    registry,
    write,
    put,
    request,
    load: (deps = [], options = {}) => loadPackages(request(deps, options)),
    cached: () =>
      readdirSync(cache)
        .filter((entry) => !entry.startsWith("hl7.fhir.r4.core") && entry !== "packages.ini")
        .sort(),
    lock: () => JSON.parse(readFileSync(join(root, "fcc.lock"), "utf8")),
    [Symbol.dispose]() {
      registry[Symbol.dispose]();
      for (const [name, value] of before) {
        if (value === undefined) delete process.env[name];
        else process.env[name] = value;
      }
      rmSync(top, { recursive: true, force: true });
    },
  };
}

export const loaded = (packages) =>
  packages.all.filter(({ role }) => role !== "core").map((it) => `${it.name}#${it.version}`);

export const reasonFor = (packages, name) => packages.missing.find((it) => it.name === name)?.reason;
