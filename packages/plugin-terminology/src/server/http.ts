import { isObject, type JsonObject } from "@fcc/fhir";

const attempts = 3;
const firstPause = 200;
const longestPause = 30_000;
const mostRedirects = 5;

/** The server cannot be used now. Its message says why, and ends a sentence. */
export class Unavailable extends Error {}
export class TimedOut extends Unavailable {}

export interface Response {
  status: number;
  body: unknown;
}

export interface Request {
  /** Below the server's base, with its first slash. Empty for the base itself. */
  path: string;
  /** Posted. Without it, the request is a GET. */
  resource?: JsonObject;
  query?: Record<string, string>;
  language?: string;
  /** Whether HTTP 500 is taken as the answer, because the server may simply lack the route. */
  isTrial?: boolean;
}

export const isOutcome = (body: unknown): body is JsonObject =>
  isObject(body) && body.resourceType === "OperationOutcome";

/** Sends a request, and again while the server is busy or failing. */
export async function exchange(base: string, timeout: number, request: Request): Promise<Response> {
  for (let attempt = 1; ; attempt++) {
    const { status, body, retryAfter } = await send(base, timeout, request);
    if (!request.isTrial && (status === 401 || status === 403))
      throw new Unavailable(`it refused access, with HTTP ${status}`);
    // FHIRsmith answers 500 to a filter that it cannot apply. With an outcome, a 500 is about this one request.
    const isAnswer = status === 500 ? request.isTrial || isOutcome(body) : status < 500 || status === 501;
    if (isAnswer && status !== 408 && status !== 429) return { status, body };
    const pause = pauseFrom(retryAfter) ?? firstPause * 2 ** (attempt - 1);
    if (attempt === attempts || pause > longestPause) throw new Unavailable(`it answered HTTP ${status}`);
    await Bun.sleep(pause);
  }
}

async function send(
  base: string,
  timeout: number,
  { path, resource, query = {}, language }: Request,
): Promise<Response & { retryAfter: string | null }> {
  const signal = AbortSignal.timeout(timeout);
  const headers = {
    accept: "application/fhir+json",
    ...(resource && { "content-type": "application/fhir+json" }),
    ...(language && /^[\w ,;=.*-]+$/.test(language) && { "accept-language": language }),
  };
  const options = { method: resource ? "POST" : "GET", headers, body: resource && JSON.stringify(resource), signal };
  try {
    let url = new URL(base);
    url.pathname = url.pathname.replace(/\/+$/, "") + path;
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
    for (let redirects = 0; ; redirects++) {
      // Left to itself, `fetch` follows a 301 or 302 with a GET, and drops the question.
      const response = await fetch(url, { ...options, redirect: "manual" });
      const { status } = response;
      const body = parseBody(await response.text());
      const location = [301, 302, 307, 308].includes(status) && response.headers.get("location");
      if (!location) return { status, body, retryAfter: response.headers.get("retry-after") };
      if (redirects === mostRedirects) throw new Unavailable(`it redirects more than ${mostRedirects} times`);
      const next = new URL(location, url);
      if (next.protocol !== "https:" && next.protocol !== url.protocol)
        throw new Unavailable("it redirects to an address that is not https");
      url = next;
    }
  } catch (error) {
    if (error instanceof Unavailable) throw error;
    throw signal.aborted
      ? new TimedOut(`it did not answer within ${timeout} ms`)
      : new Unavailable("it could not be reached");
  }
}

function parseBody(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** `Retry-After` is a number of seconds or a date. */
function pauseFrom(retryAfter: string | null): number | undefined {
  if (!retryAfter) return undefined;
  const pause = /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
  return Number.isNaN(pause) ? undefined : Math.max(0, pause);
}
