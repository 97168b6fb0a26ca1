import type { Context } from "@fcc/core";
import type { Composition } from "./compose.ts";
import type { Member } from "./membership.ts";
import type { Server } from "./server/server.ts";
import { withSupplements } from "./supplements.ts";
import type { Name, System, Term } from "./system.ts";

const normalised = (display: string): string => display.normalize().toLowerCase();
const primary = (language: string): string => language.split("-", 1)[0] as string;

/** The tags of a language or an `Accept-Language` list, in lower case and best first. `*` allows any, so gives none. */
function tagsOf(language: string | undefined): string[] {
  const ranges = (language?.toLowerCase().split(",") ?? []).map((range) => {
    const [tag = "", quality = "1"] = range.split(/;\s*q\s*=/);
    return { tag: tag.trim(), quality: Number(quality) };
  });
  const tags = ranges.filter(({ tag, quality }) => tag && quality > 0).sort((a, b) => b.quality - a.quality);
  return tags.some(({ tag }) => tag === "*") ? [] : tags.map(({ tag }) => tag);
}

function namesOf(term: Term | undefined, system?: System): Name[] {
  const display = term?.display === undefined ? [] : [{ value: term.display, language: system?.language }];
  return [...display, ...(term?.designations ?? [])];
}

function namesIn(system: System | undefined, code: string): Name[] {
  const found = system?.lookup(code);
  return found?.verdict === "valid" ? namesOf(found.term, system) : [];
}

/** The names that the value set, the code system and its supplements give a code, the code system's first. */
function allNames(ctx: Context, { source, term, listed }: Member, valueSet?: Composition): Name[] {
  const defined = source ? namesIn(withSupplements(ctx, source, valueSet), term.code) : namesOf(term);
  return [...defined, ...namesOf(listed)];
}

export function preferredDisplay(ctx: Context, member: Member, language: string | undefined): string | undefined {
  const usual = member.term.display ?? member.listed?.display;
  if (!language) return usual;
  // Displays with no stated language are taken to be English, as those of HL7's own code systems are.
  const tagOf = (name: Pick<Name, "language"> | undefined): string => name?.language?.toLowerCase() ?? "en";
  for (const tag of tagsOf(language)) {
    if (primary(tag) === primary(tagOf(member.source?.system))) break;
    const names = allNames(ctx, member);
    const found =
      names.find((name) => tagOf(name) === tag) ?? names.find((name) => primary(tagOf(name)) === primary(tag));
    if (found) return found.value;
  }
  return usual;
}

interface Written {
  display: unknown;
  language: string | undefined;
  valueSet: Composition | undefined;
}

/**
 * Whether a display is certainly none of the code's, by the rule of HL7's ValueSetValidator: case does not count, but
 * spacing does, and the code system's own language serves only while the concept has no name in the one asked for.
 */
export function isWrongDisplay(ctx: Context, server: Server, member: Member, written: Written): boolean {
  const { display, language, valueSet } = written;
  const { term, source, listed, remote } = member;
  if (typeof display !== "string" || display === listed?.display) return false;
  if (display === term.display && (!language || !term.designations)) return false;
  const system = source?.system;
  if (!system && !remote) return false;
  const text = normalised(display);
  const isWritten = ({ value }: Name): boolean => value === display || normalised(value) === text;
  if (remote) {
    if (namesOf(term).some(isWritten)) return false;
    return server.validate({ ...remote, code: term.code, display, language })?.wrongDisplay === true;
  }
  if (!source || !system) return false;
  // A country has many names, but another country's is not among them.
  if (system.builtIn) {
    return (
      !system.gap && !namesOf(term).some(isWritten) && system.terms().some((other) => namesOf(other).some(isWritten))
    );
  }
  if (system.gap || term.display === undefined) return false;

  const tags = tagsOf(language);
  const own = namesOf(term, system);
  // A supplement only ever adds to what is right, since HL7's tools may not be applying it.
  const isTranslated = own.some((name) => {
    const stated = name.language?.toLowerCase();
    return tags.some((tag) => tag === stated || primary(tag) === stated);
  });
  const wanted = [...tags, ...(isTranslated ? [] : [system.language?.toLowerCase() ?? "en"])].map(primary);
  const isRight = (name: Name): boolean =>
    isWritten(name) && (tags.length === 0 || !name.language || wanted.includes(primary(name.language.toLowerCase())));
  if (own.some(isRight) || allNames(ctx, member, valueSet).some(isRight)) return false;
  return !namesIn(source.coreCopy?.(), term.code).some(isRight);
}
