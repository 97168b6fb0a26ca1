import { splitCanonical } from "@fcc/fhir";

const mostListed = 8;

/** `a, b and 12 more`. */
export function listed(items: readonly string[]): string {
  const more = items.length - mostListed;
  return more > 0 ? `${items.slice(0, mostListed).join(", ")} and ${more} more` : items.join(", ");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The last step of a canonical URL, which is what authors call it. */
export function shortName(canonical: string): string {
  const { url } = splitCanonical(canonical);
  return url.slice(url.lastIndexOf("/") + 1);
}

export function shown(value: unknown): string {
  const text = JSON.stringify(value) ?? "nothing";
  return text.length > 160 ? `${text.slice(0, 159)}…` : text;
}
