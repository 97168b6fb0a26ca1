import type { ValueSet } from "@fcc/fhir";
import type { Host } from "./scope.ts";

type Ask = (question: { valueSet: string | ValueSet; system?: string; version?: string; code: string }) => {
  verdict: "valid" | "invalid" | "unknown";
};

const verdicts = { valid: true, invalid: false, unknown: undefined };

/** The part of a host that answers for codes, made from a function such as `ctx.validateCode`. */
export function terminologyHost(ask: Ask): Pick<Host, "memberOf" | "subsumes"> {
  return {
    memberOf: (code, valueSet) => verdicts[ask({ valueSet, ...code }).verdict],
    subsumes({ system, version, code: value }, code) {
      const include = [{ system, version, filter: [{ property: "concept", op: "is-a", value }] }];
      return verdicts[ask({ valueSet: { resourceType: "ValueSet", compose: { include } }, ...code }).verdict];
    },
  };
}
