import type { SourceRange } from "./diagnostic.ts";

// What a loader can tell an editor. The loader knows the syntax; fcc knows the definitions, and does the rest.

/** A name in a source that stands for a definition. */
export interface Mention extends SourceRange {
  /**
   * What it means: `Type/id` for a resource of the guide, the canonical URL of a dependency's, or for what only the
   * loader knows, such as an alias, any text with a space in it.
   */
  symbol: string;
  /** Whether it is the symbol's name, not its id or URL, so that renaming the symbol changes it. */
  byName?: boolean;
  /** Present where the symbol is defined. */
  defines?: {
    /** The language's word for it. */
    kind: string;
    lastLine: number;
    detail?: string;
    /** If its id follows from its name: the id that it would have under another. */
    idFor?(name: string): string;
  };
}

/** The way to an element. */
export interface ElementPath {
  /** The URLs or type names of the structure that it starts at. The first that has a snapshot is used. */
  structures: string[];
  /** A `name` may spell a choice either way. A `slice` is a slice's name, or an extension's URL, name or id. */
  steps: { name: string; slice?: string }[];
}

/** A place in a text that may be newer than what `ctx.readText` gives, but then differs only in that line. */
export interface Cursor {
  file: string;
  text: string;
  line: number;
  column: number;
}

/** Something that could be written at a cursor. */
export type Offer =
  | { element: string; slice?: string; isChoice?: boolean }
  | { code: string; system?: string; display?: string; type: string }
  | { resourceType: string; id: string; name?: string; url?: string };

/** The word at a cursor, which may be empty, and what its place lets it be. */
export interface Word extends SourceRange {
  /** It names a child of `parent`, as this step. */
  element?: { parent: ElementPath; name: string; slice?: string };
  /** It is a code: one that the element `of` allows, or one of `system`, or both. */
  code?: { code: string; system?: string; of?: ElementPath };
  /**
   * It names a definition or an instance: of one of these types (`Extension` counts as one), or of any if there are
   * none. With `of`, it is the value of that element, which narrows the types.
   */
  resource?: { types: string[]; of?: ElementPath };
  /** What else could stand here that only the loader knows, such as keywords and aliases. */
  others?: { text: string; kind: "keyword" | "name"; detail?: string }[];
  /** The text to put in the word's place for an offer, or nothing if the language cannot say that here. */
  write(offer: Offer): string | undefined;
}
