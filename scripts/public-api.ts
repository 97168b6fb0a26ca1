// Reads what each package exports, from its source.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "@babel/parser";

type Statement = ReturnType<typeof parse>["program"]["body"][number];
type Span = { start?: number | null; end?: number | null; leadingComments?: (Span & { value: string })[] | null };

export interface PublicExport {
  name: string;
  /** Its comment and declaration, without the code that implements it. */
  declaration: string;
  /** The package that it is passed on from, if it is not this one's own. */
  from?: string;
}

/** By the name that a program imports, such as `@fcc/core/testing`. */
export function publicApi(root: string): Map<string, PublicExport[]> {
  const entries = new Map<string, string>();
  for (const file of [...new Bun.Glob("packages/*/package.json").scanSync({ cwd: root, absolute: true })].sort()) {
    const { name, exports } = JSON.parse(readFileSync(file, "utf8"));
    for (const [subpath, target] of Object.entries<string | { default: string }>(exports))
      entries.set(name + subpath.slice(1), join(dirname(file), typeof target === "string" ? target : target.default));
  }
  // These are the command line's own.
  for (const name of ["@fcc/core/host", "@fcc/publish"]) entries.delete(name);

  const known = new Map<string, PublicExport[]>();
  const exportsOf = (file: string): PublicExport[] =>
    known.getOrInsertComputed(file, () => {
      const text = readFileSync(file, "utf8");
      const { body } = parse(text, { sourceType: "module", plugins: ["typescript"] }).program;
      const passedOn = (source: string): PublicExport[] =>
        source.startsWith(".")
          ? exportsOf(join(dirname(file), source))
          : exportsOf(entries.get(source) as string).map((item) => ({ ...item, from: item.from ?? source }));
      const all = body.flatMap((statement): PublicExport[] => {
        if (statement.type === "ExportAllDeclaration")
          return passedOn(statement.source.value).filter(({ name }) => name !== "default");
        if (statement.type !== "ExportNamedDeclaration" || statement.declaration) return declared(statement, text);
        const source = statement.source?.value ?? "";
        const offered = source.startsWith(".") || entries.has(source) ? passedOn(source) : [];
        return statement.specifiers.map((specifier) => {
          const [local, name = local] = slice(text, specifier)
            .replace(/^type /, "")
            .split(" as ") as [string];
          return { declaration: "", ...offered.find((item) => item.name === local), name };
        });
      });
      // Overloads repeat a name, and the last of them is the implementation.
      return [...Map.groupBy(all, ({ name }) => name).values()].map((same) => ({
        ...(same[0] as PublicExport),
        declaration: (same.length > 2 ? same.slice(0, -1) : same).map(({ declaration }) => declaration).join("\n"),
      }));
    });
  return new Map([...entries].map(([name, file]) => [name, exportsOf(file)]));
}

/** One line for each export: the module and the name. */
export function exportNames(root: string): string[] {
  return [...publicApi(root)].flatMap(([module, items]) => items.map(({ name }) => `${module} ${name}`)).sort();
}

function slice(text: string, { start, end }: Span): string {
  return text.slice(start ?? 0, end ?? 0).trimEnd();
}

function commented(text: string, node: Span, declaration: string, indent = ""): string {
  const comment = node.leadingComments?.at(-1);
  return `${comment?.value.startsWith("*") ? `${indent}${slice(text, comment)}\n` : ""}${indent}${declaration}`;
}

function declared(statement: Statement, text: string): PublicExport[] {
  if (statement.type !== "ExportNamedDeclaration" && statement.type !== "ExportDefaultDeclaration") return [];
  const node = statement.declaration;
  const upTo = (from: Span, end: Span["end"]): string => slice(text, { start: from.start, end });
  const one = (id: Span | null | undefined, declaration: string): PublicExport => ({
    name:
      statement.type === "ExportDefaultDeclaration" ? "default" : (/^[\w$]+/.exec(slice(text, id ?? {}))?.[0] ?? ""),
    declaration: commented(text, statement, declaration.replace(/^export (?!default)/, "")),
  });
  if (node?.type === "VariableDeclaration")
    return node.declarations.map(({ id }) => one(id, `const ${slice(text, id)};`));
  if (node?.type === "FunctionDeclaration") return [one(node.id, `${upTo(statement, node.body.start)};`)];
  if (node?.type !== "ClassDeclaration")
    return [one(node && "id" in node ? node.id : undefined, slice(text, statement))];
  const members = node.body.body.flatMap((member) => {
    if (member.type !== "ClassMethod" && member.type !== "ClassProperty") return [];
    const end = member.type === "ClassMethod" ? member.body.start : (member.value?.start ?? member.end);
    const signature = `${upTo(member, end).replace(/( =|;)$/, "")};`;
    return member.accessibility === "private" ? [] : commented(text, member, signature, "  ");
  });
  return [one(node.id, [`${upTo(statement, node.body.start)} {`, ...members, "}"].join("\n"))];
}
