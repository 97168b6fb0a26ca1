// Puts a case to each of the two tools.

import type { Context, Diagnostic } from "@fcc/core";
import { type TestGuide, testGuide } from "@fcc/core/testing";
import { parseExact, parseJson, parseXml, type Resource, toXml } from "@fcc/fhir";
import json from "@fcc/plugin-json";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";
import validate from "@fcc/plugin-validate";
import type { Case, Fault, Outcome } from "./case.ts";
import { needsNetwork } from "./recorded.ts";
import type { Reference } from "./reference.ts";

export const textOf = ({ resource, xml, world }: Case): string =>
  xml ? toXml(resource, world.ctx.types) : JSON.stringify(resource);

/** fcc as `fcc validate` sets it up, where no URL is the guide's own. */
export function openFcc(fhir: string, definitions: Resource[] = [], validates = true): Promise<TestGuide> {
  return testGuide({
    fhir,
    config: { canonical: "urn:fcc:conformance" },
    files: Object.fromEntries(definitions.map((resource, at) => [`input/resources/${at}.json`, resource])),
    loaders: [json()],
    plugins: [snapshot(), terminology(), ...(validates ? [validate()] : [])],
  });
}

const errorsIn = (diagnostics: readonly Diagnostic[]): Fault[] =>
  diagnostics
    .filter(({ severity }) => severity === "error")
    .map(({ code, invariant, path = "", message }) => ({ code: invariant ?? code, path, message }));

export class Tools implements Disposable {
  #last: { key: string; guide: TestGuide } | undefined;

  constructor(private readonly reference: Reference) {}

  async java(input: Case): Promise<Outcome> {
    const { operation, world, profiles } = input;
    const definitions = [...world.definitions, ...input.definitions.map((resource) => JSON.stringify(resource))];
    const answer = await this.reference.ask(
      { operation, text: textOf(input), definitions, profiles },
      world.ctx.packages,
    );
    const errors = answer.issues
      .filter(({ severity, message }) => severity === "error" && !needsNetwork.test(message))
      .map(({ code, path, message }) => ({ code: code.replace(/.*#/, "") || "message", path, message }));
    if (answer.thrown) errors.push({ code: "exception", path: "", message: answer.thrown });
    return { errors, resource: answer.resource ? (parseExact(answer.resource) as Resource) : undefined };
  }

  async fcc(input: Case): Promise<Outcome> {
    if (input.operation === "snapshot") {
      await using guide = await openFcc(input.world.ctx.target.fhir, [...input.definitions, input.resource], false);
      const key = `StructureDefinition/${input.resource.id}`;
      const errors = errorsIn((await guide.check()).filter(({ resource }) => resource === key));
      return { errors, resource: guide.ctx.resource(key) };
    }
    const ctx = await this.#contextFor(input);
    const { value, issues } = input.xml
      ? parseXml(textOf(input), ctx.types)
      : parseJson(textOf(input), { strict: true });
    const syntax = issues
      .filter(({ severity }) => severity === "error")
      .map(({ path = "", message }) => ({ code: "syntax", path, message }));
    return { errors: [...syntax, ...(value ? errorsIn(ctx.validate(value as Resource, input.profiles)) : [])] };
  }

  async #contextFor({ world, definitions }: Case): Promise<Context> {
    if (definitions.length === 0) return world.ctx;
    const key = JSON.stringify([world.name, definitions]);
    if (this.#last?.key !== key) {
      this.#last?.guide.close();
      this.#last = { key, guide: await openFcc(world.ctx.target.fhir, definitions) };
    }
    return this.#last.guide.ctx;
  }

  [Symbol.dispose](): void {
    this.#last?.guide.close();
  }
}
