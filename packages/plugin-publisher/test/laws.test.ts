import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { authored, core, definition, existingGuide, listed, patient, profile } from "./guide.ts";

const parameter = ["auto-oid-root 2.999", "suppress-mappings *", "extension-domain http://a.test"]
  .map((it) => it.split(" "))
  .map(([code, value]) => ({ code, value }));
const extension = [{ url: `${core}structuredefinition-fmm`, valueInteger: 1 }];
const page = { nameUrl: "index.html", title: "Home", generation: "html" };
const files = {
  ...authored({ resource: listed("Patient/a"), page: { ...page, page: [page] }, parameter }, { extension }),
  "input/ignoreWarnings.txt": "%nothing like it%",
  "input/examples/a.json": patient("a", {
    meta: { profile: [`${core}Patient`], tag: [{ system: "http://tags.test", code: "a" }] },
    extension: [{ url: "http://b.test/e", valueReference: { reference: "Patient/b" } }],
  }),
  "input/resources/p.json": profile(
    "p",
    "Patient",
    [{ path: "Patient.name", sliceName: "a", contentReference: "#Patient.link", type: [{ code: "HumanName" }] }],
    { extension, identifier: [{ value: "" }], mapping: [{ identity: "a", uri: "http://a.test" }] },
  ),
  "input/resources/v.json": definition("ValueSet", "v", {
    compose: { include: [{ system: "http://codes.test", concept: [{ code: "a" }] }] },
  }),
};

const pathsIn = (value) =>
  typeof value === "object"
    ? Object.entries(value).flatMap(([key, it]) => [[key], ...pathsIn(it).map((path) => [key, ...path])])
    : [];
const places = pathsIn(files).filter((path) => path.length > 1);
const junk = [null, "", "x", 7, true, [], [null], [""], {}, [{}], [[]]];

test("no value in any place makes a plugin fail", async () => {
  await using guide = await existingGuide(files);
  const law = fc.asyncProperty(fc.constantFrom(...places), fc.constantFrom(...junk), async (path, value) => {
    const damaged = JSON.parse(JSON.stringify(files));
    path.slice(0, -1).reduce((owner, key) => owner[key], damaged)[path.at(-1)] = value;
    await guide.edit(damaged);
    expect((await guide.build()).filter(({ code }) => code === "core/plugin-failed")).toEqual([]);
  });
  await fc.assert(law, { seed: Number(process.env.FCC_SEED ?? 1), numRuns: Number(process.env.FCC_STEPS ?? 80) });
});
