import { defineProblems } from "@fcc/core";

export const problems = defineProblems("site", {
  "dead-link": {
    severity: "warning",
    about: "A link leads to a file that the site does not have.",
    text: ({ target, hint }: { target: string; hint: string }) => `The site has no "${target}" to link to.${hint}`,
  },
  "dead-image": {
    severity: "warning",
    about: "A page shows an image, or loads another file, that the site does not have.",
    text: ({ target, hint }: { target: string; hint: string }) =>
      `The site has no "${target}" to show.${hint || " Put it in input/images."}`,
  },
  "dead-anchor": {
    severity: "warning",
    about: "A link leads to a page that does not have its anchor.",
    text: ({ target, hint }: { target: string; hint: string }) => `No heading or anchor matches "${target}".${hint}`,
  },
  "missing-page": {
    severity: "error",
    about: "The config lists a page that has no source.",
    text: (file: string) => `The page "${file}" has no source. Add it to input/pagecontent, or take it off the list.`,
  },
  "no-original": {
    severity: "warning",
    about: "A translated page has no original, so it is left out.",
    text: (original: string) =>
      `This translation is left out, since there is no ${original}. Every language has the same pages.`,
  },
  "page-clash": {
    severity: "warning",
    about: "A page has a name that the site already uses, or that is not a plain file name.",
    text: (path: string) => `The page "${path}" is left out, since the site cannot use that name for it. Rename it.`,
  },
  "missing-include": {
    severity: "error",
    about: "An `include` names a file that does not exist.",
    text: ({ name, page, hint }: { name: string; page: string; hint: string }) =>
      `There is no include "${name}" for ${page}.${hint || " Put it in input/includes."}`,
  },
  "outside-guide": {
    severity: "error",
    about: "A page, include, image or data file is outside the guide's folder.",
    text: (name: string) => `"${name}" is outside the guide, so it is not read. Copy it into the guide.`,
  },
  "include-depth": {
    severity: "error",
    about: "Includes are nested too deeply, as when a file includes itself.",
    text: ({ limit, chain }: { limit: number; chain: string[] }) =>
      `Includes are nested more than ${limit} deep: ${chain.join(" → ")} → …`,
  },
  "bad-tag": {
    severity: "error",
    about: "A Liquid tag cannot be read or run. The rest of the page is rendered.",
    text: ({ tag, cause }: { tag: string; cause: string }) => `${tag} cannot be rendered: ${cause}`,
  },
  "raw-markup": {
    severity: "warning",
    about: "Markup on a page does not become what it was meant to, as it would not in the IG Publisher.",
    text: ({ markup, cause }: { markup: string; cause: string }) => `${markup} ${cause}`,
  },
  "too-deep": {
    severity: "error",
    about: "A page nests more quotes, lists, spans or elements than can be read.",
    text: (limit: number) =>
      `Markup is nested more than ${limit} deep, or opens too much that it never closes. The rest is shown as text.`,
  },
  "uneven-row": {
    severity: "warning",
    about: "A row of a CSV or TSV file has more or fewer fields than its header.",
    text: ({ fields, width }: { fields: number; width: number }) =>
      `This row has ${fields} field${fields === 1 ? "" : "s"}, and the header has ${width}. ${fields > width ? "The last column takes the rest. Quote a value that holds the separator." : "The missing ones are empty."}`,
  },
  "not-rendered": {
    severity: "warning",
    about: "A page asks for something of the IG Publisher's that fcc does not make. The page says so in its place.",
    text: ({ tag, cause }: { tag: string; cause: string }) => `${tag} is not shown: ${cause}`,
  },
  "bad-statement": {
    severity: "warning",
    about: "A conformance statement repeats an id, or names an actor that is not defined.",
    text: ({ id, cause }: { id: string; cause: string }) => `The conformance statement "${id}" ${cause}`,
  },
  "bad-data": {
    severity: "error",
    about: "A file in `input/data` cannot be read.",
    text: (cause: string) => `The data cannot be read: ${cause}`,
  },
  "bad-menu": {
    severity: "error",
    about: "`menu.xml` holds no list of links.",
    text: () => "The menu has no items. Write it as a <ul> whose items hold links.",
  },
  "no-plantuml": {
    severity: "warning",
    about: "The guide has PlantUML diagrams, and `plantuml` is not on the PATH.",
    text: () => "Diagrams are shown as their source, since plantuml is not on the PATH. Install it to draw them.",
  },
  "old-plantuml": {
    severity: "warning",
    about: "A PlantUML from before 1.2020.11 refused a diagram, which a newer one may draw.",
    text: (cause: string) =>
      `This diagram is shown as its source, since the installed PlantUML is old and says: ${cause}`,
  },
  "bad-diagram": {
    severity: "error",
    about: "PlantUML refused a diagram.",
    text: (cause: string) => `PlantUML cannot draw this diagram: ${cause}`,
  },
  "missing-theme-file": {
    severity: "error",
    about: "The theme names a logo or style sheet that does not exist.",
    text: (file: string) => `The theme's file "${file}" does not exist. Its path starts at the guide's root.`,
  },
  "template-missing": {
    severity: "warning",
    about: "The guide's template, or one that it builds on, cannot be had.",
    text: ({ name, reason, isBase }: { name: string; reason: string; isBase: boolean }) =>
      `The site lacks the branding of ${isBase ? "the base template" : "the template"} "${name}". ${reason}`,
  },
  "template-unused": {
    severity: "info",
    about: "A template has parts that fcc does not use, such as scripts and layouts.",
    text: (parts: string[]) =>
      `The site takes its template's logos, colours, links, styles and includes. It leaves out ${parts.join("; ")}.`,
  },
  "render-failed": {
    severity: "error",
    about: "A page, or a part that a theme or plugin adds to it, could not be made.",
    text: ({ what, cause }: { what: string; cause: string }) => `${what} could not be made: ${cause}`,
  },
});
