import { concept, example, negative } from "fcc";
import { licenceSystem, licensedPractitioner, snomed, supervisor, yearsOfExperience } from "./practitioner";

const licence = { system: licenceSystem, value: "L-10482" };
const experience = (years: number) => ({ url: yearsOfExperience, valueUnsignedInt: years });

const valid = {
  extension: [experience(12)],
  identifier: [licence],
  name: [{ family: "Okafor", given: ["Ada"] }],
  qualification: [{ code: concept(snomed, "309343006", "Physician") }],
};

export default example(
  supervisor,
  { id: "ada", ...valid },
  { title: "A supervisor", description: "A fictional physician with twelve years of experience." },
);

// Each of these breaks one rule. The build fails if one of them passes.

negative(licensedPractitioner, "cardinality", {
  ...valid,
  id: "no-licence",
  identifier: [{ system: "https://example.org/staff-number", value: "77" }],
});

negative(licensedPractitioner, "cardinality", {
  ...valid,
  id: "two-licences",
  identifier: [licence, { ...licence, value: "L-20931" }],
});

negative(licensedPractitioner, "binding", {
  ...valid,
  id: "dentist",
  qualification: [{ code: concept(snomed, "106289002", "Dentist") }],
});

negative(licensedPractitioner, "wrong-type", {
  ...valid,
  id: "experience-in-words",
  extension: [{ url: yearsOfExperience, valueString: "twelve" }],
});

negative(licensedPractitioner, "name-1", { ...valid, id: "no-given-name", name: [{ family: "Okafor" }] });

negative(supervisor, "range", { ...valid, id: "novice", extension: [experience(2)] });

negative(supervisor, "cardinality", { ...valid, id: "unqualified", qualification: null });
