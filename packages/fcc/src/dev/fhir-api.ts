import type { Context } from "@fcc/core";
import { didYouMean, type Resource, toXml } from "@fcc/fhir";
import manifest from "../../package.json";
import { problems } from "../problems.ts";
import { outcomeOf } from "../report/outcome.ts";
import { prefersXml } from "./accept.ts";
import { Refused, validateOperation } from "./validate-operation.ts";

/** The `/fhir/` routes. `steps` is the path after that prefix. */
export async function answerFhir(
  request: Request,
  steps: string[],
  current: () => Promise<Context | undefined>,
): Promise<Response> {
  const query = new URL(request.url).searchParams;
  let ctx: Context | undefined;
  const respond = (resource: Resource, status = 200, headers: Record<string, string> = {}): Response => {
    // In a query, the + of application/fhir+xml is read as a space.
    const wanted = query.get("_format")?.replace("fhir ", "fhir+") ?? request.headers.get("accept") ?? "";
    const xml = ctx && prefersXml(wanted) ? toXml(resource, ctx.types) : undefined;
    const type = `application/fhir+${xml ? "xml" : "json"}; charset=utf-8`;
    return new Response(xml ?? JSON.stringify(resource, null, 2), {
      status,
      headers: { ...headers, "content-type": type, vary: "accept" },
    });
  };
  const isMetadata = steps.join("/") === "metadata";
  // An operation that changes nothing may be called with GET (FHIR's operations.html).
  const allowed = isMetadata ? ["GET"] : steps.length === 3 ? ["GET", "POST"] : ["POST"];
  try {
    const body = await readBody(request);
    ctx = await current();
    if (!ctx) throw new Refused(503, "transient", "The guide's config cannot be used.");
    if (!isMetadata && (steps.at(-1) !== "$validate" || steps.length < 2 || steps.length > 3)) {
      throw new Refused(
        404,
        "not-supported",
        "This server has GET /fhir/metadata, and POST /fhir/<Type>[/<id>]/$validate.",
      );
    }
    if (!allowed.includes(request.method)) throw new Refused(405, "not-supported", `Use ${allowed.join(" or ")}.`);
    if (isMetadata) return respond(capabilities(ctx, new URL("/fhir", request.url).href));
    const [type = "", id] = steps.slice(0, -1);
    if (!ctx.types.isResourceType(type)) {
      throw new Refused(
        404,
        "not-supported",
        `"${type}" is not a resource type in FHIR ${ctx.target.fhir}.${didYouMean(type, resourceTypes(ctx))}`,
      );
    }
    return respond(outcomeOf(validateOperation({ type, id, query, body }, ctx)));
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    const outcome = outcomeOf([{ ...problems["bad-request"](error.message), issueType: error.issueType }]);
    return respond(outcome, error.status, error.status === 405 ? { allow: allowed.join(", ") } : {});
  }
}

export const maxBodySize = 40 << 20;

/** An oversized body is read to its end all the same, so that the client gets to see the answer. */
async function readBody(request: Request): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    if (size <= maxBodySize) chunks.push(chunk);
  }
  if (size > maxBodySize)
    throw new Refused(413, "too-long", `The body is larger than the limit of ${maxBodySize >> 20} MB.`);
  return Buffer.concat(chunks);
}

function resourceTypes({ packages, types }: Context): string[] {
  const entries = packages.core?.entries() ?? [];
  const names = entries.flatMap(({ kind, derivation, type }) =>
    kind === "resource" && derivation === "specialization" && type ? type : [],
  );
  return [...new Set(names)].filter((name) => types.isResourceType(name)).sort();
}

function capabilities(ctx: Context, url: string): Resource {
  const { config, target } = ctx;
  const profiles = ctx
    .entries("StructureDefinition")
    .map(({ key, url: profile }) => ({ profile, type: ctx.source(key)?.type }));
  const operation = [{ name: "validate", definition: "http://hl7.org/fhir/OperationDefinition/Resource-validate" }];
  const resource = resourceTypes(ctx).map((type) => {
    const supported = profiles.filter((candidate) => candidate.type === type).map(({ profile }) => profile);
    return { type, supportedProfile: supported.length > 0 ? supported : undefined, operation };
  });
  return {
    resourceType: "CapabilityStatement",
    status: "active",
    date: ctx.date() ?? new Date().toISOString(),
    kind: "instance",
    software: { name: "fcc", version: manifest.version },
    implementation: { description: `Validates resources against ${config.title}`, url },
    fhirVersion: target.fhir,
    format: ["json", "xml"],
    implementationGuide: [config.guide.url],
    rest: [{ mode: "server", resource }],
  };
}
