import { type Context, escapeHtml, type Plugin } from "fcc";

/** The team that looks after each resource. Read through the context, so that an edit to the file is followed. */
const ownersIn = (ctx: Context): Record<string, string> => JSON.parse(ctx.readText("input/data/owners.json") ?? "{}");

/** Adds a page, a section on each resource's page, and the tag `{% owner Type/id %}`. */
export default function owners(): Plugin {
  return {
    name: "owners",
    site: {
      pages: [
        {
          path: "owners.html",
          title: "Owners",
          render(ctx) {
            const teams = ownersIn(ctx);
            const items = ctx
              .entries()
              .flatMap(({ key, fileStem }) =>
                teams[key]
                  ? `<li><a href="${fileStem}.html">${escapeHtml(key)}</a>: ${escapeHtml(teams[key])}</li>`
                  : [],
              );
            return `<ul>${items.join("")}</ul>`;
          },
        },
      ],
      sections: [
        {
          id: "owner",
          title: "Owner",
          render({ key }, ctx) {
            const team = ownersIn(ctx)[key];
            return team && `<p>Send questions to the ${escapeHtml(team)}.</p>`;
          },
        },
      ],
      tags: {
        owner(key, ctx) {
          const team = ownersIn(ctx)[key];
          if (!team) throw new Error(`owners.json has no ${key}.`);
          return escapeHtml(team);
        },
      },
    },
  };
}
