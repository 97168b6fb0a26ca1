import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { bin, run, scratch } from "../../../test-support/fcc.ts";
import { serve } from "../../plugin-terminology/test/loopback-server.ts";
import { snomed, snowstorm } from "../../plugin-terminology/test/real-servers.ts";

const resource = {
  resourceType: "Basic",
  id: "a",
  code: { coding: ["1", "4"].map((code) => ({ system: snomed, code })) },
};
const refusal = "The code was not found in the specified code system";

/** With a registry that has nothing, so that only the terminology server answers. */
async function online({ root, packageCache }, ...args) {
  await using registry = serve(() => new Response("", { status: 404 }));
  const env = { FPL_REGISTRY: registry.url, FCC_CACHE_DIR: `${packageCache}-notes` };
  return await run([process.execPath, bin, ...args, "--package-cache", packageCache], root, env);
}

test("the summary counts unchecked codes, and --tx checks them for this and later builds", async () => {
  await using server = snowstorm();
  using guide = scratch({
    "sushi-config.yaml":
      "id: org.example.tx\ncanonical: http://example.org/fhir\nname: Tx\nstatus: draft\nversion: 1.0.0\nfhirVersion: 4.0.1\n",
    "input/examples/Basic-a.json": resource,
  });
  expect((await guide.fcc("check")).stderr).toMatch(/2 codes not checked, .* --tx https:/);
  for (const { code, stderr } of [await online(guide, "check", "--tx", server.url), await guide.fcc("check")]) {
    expect([code, stderr]).toEqual([1, expect.stringContaining(refusal)]);
    expect(stderr).not.toContain("not checked");
  }
});

test("outside a guide, --tx serves fcc validate and fcc fhirpath", async () => {
  await using server = snowstorm();
  using folder = scratch({ "a.json": resource });
  expect((await online(folder, "validate", "a.json", "--tx", server.url)).stderr).toContain(refusal);
  const expression = `code.coding.select(memberOf('${snomed}?fhir_vs=isa/1'))`;
  const { stdout } = await online(folder, "fhirpath", expression, "a.json", "--tx", server.url);
  expect(stdout).toBe("true  (boolean)\nfalse  (boolean)\n");
  expect(readdirSync(folder.root).sort()).toEqual([".fcc", "a.json"]);
  expect((await folder.fcc("validate", "a.json", "--tx", "tx.fhir.org")).code).toBe(2);
});
