import { isObject, type JsonObject, objectsIn } from "@fcc/fhir";
import { exchange, type Request, type Response, TimedOut, Unavailable } from "./http.ts";
import { batchEntryFor, operationFor } from "./operations.ts";
import { keyOf, type Question, type Reply } from "./question.ts";
import { isBareRefusal, refusalText, refusesParameter, replyFrom } from "./replies.ts";

const batchSize = 50;
const atOnce = 4;
/** After this many refusals about one system, filter or value set, its other codes are not sent. */
const mostRefusals = 3;

const scopeOf = ({ valueSet, system, version, filter, code, display }: Question): string =>
  `${code === undefined} ${display === undefined} ${keyOf({ valueSet, system, version, filter })}`;

/** Asks one terminology server, and learns what it supports. Once it is down, it is asked no more. */
export class Client {
  /** Why some question was left unanswered. */
  failure: string | undefined;
  #isDown = false;
  #expands = true;
  #takesLanguage = true;
  /** The ways to send many questions at once that the server may still have, best first. */
  readonly #batchers = [this.#asOperation, this.#asBundle];
  readonly #refused = new Set<string>();
  readonly #refusals = new Map<string, number>();
  readonly #known = new Map<string, Promise<boolean>>();

  constructor(
    private readonly base: string,
    private readonly timeout: number,
  ) {}

  /** The replies that could be had. A question that was refused is not asked again. */
  async ask(given: readonly Question[]): Promise<Map<Question, Reply>> {
    const questions = given.filter((question) => !this.#refused.has(keyOf(question)));
    const replies = new Map<Question, Reply>();
    const checks = questions.filter(({ code }) => code !== undefined);
    const singles: Question[] = [];
    await this.#inTurn(chunks(checks), 1, async (batch) => {
      const responses = await this.#postBatch(batch);
      for (const [at, question] of batch.entries()) {
        const reply = responses?.[at] && (await this.#read(question, responses[at]));
        // A question that a batch refuses is asked alone, where the status tells more.
        if (reply) replies.set(question, reply);
        else singles.push(question);
      }
    });
    // An expansion can take long, so it comes last, and shares its request and time-out with no other.
    for (const group of [singles, questions.filter(({ code }) => code === undefined)]) {
      await this.#inTurn(group, atOnce, async (question) => {
        const reply = await this.#askAlone(question);
        if (reply) replies.set(question, reply);
      });
    }
    return replies;
  }

  async #inTurn<Item>(items: readonly Item[], width: number, work: (item: Item) => Promise<void>): Promise<void> {
    const queue = items.values();
    const worker = async (): Promise<void> => {
      try {
        for (const item of queue) if (!this.#isDown) await work(item);
      } catch (error) {
        if (!(error instanceof Unavailable)) throw error;
        this.failure = error.message;
        this.#isDown = true;
      }
    };
    await Promise.all(Array.from({ length: width }, worker));
  }

  #exchange(request: Request): Promise<Response> {
    return exchange(this.base, this.timeout, request);
  }

  async #postBatch(questions: Question[]): Promise<Response[] | undefined> {
    for (let batcher = this.#batchers[0]; batcher; batcher = this.#batchers[0]) {
      const responses = await batcher.call(this, questions);
      if (responses.length === questions.length) return responses;
      this.#batchers.shift();
    }
    return undefined;
  }

  /** HL7's terminology ecosystem has this operation. FHIRsmith, which runs tx.fhir.org, takes no Bundle. */
  async #asOperation(questions: Question[]): Promise<Response[]> {
    const parameter = questions.map((question) => ({ name: "validation", resource: batchEntryFor(question) }));
    const resource = { resourceType: "Parameters", parameter };
    const { status, body } = await this.#exchange({ path: "/ValueSet/$batch-validate-code", resource, isTrial: true });
    const results = status === 200 && isObject(body) ? objectsIn(body.parameter) : [];
    return results.filter(({ name }) => name === "validation").map((result) => ({ status, body: result.resource }));
  }

  async #asBundle(questions: Question[]): Promise<Response[]> {
    const entry = questions
      .map((question) => operationFor(question))
      .map(({ url, parameters }) => ({ resource: parameters, request: { method: "POST", url } }));
    const bundle = { resourceType: "Bundle", type: "batch", entry };
    const { status, body } = await this.#exchange({ path: "", resource: bundle, isTrial: true });
    return (status === 200 && isObject(body) ? objectsIn(body.entry) : []).map(({ resource, response }) => {
      const { status = "200", outcome }: JsonObject = isObject(response) ? response : {};
      return { status: Number.parseInt(String(status), 10), body: resource ?? outcome };
    });
  }

  async #askAlone(question: Question): Promise<Reply | undefined> {
    const scope = scopeOf(question);
    const isExpansion = question.code === undefined;
    if ((this.#refusals.get(scope) ?? 0) >= mostRefusals || (isExpansion && !this.#expands)) return undefined;
    let response: Response;
    try {
      response = await this.#post(question);
    } catch (error) {
      if (!(error instanceof TimedOut && isExpansion)) throw error;
      // The server may still check codes.
      this.failure ??= error.message;
      this.#expands = false;
      return undefined;
    }
    const reply = await this.#read(question, response);
    if (reply) return reply;
    this.#refused.add(keyOf(question));
    this.#refusals.set(scope, (this.#refusals.get(scope) ?? 0) + 1);
    this.failure ??= `it answered HTTP ${response.status} about ${question.valueSet ?? question.system}, ${refusalText(response.body)}`;
    return undefined;
  }

  /** Snowstorm refuses `displayLanguage` on CodeSystem, and reads only the header. */
  async #post(question: Question): Promise<Response> {
    const { language } = question;
    const withParameter = language !== undefined && this.#takesLanguage;
    const { url, parameters } = operationFor(withParameter ? question : { ...question, language: undefined });
    const response = await this.#exchange({ path: `/${url}`, resource: parameters, language });
    if (!withParameter || !refusesParameter(response)) return response;
    this.#takesLanguage = false;
    return this.#post(question);
  }

  /** Servers that predate coded issues say the same "no" when they lack the whole code system, so they are asked that. */
  async #read(question: Question, response: Response): Promise<Reply | undefined> {
    const reply = replyFrom(question, response);
    if (!reply || !isBareRefusal(response.body) || question.display !== undefined) return reply;
    const [type, url = ""] = question.valueSet
      ? ["ValueSet", question.valueSet.split("|")[0]]
      : ["CodeSystem", question.system];
    // No search finds a value set that is made from its URL.
    const isKnown =
      /\?|\/vs\b/.test(url) || (await this.#known.getOrInsertComputed(url, () => this.#mayHave(type, url)));
    return isKnown ? reply : { verdict: "unknown", reason: `The terminology server does not have ${url}.` };
  }

  async #mayHave(type: string, url: string): Promise<boolean> {
    const { body } = await this.#exchange({ path: `/${type}`, query: { url, _summary: "count" }, isTrial: true });
    return !(isObject(body) && body.resourceType === "Bundle" && body.total === 0);
  }
}

function chunks<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / batchSize) }, (_, at) =>
    items.slice(at * batchSize, (at + 1) * batchSize),
  );
}
