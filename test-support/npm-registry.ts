import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import tar from "tar-stream";
import { repository } from "./package-cache.ts";

const manifestPath = /(^|\/)node_modules\/(@[^/]+\/)?[^/.][^/]*\/package\.json$/;

/** A loopback npm registry that offers the repository's own `node_modules`, and notes each name that it is asked for. */
export function npmRegistry() {
  const files = [...new Bun.Glob("node_modules/**/package.json").scanSync(repository)];
  const installed = files
    .filter((file) => manifestPath.test(file.replaceAll("\\", "/")))
    .map((file) => ({
      dir: dirname(join(repository, file)),
      manifest: JSON.parse(readFileSync(join(repository, file), "utf8")),
    }));
  const asked = new Set();
  const tarballs = new Map();
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    idleTimeout: 0,
    async fetch({ url }) {
      const { pathname, origin } = new URL(url);
      const tarball = /^\/-\/(\d+)\.tgz$/.exec(pathname);
      if (tarball) return new Response(await tarballs.getOrInsertComputed(installed[Number(tarball[1])], pack));
      const name = decodeURIComponent(pathname.slice(1));
      asked.add(name);
      const versions = installed.flatMap(({ manifest }, at) =>
        manifest.name === name ? [[manifest.version, { ...manifest, dist: { tarball: `${origin}/-/${at}.tgz` } }]] : [],
      );
      if (versions.length === 0) return new Response(null, { status: 404 });
      return Response.json({ name, "dist-tags": { latest: versions[0][0] }, versions: Object.fromEntries(versions) });
    },
  });
  return { url: server.url.href, asked, [Symbol.asyncDispose]: () => server.stop(true) };
}

function pack({ dir, manifest }) {
  const files = [...new Bun.Glob("**").scanSync({ cwd: dir, dot: true })].filter(
    (file) => !/^node_modules\b/.test(file),
  );
  const contents = new Map(files.map((file) => [file, join(dir, file)]));
  // Bun's install script has moved its program from the platform's package to its own. This moves it back.
  if (manifest.name === "bun")
    for (const stub of ["bin/bun.exe", "bin/bunx.exe"]) contents.set(stub, join(dir, "bin/README.txt"));
  if (manifest.name.startsWith("@oven/"))
    contents.set(`bin/bun${process.platform === "win32" ? ".exe" : ""}`, process.execPath);
  const archive = tar.pack();
  for (const [file, source] of contents) {
    archive.entry({ name: `package/${file}`, mode: statSync(source).mode }, readFileSync(source));
  }
  archive.finalize();
  return buffer(archive).then((bytes) => Bun.gzipSync(bytes, { level: 0 }));
}
