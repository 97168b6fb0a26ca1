import type { Diagnostic } from "./contract/diagnostic.ts";

/** fcc cannot run at all: wrong usage, an unusable config, no core definitions. Commands exit with 2. */
export class FatalError extends Error {
  constructor(readonly diagnostics: Diagnostic[]) {
    super(diagnostics.map((diagnostic) => diagnostic.message).join("\n"));
  }
}
