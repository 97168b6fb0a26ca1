import type { CodeQuestion, Context } from "@fcc/core";
import { withSupplements } from "./definitions.ts";
import type { Member } from "./membership.ts";
import type { Server } from "./server/server.ts";
import type { Name, System, Term } from "./system.ts";

const normalised = (display: string): string => display.normalize().trim().replace(/\s+/g, " ").toLowerCase();
const primary = (language: string | undefined): string | undefined => language?.split("-")[0]?.toLowerCase();

function namesOf(term: Term | undefined, system?: System): Name[] {
  const display = term?.display === undefined ? [] : [{ value: term.display, language: system?.language }];
  return [...display, ...(term?.designations ?? [])];
}

function namesIn(system: System | undefined, code: string): Name[] {
  const found = system?.lookup(code);
  return found?.verdict === "valid" ? namesOf(found.term, system) : [];
}

/** The names that the value set, the code system and its supplements give a code, the code system's first. */
function allNames(ctx: Context, { source, term, listed }: Member): Name[] {
  const defined = source ? namesIn(withSupplements(ctx, source), term.code) : namesOf(term);
  return [...defined, ...namesOf(listed)];
}

/** Displays with no stated language are taken to be English, as those of HL7's own code systems are. */
function inLanguage(names: Name[], language: string): Name | undefined {
  return (
    names.find((name) => (name.language ?? "en").toLowerCase() === language.toLowerCase()) ??
    names.find((name) => primary(name.language ?? "en") === primary(language))
  );
}

export function preferredDisplay(ctx: Context, member: Member, language: string | undefined): string | undefined {
  const usual = member.term.display ?? member.listed?.display;
  if (!language || primary(language) === primary(member.source?.system?.language ?? "en")) return usual;
  return inLanguage(allNames(ctx, member), language)?.value ?? usual;
}

/** Whether a display is certainly none of the code's. Case and spacing do not count. */
export function isWrongDisplay(
  ctx: Context,
  server: Server | undefined,
  member: Member,
  question: CodeQuestion,
): boolean {
  const { display, language } = question;
  const { term, source, listed, remote } = member;
  if (typeof display !== "string" || display === term.display || display === listed?.display) return false;
  const written = normalised(display);
  const isWritten = ({ value }: Name): boolean => normalised(value) === written;
  if (namesOf(term).some(isWritten)) return false;
  if (remote) {
    const answer = server?.validate({ ...remote, code: term.code, display, language });
    return answer?.wrongDisplay === true;
  }
  const system = source?.system;
  if (!source || !system) return false;
  // A country has many names, but another country's is not among them.
  if (system.builtIn) return !system.gap && system.terms().some((other) => namesOf(other).some(isWritten));
  if (system.gap || term.display === undefined) return false;
  const names = allNames(ctx, member);
  if (names.some(isWritten) || namesIn(source.coreCopy?.(), term.code).some(isWritten)) return false;
  // A translation cannot be judged without names in its language.
  return !language || inLanguage(names, language) !== undefined;
}
