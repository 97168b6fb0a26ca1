import { defaults, defineConfig } from "fcc";
import owners from "./plugins/owners.ts";
import journal from "./theme/journal.ts";

export default defineConfig({
  id: "org.example.garden",
  canonical: "https://example.org/fhir/garden",
  title: "Garden Therapy",
  targets: [{ name: "r4", fhir: "4.0.1" }],
  menu: [
    { label: "Home", url: "index.html" },
    { label: "Artifacts", url: "artifacts.html" },
    { label: "Owners", url: "owners.html" },
  ],
  theme: journal,
  plugins: [...defaults(), owners()],
});
