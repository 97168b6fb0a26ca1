// The pieces of a guide in which TypeScript, FSH and JSON all read one another. Each has several versions, some wrong.
const canonical = "http://example.org/fhir";
const json = (value) => JSON.stringify(value, null, 2);

const colours = (...codes) =>
  json({
    resourceType: "CodeSystem",
    id: "colours",
    url: `${canonical}/CodeSystem/colours`,
    name: "Colours",
    status: "draft",
    content: "complete",
    caseSensitive: true,
    concept: codes.map((code) => ({ code, display: code.toUpperCase() })),
  });
const base = (diff, parent = "Observation") => `import { ms, profile } from "fcc";
import { title } from "../lib/words.ts";
export default profile("base", () => ({ parent: "${parent}", title, diff: { ${diff} } }));`;
const third = (diff) => `import { ms, profile } from "fcc";
export default profile("third", () => ({ parent: "Second", diff: { ${diff} } }));`;
const sighting = (code, more = "") => `Instance: sighting
InstanceOf: Fourth
Description: "A sighting"
* insert Final
* code = $colours#${code}
* subject = Reference(amy)
${more}`;
const amy = (more) => json({ resourceType: "Patient", id: "amy", name: [{ family: "Pond" }], ...more });

/** Name, with its extension, to versions. The first versions together make a sound guide. */
export const pieces = {
  "colours.json": [colours("red", "green"), colours("red"), colours("green", "blue"), '{ "resourceType": "CodeSy'],
  "amy.json": [amy(), amy({ gender: "female" }), amy({ birthDate: "soon" }), amy({ id: "amelia" })],
  "note.yaml": [
    `resourceType: Observation\nid: note\nmeta:\n  profile: [${canonical}/StructureDefinition/Second]\nstatus: final\nsubject: { reference: Patient/amy }\ncode:\n  coding: [{ system: "${canonical}/CodeSystem/colours", code: green }]`,
    "resourceType: Observation\nid: note\nstatus: final\ncode: { text: Plain }\nvalueQuantity: { value: 1.50 }",
    "resourceType: Patient\nid: amy",
  ],
  "base.ts": [
    base("subject: ms({ min: 1 })"),
    base("issued: ms({ min: 1 })"),
    base("subjcet: ms()"),
    base("", "Fourth"),
    "export default (",
  ],
  "third.ts": [third("note: ms()"), third("value: ms()"), third('"value[x]": { min: 1 }'), third("status: { min: 0 }")],
  "aliases.fsh": [
    `Alias: $colours = ${canonical}/CodeSystem/colours`,
    "Alias: $colours = http://example.org/other",
    `\n\nAlias: $colours = ${canonical}/CodeSystem/colours\nAlias: $unused = urn:x`,
  ],
  "rules.fsh": [
    'RuleSet: Final\n* status = #final\n\nRuleSet: Titled(title)\n* ^title = "{title}"',
    'RuleSet: Final\n* status = #amended\n\nRuleSet: Titled(title)\n* ^title = "The {title}"',
    "RuleSet: Final\n* statsu = #final",
  ],
  "invariant.fsh": [
    'Invariant: obs-a\nDescription: "Has a subject"\nSeverity: #error\nExpression: "subject.exists()"',
    'Invariant: obs-a\nDescription: "Has a note"\nSeverity: #warning\nExpression: "note.exists()"',
  ],
  "value-set.fsh": [
    "ValueSet: AllColours\n* include codes from system Colours",
    "ValueSet: AllColours\n* $colours#red",
    "ValueSet: AllColours\nId: every-colour\n* include codes from system $colours",
  ],
  "second.fsh": [
    "Profile: Second\nParent: base\n* insert Titled(second)\n* code from AllColours\n* obeys obs-a",
    "// Moved down\n\nProfile: Second\nParent: base\n* insert Titled(second)\n* code from AllColours\n* obeys obs-a",
    'Profile: Second\nParent: Observation\n* extension contains Shade named shade 0..1\n\nMapping: ToPaint\nSource: Second\nTarget: "urn:paint"\n* code -> "hue"',
    "Profile: Second\nParent base\n* code from",
  ],
  "fourth.fsh": [
    "Profile: Fourth\nParent: third\n* extension contains Shade named shade 0..1 MS\n\nExtension: Shade\nContext: Observation\n* value[x] only decimal",
    "Profile: Fourth\nParent: third\n\nExtension: Shade\nContext: Patient\n* value[x] only string",
    "Profile: Fourth\nParent: Patient",
  ],
  "sighting.fsh": [
    sighting("red", "* extension[Shade].valueDecimal = 0.50"),
    sighting("blue"),
    sighting("red", "* contained[0] = witness\n* performer = Reference(witness)"),
  ],
  "witness.fsh": [
    'Instance: witness\nInstanceOf: Practitioner\nUsage: #inline\n* name.family = "Song"',
    "Instance: witness\nInstanceOf: Practitioner\nUsage: #inline\n* active = true",
    'Instance: witness\nInstanceOf: Organization\n* name = "Unit"',
  ],
};

/** Files that only count at one path. */
export const fixedFiles = {
  "lib/words.ts": ['export const title = "Base";', 'export const title = "Ground";', "throw new Error('no');"],
  "input/pagecontent/index.md": [
    "### Start\n\nSee [the second](StructureDefinition-Second.html).\n\n{% include shared.md %}",
    "{% fragment Patient/amy JSON %}\n\n[About](about.html#why)",
  ],
  "input/pagecontent/about.md": ["### Why\n\n{{ site.data.facts.count }}", "### How"],
  "input/pagecontent/StructureDefinition-Second-intro.md": ["An intro.", "{% include shared.md %}"],
  "input/includes/shared.md": ["Shared words.", "{% if %}"],
  "input/data/facts.json": ['{ "count": 1 }', '{ "count": 2 }'],
};
