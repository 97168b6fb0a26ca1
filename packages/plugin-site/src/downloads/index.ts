import { type Context, defineTask, type JoinedFile } from "@fcc/core";
import { emitFiles, plan } from "../plan/index.ts";

const sheets = (): typeof import("./sheets.ts") => require("./sheets.ts");
const archives = (): typeof import("./archives.ts") => require("./archives.ts");
const join: JoinedFile["join"] = (parts) => (require("./zip.ts") as typeof import("./zip.ts")).zipStream(parts);

const makers = {
  sheet: defineTask("site:sheet", (ctx, path) => sheets().guideSheet(ctx, path)),
  profile: defineTask("site:profile-file", (ctx, name) => sheets().profileFile(ctx, name), { bulky: true }),
};

/** The spreadsheets, Schematron, archives and plugins' downloads that the plan lists. Nothing else imports this folder. */
export function emitDownloads(ctx: Context): void {
  emitFiles(ctx, makers);
  const { languages } = ctx.config;
  const inLanguages = languages.length > 1 ? languages.map((code) => ctx.inLanguage(code)) : [];
  for (const inner of [ctx, ...inLanguages]) {
    const folder = inner === ctx ? "site" : `site/${inner.language}`;
    for (const path of inner.get(plan).archives.filter((it) => inner === ctx || it !== "full-ig.zip"))
      inner.emitFile({
        path: `${folder}/${path}`,
        parts: archives().partsOf(inner, folder, path, makers.profile),
        join,
      });
  }
  const named = [ctx, ...inLanguages].flatMap((inner) => inner.get(plan).downloads);
  for (const { path, task, encode } of ctx.config.plugins.flatMap((plugin) => plugin.site?.downloads ?? []))
    if (named.includes(path)) ctx.emitFile({ path: `site/${path}`, task, encode });
}
