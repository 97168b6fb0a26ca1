import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import diff from "@fcc/plugin-diff";
import site from "@fcc/plugin-site";
import snapshot from "@fcc/plugin-snapshot";
import { scratch } from "../../../test-support/fcc.ts";
import { guideOf, profile } from "./releases.ts";

const manifest = { name: "org.example.test", version: "0.9.0", fhirVersions: ["4.0.1"] };
const files = { "package/package.json": manifest, "package/StructureDefinition-p.json": profile("p", "Patient") };
const texts = Object.entries(files).map(([path, content]) => [path, JSON.stringify(content)]);
const tarball = await new Bun.Archive(Object.fromEntries(texts), { compress: "gzip" }).bytes();

test.each([
  [
    "the last release, from its own site",
    { "version-comparison": "{last}" },
    {},
    ["/package-list.json", "/0.9.0/package.tgz"],
  ],
  ["no request, unless a comparison is asked for", {}, {}, []],
  ["no request to a stranger's canonical", { "version-comparison": "{last}" }, { asksCanonical: false }, []],
])("%s", async (_, parameters, options, expected) => {
  const asked = [];
  using machine = scratch();
  await using server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch({ url }) {
      const { origin, pathname } = new URL(url);
      asked.push(pathname);
      const list = ["current", "1.0.0", "0.9.0"].map((version) => ({ version, path: `${origin}/${version}` }));
      return pathname === "/package-list.json" ? Response.json({ list }) : new Response(tarball);
    },
  });
  await using guide = await guideOf(
    [profile("p", "Patient", { birthDate: { min: 1 } })],
    { canonical: server.url.origin, parameters, registries: [] },
    { offline: false, packageCache: machine.packageCache, cache: true, plugins: [snapshot(), site(), diff(options)] },
  );
  await guide.build();
  const path = "site/comparison-v0.9.0/index.html";
  expect([asked, existsSync(join(guide.out, path))]).toEqual([expected, expected.length > 0]);
  if (expected.length === 0) return;

  expect(guide.output(path)).toContain("It is now required");
  await guide.restart({ "input/StructureDefinition-p.json": profile("p", "Patient", { gender: { max: "0" } }) });
  await guide.build();
  expect(guide.output(path)).toContain("It is now prohibited");
  await guide.restart();
  await guide.build();
  expect(guide.recomputed("diff:page")).toEqual([]);

  await guide.restart({
    "input/e.json": profile("e", "Extension", {}, { title: "Added" }),
    "input/pagecontent/index.md": "{% include new-extensions.xhtml %}\n\n{% include deleted-extensions.xhtml %}",
  });
  await guide.build();
  expect(guide.output("site/index.html")).toMatch(/<li><a href="StructureDefinition-e.html">Added<.*<p>None/s);
});
