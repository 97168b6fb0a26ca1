import { capability, when } from "fcc";
import clinicPatient from "../profiles/clinic-patient";
import peakFlow from "../profiles/peak-flow";

export default capability("clinic-server", ({ flags }) => ({
  title: "Clinic server",
  description: "What the clinic's server lets an app do.",
  rest: [
    {
      mode: "server",
      resource: [
        {
          type: "Patient",
          profile: clinicPatient,
          interaction: [{ code: "read" }, { code: "search-type" }],
          searchParam: [{ name: "identifier", type: "token" }],
        },
        {
          type: "Observation",
          supportedProfile: [peakFlow, "HomePeakFlow"],
          interaction: [
            { code: "read" },
            { code: "search-type" },
            { code: "create" },
            ...when(flags.preview, [{ code: "update" }]),
          ],
          searchParam: [
            { name: "patient", type: "reference" },
            { name: "date", type: "date" },
          ],
        },
      ],
    },
  ],
}));
