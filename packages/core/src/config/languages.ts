import type { ResolvedConfig, UserConfig } from "../contract/config.ts";
import type { ConfigFault } from "./schema.ts";

/** The guide's own language, and all of its languages with that one first. The Publisher's parameters say the same. */
export function languagesOf(user: Omit<UserConfig, "deps">): Pick<ResolvedConfig, "language" | "languages"> {
  const given = (code: string): string[] => [user.parameters?.[code] ?? []].flat().map((it) => String(it).trim());
  const language = user.language ?? given("i18n-default-lang").at(-1) ?? String(user.guide?.language ?? "en");
  return { language, languages: [...new Set([language, ...(user.languages ?? []), ...given("i18n-lang")])] };
}

/** Each of several languages names a folder. */
export function* languageFaults({ languages, parameters }: ResolvedConfig): Generator<ConfigFault> {
  for (const code of languages.length > 1 ? languages : []) {
    if (/^[a-z]{2,8}(-[a-z0-9]{1,8})*$/i.test(code)) continue;
    const parameter = ["i18n-lang", "i18n-default-lang"].find((name) => parameters[name]?.includes(code));
    const path = parameter ? ["parameters", parameter] : ["languages"];
    yield { path, message: `"${code}" is not a language's code, such as "es" or "pt-BR".` };
  }
}
