import type { Plugin } from "@fcc/core";

export { problems } from "./problems.ts";

const settings = [
  "translation-sources",
  "translation-supplements",
  "resource-language-policy",
  "i18n-default-lang",
  "lang-pack",
];

let labels: typeof import("./labels.ts") | undefined;

/** Puts translations into resources, gives each language its own view of them, and translates the site's labels. */
export default function translations(): Plugin {
  return {
    name: "translations",
    // After the others, so that it also sees what they add, such as the guide's list of artifacts.
    enforce: "post",
    fallback: true,
    configKeys: { labels: { shape: { each: { each: "text" } } } },
    apply: ({ languages, labels, parameters }) =>
      languages.join() !== "en" || labels !== undefined || settings.some((code) => code in parameters),
    buildStart(ctx) {
      if (ctx.config.parameters["lang-pack"] === undefined) return;
      const { supplements } = require("./language-pack.ts") as typeof import("./language-pack.ts");
      for (const supplement of supplements(ctx)) ctx.emitResource(supplement);
    },
    transform: (resource, ctx, entry) =>
      (require("./attach.ts") as typeof import("./attach.ts")).withTranslations(resource, ctx, entry),
    beforeValidate: (ctx) => ctx.get((require("./check.ts") as typeof import("./check.ts")).checkAll),
    translate: (resource, ctx) =>
      (require("./switch-language.ts") as typeof import("./switch-language.ts")).switchLanguage(resource, ctx),
    translateText(text, element, ctx) {
      labels ??= require("./labels.ts") as typeof import("./labels.ts");
      return labels.translateText(text, element, ctx);
    },
  };
}

/** Adds the command `fcc translations`, and nothing to a build. */
export function translationsCommand(): Plugin {
  return {
    name: "translations-command",
    commands: [
      {
        name: "translations",
        description: "Write the files of translations to fill in",
        options: {
          "--language <code>": "Only this language",
          "--format <format>": "For new files: po (the default), xliff or json",
        },
        run: (ctx, options) =>
          (require("./command.ts") as typeof import("./command.ts")).writeTranslations(ctx, options),
      },
    ],
  };
}
