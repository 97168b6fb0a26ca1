import { isObject } from "@fcc/fhir";
import {
  type CodeSet,
  type Declaration,
  type Field,
  type Form,
  isPrimitive,
  jsonType,
  type List,
  type ObjectForm,
  objectOf,
  type Value,
} from "../model/declaration.ts";
import { camelCase, Names } from "../model/names.ts";
import { paragraphs } from "../texts.ts";
import { docComment, json, literalType, propertyKey, quoted, union } from "./syntax.ts";

/** Each `Including` multiplies the size of its list's type by four. */
const mostIncluded = 2;
const longestTuple = 8;

/** Writes the declarations of one file, and the imports that they need. */
export class ModuleWriter {
  readonly #lines: string[] = [];
  readonly #namespaces = new Set<string>();
  readonly #imports = new Map<string, Set<string>>();

  constructor(private readonly file: string) {}

  text(): string {
    const from = (file: string): string => `from ${quoted(`./${file}.js`)};`;
    const imports = [
      ...[...this.#namespaces].sort().map((file) => `import type * as ${file} ${from(file)}`),
      ...[...this.#imports.keys()].sort().map((file) => {
        const names = [...(this.#imports.get(file) ?? [])].sort();
        const values = names.some((name) => /^[a-z]/.test(name));
        const listed = names.map((name) => (values && !/^[a-z]/.test(name) ? `type ${name}` : name));
        return `import ${values ? "" : "type "}{ ${listed.join(", ")} } ${from(file)}`;
      }),
    ];
    return [...imports, ...this.#lines].join("\n");
  }

  declare(declaration: Declaration): void {
    const { name, value, title, doc, url } = declaration;
    const type = this.#value(value);
    const isInterface = type.startsWith("{\n") && type.endsWith("\n}");
    const comment = docComment(paragraphs(title, doc, url));
    this.#lines.push(
      "",
      ...comment,
      isInterface ? `export interface ${name} ${type}` : `export type ${name} = ${type};`,
    );
    const members = [
      ...(url && this.file !== "fhir" ? [`  url: ${quoted(url)} as const,`] : []),
      ...this.#accessors(declaration),
    ];
    if (members.length > 0) this.#lines.push("", `export const ${name} = {`, ...members, "};");
  }

  #accessors({ name: holder, value }: Declaration): string[] {
    const names = new Names(["url"]);
    return (objectOf(value)?.fields ?? []).flatMap(({ name: list, list: { slices } = { slices: [] } }) =>
      slices.flatMap(({ name, doc, max, match, value: member, defaults }) => {
        if (!match || max === 0 || isPrimitive(member.type)) return [];
        const key = names.claim(camelCase(name), camelCase(`${list} ${name}`));
        const maker = this.#imported("support", max === 1 ? "one" : "many");
        const types = [holder, this.#value(member), union(Object.keys(defaults).map(quoted))];
        const tests = match.groups.map((group) =>
          group.map((test) => ({ ...test, path: test.path.map(({ name, url }) => ({ name, url })) })),
        );
        return [
          ...docComment(doc, "  "),
          `  ${key}: /* @__PURE__ */ ${maker}<${types.join(", ")}>({`,
          `    list: ${quoted(list)},`,
          `    match: ${json(tests)},`,
          `    defaults: ${json(defaults)},`,
          "  }),",
        ];
      }),
    );
  }

  #value(value: Value): string {
    const { type, forms, fixed, pattern, codes } = value;
    if (fixed !== undefined) return literalType(fixed);
    if (isPrimitive(type)) {
      if (pattern !== undefined) return literalType(pattern);
      if (codes) return this.#shared("codes", codes.name);
    }
    const options = forms.map((form) => this.#form(form));
    const rules = [pattern !== undefined && this.#pattern(pattern, value), codes && this.#bound(type, codes)].filter(
      Boolean,
    );
    if (rules.length === 0) return union(options);
    return [options.length > 1 ? `(${union(options)})` : options[0], ...rules].join(" & ");
  }

  #form(form: Form): string {
    if (form.kind === "primitive") return jsonType(form.type).replace("integer", "number");
    if (form.kind === "object") return this.#object(form);
    if (form.kind === "unknown") return "unknown";
    if (form.kind === "any-resource") return this.#shared("fhir", "AnyResource");
    const { file, name } = form.declaration;
    return file === "fhir" ? this.#shared(file, name) : this.#imported(file, name);
  }

  #object({ fields, choices }: ObjectForm): string {
    const spellings = ({ name, withoutValue }: Field): string[] => (withoutValue ? [name, `_${name}`] : [name]);
    // A required primitive stays required, unless the profile says that an extension may replace it.
    const replaceable = (field: Field): boolean => field.required && field.withoutValue === "declared";
    const lines = fields.flatMap((field) => {
      const { name, doc, value, list } = field;
      const optional = field.required && !replaceable(field) ? "" : "?";
      const extensions = field.extensions && this.#value(field.extensions);
      return [
        ...docComment(doc, "  "),
        `  ${propertyKey(name)}${optional}: ${list ? this.#list(value, list) : this.#value(value)};`,
        ...(extensions ? [`  ${propertyKey(`_${name}`)}?: ${list ? `(${extensions} | null)[]` : extensions};`] : []),
      ];
    });
    const needed = [
      ...fields.filter(replaceable).map(spellings),
      ...choices.filter(({ required }) => required).map((choice) => choice.fields.flatMap(spellings)),
    ];
    const present = needed.map((names) => `${this.#imported("support", "Present")}<${union(names.map(quoted))}>`);
    return [["{", ...lines, "}"].join("\n"), ...present].join(" & ");
  }

