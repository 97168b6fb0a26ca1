import {
  type ElementDefinition,
  ElementNode,
  isNumber,
  isObject,
  type JsonObject,
  splitCanonical,
  textsIn,
} from "@fcc/fhir";
import { paragraphs } from "../texts.ts";
import {
  type Choice,
  type Declaration,
  type Field,
  type Form,
  isPrimitive,
  jsonType,
  type List,
  type ObjectForm,
  type Slice,
  type Value,
} from "./declaration.ts";
import { matchOf } from "./discriminators.ts";
import { branchesOf, isAttribute, type TypeUse, typesOf, valueFor } from "./element-types.ts";
import type { Library, Structure } from "./model.ts";
import { pascalCase } from "./names.ts";

const coded = new Set(["code", "Coding", "CodeableConcept", "CodeableReference"]);
/** In a choice, a binding is meant for its coded types, so these have it only when they stand alone. */
const bindable = new Set(["string", "uri", "Quantity", "Age", "Count", "Distance", "Duration"]);

const unknown: Form = { kind: "unknown" };
const declared = (declaration?: Declaration): Form => (declaration ? { kind: "declared", declaration } : unknown);

/** Reads the elements of one definition. Each `name` is the one that the element's own type would get. */
export class ValueReader {
  constructor(
    private readonly library: Library,
    private readonly structure: Structure,
    private readonly whole: Declaration,
  ) {}

