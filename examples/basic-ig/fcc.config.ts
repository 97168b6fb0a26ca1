import { defineConfig } from "fcc";

export default defineConfig({
  id: "org.example.clinic",
  canonical: "https://example.org/fhir/clinic",
  version: "0.1.0",
  name: "AsthmaClinic",
  title: "Asthma Clinic Guide",
  description: "How a small asthma clinic shares its patients and their peak flow readings.",
  publisher: "Example Clinic",
  license: "CC0-1.0",
  date: "2026-01-15",
  targets: [
    { name: "r4", fhir: "4.0.1" },
    { name: "r4b", fhir: "4.3.0" },
    { name: "r5", fhir: "5.0.0", flags: { preview: true } },
  ],
  pages: [
    { file: "index.md", title: "Home" },
    { file: "readings.md", title: "Sending readings" },
    { file: "versions.md", title: "FHIR versions" },
  ],
});
