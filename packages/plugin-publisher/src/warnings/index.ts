import { type Context, defineTask, type Subject } from "@fcc/core";
import { isExemptFromValidation, isPublisherGuide, placeInConfig, useOfParameter } from "@fcc/existing";
import { checkOids } from "../package/oids.ts";
import { problems } from "../problems.ts";
import { checkExamples } from "./examples.ts";
import { checkLeftOut } from "./left-out.ts";
import { checkCodeSystems, checkShareable } from "./terminology.ts";

const checkParameters = defineTask("publisher:parameters", (ctx): void => {
  for (const code of Object.keys(ctx.config.parameters)) {
    const use = useOfParameter(code);
    // A plugin of the author's may read a code of its own.
    if (use?.acts || (!use && !isPublisherGuide(ctx.config))) continue;
    const why = use?.about ?? "Neither the IG Publisher nor HL7's base template knows it.";
    ctx.report(problems["parameter-ignored"]({ code, why }), { file: ctx.config.file, ...placeInConfig(code, ctx) });
  }
  checkOids(ctx);
});

/** What concerns the guide as a whole. */
export function checkGuide(ctx: Context): void {
  // Outside a guide, the folder's other files are nobody's business.
  if (!ctx.config.file) return;
  ctx.get(checkParameters);
  ctx.get(checkLeftOut);
  if (isPublisherGuide(ctx.config)) ctx.get(checkExamples);
}

export function checkResource({ resource, entry }: Subject, ctx: Context): void {
  if (!entry || !isPublisherGuide(ctx.config) || isExemptFromValidation(entry, ctx)) return;
  checkShareable(resource, ctx);
  checkCodeSystems(resource, ctx);
}
