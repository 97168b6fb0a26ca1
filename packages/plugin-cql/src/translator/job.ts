import type { Options } from "../options.ts";

/** The text of a model info, or of a library in a namespace. */
export interface Input {
  name: string;
  /** A package's canonical URL. */
  system?: string;
  version?: string;
  text: string;
}

/** The first that has the version. One that states none, or a request for none, fits any. */
export function fitting<Found extends Input>(inputs: Found[], version: string | null | undefined): Found | undefined {
  return inputs.find((input) => !version || !input.version || input.version === version);
}

/** All that the translation of one library depends on. */
export interface Job {
  text: string;
  /** The namespace of `text`. */
  system: string | undefined;
  options: Options;
  namespaces: [name: string, uri: string][];
  models: Input[];
  libraries: Input[];
}

export interface Message {
  severity: "error" | "warning" | "info";
  text: string;
  line?: number;
  column?: number;
  /** In place of a line: the included library that has the fault. */
  library?: string;
}

export interface Translation {
  messages: Message[];
  /** ELM as JSON text with result types and locators, whatever the options. Absent after an error. */
  typed?: string;
  /** ELM as the options ask for it. */
  xml?: string;
  json?: string;
}
