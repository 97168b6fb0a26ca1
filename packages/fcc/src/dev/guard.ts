import { isIP } from "node:net";
import { hostname } from "node:os";

/**
 * Why a request is refused, if it is. A foreign `Host` is how another site reaches a local server through DNS
 * rebinding, and a foreign `Origin` is another site's script. `listening` is the address given with `--host`.
 */
export function refusal(request: Request, listening: string | undefined): string | undefined {
  const host = request.headers.get("host") ?? "";
  const name = /^[\w.:[\]-]+$/.test(host) ? URL.parse(`http://${host}`)?.hostname.replace(/^\[|\]$/g, "") : undefined;
  if (!name || !isOwn(name, listening))
    return `The host "${host}" is not this server's. Use --host to serve under that name.`;
  const origin = request.headers.get("origin");
  if (origin !== null && URL.parse(origin)?.host !== host.toLowerCase())
    return `Requests from ${origin} are not allowed.`;
}

function isOwn(name: string, listening: string | undefined): boolean {
  if (["localhost", "127.0.0.1", "::1"].includes(name) || name.endsWith(".localhost")) return true;
  if (listening === undefined) return false;
  return isIP(name) !== 0 || [listening, hostname(), `${hostname()}.local`].some((own) => own.toLowerCase() === name);
}
