import type { Files } from "../test-support/fcc.ts";

const canonical = "http://example.org/fhir/generated";

const config = `id: org.example.generated
canonical: ${canonical}
name: Generated
status: draft
version: 0.1.0
fhirVersion: 4.0.1
copyrightYear: 2026+
releaseLabel: ci-build
`;

const times = (count: number, make: (n: number) => string): string =>
  Array.from({ length: count }, (_, n) => make(n)).join("\n");

function guideOf(fsh: Record<string, string>): Files {
  const sources = Object.entries(fsh).map(([name, text]) => [`input/fsh/${name}.fsh`, text]);
  return {
    "sushi-config.yaml": config,
    "input/pagecontent/index.md": "A generated guide.",
    ...Object.fromEntries(sources),
  };
}

/** Ten resources: a code system, its value set, an extension, two profiles, a patient and four observations. */
function topic(n: number): string {
  return `CodeSystem: Findings${n}
Description: "Findings of topic ${n}"
* ^caseSensitive = true
${times(12, (code) => `* #f${code} "Finding ${code}" "Finding ${code} of topic ${n}"`)}

ValueSet: AllFindings${n}
Description: "All findings of topic ${n}"
* include codes from system Findings${n}

Extension: Certainty${n}
Description: "How certain a finding of topic ${n} is"
Context: Observation
* value[x] only decimal

Profile: Panel${n}
Parent: Observation
Description: "A panel of topic ${n}"
* code from AllFindings${n}
* subject 1.. MS
* subject only Reference(Patient)
* extension contains Certainty${n} named certainty 0..1
* component ^slicing.discriminator.type = #pattern
* component ^slicing.discriminator.path = "code"
* component ^slicing.rules = #open
* component contains ${times(4, (part) => `part${part} 0..1`).replaceAll("\n", " and ")}
${times(4, (part) => `* component[part${part}].code = Findings${n}#f${part}\n* component[part${part}].value[x] only Quantity`)}

Profile: FinalPanel${n}
Parent: Panel${n}
Description: "A final panel of topic ${n}"
* status = #final

Instance: patient-${n}
InstanceOf: Patient
* name.family = "Number ${n}"

${times(
  4,
  (copy) => `Instance: panel-${n}-${copy}
InstanceOf: FinalPanel${n}
Description: "Panel ${copy} of topic ${n}"
* code = Findings${n}#f${copy + 4}
* subject = Reference(patient-${n})
* extension[certainty].valueDecimal = 0.90
* component[part${copy}].valueQuantity = ${copy}.50 'mg'
`,
)}`;
}

/** A FSH guide of about this many resources, ten to a file. */
export function manyResources(count: number): Files {
  const topics = Array.from({ length: Math.ceil(count / 10) }, (_, n) => [`topic-${n}`, topic(n)]);
  return guideOf(Object.fromEntries(topics));
}

/** One code system of this many concepts, with a value set, a profile bound to it and an example. */
export function manyConcepts(count: number): Files {
  return guideOf({
    codes: `CodeSystem: Large\n* ^caseSensitive = true\n${times(count, (n) => `* #c${n} "Concept ${n}"`)}\n`,
    uses: `ValueSet: AllLarge
* include codes from system Large

Profile: Coded
Parent: Basic
* code from AllLarge

Instance: coded
InstanceOf: Coded
* code = Large#c${count - 1}
`,
  });
}

/** One instance of this many rules. */
export function manyRules(count: number): Files {
  const item = (n: number): string =>
    `* item[+].linkId = "q${n}"\n* item[=].type = #string\n* item[=].text = "Question ${n}"`;
  return guideOf({
    form: `Instance: form\nInstanceOf: Questionnaire\nUsage: #definition\n* status = #draft\n${times(count / 3, item)}\n`,
  });
}
