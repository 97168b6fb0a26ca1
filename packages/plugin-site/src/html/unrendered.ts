import { type Html, html } from "./template.ts";

/** Stands for something of the IG Publisher's that fcc does not make. The page's Liquid reports it at its tag. */
export function unrendered(cause: string): Html {
  return html`<p class="muted" data-unrendered>Not shown: ${cause}</p>`;
}

export function causeIfUnrendered(markup: string): string | undefined {
  return /^.?<p class="muted" data-unrendered>Not shown: ([^<]*)/.exec(markup)?.[1];
}
