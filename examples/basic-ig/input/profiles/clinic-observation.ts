import { ms, profile, reference } from "fcc";
import clinicPatient from "./clinic-patient";

// The first link of a chain that changes language at each step:
// ClinicObservation (TypeScript) → ClinicMeasurement (FSH) → PeakFlow (TypeScript) → HomePeakFlow (FSH).
export default profile("clinic-observation", {
  parent: "Observation",
  title: "Clinic observation",
  description: "Anything observed about a patient of the clinic, at a known time.",
  diff: {
    subject: ms({ min: 1, type: reference(clinicPatient) }),
    "effective[x]": ms({ min: 1, type: "dateTime" }),
  },
  mustSupport: ["status", "code"],
});
