/** Globals that generated code uses, or that TypeScript forbids a module to redeclare. */
const reserved = ["Array", "Object", "Promise", "Symbol", "Reflect", "Including", "Present"];

/** Any text as an ASCII name with a capital, which no reserved word has. It may be empty, or start with a digit. */
export function pascalCase(text: string): string {
  const words = text
    .normalize("NFKD")
    .replace(/\p{M}|\[x\]/gu, "")
    .split(/[^A-Za-z\d]+/);
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}

/** `SystolicBP` as `systolicBP`, and `MRN` as `mrn`. */
export function camelCase(text: string): string {
  return pascalCase(text).replace(/^[A-Z](?:[A-Z]*(?![a-z]))?/, (head) => head.toLowerCase());
}

/** The identifiers of one scope. */
export class Names {
  /** Each taken name, with the last number that was tried after it. */
  readonly #taken: Map<string, number>;

  constructor(taken: string[] = reserved) {
    this.#taken = new Map(taken.map((name) => [name, 1]));
  }

  /** The first of the wishes that is free, or else the first with a number. */
  claim(...wishes: string[]): string {
    const usable = wishes.filter(Boolean).map((wish) => wish.replace(/^(?=\d)/, "_"));
    const stem = usable[0] ?? "Unnamed";
    let name = usable.find((wish) => !this.#taken.has(wish)) ?? stem;
    while (this.#taken.has(name)) {
      const number = (this.#taken.get(stem) ?? 1) + 1;
      this.#taken.set(stem, number);
      name = `${stem}${number}`;
    }
    this.#taken.set(name, 1);
    return name;
  }
}
