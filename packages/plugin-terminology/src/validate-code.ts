import type { CodeAnswer, CodeQuestion, Context } from "@fcc/core";
import { sourceAt, valueSetAt } from "./definitions.ts";
import { isWrongDisplay, preferredDisplay } from "./display.ts";
import { textOf } from "./lenient.ts";
import { type Finding, type Member, Search, versionOf } from "./membership.ts";
import { Server } from "./server/server.ts";
import { suggestionFor } from "./suggestion.ts";
import { invalid, unknown, versioned } from "./system.ts";

export function validateCode(question: CodeQuestion, ctx: Context): CodeAnswer {
  const server = Server.of(ctx);
  const { code, valueSet: reference } = question;
  // R4 has code systems whose URL holds a version, such as `v2-0360|2.7`.
  const [system, version = question.version] = textOf(question.system)?.split("|") ?? [];
  const valueSet = reference === undefined ? undefined : valueSetAt(ctx, reference);
  const language = textOf(question.language) ?? valueSet?.language;
  const hasWrongDisplay = (member: Member): boolean =>
    isWrongDisplay(ctx, server, member, { display: question.display, language, valueSet });
  const search = new Search(ctx, server, String(code), version, (member) => !hasWrongDisplay(member));
  let found: Finding;
  if (valueSet) found = search.inValueSet(valueSet, system);
  else if (typeof reference === "string") found = search.inMissingValueSet(reference, system);
  else if (system) found = notACodeSystem(ctx, system) ?? search.inCodeSystem(system);
  else found = unknown("The code has no system, and no value set implies one.");

  const answer: CodeAnswer = { verdict: found.verdict };
  if (valueSet) answer.valueSet = valueSet.label;
  if (found.verdict !== "valid") {
    const hinted = found.verdict === "unknown" || /did you mean|differs only in case/i.test(found.reason ?? "");
    const suggestion = hinted ? "" : suggestionFor(ctx, { valueSet: reference, system, code: String(code) });
    if (found.reason || suggestion) answer.reason = `${found.reason ?? ""}${suggestion}`.trim();
    if (found.verdict === "invalid" && found.inactive) answer.inactive = true;
    return answer;
  }
  if (found.system) answer.codeSystem = versioned(found.system, versionOf(found));
  const display = preferredDisplay(ctx, found, question.language);
  if (display !== undefined) answer.display = display;
  if (hasWrongDisplay(found)) answer.wrongDisplay = true;
  if (found.term.inactive) answer.inactive = true;
  else if (found.term.deprecated) answer.deprecated = true;
  if (found.term.abstract) answer.abstract = true;
  return answer;
}

/** The two kinds of resource whose URLs are mistaken for a code system's. */
function notACodeSystem(ctx: Context, url: string): Finding | undefined {
  const { system, resource } = sourceAt(ctx, url);
  if (resource?.content === "supplement") {
    return invalid(`${url} is a supplement. Use the code system that it supplements, ${resource.supplements}.`);
  }
  if (system || !url.includes("/ValueSet/") || !ctx.lookup(url, "ValueSet")) return undefined;
  return invalid(`${url} is a value set, not a code system.`);
}
