import { sentence } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import type { Run } from "../run/run.ts";
import { snomedUrl } from "../run/urls.ts";

const snomedCode = /^(===|<<<)?\s*\(?[1-9]\d{5,17}\s*($|[|:+])/;

/** Why a code is not in a code system, if it is known not to be. */
export function codeFault(
  at: Node,
  system: string,
  version: string | undefined,
  code: string,
  run: Run,
): string | undefined {
  const { verdict, reason } = run.ctx.validateCode({ system, version, code });
  if (verdict === "invalid") return sentence(reason ?? `The code "${code}" is not in ${system}`);
  if (verdict === "valid") return undefined;
  if (system === snomedUrl && !snomedCode.test(code)) return `"${code}" is not a SNOMED CT concept id or expression.`;
  run.skipCode(`codes of ${system}`, at);
  return undefined;
}
