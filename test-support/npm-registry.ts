import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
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
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    idleTimeout: 0,
    async fetch({ url }) {
      const { pathname, origin } = new URL(url);
      const tarball = /^\/-\/(\d+)\.tgz$/.exec(pathname);
      if (tarball) return new Response(await pack(installed[Number(tarball[1])].dir));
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

function pack(dir) {
  const files = [...new Bun.Glob("**").scanSync({ cwd: dir, dot: true })].filter(
    (file) => !/^node_modules\b/.test(file),
  );
  const entries = files.map((file) => [`package/${file}`, readFileSync(join(dir, file))]);
  return new Bun.Archive(Object.fromEntries(entries), { compress: "gzip", level: 1 }).bytes();
}
