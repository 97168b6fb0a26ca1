import { graphOf } from "../graph-view.ts";
import type { LiveGuide } from "./live-guide.ts";

function notFound(error: string): Response {
  return Response.json({ error }, { status: 404 });
}

/** The `/__fcc/` routes that show what fcc knows. `steps` is the path after that prefix. */
export async function inspect(
  steps: string[],
  query: URLSearchParams,
  guide: LiveGuide,
): Promise<Response | undefined> {
  const [route, type, id] = steps;
  if (route === "diagnostics") {
    await guide.settled();
    return Response.json({ diagnostics: guide.diagnostics });
  }
  if (route !== "graph" && route !== "resources") return undefined;
  const session = await (route === "graph" ? guide.settled() : guide.current());
  if (!session) return Response.json({ error: "The config cannot be used." }, { status: 503 });
  return session.untracked((ctx) => {
    if (route === "graph") {
      const view = graphOf(session, query.get("why") ?? undefined);
      return view ? Response.json(view) : notFound(`Nothing is known as ${query.get("why")}.`);
    }
    const url = query.get("url");
    if (url === null && !id) return Response.json({ resources: ctx.entries(type) });
    const key = url === null ? `${type}/${id}` : ctx.lookup(url)?.guide?.key;
    const resource = key ? ctx.resource(key) : ctx.resolve(url ?? "");
    return resource ? Response.json(resource) : notFound(`There is no resource ${url ?? key}.`);
  });
}
