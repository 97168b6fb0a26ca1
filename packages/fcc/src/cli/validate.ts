import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Context, Diagnostic } from "@fcc/core";
import { rootRelative } from "@fcc/core/host";
import { isObject } from "@fcc/fhir";
import { profileUrl, readResource, validateGiven } from "../given-resource.ts";
import { annotation } from "../report/github.ts";
import { outcomeOf } from "../report/outcome.ts";
import { counted, hasErrors, printDiagnostics, say, tally } from "../report/terminal.ts";
import { chosenFormat, usageError } from "./options.ts";
import { openWorkbench, readGivenFile, type WorkbenchFlags } from "./workbench.ts";

/** The profiles that an ImplementationGuide given with `--load` asks of every resource of a type. */
function globalProfiles(type: string | undefined, ctx: Context): string[] {
  return ctx
    .entries("ImplementationGuide")
    .filter(({ id }) => id !== ctx.config.guide.id)
    .flatMap(({ key }) => ctx.source(key)?.global ?? [])
    .flatMap((rule) => (isObject(rule) && rule.type === type && typeof rule.profile === "string" ? rule.profile : []));
}

export async function validate(files: string[], flags: WorkbenchFlags & { profile: string[] }): Promise<number> {
  const format = chosenFormat(flags.format, ["text", "outcome", "json", "github"]);
  const contents = files.map(readGivenFile);
  const { session, root, keyOf } = await openWorkbench(
    flags,
    flags.profile.filter((profile) => existsSync(profile)),
  );
  const { ctx } = session;
  const profiles = flags.profile.map((profile) => {
    const entry = existsSync(profile) ? ctx.entry(keyOf(profile) ?? "") : undefined;
    const url = entry?.resourceType === "StructureDefinition" ? entry.url : profileUrl(profile, ctx);
    if (url) return entry?.version ? `${url}|${entry.version}` : url;
    throw usageError(
      `--profile ${profile} is not a StructureDefinition's file, nor the URL of a known one. --load adds definitions.`,
    );
  });

  const found = await session.settle(() =>
    files.flatMap((given, at) => {
      const file = given === "-" ? undefined : rootRelative(root, resolve(given));
      const read = readResource(contents[at] as Buffer, ctx.types, { file, strict: true });
      return validateGiven(read, [...profiles, ...globalProfiles(read.resource?.resourceType, ctx)], ctx, file);
    }),
  );
  // A fault in a definition is worth knowing of, but is no verdict on the resource.
  const inDefinitions = session.diagnostics().filter(({ severity }) => severity === "error");
  const diagnostics = [
    ...found,
    ...inDefinitions.map(
      (fault): Diagnostic => (fault.code === "core/plugin-failed" ? fault : { ...fault, severity: "warning" }),
    ),
    ...session.missingPackages(),
  ];

  if (format === "outcome") console.log(JSON.stringify(outcomeOf(diagnostics), null, 2));
  if (format === "json") console.log(JSON.stringify({ diagnostics }, null, 2));
  if (format === "github") for (const diagnostic of diagnostics) console.log(annotation(diagnostic, root));
  if (format === "text") printDiagnostics(diagnostics, root, true);
  say(`${counted(files.length, "file")}, FHIR ${session.target.fhir}: ${tally(diagnostics)}`);
  return hasErrors(diagnostics) ? 1 : 0;
}
