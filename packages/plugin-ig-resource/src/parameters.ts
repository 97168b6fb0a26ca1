import type { Context } from "@fcc/core";
import { parameter, placeInConfig, repairs } from "@fcc/existing";
import { isObject, type JsonObject, objectsIn } from "@fcc/fhir";
import { reportUnknown, urlOf } from "./config-names.ts";
import { problems } from "./problems.ts";

const coreCodes = "http://hl7.org/fhir/guide-parameter-code";
const toolCodes = "http://hl7.org/fhir/tools/CodeSystem/ig-parameters";
const parameterExtension = "http://hl7.org/fhir/tools/StructureDefinition/ig-parameter";

export function checkParameters(ctx: Context): void {
  for (const code of Object.keys(ctx.config.parameters)) {
    const isFlag = /^(apply|default)-|^propagate-status$/.test(code);
    const allowed = code === "pin-canonicals" ? ["pin-none", "pin-all", "pin-multiples"] : isFlag && ["true", "false"];
    const value = parameter(ctx.config, code);
    if (!allowed || value === undefined || allowed.includes(value)) continue;
    ctx.report(problems["bad-parameter"]({ code, value, allowed }), placeInConfig(code, ctx));
  }
  const manifest = parameter(ctx.config, "pin-manifest");
  if (manifest && !ctx.entry(`Parameters/${manifest}`)) {
    reportUnknown(
      'The parameter "pin-manifest"',
      `Parameters/${manifest}`,
      ctx,
      true,
      placeInConfig("pin-manifest", ctx),
    );
  }
}

/** Undefined when the code system is not loaded. */
function defines(system: string, code: unknown, ctx: Context): boolean | undefined {
  return ctx.resolve(system, "CodeSystem")?.concept?.some((concept) => concept.code === code);
}

function configuredParameters(ctx: Context): JsonObject[] {
  const { parameters, canonical } = ctx.config;
  const history = /^https?:\/\/hl7\.org\//.test(canonical) && !parameters["path-history"];
  const all = { ...parameters, ...(history && { "path-history": [`${canonical}/history.html`] }) };
  return Object.entries(all).flatMap(([name, values]) => {
    const [, system, code = name] = /^(.+)#(.+)$/.exec(name) ?? [];
    const element = ctx.target.release === "r5" ? codingOf(system, code, ctx) : code;
    return values.filter((value) => value.trim()).map((value) => ({ code: element, value }));
  });
}

function codingOf(system: string | undefined, code: string, ctx: Context): JsonObject {
  if (system) return { system: urlOf(system, ctx), code };
  if (defines(coreCodes, code, ctx)) return { system: coreCodes, code };
  // Templates have parameters of their own, which no code system lists.
  return defines(toolCodes, code, ctx) === false ? { code } : { system: toolCodes, code };
}

/** The Publisher reads only the code, so many guides give one of HL7's two code systems for the other. */
function inItsSystem(element: JsonObject, ctx: Context): JsonObject {
  const { code } = element;
  if (!repairs(ctx) || !isObject(code) || (code.system !== coreCodes && code.system !== toolCodes)) return element;
  if (defines(code.system, code.code, ctx) !== false) return element;
  return { ...element, code: codingOf(undefined, String(code.code), ctx) };
}

/**
 * `definition.parameter` and `definition.extension`. Before R5 only ten codes are legal, so the others become
 * extensions, as in the packages that the IG Publisher makes.
 */
export function parameterElements(
  given: JsonObject,
  ctx: Context,
): { parameter: JsonObject[]; extension: JsonObject[] } {
  const extension = objectsIn(given.extension);
  const authored = given.parameter !== undefined || extension.some(({ url }) => url === parameterExtension);
  const all = authored ? objectsIn(given.parameter).map((it) => inItsSystem(it, ctx)) : configuredParameters(ctx);
  const isLegal = ({ code }: JsonObject): boolean => typeof code !== "string" || defines(coreCodes, code, ctx) === true;
  const carried = all
    .filter((element) => !isLegal(element))
    .map(({ code, value }) => ({
      extension: [
        { url: "code", valueString: code },
        { url: "value", valueString: value },
      ],
      url: parameterExtension,
    }));
  return { parameter: all.filter(isLegal), extension: [...extension, ...carried] };
}
