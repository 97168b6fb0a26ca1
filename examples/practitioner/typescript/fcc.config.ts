import { defineConfig } from "fcc";

export default defineConfig({
  id: "org.example.practitioners",
  canonical: "https://example.org/fhir/practitioners",
  title: "Licensed Practitioners",
  publisher: "Example Medical Board",
  targets: [{ name: "r4", fhir: "4.0.1" }],
});
