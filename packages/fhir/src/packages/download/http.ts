import { PackageError } from "../installed.ts";
import { packageLimits } from "./limits.ts";

/** A fault that may pass, so that another attempt is worth its time. */
export class PassingError extends PackageError {
  constructor(
    message: string,
    readonly waitSeconds?: number,
  ) {
    super(message);
  }
}

export interface Credentials {
  /** The token goes to this origin alone, wherever a manifest or a redirect points. */
  origin: string;
  /** The environment variable that holds it. */
  tokenEnv: string;
}

export interface GetOptions {
  credentials?: Credentials;
  /** Some servers label a tarball as an encoded tar, which `fetch` would then unzip. */
  verbatim?: boolean;
  onProgress?(received: number, total: number | undefined): void;
}

const attempts = 3;
const longestWaitSeconds = 10;

export async function withRetries<Value>(attempt: () => Promise<Value>): Promise<Value> {
  for (let count = 1; ; count++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof PassingError) || count === attempts) throw error;
      await Bun.sleep(1000 * Math.min(error.waitSeconds ?? 0.2 * count ** 2, longestWaitSeconds));
    }
  }
}

/** The body, or nothing when the server has no such thing. Bun itself follows redirects and `HTTPS_PROXY`. */
export async function get(
  address: string,
  { credentials, verbatim, onProgress }: GetOptions = {},
): Promise<Buffer | undefined> {
  const url = URL.parse(address);
  if (!url || !/^https?:$/.test(url.protocol)) throw new PackageError(`"${address}" is not an http or https URL.`);
  const tokenEnv = credentials?.origin === url.origin ? credentials.tokenEnv : undefined;
  const token = tokenEnv && process.env[tokenEnv]?.trim();
  // A message about a bad header would quote it.
  if (token && /[^!-~]/.test(token)) throw new PackageError(`${tokenEnv} holds characters that no token has.`);
  const { silenceSeconds } = packageLimits;
  const aborter = new AbortController();
  const timer = setTimeout(() => aborter.abort(), silenceSeconds * 1000);
  let response: Response | undefined;
  try {
    const headers = {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(verbatim && { "accept-encoding": "identity" }),
    };
    response = await fetch(url, { headers, decompress: !verbatim, signal: aborter.signal });
    if (response.status === 404 || response.status === 410) return undefined;
    if (!response.ok) throw refusal(response, url.host, tokenEnv);
    const total = Number(response.headers.get("content-length")) || undefined;
    const chunks: Uint8Array[] = [];
    let received = 0;
    for await (const chunk of response.body ?? []) {
      timer.refresh();
      chunks.push(chunk);
      received += chunk.length;
      if (Math.max(received, total ?? 0) > packageLimits.downloadBytes) {
        throw new PackageError(`${url.host} sends more than the limit of ${packageLimits.downloadBytes / 2 ** 20} MB.`);
      }
      onProgress?.(received, total);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    if (error instanceof PackageError) throw error;
    if (aborter.signal.aborted) throw new PassingError(`${url.host} was silent for ${silenceSeconds} seconds.`);
    const { code = "unknown cause" } = error as NodeJS.ErrnoException;
    if (response || code === "ECONNRESET") throw new PassingError(`The connection to ${url.host} broke off.`);
    const mayPass = /^(ConnectionRefused|ECONNREFUSED|ETIMEDOUT|EAI_AGAIN)$/.test(code);
    throw new (mayPass ? PassingError : PackageError)(`${url.host} cannot be reached (${code}).`);
  } finally {
    clearTimeout(timer);
    aborter.abort();
  }
}

function refusal({ status, headers }: Response, host: string, tokenEnv: string | undefined): PackageError {
  const answer = `${host} answered ${status}.`;
  if (status === 408 || status === 429 || status >= 500) {
    return new PassingError(answer, Number(/^\d+$/.exec(headers.get("retry-after") ?? "")?.[0]) || undefined);
  }
  if (status !== 401 && status !== 403) return new PackageError(answer);
  if (!tokenEnv) return new PackageError(`${answer} If it needs a token, give the registry a "tokenEnv".`);
  return new PackageError(`${answer} ${process.env[tokenEnv] ? "Check the token in" : "Put a token in"} ${tokenEnv}.`);
}

export function getJson(address: string, options?: GetOptions): Promise<unknown> {
  return withRetries(async () => {
    const body = await get(address, options);
    try {
      return body && JSON.parse(new TextDecoder().decode(body));
    } catch {
      throw new PackageError(`${new URL(address).host} did not answer with JSON.`);
    }
  });
}
