import {
  type Choice,
  type CodeSet,
  type Declaration,
  type Field,
  type Form,
  isPrimitive,
  jsonType,
  type List,
  type ObjectForm,
  type Value,
} from "../model/declaration.ts";
import type { Model } from "../model/model.ts";
import { allOf, anyOf, containing, having, matchSchema, patternSchema, type Schema } from "./keywords.ts";
import { primitiveSchema } from "./primitives.ts";

/** A schema that others refer to. */
export interface Definition {
  file: string;
  name: string;
  /** Whether it is the schema of a whole StructureDefinition of the guide. */
  root: boolean;
}

export interface SchemaOptions {
  /** The `$ref` for a definition, as seen from a file. */
  locate(definition: Definition, from: string): string;
  /** The resource types that are checked in full inside another resource. All of them would take seconds to compile. */
  nested: string[];
}

/** Writes schemas, and collects the definitions that they refer to. */
export class SchemaWriter {
  readonly #wanted = new Map<string, Definition & { write(): Schema }>();
  #file = "";

  constructor(
    private readonly model: Model,
    private readonly options: SchemaOptions,
  ) {}

  refTo(declaration: Declaration): Schema {
    const { file, name, url, title, doc, value } = declaration;
    const root = file !== "fhir" && url !== undefined;
    return this.#ref({ file, name, root }, () => ({ title, description: doc, $comment: url, ...this.#value(value) }));
  }

  anyResource(): Schema {
    return this.#ref({ file: "fhir", name: "AnyResource", root: false }, () => {
      const { resources } = this.model;
      const checked = [...resources].filter(([type]) => this.options.nested.includes(type));
      const cases = checked.map(([resourceType, declaration]) =>
        when(patternSchema({ resourceType }), this.refTo(declaration)),
      );
      return {
        ...having({ resourceType: { enum: [...resources.keys()] } }),
        ...(cases.length > 0 && { allOf: cases }),
      };
    });
  }

  primitive(name: string): Schema {
    return this.#ref({ file: "fhir", name, root: false }, () => primitiveSchema(name));
  }

  /** All that has been referred to, directly or not. */
  definitions(): (Definition & { schema: Schema })[] {
    const written: (Definition & { schema: Schema })[] = [];
    // The map grows while it is read.
    for (const { write, ...definition } of this.#wanted.values()) {
      this.#file = definition.file;
      written.push({ ...definition, schema: write() });
    }
    return written.sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0));
  }

  #ref(definition: Definition, write: () => Schema): Schema {
    this.#wanted.getOrInsert(`${definition.file} ${definition.name}`, { ...definition, write });
    return { $ref: this.options.locate(definition, this.#file) };
  }

  #value({ type, forms, fixed, pattern, codes, maxLength, minimum, maximum }: Value): Schema {
    if (fixed !== undefined) return { const: fixed };
    if (codes && isPrimitive(type) && pattern === undefined) return this.#codes(codes);
    const limited = (maxLength ?? minimum ?? maximum) !== undefined;
    return allOf([
      anyOf(forms.map((form) => this.#form(form))),
      ...(limited ? [{ type: jsonType(type), maxLength, minimum, maximum }] : []),
      ...(pattern === undefined ? [] : [patternSchema(pattern)]),
      ...(codes && !isPrimitive(type) ? [this.#bound(type, codes)] : []),
    ]);
  }

  #form(form: Form): Schema {
    if (form.kind === "primitive") return this.primitive(form.type);
    if (form.kind === "declared") return this.refTo(form.declaration);
    if (form.kind === "any-resource") return this.anyResource();
    return form.kind === "object" ? this.#object(form) : {};
  }

  #object({ fields, choices }: ObjectForm): Schema {
    const properties = fields.flatMap(({ name, doc, value, list, extensions: element }): [string, Schema][] => {
      const own: [string, Schema] = [
        name,
        { description: doc, ...(list ? this.#list(value, list) : this.#value(value)) },
      ];
      if (!element) return [own];
      const extensions = this.#value(element);
      return [own, [`_${name}`, list ? { type: "array", items: orNull(extensions) } : extensions]];
    });
    const needed = fields.filter(({ required }) => required);
    const required = needed.filter(({ withoutValue }) => !withoutValue).map(({ name }) => name);
    const rules = [...needed.filter(({ withoutValue }) => withoutValue).map(presence), ...choices.map(choiceSchema)];
    return {
      type: "object",
      properties: Object.fromEntries(properties),
      ...(required.length > 0 ? { required } : { minProperties: 1 }),
      additionalProperties: false,
      ...(rules.length > 0 && { allOf: rules }),
    };
  }

  #list(value: Value, { min, max, slices, closed }: List): Schema {
    const rules = [this.#value(value)];
    const counts: Schema[] = [];
    for (const slice of slices) {
      const member = this.#value(slice.value);
      const match = slice.match?.exact ? matchSchema(slice.match) : undefined;
      if (match) rules.push(when(match, member));
      // Without a discriminator to go by, only this much is certain: enough items must fit the slice.
      const bounds = { min: slice.min, max: match ? slice.max : Infinity };
      if (bounds.min > 0 || bounds.max < Infinity) counts.push(containing(match ?? member, bounds));
    }
    if (closed) rules.push(anyOf(slices.filter((slice) => slice.max > 0).map((slice) => this.#value(slice.value))));
    return {
      type: "array",
      // In a list of primitives, null keeps the place of an item that has only extensions.
      items: isPrimitive(value.type) ? orNull(allOf(rules)) : allOf(rules),
      minItems: Math.max(min, 1),
      ...(max < Infinity && { maxItems: max }),
      ...(counts.length > 0 && { allOf: counts }),
    };
  }

  #codes({ name, doc, codes }: CodeSet): Schema {
    return this.#ref({ file: "codes", name, root: false }, () => ({ description: doc, type: "string", enum: codes }));
  }

  #bound(type: string, codes: CodeSet): Schema {
    if (!type.startsWith("Cod")) return { type: "object", properties: { code: this.#codes(codes) } };
    const coding = this.#ref({ file: "codes", name: codes.codingName, root: false }, () =>
      anyOf([...codes.bySystem].map(([system, own]) => having({ system: { const: system }, code: { enum: own } }))),
    );
    if (type === "Coding") return coding;
    const concept = having({ coding: containing(coding) });
    return type === "CodeableReference" ? { type: "object", properties: { concept } } : concept;
  }
}

function when(condition: Schema, consequence: Schema): Schema {
  // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword.
  return { if: condition, then: consequence };
}

function orNull(schema: Schema): Schema {
  return { anyOf: [schema, { type: "null" }] };
}

function presence({ name, withoutValue }: Field): Schema {
  return anyOf((withoutValue ? [name, `_${name}`] : [name]).map((key) => having({ [key]: {} })));
}

function choiceSchema({ fields, required }: Choice): Schema {
  const each = fields.map(presence);
  return { oneOf: required ? each : [...each, { not: { anyOf: each } }] };
}
