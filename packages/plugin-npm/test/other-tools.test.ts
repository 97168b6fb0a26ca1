import { afterAll, beforeAll, expect, test } from "bun:test";
import { cpSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import {
  BasePackageLoader,
  createSQLJSPackageDB,
  DiskBasedPackageCache,
  FHIRRegistryClient,
} from "fhir-package-loader";
import { repository, scratch } from "../../../test-support/fcc.ts";
import { fillPackageCache } from "../../../test-support/package-cache.ts";
import { runStockSushi } from "../../../test-support/stock-sushi.ts";

const profile = "https://example.org/fhir/clinic/StructureDefinition/clinic-patient";
const example = scratch();
const home = scratch();
const cache = join(home.root, ".fhir/packages");
let loader;
let status;

// The example is built, and fhir-package-loader downloads it into the cache where SUSHI then finds it.
beforeAll(async () => {
  const filter = (path) => !["dist", ".fcc"].includes(basename(path));
  cpSync(join(repository, "examples/basic-ig"), example.root, { recursive: true, filter });
  await example.fcc("build", "-t", "r4");
  const tarball = readFileSync(join(example.root, "dist/r4/package.tgz"));
  await using registry = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: () => new Response(tarball) });
  const client = new FHIRRegistryClient(registry.url.origin, {});
  loader = new BasePackageLoader(await createSQLJSPackageDB(), new DiskBasedPackageCache(cache), client, undefined);
  status = await loader.loadPackage("org.example.clinic", "0.1.0");
}, 60_000);

afterAll(() => {
  for (const folder of [example, home]) folder[Symbol.dispose]();
});

test("fhir-package-loader loads the example's package", () => {
  expect(status).toBe("LOADED");
  expect(loader.findPackageJSON("org.example.clinic", "0.1.0").fhirVersions).toEqual(["4.0.1"]);
  expect(loader.findResourceJSON(profile).snapshot.element[0].path).toBe("Patient");
});

test("stock SUSHI resolves a profile from the example's package", async () => {
  fillPackageCache(cache, { definitionsOnly: true });
  using guide = scratch({
    "sushi-config.yaml":
      "canonical: http://example.org/user\nfhirVersion: 4.0.1\nFSHOnly: true\ndependencies:\n  org.example.clinic: 0.1.0",
    "input/fsh/child.fsh": "Profile: Child\nParent: clinic-patient\n* identifier 1..1",
  });
  const { code, resources } = await runStockSushi(guide.root, home.root);
  const child = JSON.parse(readFileSync(join(resources, "StructureDefinition-Child.json"), "utf8"));
  expect([code, child.baseDefinition]).toEqual([0, profile]);
  // The minimum is not repeated, so SUSHI has read it from the parent's snapshot.
  expect(child.differential.element.at(-1)).toEqual({ id: "Patient.identifier", path: "Patient.identifier", max: "1" });
}, 120_000);
