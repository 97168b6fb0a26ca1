let translate = (text: string): string => text;

/** For the core alone: how to put a label into the language of whichever task is running. */
export function setLabelTranslator(translator: (text: string) => string): void {
  translate = translator;
}

/**
 * One of a page's fixed texts, in the language of the task that is running. Give it in English, with holes such as
 * `{name}`. One that no catalogue has stays in English. The result is plain text.
 */
export function label(text: string, values?: Record<string, unknown>): string {
  const translated = translate(text);
  return values
    ? translated.replace(/\{(\w+)\}/g, (hole, name) => (name in values ? `${values[name]}` : hole))
    : translated;
}
