import { join } from "node:path";
import { FatalError, failure, problems } from "@fcc/core/host";
import type { Server } from "bun";
import { answerFhir, maxBodySize } from "./fhir-api.ts";
import { refusal } from "./guard.ts";
import { inspect } from "./inspection.ts";
import type { LiveGuide } from "./live-guide.ts";
import type { LiveReload, Tab } from "./live-reload.ts";
import type { Pages } from "./pages.ts";

export interface Served {
  guide: LiveGuide;
  pages: Pages;
  reload: LiveReload;
}

/** `host` is the address to listen on, when it is not the loopback one. */
export function listen(served: Served, port: number, host: string | undefined): Server<Tab> {
  const hostname = host ?? "127.0.0.1";
  try {
    return Bun.serve({
      hostname,
      port,
      development: false,
      reusePort: false,
      idleTimeout: 0,
      maxRequestBodySize: maxBodySize * 8,
      websocket: served.reload.handler,
      fetch: (request, server) => {
        const refused = refusal(request, host);
        return refused ? new Response(refused, { status: 403 }) : answer(request, server, served);
      },
      error: (error) => new Response(error.message, { status: 500 }),
    });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause =
      code === "EADDRINUSE" ? `Port ${port} is in use. Stop what uses it, or choose another with --port.` : message;
    throw new FatalError([problems.usage(`Cannot listen on ${hostname}:${port}. ${cause}`)]);
  }
}

async function answer(
  request: Request,
  server: Server<Tab>,
  { guide, pages, reload }: Served,
): Promise<Response | undefined> {
  const { pathname, searchParams } = new URL(request.url);
  const path = decoded(pathname);
  if (path === undefined) return new Response("The path is not well encoded.", { status: 400 });
  const [first, ...steps] = path.split("/").filter(Boolean);

  if (path === "/__fcc/client.js") return new Response(Bun.file(join(import.meta.dir, "client.js")));
  if (path === "/__fcc/socket") {
    const data = { page: searchParams.get("page") ?? "", version: searchParams.get("version") ?? "" };
    return server.upgrade(request, { data }) ? undefined : new Response("This is a WebSocket.", { status: 426 });
  }
  const added = await fromPlugins(request, path, guide);
  if (added) return added;
  if (first === "fhir" && (request.method !== "GET" || !/\.\w+$/.test(path))) {
    return answerFhir(request, steps, async () => (await guide.current())?.sideContext);
  }
  if (!["GET", "HEAD"].includes(request.method))
    return new Response("Use GET.", { status: 405, headers: { allow: "GET, HEAD" } });
  const inspected = first === "__fcc" ? await inspect(steps, searchParams, guide) : undefined;
  if (inspected) return inspected;

  // Only what the plugins emitted can be served: no path here ever reaches the file system.
  const file = path.endsWith("/") ? `${path.slice(1)}index.html` : path.slice(1);
  const { status, content } = await pages.get(file);
  const isPage = status !== 200 || file.endsWith(".html");
  const headers = {
    "content-type": isPage ? "text/html; charset=utf-8" : Bun.file(file).type,
    "cache-control": "no-store",
  };
  return new Response(isPage ? await reload.connected(file, content) : content, { status, headers });
}

async function fromPlugins(request: Request, path: string, guide: LiveGuide): Promise<Response | undefined> {
  const session = await guide.current();
  for (const { plugin, path: route, handler } of guide.routes) {
    if (!session || (route.endsWith("/") ? !path.startsWith(route) : path !== route)) continue;
    try {
      const response = await handler(request, session.sideContext);
      if (response) return response;
    } catch (error) {
      return new Response(failure(plugin, `the route ${route}`, undefined, error).message, { status: 500 });
    }
  }
}

function decoded(pathname: string): string | undefined {
  try {
    return decodeURIComponent(pathname);
  } catch {
    return undefined;
  }
}
