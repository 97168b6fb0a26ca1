import { concept, decimal, example, negative } from "fcc";
import { zones } from "../codesystems/zones";
import peakFlow from "../profiles/peak-flow";
import linh from "./linh";

// The profile fixes the code and the unit, so fcc fills them in.
export const atClinic = example(
  peakFlow,
  {
    id: "clinic-reading",
    status: "final",
    subject: linh,
    performer: [{ reference: "Organization/clinic" }],
    effectiveDateTime: "2026-01-14T10:30:00Z",
    valueQuantity: { value: decimal("412.50") },
    interpretation: [concept(zones, "green", "Green zone")],
  },
  { title: "A reading at the clinic", description: "A reading in the green zone." },
);

// This one tests the profile: the build fails if it ever passes, and it is never published.
export const implausible = negative(peakFlow, "flow-1", {
  id: "implausible-reading",
  status: "final",
  subject: linh,
  effectiveDateTime: "2026-01-14T10:30:00Z",
  valueQuantity: { value: 4125 },
});
