import { ms, profile, when } from "fcc";
import languages from "../valuesets/languages";

export default profile("clinic-patient", ({ Patient, fhir }) => ({
  parent: Patient,
  title: "Clinic patient",
  description: "A patient of the clinic, with an identifier and a language that the clinic speaks.",
  diff: {
    identifier: ms({ min: 1 }),
    "identifier.system": ms({ min: 1, max: 1 }),
    "communication.language": ms({ binding: { strength: "required", valueSet: languages } }),
    ...when(fhir.gte("5.0"), { "contact.relationship": ms() }),
    ...when(fhir.lt("5.0"), { "contact.gender": ms() }),
  },
  mustSupport: ["name", "birthDate"],
}));
