import type { JsonObject } from "../resource.ts";

/** Lines and columns count from 1. */
export interface Position {
  line: number;
  column: number;
}

export interface ParseIssue extends Partial<Position> {
  /** A stable, kebab-case name for the kind of fault. */
  code: string;
  severity: "error" | "warning";
  message: string;
  /** Such as `Patient.name[0]`. */
  path?: string;
}

/** A file's content as FHIR JSON. Bad input gives issues, and as much of the value as could be read. */
export interface Parsed {
  value: JsonObject | undefined;
  issues: ParseIssue[];
  /** Where a path such as `Patient.name[0].given` is written, or else its nearest ancestor. The first step is ignored. */
  locate(path: string): Position;
}
