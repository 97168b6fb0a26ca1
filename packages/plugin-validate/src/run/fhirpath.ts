import {
  type Expression,
  evaluate,
  FhirPathError,
  type Host,
  type Items,
  type Node,
  type Options,
  truth,
  Undecided,
} from "@fcc/fhirpath";
import { findInGuide } from "./resolution.ts";
import { isError, type Run } from "./run.ts";

const verdicts = { valid: true, invalid: false, unknown: undefined };

function hostOf(run: Run): Host {
  const { ctx } = run;
  return run.memo(hostOf, () => ({
    types: ctx.types,
    release: ctx.target.release,
    resolve: (address) =>
      findInGuide(address, run)?.node() ?? (address.includes(":") ? run.tree(ctx.resolve(address)) : undefined),
    memberOf: (code, valueSet) => verdicts[ctx.validateCode({ valueSet, ...code }).verdict],
    conformsTo(node, canonical) {
      const profile = run.profile(canonical);
      return profile && run.isA(node.type, profile.definition.type) && !run.trial(node, profile.root).some(isError);
    },
    now: () => (run.entry ? undefined : new Date().toISOString()),
  }));
}

/** Whether a condition holds of a node, or else why that cannot be told. An empty result does not hold. */
export function decide(
  condition: Expression,
  node: Node,
  run: Run,
  variables?: Options["variables"],
): boolean | string {
  let isDangling = false;
  try {
    if (truth(condition(node, hostOf(run), { variables, onUnresolved: () => (isDangling = true) }))) return true;
    return isDangling && "it follows a reference that does not resolve";
  } catch (error) {
    if (error instanceof Undecided) return error.message;
    throw error;
  }
}

/** What an expression gives for a node, if that can be told. */
export function select(expression: string, node: Node, run: Run): Items | undefined {
  try {
    return evaluate(expression, node, hostOf(run));
  } catch (error) {
    if (error instanceof Undecided || error instanceof FhirPathError) return undefined;
    throw error;
  }
}
