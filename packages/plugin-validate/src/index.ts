import type { Plugin } from "@fcc/core";

export { problems } from "./run/problems.ts";

/** Validates each resource against FHIR itself and the profiles that apply to it. */
export default function validate(): Plugin {
  return {
    name: "validate",
    validate(subject, ctx) {
      // A cached build validates nothing, and so never loads the rules.
      (require("./subject.ts") as typeof import("./subject.ts")).validateSubject(subject, ctx);
    },
  };
}
