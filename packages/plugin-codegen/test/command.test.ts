import { expect, test } from "bun:test";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { filesIn } from "../../../test-support/doc-files.ts";
import { configWith, repository, run, scratch } from "../../../test-support/fcc.ts";
import { jsonSchema, types } from "../src/index.ts";
import { guideWith, profileOf } from "./guide.ts";
import { typeErrors } from "./judges.ts";

const server = {
  resourceType: "CapabilityStatement",
  id: "server",
  description: "A server",
  status: "draft",
  date: "2026",
  kind: "requirements",
  fhirVersion: "4.0.1",
  format: ["json"],
  rest: [{ mode: "server" }],
};

test("the code of the page runs, and the command writes what the plugins do", async () => {
  using guide = scratch({ ...filesIn("docs/codegen.md"), "input/server.json": server });
  symlinkSync(join(repository, "node_modules"), join(guide.root, "node_modules"), "junction");
  expect((await guide.fcc("build")).code).toBe(0);
  const script = `import { born, card } from "./app/members.ts";
import { isMember } from "./app/check.ts";
console.log(card, born.extension[0].url.split("/").pop(), isMember(born), isMember({ ...born, gender: "f" }));`;
  expect((await run([process.execPath, "-e", script], guide.root)).stdout).toBe("1042 patient-birthPlace true false\n");

  const dir = join(guide.root, "dist/r4/codegen");
  const contents = (api) => [
    ...["types", "schema"].flatMap((folder) =>
      readdirSync(join(dir, folder))
        .sort()
        .map((file) => guide.read(`dist/r4/codegen/${folder}/${file}`)),
    ),
    guide.read(`dist/r4/${api}/CapabilityStatement-server.openapi.json`),
  ];
  const built = contents("site/api");
  guide.write({
    dist: null,
    "fcc.config.ts": configWith().replace("http://example.org/fhir", "https://example.org/fhir/clinic"),
  });
  const { code, stderr } = await guide.fcc("codegen");
  expect(code, stderr).toBe(0);
  expect(contents("codegen/openapi")).toEqual(built);
  expect(existsSync(join(guide.root, "dist/r4/package.tgz"))).toBe(false);

  guide.write({ "dist/r4/codegen/members.ts": guide.read("app/members.ts").replace("../dist/r4/codegen", ".") });
  expect((await typeErrors(dir, [])).others).toEqual([]);
}, 120_000);

test("the example's generated code passes every check", async () => {
  const script = [process.execPath, "scripts/check-codegen.ts", "examples/basic-ig", "--target", "r5"];
  const { code, stdout } = await run(script, repository);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/ 4 valid examples, [1-9]\d+ broken copies, 1 OpenAPI/)]);
}, 120_000);

test("an edit to a profile is followed, and one to an example generates nothing", async () => {
  const born = (min) => profileOf("Patient", "Born", {}, [{ path: "Patient.birthDate", min }]);
  const amy = { resourceType: "Patient", id: "amy" };
  await using guide = await guideWith({ "input/born.json": born(0), "input/amy.json": amy }, { plugins: [types()] });
  await guide.build();
  await guide.edit({ "input/amy.json": { ...amy, active: true } });
  await guide.build();
  expect(guide.recomputed("codegen:model")).toEqual([]);
  await guide.edit({ "input/born.json": born(1) });
  await guide.build();
  expect(guide.output("codegen/types/StructureDefinition-Born.ts")).toContain("\n  birthDate: string;");
});

test("a profile without a snapshot is an error, and the others are still generated", async () => {
  const files = {
    "input/good.json": profileOf("Patient", "Good"),
    "input/lost.json": profileOf("Patient", "Lost", { baseDefinition: "http://elsewhere.org/Parent" }),
  };
  await using guide = await guideWith(files, { plugins: [jsonSchema()] });
  expect(await guide.build()).toContainEqual(
    expect.objectContaining({ code: "codegen/no-snapshot", file: "input/lost.json" }),
  );
  expect(JSON.parse(guide.output("codegen/schema/StructureDefinition-Good.schema.json")).required).toEqual([
    "resourceType",
  ]);
});
