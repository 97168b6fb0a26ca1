import {
  buildTree,
  type Expression,
  evaluate,
  FhirPathError,
  type Host,
  type Items,
  type Node,
  type Options,
  terminologyHost,
  truth,
  Undecided,
} from "@fcc/fhirpath";
import { findInGuide, impliedType } from "./resolution.ts";
import { isError, type Run } from "./run.ts";

/** `unsure` is why the expression that is being evaluated may be wrongly false. */
type RunHost = Host & { unsure?: string };

const dangling = "it follows a reference that does not resolve";

function standIn(address: string, run: Run): Node | undefined {
  return buildTree({ resourceType: impliedType(address, run) }, run.ctx.types);
}

function createHost(run: Run): RunHost {
  const { ctx } = run;
  const host: RunHost = {
    types: ctx.types,
    release: ctx.target.release,
    unsure: undefined,
    ...terminologyHost((question) => ctx.validateCode(question)),
    resolve(address) {
      const found =
        findInGuide(address, run)?.node() ?? (address.includes(":") ? run.tree(ctx.resolve(address)) : undefined);
      // HL7's validator fails an invariant whose reference leads nowhere, but it may fetch one from a server.
      if (!found && /^https?:/.test(address)) host.unsure = "it follows a reference to another server";
      else if (!found) host.unsure ??= dangling;
      return found;
    },
    conformsTo(node, canonical) {
      const profile = run.profile(canonical);
      return profile && run.isA(node.type, profile.definition.type) && !run.trial(node, profile.root).some(isError);
    },
    inSlice: (node, canonical, name) => run.inSlice(node, canonical, name),
    now: () => (run.entry ? undefined : new Date().toISOString()),
    doubt(clause) {
      host.unsure = clause;
    },
  };
  return host;
}

const hostOf = (run: Run): RunHost => run.memo(createHost, () => createHost(run));

/**
 * Whether a condition holds of a node, or else why that cannot be told. As in HL7's InstanceValidator.checkInvariant,
 * an empty result does not hold, and nor does a condition that cannot be evaluated; `onFault` is told why not.
 */
export function decide(
  condition: Expression,
  node: Node,
  run: Run,
  variables?: Options["variables"],
  onFault?: (sentence: string) => void,
): boolean | string {
  const host = hostOf(run);
  // `conformsTo()` evaluates other invariants in the middle of this one.
  const outer = host.unsure;
  host.unsure = undefined;
  try {
    if (truth(condition(node, host, variables && { variables }))) return true;
    if (host.unsure !== dangling) return host.unsure ?? false;
    // It may hold once the target is at hand, if it asks only for the type that the reference tells.
    const resolve = (address: string): Node | undefined => host.resolve?.(address) ?? standIn(address, run);
    return truth(condition(node, { ...host, resolve }, { variables })) === true && dangling;
  } catch (error) {
    if (error instanceof Undecided) return error.message;
    if (!(error instanceof FhirPathError)) throw error;
    onFault?.(error.message);
    return false;
  } finally {
    host.unsure = outer;
  }
}

/** What an expression gives for a node, if that can be told. */
export function select(expression: string, node: Node, run: Run, variables?: Options["variables"]): Items | undefined {
  try {
    return evaluate(expression, node, hostOf(run), { variables });
  } catch (error) {
    if (error instanceof Undecided || error instanceof FhirPathError) return undefined;
    throw error;
  }
}
