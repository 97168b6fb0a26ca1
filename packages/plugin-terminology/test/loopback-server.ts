const known = { "1": "One", "2": "Two", "3": "Three" };

const parameters = (values) => ({
  resourceType: "Parameters",
  parameter: Object.entries(values).map(([name, value]) => ({
    name,
    [typeof value === "boolean" ? "valueBoolean" : "valueString"]: value,
  })),
});

/** It knows three SNOMED codes, of which any filter or value set has the first two. */
function answer(url, { parameter }) {
  const given = Object.fromEntries(parameter.map(({ name, ...value }) => [name, Object.values(value)[0]]));
  const inValueSet = url.includes("ValueSet/");
  const system = inValueSet ? (given.system ?? given.valueSet?.compose.include[0].system) : given.url;
  if (system !== "http://snomed.info/sct") {
    return parameters({ result: false, message: `Unknown code system ${system}` });
  }
  const codes = Object.keys(known).slice(0, inValueSet ? 2 : 3);
  if (url.endsWith("$expand")) {
    const contains = codes.map((code) => ({ system, code, display: known[code] }));
    return { resourceType: "ValueSet", expansion: { total: codes.length, contains } };
  }
  if (!codes.includes(given.code)) return parameters({ result: false, message: "No such code" });
  return parameters({ result: (given.display ?? known[given.code]) === known[given.code], display: known[given.code] });
}

/** Answers each request with a function of it, and keeps a list of them. */
export function serve(respond) {
  const requests = [];
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    async fetch(incoming) {
      const { pathname: path, searchParams: query } = new URL(incoming.url);
      const body = incoming.method === "POST" ? await incoming.json() : undefined;
      const request = { path, query, body, headers: incoming.headers, number: requests.length + 1 };
      requests.push(request);
      return respond(request);
    },
  });
  return { url: `http://127.0.0.1:${server.port}/fhir`, requests, [Symbol.asyncDispose]: () => server.stop(true) };
}

/** A terminology server that takes batch Bundles, and has no coded issues. `intercept` may answer in its place. */
export const loopbackServer = (intercept = (_request) => undefined) =>
  serve(async (request) => {
    const { path, query, body } = request;
    const response = await intercept(request);
    if (response) return response;
    if (!body) return Response.json({ resourceType: "Bundle", total: Number(query.get("url").includes("snomed")) });
    if (path.endsWith("$batch-validate-code")) return new Response("", { status: 404 });
    if (body.resourceType !== "Bundle") return Response.json(answer(path, body));
    const entry = body.entry.map(({ request, resource }) => ({
      resource: answer(request.url, resource),
      response: { status: "200 OK" },
    }));
    return Response.json({ resourceType: "Bundle", type: "batch-response", entry });
  });
