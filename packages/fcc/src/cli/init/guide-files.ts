import type { Settings } from "./settings.ts";

// Both languages describe the same three resources.

const sources = {
  typescript: {
    "input/valuesets/contact-methods.ts": `import { valueSet } from "fcc";

export default valueSet("contact-methods", {
  title: "Contact methods",
  description: "The ways in which a patient can be reached.",
  experimental: false,
  compose: {
    include: [{ system: "http://hl7.org/fhir/contact-point-system", concept: [{ code: "phone" }, { code: "email" }] }],
  },
});
`,
    "input/profiles/reachable-patient.ts": `import { ms, profile } from "fcc";
import contactMethods from "../valuesets/contact-methods";

export default profile("reachable-patient", {
  parent: "Patient",
  title: "Reachable patient",
  description: "A patient with a name, and a telephone number or an email address.",
  diff: {
    name: ms({ min: 1 }),
    telecom: ms({ min: 1 }),
    "telecom.system": { min: 1, binding: { strength: "required", valueSet: contactMethods } },
  },
});
`,
    "input/examples/amy.ts": `import { example } from "fcc";
import reachablePatient from "../profiles/reachable-patient";

export default example(
  reachablePatient,
  {
    id: "amy",
    name: [{ family: "Shaw", given: ["Amy"] }],
    telecom: [{ system: "email", value: "amy@example.org" }],
  },
  { title: "Amy", description: "A fictional patient with an email address." },
);
`,
  },
  fsh: {
    "input/fsh/valuesets.fsh": `ValueSet: ContactMethods
Id: contact-methods
Title: "Contact methods"
Description: "The ways in which a patient can be reached."
* ^experimental = false
* http://hl7.org/fhir/contact-point-system#phone
* http://hl7.org/fhir/contact-point-system#email
`,
    "input/fsh/profiles.fsh": `Profile: ReachablePatient
Parent: Patient
Id: reachable-patient
Title: "Reachable patient"
Description: "A patient with a name, and a telephone number or an email address."
* name 1..* MS
* telecom 1..* MS
* telecom.system 1..1
* telecom.system from ContactMethods (required)
`,
    "input/fsh/examples.fsh": `Instance: amy
InstanceOf: ReachablePatient
Usage: #example
Title: "Amy"
Description: "A fictional patient with an email address."
* name.family = "Shaw"
* name.given = "Amy"
* telecom.system = #email
* telecom.value = "amy@example.org"
`,
  },
};

const homePage = `Say here what the guide is for, and who should read it.

### Where to start

- The profile [Reachable patient](StructureDefinition-reachable-patient.html), and its example, [Amy](Patient-amy.html).
- All of the guide's [artifacts](artifacts.html).
`;

/** The config, sources and home page of a new guide, by path. */
export function guideFiles({ language, id, canonical, title, target }: Settings): Record<string, string> {
  const quoted = JSON.stringify;
  const config = `import { defineConfig } from "fcc";

export default defineConfig({
  id: ${quoted(id)},
  canonical: ${quoted(canonical)},
  version: "0.1.0",
  title: ${quoted(title)},
  publisher: "Example Publisher",
  targets: [{ name: ${quoted(target.name)}, fhir: ${quoted(target.fhir)} }],
});
`;
  return { "fcc.config.ts": config, ...sources[language], "input/pagecontent/index.md": homePage };
}
