import { isObject, type JsonObject, objectsIn } from "@fcc/fhir";
import { operationFor, replyFrom } from "./operations.ts";
import type { Question, Reply } from "./question.ts";

const batchSize = 50;
const attempts = 3;
const firstPause = 200;
const longestPause = 30_000;

/** The server cannot be used now. Its message says why, and ends a sentence. */
class Unavailable extends Error {}

/** A refusal that is about the question, and would be the same tomorrow. */
const isLasting = (status: number): boolean => [400, 404, 410, 412, 422].includes(status);
const isPassing = (status: number): boolean => status === 408 || status === 429 || (status >= 500 && status !== 501);
const isSuccess = (status: number): boolean => status >= 200 && status < 300;

interface Response {
  status: number;
  body: unknown;
}

/** Asks one terminology server. After a failure it asks no more, so a server that is down costs one wait. */
export class Client {
  /** Why some question was left unanswered. */
  failure: string | undefined;
  #down = false;
  #takesBatches = true;

  constructor(
    private readonly base: string,
    private readonly timeout: number,
  ) {}

  /** The replies that could be had. */
  async ask(questions: readonly Question[]): Promise<Map<Question, Reply>> {
    const replies = new Map<Question, Reply>();
    // An expansion can take long, so it does not share a request, and its time-out, with many others.
    const checks = questions.filter(({ code }) => code !== undefined);
    const expansions = questions.filter(({ code }) => code === undefined);
    try {
      for (const batch of [...chunks(checks, batchSize), ...chunks(expansions, 5)]) {
        if (!this.#down) await this.#askBatch(batch, replies);
      }
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      this.failure = error.message;
      this.#down = true;
    }
    return replies;
  }

  async #askBatch(questions: Question[], replies: Map<Question, Reply>): Promise<void> {
    const responses = this.#takesBatches ? await this.#postBatch(questions) : undefined;
    this.#takesBatches = responses !== undefined;
    for (const [index, question] of questions.entries()) {
      let response = responses?.[index];
      if (!response || isPassing(response.status)) {
        const { url, parameters } = operationFor(question);
        // The server has answered the rest of the batch, so a fault on this one is no reason to give up on it.
        response = await this.#post(`/${url}`, parameters, responses !== undefined);
      }
      const { status, body } = response;
      const usable = isSuccess(status) || (isLasting(status) && isOutcome(body));
      const reply = usable ? replyFrom(question, body) : undefined;
      if (reply) replies.set(question, reply);
      else if (responses) this.failure = `it answered HTTP ${status}, with no result`;
      else throw new Unavailable(`it answered HTTP ${status}, with no result`);
    }
  }

  /** Nothing, if the server does not take batches. */
  async #postBatch(questions: Question[]): Promise<Response[] | undefined> {
    const entry = questions.map(operationFor).map(({ url, parameters }) => ({
      resource: parameters,
      request: { method: "POST", url },
    }));
    const { status, body } = await this.#post("", { resourceType: "Bundle", type: "batch", entry });
    const entries = isSuccess(status) && isObject(body) ? objectsIn(body.entry) : [];
    if (entries.length !== questions.length) return undefined;
    return entries.map(({ resource, response }) => {
      const { status = "200", outcome }: JsonObject = isObject(response) ? response : {};
      return { status: Number.parseInt(String(status), 10), body: resource ?? outcome };
    });
  }

  async #post(path: string, resource: JsonObject, tolerateFault = false): Promise<Response> {
    for (let attempt = 1; ; attempt++) {
      const { status, body, retryAfter } = await this.#send(path, resource);
      if (status === 401 || status === 403) throw new Unavailable(`it refused access, with HTTP ${status}`);
      if (!isPassing(status) || (tolerateFault && status === 500)) return { status, body };
      const pause = pauseFrom(retryAfter) ?? firstPause * 2 ** (attempt - 1);
      if (attempt === attempts || pause > longestPause) throw new Unavailable(`it answered HTTP ${status}`);
      await Bun.sleep(pause);
    }
  }

  async #send(path: string, resource: JsonObject): Promise<Response & { retryAfter: string | null }> {
    const signal = AbortSignal.timeout(this.timeout);
    try {
      const url = new URL(this.base);
      url.pathname = url.pathname.replace(/\/+$/, "") + path;
      const headers = { accept: "application/fhir+json", "content-type": "application/fhir+json" };
      const response = await fetch(url, { method: "POST", headers, body: JSON.stringify(resource), signal });
      const body = parseBody(await response.text());
      return { status: response.status, body, retryAfter: response.headers.get("retry-after") };
    } catch {
      throw new Unavailable(signal.aborted ? `it did not answer within ${this.timeout} ms` : "it could not be reached");
    }
  }
}

function isOutcome(body: unknown): boolean {
  return isObject(body) && body.resourceType === "OperationOutcome";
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

function chunks<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}
