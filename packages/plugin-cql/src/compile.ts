import { posix } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { headerOf } from "./header.ts";
import { type Needs, namespacesOf, needsOf } from "./needs.ts";
import { optionsIn } from "./options.ts";
import { problems } from "./problems.ts";
import type { ElmLibrary, Unit } from "./requirements/elm.ts";
import { translateQuietly } from "./translator/index.ts";
import type { Input, Job, Translation } from "./translator/job.ts";

const problemFor = { error: problems.error, warning: problems.warning, info: problems.note };

type Text = Pick<Input, "text" | "system">;

const ownInput = (file: string, ctx: Context): Text => ({
  text: ctx.readText(file) ?? "",
  system: ctx.config.canonical,
});

const needsOfFile = defineTask("cql:needs", (ctx, file) => needsOf(file, ownInput(file, ctx), ctx), {
  transient: true,
});

/** Translates a file, or one of the libraries that it includes, with the options of the file's folder. */
function translated({ text, system }: Text, file: string, needs: Needs, ctx: Context): Translation {
  const inputs = (sources: Input[]): Input[] =>
    sources.map(({ name, system, version, text }) => ({ name, system, version, text }));
  const job: Job = {
    text,
    system,
    options: ctx.get(optionsIn, posix.dirname(file)),
    namespaces: namespacesOf(ctx),
    models: inputs(needs.models),
    libraries: inputs(needs.libraries),
  };
  const checksUnits = ctx.config.plugins.some((plugin) => plugin.validateCode);
  return ctx.stored(JSON.stringify(["cql", job, checksUnits]), () =>
    translateQuietly(job, (code) => {
      const { verdict, reason } = ctx.validateCode({ system: "http://unitsofmeasure.org", code });
      return verdict === "invalid" ? reason : undefined;
    }),
  );
}

/** A CQL file's ELM. It reports the file's faults, and gives nothing if there is an error among them. */
export const compiled = defineTask("cql:compile", (ctx, file): Translation | undefined => {
  const [text, needs] = [ctx.readText(file), ctx.get(needsOfFile, file)];
  if (text === undefined || !needs) return undefined;
  const translation = translated(ownInput(file, ctx), file, needs, ctx);
  const { includes } = headerOf(text);
  for (const { severity, text: message, line, column, library } of translation.messages) {
    const include = library ? (includes.find(({ name }) => name === library) ?? includes.at(-1)) : undefined;
    ctx.report(problemFor[severity](message), { file, line: line ?? include?.line ?? 1, column });
  }
  return translation.typed ? translation : undefined;
});

/** A compiled file, from which its includes can be reached. Those are translated only when they are asked for. */
export const unitOf = defineTask(
  "cql:unit",
  (ctx, file): Unit | undefined => {
    const [typed, needs] = [ctx.get(compiled, file)?.typed, ctx.get(needsOfFile, file)];
    if (!typed || !needs) return undefined;
    const units = new Map<Input, Unit | undefined>();
    const unitFrom = (text: string, json: string): Unit => {
      const elm = JSON.parse(json).library as ElmLibrary;
      return {
        elm,
        text,
        model: (name) => needs.models.find((model) => model.name === name)?.canonical,
        included(alias) {
          const { path, version } = elm.includes?.def.find(({ localIdentifier }) => localIdentifier === alias) ?? {};
          const source = needs.libraries.find(
            (it) =>
              path === (it.system ? `${it.system}/${it.name}` : it.name) &&
              (!version || version === (it.version ?? version)),
          );
          if (!source) return undefined;
          const unit = (): Unit | undefined =>
            units.getOrInsertComputed(source, () => {
              // With only its own needs, the job is the one that its own file has, so it is translated once.
              const translation = translated(source, file, needsOf(file, source, ctx) ?? needs, ctx);
              return translation.typed ? unitFrom(source.text, translation.typed) : undefined;
            });
          return { canonical: source.canonical && version ? `${source.canonical}|${version}` : source.canonical, unit };
        },
      };
    };
    return unitFrom(ctx.readText(file) ?? "", typed);
  },
  { transient: true },
);
