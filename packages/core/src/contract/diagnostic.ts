export type Severity = "error" | "warning" | "info";

export interface SourceLocation {
  /** Relative to the root, with forward slashes. */
  file: string;
  line?: number;
  /** From 1, in UTF-16 code units. */
  column?: number;
  endLine?: number;
  /** The column after its last character. Given only a start, fcc finds an end for a diagnostic. */
  endColumn?: number;
}

export type SourceRange = Required<Omit<SourceLocation, "file">>;

/** A change that mends a problem, and that a tool can make without asking more. */
export interface Fix {
  title: string;
  edits: (SourceRange & { file: string; text: string })[];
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
  /** How many codes it says were not checked. A build's summary adds these up. */
  uncheckedCodes?: number;
  /** A second place: the other definition, or where a rule set was inserted. */
  related?: SourceLocation[];
  /** Without any, a message with `Did you mean "x"?` gets the one that puts `x` in place of the word that it quotes. */
  fixes?: Fix[];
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
