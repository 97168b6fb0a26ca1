import type { Context, Place, Problem } from "@fcc/core";
import { didYouMean, isObject, splitCanonical, typeUrl } from "@fcc/fhir";
import { Definition } from "../authoring/definition.ts";
import type { Spot } from "../authoring/origins.ts";
import { bodyOf, handleOf } from "../modules/bodies.ts";
import { problems } from "../problems.ts";
import { ancestorsOf, unlessCircular } from "./ancestors.ts";
import { baseType, isCanonicalType } from "./base-types.ts";
import { declarationOf } from "./declaration.ts";

const words: Record<string, string> = {
  StructureDefinition: "type or profile",
  ValueSet: "value set",
  CodeSystem: "code system",
};

/** Finds what the sources of one resource mean by an imported definition or a name, and notes their faults. */
export class Names {
  readonly reports: [Problem, Place][] = [];

  constructor(
    readonly ctx: Context,
    /** The resource that is being made. */
    readonly subject: string | undefined,
  ) {}

  report(problem: Problem, spot: Spot | undefined, unresolved?: string): undefined {
    const { file, line, column } = spot ?? {};
    this.reports.push([problem, { file, line, column, resource: this.subject, unresolved }]);
  }

  /** An imported definition's `Type/id`, and its URL if it is an artifact. */
  identify(handle: string, spot: Spot | undefined): { key: string; url?: string } | undefined {
    const { ctx } = this;
    const declaration = ctx.get(declarationOf, handle);
    const body = ctx.get(bodyOf, handle);
    if (declaration?.expectedCode !== undefined)
      return this.report(
        problems["bad-value"]("A negative example is never published: nothing can refer to it."),
        spot,
      );
    if (declaration && body) {
      const type = declaration.resourceType ?? typeOf(body.definition["~spec"].of, ctx);
      if (!type) return undefined;
      // An example of an artifact, such as a Questionnaire, may have a URL too.
      const url = declaration.url ?? (isCanonicalType(type, ctx) ? Object(body.content).url : undefined);
      return { key: `${type}/${declaration.id}`, url };
    }
    if (!body) {
      const message = "This was defined in a compiled library, and is no part of the guide. Import it from TypeScript.";
      return this.report(problems["bad-value"](message), spot);
    }
    // Otherwise it is faulty, which has been reported where it is defined.
    if (!body.failed && !body.content)
      this.report(problems["bad-value"](`This resource is left out of the target ${ctx.target.name}.`), spot);
  }

  /** The URL for an imported definition, a name or an id. A URL is taken on trust: validation follows it. */
  url(value: unknown, resourceType: string | undefined, spot: Spot | undefined): string | undefined {
    const what = words[`${resourceType}`] ?? resourceType ?? "definition";
    if (value instanceof Definition) {
      const found = this.identify(handleOf(value), spot);
      if (found && resourceType && !found.key.startsWith(`${resourceType}/`))
        return this.report(problems["bad-value"](`A ${what} belongs here, not ${found.key}.`), spot);
      return found && (found.url ?? `${this.ctx.config.canonical}/${found.key}`);
    }
    if (typeof value !== "string")
      return this.report(problems["bad-value"](`Give a ${what} here: import it, or write its name or URL.`), spot);
    if (value.includes(":")) return value;
    if (resourceType === "StructureDefinition" && baseType(value, this.ctx)) return typeUrl(value);
    const found = this.ctx.find(value, resourceType);
    const url = found?.guide?.url ?? found?.dependency?.url;
    if (!url) return this.reportUnknown(value, resourceType, spot);
    const { version } = splitCanonical(value);
    return version ? `${url}|${version}` : url;
  }

  reportUnknown(name: string, resourceType: string | undefined, spot: Spot | undefined): undefined {
    const { ctx } = this;
    const known = [...ctx.entries(resourceType), ...ctx.packages.all.flatMap((each) => each.entries())]
      .filter((entry) => entry.url && (!resourceType || entry.resourceType === resourceType))
      .flatMap((entry) => (name.includes(":") ? [entry.url] : [entry.name, entry.id]))
      .filter((candidate): candidate is string => candidate !== undefined);
    // URLs share so much that only those from the same folder are compared, and only by their ends.
    const folder = name.slice(0, name.lastIndexOf("/") + 1);
    const ends = known.filter((candidate) => candidate.startsWith(folder)).map((each) => each.slice(folder.length));
    const hint = didYouMean(name.slice(folder.length), ends);
    const what = words[`${resourceType}`] ?? resourceType ?? "definition";
    return this.report(problems["unknown-name"]({ what, name, hint }), spot, name);
  }
}

/** The FHIR type that a type or profile describes. Imported profiles are not made for this, so they may refer back. */
export function typeOf(structure: unknown, ctx: Context): string | undefined {
  const seen = new Set<string>();
  let step = structure;
  while (step instanceof Definition) {
    const handle = handleOf(step);
    const { kind } = step["~spec"];
    const content = ctx.get(bodyOf, handle)?.content;
    if (kind === "extension") return "Extension";
    if (kind === "logical") return ctx.get(declarationOf, handle)?.url;
    if (seen.has(handle) || !isObject(content)) return undefined;
    seen.add(handle);
    step = kind === "profile" ? content.parent : content.type;
  }
  if (typeof step !== "string") return undefined;
  if (baseType(step, ctx)) return step;
  const found = ctx.find(step, "StructureDefinition");
  if (!found?.guide) return found?.dependency.type;
  const { key, url } = found.guide;
  const type = unlessCircular(() => ctx.source(key)?.type ?? null);
  if (type !== undefined) return typeof type === "string" ? type : undefined;
  // It is waiting for the asker. Only a logical model descends from something abstract, and is its own type.
  const first = ancestorsOf(step, ctx).at(-1)?.dependency;
  return first?.type && first.kind !== "logical" && !ctx.structure(first.type)?.abstract ? first.type : url;
}
