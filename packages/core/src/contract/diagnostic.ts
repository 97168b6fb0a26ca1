export type Severity = "error" | "warning" | "info";

export interface SourceLocation {
  /** Relative to the root, with forward slashes. */
  file: string;
  line?: number;
  column?: number;
}

/** What is wrong. Make one with `defineProblems`. */
export interface Problem {
  /** `<catalogue>/<name>`. It is stable: authors suppress by it. */
  code: string;
  /** The code that an earlier release gave it. A suppression that names that one still matches. */
  formerCode?: string;
  severity: Severity;
  message: string;
}

/** Where it is wrong. Given a resource and a path, the resource's loader finds the file and line. */
export interface Place extends Partial<SourceLocation> {
  /** `Type/id`. In a per-resource hook it defaults to that resource. */
  resource?: string;
  /** JSON names and indexes: `Observation.component[1].valueQuantity.code`. */
  path?: string;
  /** The key of the invariant that failed. */
  invariant?: string;
  /** The URL or name that could not be found. While a declared dependency is missing, such reports are summarised. */
  unresolved?: string;
  /** A second place: the other definition, or where a rule set was inserted. */
  related?: SourceLocation[];
}

export interface Diagnostic extends Problem, Place {}

/** A line of `ignoreWarnings.txt`. */
export interface IgnoreEntry extends SourceLocation {
  text: string;
  /** The comment that it stands under. */
  reason?: string;
  /** How many diagnostics it silenced. */
  uses: number;
}

export interface ProblemDefinition<Details = never> {
  severity: Severity;
  /** One sentence for the reference of diagnostic codes. */
  about: string;
  text(details: Details): string;
}

export type Problems<Table extends Record<string, ProblemDefinition>> = {
  [Name in keyof Table]: ((...details: Parameters<Table[Name]["text"]>) => Problem) & {
    code: string;
    severity: Severity;
    about: string;
  };
};

/** Declares a catalogue of problems. Spread a problem to give it another severity. */
export function defineProblems<Table extends Record<string, ProblemDefinition>>(
  prefix: string,
  table: Table,
): Problems<Table> {
  const entries = Object.entries(table).map(([name, { severity, about, text }]) => {
    const code = `${prefix}/${name}`;
    const create = (details: never): Problem => ({ code, severity, message: text(details) });
    return [name, Object.assign(create, { code, severity, about })];
  });
  return Object.fromEntries(entries);
}
