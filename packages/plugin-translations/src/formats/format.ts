/** One translation, in any format. */
export interface Entry {
  /** The element, such as `CodeSystem.concept.display`. */
  key: string;
  source: string;
  /** Empty until it is filled in. */
  target: string;
  /** Where the file says it. */
  language?: string;
  /** Marked as needing review. */
  fuzzy?: boolean;
  line?: number;
}

export interface NewEntry extends Entry {
  /** For the translator. */
  note?: string;
}

export interface Reading {
  entries: Entry[];
  faults: { message: string; line?: number; column?: number }[];
}

export interface Format {
  read(text: string): Reading;
  /** A file's text with more entries, and all that it had. Without a text, a new file. */
  append(text: string | undefined, entries: NewEntry[], about: { name: string; from: string; to: string }): string;
}
