import { valueSet } from "fcc";

export default valueSet("languages", {
  name: "ClinicLanguages",
  title: "Clinic languages",
  description: "The languages in which the clinic can see a patient.",
  experimental: false,
  compose: {
    include: [
      {
        system: "urn:ietf:bcp:47",
        concept: [
          { code: "en", display: "English" },
          { code: "es", display: "Spanish" },
          { code: "vi", display: "Vietnamese" },
        ],
      },
    ],
  },
});
