import { extension } from "fcc";

export default extension("after-reliever", {
  title: "After reliever",
  description: "Whether the patient had used a reliever inhaler in the four hours before the reading.",
  context: "Observation",
  value: "boolean",
});
