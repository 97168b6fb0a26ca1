import type { Context } from "@fcc/core";
import type { Hover } from "vscode-languageserver";
import { rangeOf } from "../ranges.ts";
import { type Code, codeAt } from "./codes.ts";
import { bindingOf, elementAt, type Reached, signatureOf, stepInto } from "./elements.ts";
import { definitionOfSymbol, mentionAt } from "./mentions.ts";
import type { Question } from "./question.ts";

/** Titles and displays are plain text. Definitions and descriptions are Markdown already. */
const plain = (text: unknown): string => (typeof text === "string" ? text.replace(/[\\`*_[\]<>]/g, "\\$&") : "");
const literal = (text: string): string => `\`${text.replaceAll("`", "'")}\``;

function aboutElement(ctx: Context, at: Reached): unknown[] {
  const { element, id, assigned } = at.node;
  const { strength, valueSet } = bindingOf(at) ?? {};
  const found = valueSet ? ctx.lookup(valueSet, "ValueSet") : undefined;
  const flags = [element.mustSupport && "Must support", element.isModifier && "Modifier"].filter(Boolean);
  return [
    `**${plain(id)}** ${literal(signatureOf(at))} ${flags.join(", ")}`,
    plain(element.short),
    valueSet && `Binding (${strength}): ${plain((found?.guide ?? found?.dependency)?.name)} ${literal(valueSet)}`,
    assigned !== undefined && `Value: ${literal(JSON.stringify(assigned))}`,
    element.definition?.replace(/\.$/, "") !== element.short && element.definition,
  ];
}

const aboutCode = ({ code, system, display, definition }: Code): unknown[] => [
  `${literal(code)} ${display ? `**${plain(display)}**` : "(its display is not known here)"}`,
  plain(definition),
  literal(`${system}`),
];

function aboutSymbol(question: Question, symbol: string): unknown[] {
  const { ctx } = question;
  const entry = ctx.entry(symbol);
  if (entry) {
    const { title, description } = ctx.describe(symbol);
    return [`**${plain(title)}** ${entry.resourceType}`, description, literal(entry.url ?? symbol)];
  }
  const dependency = ctx.lookup(symbol)?.dependency;
  if (dependency) {
    const { title, name, description } = dependency.package.read(dependency);
    const from = `${dependency.package.name}#${dependency.package.version}`;
    return [
      `**${plain(title ?? name)}** ${dependency.resourceType}, from ${plain(from)}`,
      description,
      literal(symbol),
    ];
  }
  const { file, line = 0, defines } = definitionOfSymbol(question, symbol) ?? {};
  const source =
    file &&
    ctx
      .readText(file)
      ?.split("\n")
      .slice(line - 1, Math.min(defines?.lastLine ?? line, line + 14));
  const known = defines?.detail && ctx.lookup(defines.detail);
  const target = known && (known.guide?.key ?? known.dependency?.url);
  return [
    source && `~~~~${question.session.sources.loaderOf(file)?.name}\n${source.join("\n")}\n~~~~`,
    ...(target ? aboutSymbol(question, target) : []),
  ];
}

export function hoverAt(question: Question): Hover | undefined {
  const { ctx } = question;
  const [mention, word] = [mentionAt(question), question.word()];
  const parent = word?.element && elementAt(ctx, word.element.parent);
  const element = word?.element && parent && stepInto(ctx, parent, word.element);
  const code = !mention && word?.code ? codeAt(ctx, word.code) : undefined;
  const parts = element
    ? aboutElement(ctx, element)
    : code
      ? aboutCode(code)
      : mention
        ? aboutSymbol(question, mention.symbol)
        : [];
  const value = parts.filter((part) => typeof part === "string" && part).join("\n\n");
  const range = element || code ? word : mention;
  return value && range ? { contents: { kind: "markdown", value }, range: rangeOf(range) } : undefined;
}
