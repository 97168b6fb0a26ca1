import { Node } from "../tree/node.ts";
import { untypedTree } from "../tree/untyped.ts";
import { type Item, type Items, textOf, truth } from "../values/item.ts";
import { filters, joined } from "./filters.ts";
import { LiquidError, type Part, type Path, type Pipeline, type Template } from "./parse.ts";

export { LiquidError, parseTemplate, type Template } from "./parse.ts";

/** What a template is given by the one who runs it. */
export interface LiquidHost {
  evaluate(expression: string, input: Item, variables: Record<string, Items>): Items;
  /** The HTML for `|| markdownify`. */
  markdown(text: string): string;
  /** The HTML for a value that is no primitive, such as a CodeableConcept. */
  show?(node: Node): string;
  include?(name: string): Template | undefined;
  variables?: Record<string, Items>;
}

const maxIncludeDepth = 32;
/** Tags run for one input, against loops in loops that would never end. */
const maxSteps = 2_000_000;

class Run {
  readonly #variables: Record<string, Items>;
  readonly #turns = new Map<Part, number>();
  #interruption?: "break" | "continue";
  #includes = 0;
  #steps = 0;

  constructor(
    private readonly input: Item,
    private readonly host: LiquidHost,
  ) {
    this.#variables = Object.assign(Object.create(null), host.variables);
  }

  parts(parts: Part[], file: string): string {
    let output = "";
    for (const part of parts) {
      if (this.#interruption) break;
      try {
        output += typeof part === "string" ? part : this.#tag(part, file);
      } catch (error) {
        throw error instanceof LiquidError
          ? error
          : new LiquidError((error as Error).message, file, (part as { line: number }).line);
      }
    }
    return output;
  }

  #tag(part: Exclude<Part, string>, file: string): string {
    if (++this.#steps > maxSteps) throw new Error(`it runs more than ${maxSteps} tags.`);
    switch (part.kind) {
      case "output":
        return joined(this.#texts(part.value));
      case "assign":
        this.#variables[part.name] = this.#texts(part.value);
        return "";
      case "capture":
        this.#variables[part.name] = [this.parts(part.body, file)];
        return "";
      case "if":
        return this.parts(part.branches.find(({ test }) => !test || truth(this.#items(test)))?.body ?? [], file);
      case "for":
        return this.#loop(part, file);
      case "include":
        return this.#include(part);
      case "cycle": {
        const turn = this.#turns.get(part) ?? 0;
        this.#turns.set(part, turn + 1);
        return part.texts[turn % part.texts.length] ?? "";
      }
      default:
        this.#interruption = part.kind;
        return "";
    }
  }

  #with(variables: Record<string, Items>, render: () => string): string {
    const outer = Object.keys(variables).map((name) => [name, this.#variables[name]] as const);
    Object.assign(this.#variables, variables);
    const output = render();
    for (const [name, value] of outer) {
      if (value) this.#variables[name] = value;
      else delete this.#variables[name];
    }
    return output;
  }

  #loop({ name, list, settings, body, otherwise }: Extract<Part, { kind: "for" }>, file: string): string {
    const all = this.#items(list);
    if (!all.length) return this.parts(otherwise, file);
    const setting = (key: string): string | undefined => new RegExp(`${key}\\s*:\\s*(\\d+)`).exec(settings)?.[1];
    // In HL7's LiquidEngine the limit counts from the start of the list, and not from the offset.
    const items = (settings.includes("reversed") ? all.toReversed() : all).slice(
      Number(setting("offset") ?? 0),
      Number(setting("limit") ?? all.length),
    );
    const parentLoop = (this.#variables.forloop?.[0] as Node | undefined)?.value;
    const { length } = items;
    let output = "";
    for (const [at, item] of items.entries()) {
      const place = { index: at + 1, index0: at, rindex: length - at, rindex0: length - at - 1, length, parentLoop };
      const forloop = untypedTree({ ...place, first: at === 0, last: at === length - 1 });
      output += this.#with({ [name]: [item], forloop: [forloop] }, () => this.parts(body, file));
      const interruption = this.#interruption;
      this.#interruption = undefined;
      if (interruption === "break") break;
    }
    return output;
  }

  #include({ name, given }: Extract<Part, { kind: "include" }>): string {
    const template = this.host.include?.(name);
    if (!template) throw new Error(`there is no template "${name}" to include.`);
    if (++this.#includes > maxIncludeDepth) throw new Error(`includes are nested more than ${maxIncludeDepth} deep.`);
    const include = untypedTree({});
    const renamed = (key: string, item: Item): Node => {
      if (!(item instanceof Node)) return untypedTree(typeof item === "object" ? textOf(item) : item, include, key);
      const { parent, property, index, type, kind, value, groups } = item;
      return Object.assign(new Node(parent, key, property, index, type, kind, value), { groups });
    };
    include.groups = given
      .map(([key, path]) => this.#items(path).map((item) => renamed(key, item)))
      .filter(({ length }) => length > 0);
    const output = this.#with({ include: [include] }, () => this.parts(template.parts, template.file));
    this.#includes--;
    return output;
  }

  #items({ text, heads, fault }: Path): Items {
    if (fault) throw new Error(fault);
    let expression = text;
    for (const { name, at } of heads)
      if (name in this.#variables) expression = `${expression.slice(0, at)}%${expression.slice(at)}`;
    return this.host.evaluate(expression, this.input, this.#variables);
  }

  #texts({ path, filters: applied }: Pipeline): string[] {
    const textsOf = (each: Path): string[] =>
      this.#items(each).map((item) =>
        item instanceof Node && item.kind !== "primitive"
          ? (this.host.show?.(item) ?? String(item))
          : (textOf(item) ?? ""),
      );
    return applied.reduce((input, { name, args }) => {
      if (name === "markdownify") return [this.host.markdown(joined(input))];
      if (!Object.hasOwn(filters, name)) throw new Error(`FHIR's Liquid has no filter "${name}".`);
      return filters[name]?.(input, ...args.map(textsOf)) as string[];
    }, textsOf(path));
  }
}

/**
 * Runs a template of FHIR's Liquid, whose expressions are FHIRPath on `input`, and whose filters follow `||`.
 * As in HL7's LiquidEngine, text is not escaped unless a filter does it. It throws a `LiquidError`.
 */
export function renderTemplate({ parts, file }: Template, input: Item, host: LiquidHost): string {
  return new Run(input, host).parts(parts, file);
}
