import type { Context } from "@fcc/core";
import type { ElementDefinition } from "@fcc/fhir";
import { paragraphs, textOf } from "../texts.ts";
import type { CodeSet } from "./declaration.ts";
import { Names, pascalCase } from "./names.ts";

/** Past this, a union slows editors down and helps nobody. */
export const mostCodes = 1000;

/** The value sets that required bindings name, where all their codes are known. */
export class CodeSets {
  readonly #byCanonical = new Map<string, CodeSet | undefined>();
  readonly #byVersion = new Map<string, CodeSet>();
  readonly #names = new Names();

  constructor(private readonly ctx: Context) {}

  all(): CodeSet[] {
    return [...this.#byVersion.values()];
  }

  requiredBy({ binding }: ElementDefinition): CodeSet | undefined {
    const canonical = binding?.strength === "required" ? textOf(binding.valueSet) : undefined;
    return canonical ? this.#byCanonical.getOrInsertComputed(canonical, () => this.#read(canonical)) : undefined;
  }

  #read(canonical: string): CodeSet | undefined {
    const expansion = this.ctx.expand(canonical);
    if (!expansion?.complete || expansion.codes.length === 0 || expansion.codes.length > mostCodes) return undefined;
    return this.#byVersion.getOrInsertComputed(expansion.valueSet, () => {
      const { name: given, id, title } = this.ctx.resolve(canonical, "ValueSet") ?? { name: "" };
      const name = this.#names.claim(pascalCase(textOf(given) ?? ""), pascalCase(textOf(id) ?? ""));
      const distinct = (codings: { code: string }[]): string[] => [...new Set(codings.map(({ code }) => code))];
      const systems = Map.groupBy(expansion.codes, ({ system = "" }) => system);
      return {
        name,
        codingName: this.#names.claim(`${name}Coding`),
        doc: paragraphs(title, expansion.valueSet),
        codes: distinct(expansion.codes),
        bySystem: new Map([...systems].map(([system, codings]) => [system, distinct(codings)])),
      };
    });
  }
}
