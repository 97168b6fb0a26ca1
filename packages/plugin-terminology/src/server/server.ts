import { posix } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { problems } from "../problems.ts";
import { cacheFileName, parseCacheFile } from "./cache.ts";
import {
  type CodeReply,
  type ExpansionReply,
  keyOf,
  mayBeMisread,
  type Question,
  type Reply,
  type Scope,
} from "./question.ts";

const defaultCacheFolder = "terminology-cache";

export function cachePath(ctx: Context, question: Question): string {
  return posix.join(ctx.config.terminology.cache ?? defaultCacheFolder, cacheFileName(question));
}

/** The server's URL without credentials, fit for a message or a committed file. */
export function serverName(ctx: Context): string | undefined {
  const url = URL.parse(ctx.config.terminology.server ?? "");
  return url ? url.origin + url.pathname.replace(/\/+$/, "") : undefined;
}

/** Whether asking again could bring nothing new. What one server cannot tell, another may. */
export function isFinal(ctx: Context, reply: Reply | undefined): boolean {
  if (reply === undefined || mayBeMisread(reply)) return false;
  return reply.server === undefined || reply.server === serverName(ctx);
}

const cacheFileTask = defineTask(
  "terminology/cache-file",
  (ctx, file) => {
    const content = parseCacheFile(ctx.readText(file));
    if (content.later) ctx.report(problems["cache-too-new"](), { file });
    for (const line of content.damaged) ctx.report(problems["cache-damaged"](), { file, line });
    return content;
  },
  { transient: true },
);

/** One answer, so that a file's other answers can change without disturbing its readers. */
const replyTask = defineTask("terminology/reply", (ctx, key) =>
  ctx.get(cacheFileTask, cachePath(ctx, JSON.parse(key))).replies.get(key),
);

/** Whatever reads this runs again in the next process, and so brings up its open questions again. */
const thisProcess = defineTask("terminology/this-process", () => {}, { transient: true, volatile: true });

const hasDefaultCache = defineTask("terminology/has-cache", (ctx) => ctx.listFiles(defaultCacheFolder).length > 0);

const servers = new WeakMap<Context, Server>();

/** The server as synchronous hooks see it: its kept answers, and a list of what to ask it after validation. */
export class Server {
  /** By key. */
  readonly open = new Map<string, Question>();

  private constructor(private readonly ctx: Context) {}

  static of(ctx: Context): Server {
    return servers.getOrInsertComputed(ctx, () => new Server(ctx));
  }

  /** A cache that `--tx` has filled answers later builds without that flag. */
  get canAnswer(): boolean {
    const { server, cache } = this.ctx.config.terminology;
    return Boolean(server || cache) || this.ctx.get(hasDefaultCache);
  }

  validate(question: Question & { code: string }): CodeReply | undefined {
    return this.#reply(question) as CodeReply | undefined;
  }

  expand(scope: Scope): ExpansionReply | undefined {
    return this.#reply(scope) as ExpansionReply | undefined;
  }

  #reply(question: Question): Reply | undefined {
    if (!this.canAnswer) return undefined;
    const { ctx } = this;
    const key = keyOf(question);
    const reply = ctx.get(replyTask, key);
    if (!isFinal(ctx, reply) && ctx.config.terminology.server && !ctx.config.offline) {
      ctx.get(thisProcess);
      this.open.set(key, question);
    }
    return reply;
  }
}