  #list(value: Value, { min, max, slices, closed }: List): string {
    const allowed = slices.filter((slice) => slice.max > 0);
    const item = closed ? union(allowed.map((slice) => this.#value(slice.value))) : this.#value(value);
    const any = /^[\w.]+$/.test(item) ? `${item}[]` : `(${item})[]`;
    const wanted = slices.filter((slice) => slice.min > 0).slice(0, mostIncluded);
    if (max === 1) return `[${wanted[0] ? this.#value(wanted[0].value) : item}]`;
    const included = wanted.map((slice) => this.#including(this.#value(slice.value), item));
    if (min === 0) return any;
    const counted = `[${`${item}, `.repeat(Math.min(min, longestTuple))}...${any}]`;
    return [...(min > wanted.length ? [counted] : []), ...included].join(" & ");
  }

  /** What an object must have, besides what its type asks for. */
  #pattern(pattern: unknown, value: Value | undefined): string {
    if (!isObject(pattern)) return literalType(pattern);
    const fields = value && objectOf(value)?.fields;
    const parts = Object.entries(pattern).map(([name, wanted]) => {
      const inner = fields?.find((field) => field.name === name)?.value;
      if (!Array.isArray(wanted)) return `${propertyKey(name)}: ${this.#pattern(wanted, inner)}`;
      const item = inner && this.#value(inner);
      const included = wanted
        .slice(0, item ? mostIncluded : 0)
        .map((part) =>
          this.#including(`(${item}) & ${this.#pattern(part, inner)}`.replace(/^\(([\w.]+)\)/, "$1"), `${item}`),
        );
      return `${propertyKey(name)}: ${included.join(" & ") || "unknown[]"}`;
    });
    return `{ ${parts.join("; ")} }`;
  }

  #bound(type: string, codes: CodeSet): string {
    const member = this.#shared("codes", type.startsWith("Cod") ? codes.codingName : codes.name);
    if (type === "Coding") return member;
    if (!type.startsWith("Codeable")) return `{ code?: ${member} }`;
    const coding = this.#shared("fhir", "Coding");
    const concept = `{ coding: ${this.#including(`${coding} & ${member}`, coding)} }`;
    return type === "CodeableReference" ? `{ concept?: ${concept} }` : concept;
  }

  #including(wanted: string, item: string): string {
    return `${this.#imported("support", "Including")}<${wanted}, ${item}>`;
  }

  #shared(file: "fhir" | "codes", name: string): string {
    if (file === this.file) return name;
    this.#namespaces.add(file);
    return `${file}.${name}`;
  }

  #imported(file: string, name: string): string {
    if (file === this.file) return name;
    // A dependency's profile can name one of the guide's, whose name may be taken in the shared file.
    if (this.file === "fhir" && file !== "support") return `import(${quoted(`./${file}.js`)}).${name}`;
    this.#imports.getOrInsert(file, new Set()).add(name);
    return name;
  }
}
