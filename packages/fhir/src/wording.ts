/** A value as it is quoted in a message. */
export function show(value: unknown, limit = 120): string {
  const text = JSON.stringify(value) ?? "no value";
  return text.length > limit ? `${text.slice(0, limit)}…` : text;
}

/** `a`, `a or b`, `a, b or c`; a long list is cut short. */
export function either(choices: Iterable<string>, limit = 8): string {
  const words = [...new Set(choices)];
  if (words.length > limit) return `${words.slice(0, limit).join(", ")} or ${words.length - limit} more`;
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words.at(-1)}`;
}

/** Text from elsewhere, ended so that another sentence can follow. */
export function sentence(text: string): string {
  return /[.?!]$/.test(text.trim()) ? text.trim() : `${text.trim()}.`;
}
