import { type Html, html } from "./template.ts";

const rightToLeft = /^(ar|ckb|dv|fa|ha|he|iw|ji|ps|sd|syr|ug|ur|yi)(?!.*-Latn)\b|-(Arab|Hebr)\b/i;

/** `lang`, and `dir` where it is not the page's already. */
export function languageAttributes(language: string, pageLanguage = "en"): Html {
  const [own, around] = [language, pageLanguage].map((code) => (rightToLeft.test(code) ? "rtl" : "ltr"));
  return html` lang="${language}"${own !== around && html` dir="${own}"`}`;
}

/** What a language is called in another, or by default in itself. */
export function languageName(language: string, reader = language): string {
  try {
    const name = new Intl.DisplayNames([reader], { type: "language" }).of(language) ?? language;
    if (reader === language) return name.charAt(0).toLocaleUpperCase(language) + name.slice(1);
    // Intl gives a name as a menu has it, but these write it in lower case inside a sentence.
    return /^(es|fr|pt|it|ca|ro|sv|da|nb|fi|pl|cs|ru|uk)\b/.test(reader)
      ? name.charAt(0).toLocaleLowerCase(reader) + name.slice(1)
      : name;
  } catch {
    // A private code, which Intl refuses.
    return language;
  }
}
