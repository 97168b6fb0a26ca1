import { ext, extension, invariant, ms, profile, slice, valueSet } from "fcc";

export const licenceSystem = "https://example.org/fhir/practitioners/licence-number";
export const snomed = "http://snomed.info/sct";

export const professions = valueSet("professions", {
  title: "Licensed professions",
  description: "The professions that the board licenses.",
  experimental: false,
  copyright: "This value set includes content from SNOMED CT, which is copyright of SNOMED International.",
  compose: {
    include: [
      {
        system: snomed,
        concept: [
          { code: "309343006", display: "Physician" },
          { code: "224535009", display: "Registered nurse" },
          { code: "46255001", display: "Pharmacist" },
        ],
      },
    ],
  },
});

export const yearsOfExperience = extension("years-of-experience", {
  title: "Years of experience",
  description: "Whole years in practice since qualifying.",
  context: "Practitioner",
  value: { min: 1, type: "unsignedInt" },
});

const fullName = invariant("name-1", {
  human: "A name has a family name and at least one given name.",
  expression: "family.exists() and given.exists()",
});

export const licensedPractitioner = profile("licensed-practitioner", {
  parent: "Practitioner",
  title: "Licensed practitioner",
  description: "A practitioner with exactly one licence from the board.",
  diff: {
    "extension:experience": ext(yearsOfExperience, ms({ max: 1 })),
    identifier: slice("system", { licence: ms({ min: 1, max: 1 }) }),
    "identifier:licence.system": { min: 1, fixed: licenceSystem },
    "identifier:licence.value": { min: 1 },
    name: ms({ min: 1, invariants: [fullName] }),
    "qualification.code": ms({ binding: { strength: "required", valueSet: professions } }),
  },
});

export const supervisor = profile("supervisor", {
  parent: licensedPractitioner,
  title: "Supervisor",
  description: "A licensed practitioner with a qualification and at least five years of experience.",
  diff: {
    "extension:experience": { min: 1 },
    "extension:experience.value[x]": { minValueUnsignedInt: 5 },
    qualification: { min: 1 },
  },
});
