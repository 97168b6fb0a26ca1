import { afterAll, afterEach, beforeAll, describe, expect, test } from "bun:test";
import { readFileSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { scratch } from "../../../../test-support/fcc.ts";
import { editor } from "../../../../test-support/lsp.ts";
import { canonical, files } from "./guide.ts";

const [profiles, terms, examples] = ["profiles", "terms", "examples"].map((name) => `input/fsh/${name}.fsh`);
const [json, yaml, xml] = ["amy.json", "door.yaml", "bob.xml"].map((name) => `input/examples/${name}`);
const [person, gloss] = ["person", "gloss"].map((name) => `input/profiles/${name}.ts`);
const page = "input/pagecontent/index.md";

let guide;
let client;
beforeAll(async () => {
  guide = scratch(files);
  client = await editor(guide);
  await client.settled();
}, 120_000);
afterEach(() => {
  for (const file of Object.keys(files)) client.close(file);
});
afterAll(async () => {
  await client.exit();
  guide[Symbol.dispose]();
});

/** Opens a file with `marked` in place of `old`, or added to it, and gives the position of the `‸` in that. */
function at(file, marked, old = marked.replace("‸", "")) {
  const text = files[file].includes(old) && old ? files[file].replace(old, () => marked) : `${files[file]}${marked}\n`;
  return client.open(file, text.replace("‸", "")).positionAt(text.indexOf("‸"));
}
const textAt = ({ uri, range }) => readFileSync(fileURLToPath(uri), "utf8").split("\n")[range.start.line].trim();
const placeOf = ({ uri, range }) => `${client.fileOf(uri)}:${range.start.line + 1}`;
const errors = () =>
  [...client.shown].flatMap(([file, all]) =>
    all.filter(({ severity }) => severity === 1).map(({ code, message }) => `${file} ${code} ${message}`),
  );

test("the guide has no errors to begin with", () => expect(errors()).toEqual([]));

describe("completion", () => {
  test.each([
    [profiles, "* ‸", "", ["status", "value[x]", "valueQuantity", "component[wet]", "extension[shade]"], []],
    [profiles, "* component[wet].val‸", "", ["valueQuantity"], ["valueString"]],
    [profiles, "* component[wet].valueQuantity.‸", "", ["unit", "comparator"], ["status"]],
    [profiles, "* code\n  * coding\n    * ‸", "", ["system", "display"], ["status"]],
    [profiles, "* referenceRange and component.referenceRange.‸", "", ["low", "appliesTo"], []],
    [profiles, "* code ^binding.‸", "", ["strength"], []],
    [profiles, "* ^status = ‸", "", ["#draft", "#active"], []],
    [profiles, "* method from All‸", "", ["AllColours", "$colours"], ["Paint"]],
    [profiles, "* method from AdministrativeG‸", "", ["AdministrativeGender"], []],
    [profiles, "* focus only Reference(Group or Some‸", "", ["Somebody"], ["AllColours"]],
    [profiles, "* extension contains Sh‸", "", ["Shade"], ["Paint"]],
    [profiles, "Parent: Obs‸", "Parent: Observation", ["Observation"], []],
    [profiles, "Desc‸", "", ["Description: "], ["InstanceOf: "]],
    [profiles, '* code ^short = "a ‸"', "", [], ["status", "#draft", "MS"]],
    [profiles, "// * ‸", "", [], ["status"]],
    [terms, "* subject.‸", "", ["reference", "display"], []],
    [examples, "* insert ‸", "", ["Final"], ["Paint"]],
    [examples, "* ‸", "", ["valueQuantity"], ["value[x]"]],
    [examples, "* extension[shade].‸", "", ["valueCoding"], ["valueString"]],
    [examples, "* extension[Shade].valueCoding = ‸", "", ['$colours#green "Green"'], []],
    [examples, "* extension[data-absent-reason].valueCode = #‸", "", ["#unknown", "#masked"], []],
    [examples, '* contained[+].resourceType = "Group"\n* contained[=].‸', "", ["actual"], ["status"]],
    [examples, "* contained[0] = wall\n* contained[0].‸", "", ["component[wet]"], []],
    [examples, "* status = #fi‸", "", ["#final", "#amended"], ["#red"]],
    [examples, "* code.coding[0].code = ‸", "", ["#red"], ["#final"]],
    [examples, "* method = Colours#‸", "", ['Colours#red "Red"'], []],
    [examples, "* subject = Reference(‸", "", ["amy", "bob"], ["wall", "Paint"]],
    [json, '"gender": "‸"', '"gender": "female"', ["male", "other"], []],
    [json, '"name": [{ "‸\n', '"gender": "female"', ["family", "given"], ["gender"]],
    [json, "‸", '"gender": "female"', ['"deceasedBoolean"'], ['"deceased[x]"']],
    [json, '["‸"]', `["${canonical}/StructureDefinition/person"]`, [`${canonical}/StructureDefinition/Paint`], []],
    [json, '"contained": [{ "resourceType": "Group", "type": "‸" }]', '"gender": "female"', ["animal"], []],
    [yaml, "code: ‸", "code: red", ["red", "green"], []],
    [yaml, "dis‸", "code: red", ["display"], ["status"]],
    [yaml, "reference: ‸", "reference: Patient/amy", ["Patient/amy", "Patient/bob"], ["Observation/wall"]],
    [xml, '<gender value="‸"/>', '<gender value="male"/>', ["female"], []],
    [xml, "<name><‸</name>", '<gender value="male"/>', ["family"], ["gender"]],
  ])("in %s at %j", async (file, marked, old, offered, withheld) => {
    const { items } = await client.ask("completion", file, at(file, marked, old));
    const texts = items.map(({ textEdit }) => textEdit.newText);
    expect(texts).toEqual(expect.arrayContaining(offered));
    expect(texts.filter((text) => withheld.includes(text))).toEqual([]);
  });

  test("replaces the step that is being typed, and keeps its index", async () => {
    const { items } = await client.ask("completion", examples, at(examples, "* code.cod‸ng[0].code = #red", ""));
    const { textEdit } = items.find(({ label }) => label === "coding");
    client.apply({ changes: { [client.uriOf(examples)]: [textEdit] } });
    expect(client.open(examples).getText()).toEndWith("* code.coding[0].code = #red\n");
  });
});

test.each([
  [
    profiles,
    "* co‸de from",
    [/Observation\.code.*1\.\.1 CodeableConcept/, /Binding \(required\): AllColours/, /Describes what was observed/],
  ],
  [examples, "* sub‸ject", [/0\.\.1 Reference\(person\)/]],
  [examples, "$colours#r‸ed", [/\*\*Red\*\*/, /Like blood/]],
  [examples, "$col‸ours#red", [/Alias: \$colours = /, /Some colours/]],
  [examples, "InstanceOf: Pa‸int", [/The colour of a thing/]],
  [terms, "#fi‸nal", [/\*\*Final\*\*/]],
  [json, '"gen‸der"', [/1\.\.1 code/, /AdministrativeGender/]],
  [json, '"fem‸ale"', [/\*\*Female\*\*/]],
  [yaml, "code: r‸ed", [/\*\*Red\*\*/]],
  [xml, "<gen‸der", [/0\.\.1 code/]],
])("hover in %s at %j", async (file, marked, patterns) => {
  const { contents } = await client.ask("hover", file, at(file, marked));
  for (const pattern of patterns) expect(contents.value).toMatch(pattern);
});

describe("definition", () => {
  test.each([
    [examples, "InstanceOf: Pa‸int", `${profiles}:8`],
    [examples, "insert Fi‸nal", `${terms}:16`],
    [examples, "$col‸ours", `${terms}:1`],
    [examples, "$colours#r‸ed", `${terms}:8`],
    [examples, "* co‸de", `${profiles}:13`],
    [examples, "Reference(a‸my)", `${json}:1`],
    [profiles, "Reference(per‸son)", `${person}:3`],
    [gloss, 'parent: "Pa‸int"', `${profiles}:8`],
    [gloss, "reference(per‸son)", `${person}:3`],
    [json, "StructureDefinition/per‸son", `${person}:3`],
    [yaml, "Patient/a‸my", `${json}:1`],
    [page, "Definition-Pa‸int", `${profiles}:8`],
  ])("from %s at %j", async (file, marked, place) => {
    expect(placeOf(await client.ask("definition", file, at(file, marked)))).toBe(place);
  });

  test("in a dependency is a read-only copy", async () => {
    const location = await client.ask("definition", profiles, at(profiles, "Parent: Obser‸vation"));
    expect(textAt(location)).toContain("http://hl7.org/fhir/StructureDefinition/Observation");
    expect(statSync(fileURLToPath(location.uri)).mode & 0o222).toBe(0);
    const element = await client.ask("definition", terms, at(terms, "* sta‸tus"));
    const lines = readFileSync(fileURLToPath(element.uri), "utf8").split("\n");
    expect(lines[element.range.start.line + 1]).toContain('"Observation.status"');
  });
});

test.each([
  [profiles, "Profile: Pa‸int", [`${examples}:2`, `${gloss}:5`, `${page}:1`, `${yaml}:5`]],
  [person, "Some‸body", [`${json}:4`, `${gloss}:7`, `${profiles}:20`]],
  [terms, "$col‸ours", [`${examples}:4`, `${profiles}:18`]],
])("references from %s at %j", async (file, marked, places) => {
  const found = await client.ask("references", file, at(file, marked), { context: { includeDeclaration: false } });
  expect(found.map(placeOf).sort()).toEqual(places.toSorted());
});

test("symbols", async () => {
  const own = await client.ask("documentSymbol", terms);
  expect(own.map(({ name, range }) => `${name} ${range.start.line + 1}-${range.end.line + 1}`)).toEqual([
    "$colours 1-1",
    "Colours 3-9",
    "AllColours 11-14",
    "Final 16-17",
  ]);
  const found = async (query) =>
    (await client.request("workspace/symbol", { query })).map(({ location }) => placeOf(location));
  expect([await found("allcol"), await found("somebody"), await found("bob")]).toEqual([
    [`${terms}:11`],
    [`${person}:3`],
    [`${xml}:1`],
  ]);
});

describe("rename", () => {
  test.each([
    [examples, "InstanceOf: Pa‸int", "Coat", [examples, gloss, page, profiles, yaml]],
    [terms, "CodeSystem: Col‸ours", "Hues", [terms]],
    [profiles, "$col‸ours", "$hues", [examples, profiles, terms]],
    [examples, "insert Fi‸nal", "Done", [examples, terms]],
    [profiles, "contains Sh‸ade", "Tone", [profiles]],
  ])("from %s at %j leaves the guide without errors", async (file, marked, newName, changed) => {
    const edit = await client.ask("rename", file, at(file, marked), { newName });
    expect(Object.keys(edit.changes).map(client.fileOf).sort()).toEqual(changed.toSorted());
    client.apply(edit);
    await client.settled();
    expect(errors()).toEqual([]);
    expect(client.open(gloss).getText()).toContain('title: "Paint"');
    expect((await client.request("workspace/symbol", { query: newName })).map(({ name }) => name)).toContain(newName);
  });

  test.each([
    ["Profile: Pa‸int", "Shade", /already defined/],
    ["Profile: Pa‸int", "two words", /cannot be a name/],
    ["Parent: Obser‸vation", "Other", /outside the guide/],
  ])("at %j to %j is refused", async (marked, newName, reason) => {
    const refusal = await client.ask("rename", profiles, at(profiles, marked), { newName }).catch((error) => error);
    expect(refusal.message).toMatch(reason);
  });
});

test.each([
  [examples, "* subject", "* subjet"],
  [examples, "InstanceOf: Paint", "InstanceOf: Piant"],
  [examples, "insert Final", "insert Finel"],
  [examples, "$colours#red", "$colors#red"],
  [examples, "$colours#red", "$colours#redd"],
  [terms, "#final", "#finall"],
  [json, '"gender"', '"gendr"'],
  [json, '"female"', '"femal"'],
  [yaml, "code: red", "code: redd"],
  [xml, "<gender", "<gendre"],
  [person, "gender:", "gendr:"],
  [page, "-Paint.html", "-Piant.html"],
])("a quick fix in %s restores %j from %j", async (file, right, wrong) => {
  const start = at(file, `‸${wrong}`, right);
  await client.settled();
  const diagnostics = client.shown.get(file).filter(({ range }) => range.start.line <= start.line);
  const range = { start: { line: 0, character: 0 }, end: start };
  const [action, ...others] = await client.ask("codeAction", file, undefined, { range, context: { diagnostics } });
  expect(others).toEqual([]);
  client.apply(action.edit);
  expect(client.open(file).getText()).toBe(files[file]);
});

test("the page of the resource at the cursor shows the unsaved text", async () => {
  const position = at(profiles, "The colour of a wa‸ll", "The colour of a thing");
  const url = await client.request("fcc/page", { textDocument: { uri: client.uriOf(profiles) }, position });
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/StructureDefinition-Paint\.html$/);
  expect(await (await fetch(url)).text()).toContain("The colour of a wall");
});
