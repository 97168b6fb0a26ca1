import { escapeHtml, type Theme } from "fcc";

/** One serif column under a row of links, in place of the default's sidebar and outline. */
const journal: Theme = {
  tokens: { font: "Georgia, 'Liberation Serif', serif", accent: "#1d6334", background: "#fdfaf3", surface: "#f4efe2" },
  darkTokens: { accent: "#93d6a4", background: "#171a15", surface: "#20251d" },
  logo: "theme/leaf.svg",
  styles: ["theme/journal.css"],
  layouts: {
    page: (page, { header, sidebar, title, footer }) =>
      `${header}${sidebar}<div class="column"><main id="content">${title}${page.tabs ?? ""}
      <div class="content">${page.content}</div></main>${footer}</div>`,
  },
  partials: {
    sidebar(_page, _standard, ctx) {
      const links = (ctx.config.menu ?? []).map(
        ({ label, url = "" }) => `<a href="${escapeHtml(url)}">${escapeHtml(label)}</a>`,
      );
      return `<nav class="contents" aria-label="Guide">${links.join("")}</nav>`;
    },
    footer: (_page, standard) => `${standard}<aside class="motto" aria-label="Motto">Grown by hand.</aside>`,
  },
};

export default journal;