  root(): Value {
    const { tree, definition } = this.structure;
    const type = String(definition.type);
    if (!tree) return { type, forms: [unknown] };
    if (definition.kind === "primitive-type") {
      const limits = this.#rules(tree.child("value") ?? tree, type);
      return { type, forms: [{ kind: "primitive", type }], ...limits, ...this.#rules(tree, type) };
    }
    return { type, forms: [this.#object(tree, this.whole.name, this.structure)], ...this.#rules(tree, type) };
  }

  /** `of` is the definition of the object's type. */
  #object(node: ElementNode, name: string, of?: Structure): ObjectForm {
    const fields: Field[] = [];
    const choices: Choice[] = [];
    const { kind, type } = of?.definition ?? {};
    if (kind === "resource" || kind === "logical") {
      const fixed =
        kind === "resource" && !this.library.structure(String(type))?.definition.abstract ? type : undefined;
      const value: Value = { type: "string", forms: [{ kind: "primitive", type: "string" }], fixed };
      const named = node.children.some((child) => child.name === "resourceType");
      if (!named) fields.push({ name: "resourceType", value, required: kind === "resource" });
    }
    for (const child of node.children.filter((item) => item.max > 0)) {
      if (!child.isChoice) {
        fields.push(this.#field(child, typesOf(child), name));
        continue;
      }
      const branches = branchesOf(child);
      const required = [child, ...branches.map((branch) => branch.node)].some((item) => item.min > 0);
      const alone = branches.length === 1;
      const own = branches.map((branch) => ({
        ...this.#field(branch.node, [branch.use], name, child),
        required: required && alone,
      }));
      fields.push(...own);
      if (own.length > 1) choices.push({ fields: own, required });
    }
    return { kind: "object", fields, choices };
  }

  /** For a type slice, `entry` is the choice that it is a slice of. */
  #field(node: ElementNode, uses: TypeUse[], holder: string, entry = node): Field {
    const property = node.propertyName(uses[0]?.type ?? "");
    const name = holder + pascalCase(property);
    const own = this.#value(node, uses, name);
    const value = entry === node ? own : { ...this.#rules(entry, own.type), ...own };
    const list = node.repeats ? this.#list(node, name) : undefined;
    const required = (list ?? node).min > 0;
    const field: Field = { name: property, doc: this.#doc(node.element), value, required, list };
    if (!isPrimitive(value.type) || isAttribute(node.element)) return field;

    const [extension, content] = [node.child("extension"), node.child("value")];
    const bare = Object.assign(new ElementNode(node.element, node.parent), {
      children: node.children.filter((child) => child !== content),
    });
    const form = extension ? this.#inline(bare, `${name}Element`) : declared(this.library.declared("Element"));
    const needsValue =
      (value.fixed ?? value.pattern) !== undefined ||
      node.element.binding?.strength === "required" ||
      node.element.mustHaveValue === true ||
      value.type === "xhtml" ||
      (content && content.min > 0) ||
      (extension && extension.max === 0);
    const expected = extension?.allSlices.length || node.element.valueAlternatives;
    const withoutValue = needsValue ? undefined : expected ? "declared" : "allowed";
    return { ...field, extensions: { type: "Element", forms: [form] }, withoutValue };
  }

  #list(node: ElementNode, name: string): List {
    const slices = node.allSlices
      .filter(({ element }) => element.sliceName)
      .map((slice): Slice => {
        const sliceName = String(slice.element.sliceName);
        const uses = typesOf(slice).length > 0 ? typesOf(slice) : typesOf(node);
        const wish = (/xtension$/.test(node.name) ? name.replace(/Extension$/, "") : name) + pascalCase(sliceName);
        const value = this.#value(slice, uses, wish);
        const match = matchOf(slice, node, this.library);
        return {
          name: sliceName,
          doc: this.#doc(slice.element),
          min: slice.min,
          max: slice.max,
          value,
          match,
          defaults: defaultsOf(slice, uses),
        };
      });
    const { min, max } = node;
    const sliced = slices.reduce((sum, slice) => sum + (slice.name.includes("/") ? 0 : slice.min), 0);
    return {
      min: Math.max(min, sliced),
      max,
      slices,
      closed: slices.length > 0 && node.element.slicing?.rules === "closed",
    };
  }

  #value(node: ElementNode, uses: TypeUse[], name: string): Value {
    const type = uses[0]?.type ?? "BackboneElement";
    const rules = this.#rules(node, type);
    const of = this.library.structure(type);
    const anyResource = of?.definition.kind === "resource" && of.definition.abstract;
    // The children of an element with several types are only those that all types have.
    if (node.children.length > 0 && typesOf(node).length <= 1 && !isPrimitive(type) && !anyResource) {
      return { type, forms: [this.#inline(node, name, of)], ...rules };
    }
    if (node.element.contentReference) return { type, forms: [this.#referenced(node.element.contentReference)] };
    const forms = uses.length > 0 ? uses.flatMap((use) => this.#forms(use)) : [unknown];
    const url = extensionUrl(uses);
    const missing = url && !this.library.structure(url)?.tree;
    return { type, forms, ...(missing && { pattern: { url } }), ...rules };
  }

  #inline(node: ElementNode, name: string, of?: Structure): Form {
    const about = { file: this.whole.file, doc: this.#doc(node.element) };
    const read = (declaration: Declaration): Value => ({
      type: of?.definition.type ?? "Element",
      forms: [this.#object(node, declaration.name, of?.definition.kind === "resource" ? of : undefined)],
    });
    return declared(this.library.declaredAt(node, name, about, read));
  }

  /** In a profile, a content reference means the element as the base has it, unless it names a slice. */
  #referenced(reference: string): Form {
    const { url, fragment = "" } = splitCanonical(reference);
    const { derivation, type } = this.structure.definition;
    const canonical = url || (derivation === "constraint" && !fragment.includes(":") ? type : this.whole.url);
    const [structure, whole] = [this.library.structure(`${canonical}`), this.library.declared(`${canonical}`)];
    const steps = fragment.split(".").slice(1);
    const node = structure?.tree?.at(fragment);
    if (!structure || !whole || !node?.children.length) return unknown;
    if (steps.length === 0) return declared(whole);
    return new ValueReader(this.library, structure, whole).#inline(node, whole.name + pascalCase(steps.join(" ")));
  }

  #forms({ type, profiles }: TypeUse): Form[] {
    const base = this.library.structure(type)?.definition;
    const anyResource = base?.kind === "resource" && base.abstract;
    const fits = (profile: string): boolean => {
      const structure = this.library.structure(profile);
      return (
        Boolean(structure?.tree) &&
        (anyResource ? structure?.definition.kind === "resource" : structure?.definition.type === base?.type)
      );
    };
    if (profiles.length > 0 && profiles.every(fits)) return profiles.map((url) => declared(this.library.declared(url)));
    if (isPrimitive(type)) return [{ kind: "primitive", type }];
    if (anyResource) return [{ kind: "any-resource" }];
    // In a logical model, an abstract type without children stands for content that is not described.
    return [base?.abstract ? unknown : declared(this.library.declared(type))];
  }

  /** Only the rules that the element has, so that they can be laid over others. */
  #rules(node: ElementNode, type: string): Partial<Value> {
    const { element } = node;
    const alone = typesOf(node).length <= 1;
    const given = (stem: string): unknown => valueFor(element, stem, alone ? undefined : type) ?? undefined;
    const number = (value: unknown): number | undefined => (isNumber(value) ? Number(value) : undefined);
    const json = isPrimitive(type) ? jsonType(type) : undefined;
    const numeric = json === "integer" || json === "number";
    const rules = {
      fixed: given("fixed"),
      pattern: given("pattern"),
      codes: coded.has(type) || (alone && bindable.has(type)) ? this.library.codeSets.requiredBy(element) : undefined,
      maxLength: json === "string" ? number(element.maxLength) : undefined,
      minimum: numeric ? number(given("minValue")) : undefined,
      maximum: numeric ? number(given("maxValue")) : undefined,
    };
    return Object.fromEntries(Object.entries(rules).filter(([, value]) => value !== undefined));
  }

  /** What the guide builds on gets only the short text, which keeps the shared files small. */
  #doc({ short, definition, mustSupport, binding, type = [] }: ElementDefinition): string | undefined {
    if (this.whole.file === "fhir") return paragraphs(short);
    const targets = type.flatMap((item) => textsIn(item?.targetProfile));
    return paragraphs(
      short,
      definition !== `${short}.` && definition,
      mustSupport === true && "Must support.",
      binding?.valueSet && `Binding (${binding.strength}): ${binding.valueSet}`,
      targets.length > 0 && `Refers to: ${targets.map((url) => url.slice(url.lastIndexOf("/") + 1)).join(", ")}`,
    );
  }
}

function extensionUrl([use, other]: TypeUse[]): string | undefined {
  const [profile, second] = use?.type === "Extension" && !other ? use.profiles : [];
  return profile && !second ? splitCanonical(profile).url : undefined;
}

function defaultsOf(slice: ElementNode, uses: TypeUse[]): JsonObject {
  const own = slice.children.flatMap((child) => {
    const [value, [use]] = [child.assigned, typesOf(child)];
    if (value === undefined || !use || child.min === 0) return [];
    return [[child.propertyName(use.type), child.repeats ? [value] : value]];
  });
  const [url, whole] = [extensionUrl(uses), slice.assigned];
  return { ...(url && { url }), ...(isObject(whole) && whole), ...Object.fromEntries(own) };
}
