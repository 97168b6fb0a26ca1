import { expect, test } from "bun:test";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { repository, scratch } from "../../../test-support/fcc.ts";
import { tsc } from "./guide.ts";

/** A copy of a guide in `examples/`, built. */
async function built(name) {
  const guide = scratch();
  const filter = (path) => !/[\\/](\.fcc|dist)$/.test(path);
  cpSync(join(repository, "examples", name), guide.root, { recursive: true, filter });
  const { code, stderr } = await guide.fcc("build");
  expect([code, stderr]).toEqual([0, expect.not.stringMatching(/[1-9]\d* warnings?/)]);
  return { ...guide, resource: (file, target = "r4") => JSON.parse(guide.read(`dist/${target}/site/${file}.json`)) };
}

test("the clinic's guide builds cleanly and type-checks, and its targets differ as when() says", async () => {
  using guide = await built("basic-ig");
  expect(await tsc(guide.root)).toMatchObject({ code: 0, stdout: "" });
  const contact = (target) =>
    guide
      .resource("StructureDefinition-clinic-patient", target)
      .snapshot.element.flatMap(({ id, mustSupport }) => (mustSupport && id.includes("contact") ? id : []));
  expect(["r4", "r4b", "r5"].map(contact)).toEqual([
    ["Patient.contact.gender"],
    ["Patient.contact.gender"],
    ["Patient.contact.relationship"],
  ]);
  const updates = (target) =>
    JSON.stringify(guide.resource("CapabilityStatement-clinic-server", target).rest).includes('"update"');
  expect(["r4", "r5"].map(updates)).toEqual([false, true]);
}, 120_000);

test("the Practitioner profile is the same in TypeScript and in FSH", async () => {
  using inTypeScript = await built("practitioner/typescript");
  using inFsh = await built("practitioner/fsh");
  expect(await tsc(inTypeScript.root)).toMatchObject({ code: 0, stdout: "" });
  const same = (file, part) => expect(part(inTypeScript.resource(file))).toEqual(part(inFsh.resource(file)));
  for (const id of ["licensed-practitioner", "supervisor", "years-of-experience"])
    same(`StructureDefinition-${id}`, ({ snapshot, context }) => [snapshot.element, context]);
  same("ValueSet-professions", ({ compose }) => compose.include);
  same("Practitioner-ada", (example) => example);
}, 120_000);
