import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";

export interface SushiRun {
  /** The folder with the resources that it wrote. */
  resources: string;
  code: number;
  log: string;
  seconds: number;
}

/**
 * Runs the SUSHI command line on a guide, with no request leaving this machine. `home` is a folder of the caller's
 * whose `.fhir/packages` holds every package needed; the output goes there too.
 */
export async function runStockSushi(guide: string, home: string): Promise<SushiRun> {
  // SUSHI asks a registry what `latest` is, even for a package that it has.
  const cached = readdirSync(join(home, ".fhir/packages")).map((folder) => folder.split("#"));
  await using registry = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch({ url }) {
      const [name, latest] = cached.findLast(([known]) => url.endsWith(`/${known}`)) ?? [];
      if (!latest) return new Response(null, { status: 404 });
      return Response.json({ name, "dist-tags": { latest }, versions: { [latest]: {} } });
    },
  });
  // It also asks npm for its own latest version.
  const { version } = require("fsh-sushi/package.json");
  mkdirSync(join(home, "bin"), { recursive: true });
  writeFileSync(join(home, "bin/npm"), `#!/bin/sh\necho ${version}\n`, { mode: 0o755 });

  const started = performance.now();
  const child = Bun.spawn(
    [Bun.which("node") ?? process.execPath, require.resolve("fsh-sushi/dist/app.js"), "build", guide, "--out", home],
    {
      env: { HOME: home, PATH: join(home, "bin") + delimiter + process.env.PATH, FPL_REGISTRY: registry.url.origin },
      stderr: "inherit",
    },
  );
  const [log, code] = await Promise.all([child.stdout.text(), child.exited]);
  return { resources: join(home, "fsh-generated/resources"), code, log, seconds: (performance.now() - started) / 1000 };
}
