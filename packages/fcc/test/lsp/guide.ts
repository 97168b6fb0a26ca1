import { configWith } from "../../../../test-support/fcc.ts";

export const canonical = "http://example.org/fhir";

/** A guide without errors, in which FSH, TypeScript, JSON, YAML and XML use one another. */
export const files = {
  "fcc.config.ts": configWith('status: "draft", version: "0.1.0", name: "Test",'),
  "input/fsh/terms.fsh": `Alias: $colours = ${canonical}/CodeSystem/colours

CodeSystem: Colours
Id: colours
Title: "Colours"
Description: "Some colours"
* ^caseSensitive = true
* #red "Red" "Like blood"
* #green "Green"

ValueSet: AllColours
Title: "All colours"
Description: "Every colour"
* include codes from system Colours

RuleSet: Final
* status = #final
`,
  "input/fsh/profiles.fsh": `Extension: Shade
Id: shade
Description: "How dark it is"
Context: Observation
* value[x] only Coding
* value[x] from AllColours

Profile: Paint
Parent: Observation
Title: "Paint"
Description: "The colour of a thing"
* extension contains Shade named shade 0..1
* code from AllColours
* component ^slicing.discriminator.type = #pattern
* component ^slicing.discriminator.path = "code"
* component ^slicing.rules = #open
* component contains wet 0..1
* component[wet].code = $colours#green
* component[wet].value[x] only Quantity
* subject only Reference(person)
`,
  "input/fsh/examples.fsh": `Instance: wall
InstanceOf: Paint
* insert Final
* code = $colours#red "Red"
* subject = Reference(amy)
`,
  "input/profiles/person.ts": `import { profile } from "fcc";

export default profile("person", { parent: "Patient", name: "Somebody", diff: { gender: { min: 1 } } });
`,
  "input/profiles/gloss.ts": `import { profile, reference } from "fcc";
import person from "./person";

export default profile("gloss", {
  parent: "Paint",
  title: "Paint",
  diff: { subject: { type: reference(person) } },
});
`,
  "input/examples/amy.json": `{
  "resourceType": "Patient",
  "id": "amy",
  "meta": { "profile": ["${canonical}/StructureDefinition/person"] },
  "gender": "female"
}
`,
  "input/examples/door.yaml": `resourceType: Observation
id: door
meta:
  profile:
    - ${canonical}/StructureDefinition/Paint
status: final
code:
  coding:
    - system: ${canonical}/CodeSystem/colours
      code: red
subject:
  reference: Patient/amy
`,
  "input/examples/bob.xml": `<Patient xmlns="http://hl7.org/fhir">
  <id value="bob"/>
  <gender value="male"/>
</Patient>
`,
  "input/pagecontent/index.md": "See [the profile](StructureDefinition-Paint.html).\n",
};
