import { expect, test } from "bun:test";
import { errorsIn, guideOf, source, urlOf, validGuide } from "./guide.ts";

const chain = [
  ["ts", source('profile("first", { parent: "Patient", diff: { name: { min: 1 } } });')],
  ["fsh", "Profile: Second\nParent: First\nId: second\n* birthDate 1..1"],
  ["ts", source('profile("third", { parent: "Second", diff: { gender: { min: 1 } } });')],
  ["fsh", "Profile: Fourth\nParent: Third\nId: fourth\n* active 1..1"],
];
const ids = ["first", "second", "third", "fourth"];
const filesIn = (order) =>
  Object.fromEntries(chain.map(([extension, text], at) => [`input/${order[at]}.${extension}`, text]));
const required = ({ ctx }, id) =>
  ctx.structure(urlOf(id)).snapshot.element.flatMap(({ id, min }) => (min && /^\w+\.\w+$/.test(id) ? id : []));

test.each(["abcd", "dcba", "bdac", "cadb"])(
  "TypeScript → FSH → TypeScript → FSH builds in the file order %s",
  async (order) => {
    await using guide = await guideOf(filesIn(order));
    // Which link is asked for first must not matter either.
    required(guide, ids[order.indexOf("a")]);
    expect(await errorsIn(guide)).toEqual([]);
    expect(required(guide, "fourth")).toEqual([
      "Patient.active",
      "Patient.name",
      "Patient.gender",
      "Patient.birthDate",
    ]);
    for (const [at, id] of ids.slice(1).entries()) {
      expect(guide.ctx.edgesFrom(`StructureDefinition/${id}`)).toContainEqual(
        expect.objectContaining({ to: `StructureDefinition/${ids[at]}`, kind: "reference" }),
      );
    }
  },
);

test("an edit to the first link reaches the last, and a cycle shows its chain", async () => {
  await using guide = await validGuide(filesIn("abcd"));
  await guide.edit({ "input/a.ts": source('profile("first", { parent: "Patient", diff: { photo: { min: 1 } } });') });
  expect(required(guide, "fourth")).toEqual(["Patient.active", "Patient.gender", "Patient.birthDate", "Patient.photo"]);
  await guide.edit({ "input/a.ts": source('profile("first", { parent: "Fourth" });') });
  const messages = (await errorsIn(guide)).map(({ message }) => message);
  expect(messages).toContainEqual(expect.stringMatching(/first.*→.*fourth.*→.*third.*→.*second.*→.*first/));
});

test("each language uses the other's extensions, value sets and profiles, by name, id or URL", async () => {
  await using guide = await validGuide({
    "input/a.ts": source(`
      const colours = codeSystem("colours", { concept: [{ code: "red" }] });
      valueSet("all-colours", { compose: { include: [{ system: colours }] } });
      extension("shade", { value: "string" });
      profile("of-ts", {
        parent: "${urlOf("of-json")}",
        diff: { "extension:size": ext("Size"), maritalStatus: { binding: { strength: "required", valueSet: "reds" } } },
      });
      example("OfFsh", { id: "amy", extension: [{ url: "Shade", valueString: "dark" }], maritalStatus: concept(colours, "red") });`),
    "input/b.fsh": `Extension: Size
* value[x] only integer

ValueSet: Reds
Id: reds
* Colours#red

Profile: OfFsh
Parent: OfJson
* extension contains Shade named shade 1..1
* maritalStatus from AllColours (required)

Instance: bo
InstanceOf: OfTs
* extension[size].valueInteger = 3
* link.other = Reference(amy)
* link.type = #seealso`,
    "input/c.json": {
      resourceType: "StructureDefinition",
      id: "of-json",
      url: urlOf("of-json"),
      name: "OfJson",
      status: "draft",
      fhirVersion: "4.0.1",
      kind: "resource",
      abstract: false,
      type: "Patient",
      baseDefinition: "http://hl7.org/fhir/StructureDefinition/Patient",
      derivation: "constraint",
      differential: { element: [{ id: "Patient.active", path: "Patient.active", min: 1, fixedBoolean: true }] },
    },
  });
  const edges = (key) =>
    guide.ctx
      .edgesFrom(key)
      .flatMap(({ to, kind }) => (to.includes(":") ? [] : `${kind} ${to}`))
      .sort();
  expect(edges("StructureDefinition/of-ts")).toEqual([
    "binding ValueSet/reds",
    "reference StructureDefinition/Size",
    "reference StructureDefinition/of-json",
  ]);
  expect(edges("StructureDefinition/OfFsh")).toEqual([
    "binding ValueSet/all-colours",
    "reference StructureDefinition/of-json",
    "reference StructureDefinition/shade",
  ]);
  expect(edges("Patient/amy")).toContain("profile StructureDefinition/OfFsh");
  expect(edges("Patient/bo")).toEqual(
    expect.arrayContaining(["profile StructureDefinition/of-ts", "reference Patient/amy"]),
  );
  expect(["amy", "bo"].map((id) => guide.ctx.source(`Patient/${id}`).active)).toEqual([true, true]);
});
