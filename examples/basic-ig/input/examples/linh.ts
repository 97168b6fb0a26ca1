import { concept, example } from "fcc";
import clinicPatient from "../profiles/clinic-patient";

export default example(
  clinicPatient,
  {
    id: "linh",
    identifier: [{ system: "https://example.org/fhir/clinic/patient-number", value: "20417" }],
    name: [{ family: "Tran", given: ["Linh"] }],
    gender: "female",
    birthDate: "1991-04-23",
    communication: [{ language: concept("urn:ietf:bcp:47", "vi", "Vietnamese"), preferred: true }],
    managingOrganization: { reference: "Organization/clinic" },
  },
  { title: "A patient", description: "A fictional patient who prefers Vietnamese." },
);
