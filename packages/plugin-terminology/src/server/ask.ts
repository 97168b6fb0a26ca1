import { type Context, defineTask } from "@fcc/core";
import type { ValueSet } from "@fcc/fhir";
import { problems } from "../problems.ts";
import { addToCacheFile, readCacheFile } from "./cache.ts";
import { Client } from "./client.ts";
import { cannotTell, keyOf, needsReading, type Question, type Reply } from "./question.ts";
import { cachePath, isFinal, Server, serverName } from "./server.ts";

const defaultTimeout = 30_000;
/** After a failure, what failed is left alone this long, so that edits in `fcc dev` do not each wait for it. */
const restAfterFailure = 60_000;

const clients = new WeakMap<Context, { client: Client; until?: number }>();

/** Pages are rendered after the server has been asked, so the expansions that they show are tried before. */
const tryExpansion = defineTask("terminology/try-expansion", (ctx, key) => {
  const valueSet = ctx.transformed(key);
  if (valueSet) ctx.expand(valueSet as ValueSet);
});

/** Asks the open questions and saves the answers, which makes core validate their askers again. */
export async function askServer(ctx: Context): Promise<void> {
  const { server: base = "", timeout = defaultTimeout } = ctx.config.terminology;
  const { open } = Server.of(ctx);
  for (const { key } of ctx.entries("ValueSet")) ctx.get(tryExpansion, key);
  dropAnswered(ctx, open);
  if (open.size === 0) return;

  let current = clients.get(ctx);
  if (!current || (current.until ?? Number.POSITIVE_INFINITY) <= Date.now()) {
    current = { client: new Client(base, timeout) };
    clients.set(ctx, current);
  }
  const { client } = current;
  const replies = await client.ask([...open.keys()].sort().map((key) => open.get(key) as Question));
  for (const question of replies.keys()) open.delete(keyOf(question));
  save(ctx, replies);
  if (client.failure === undefined) return;
  current.until ??= Date.now() + restAfterFailure;
  const server = serverName(ctx) ?? "in the config";
  ctx.report(problems["server-failed"]({ server, cause: client.failure }), { file: ctx.config.file });
}

/** Another target or process may have saved an answer since the file was read. */
function dropAnswered(ctx: Context, open: Map<string, Question>): void {
  for (const [file, questions] of Map.groupBy(open, ([, question]) => cachePath(ctx, question))) {
    const { replies, later } = readCacheFile(ctx, file);
    const answered = questions.filter(([key]) => later || isFinal(ctx, replies.get(key)));
    for (const [key] of answered) open.delete(key);
    if (answered.length > 0 && !later) ctx.fileChanged(file);
  }
}

function save(ctx: Context, replies: Map<Question, Reply>): void {
  const server = serverName(ctx);
  const signed = (reply: Reply): Reply => ({
    ...reply,
    ...(cannotTell(reply) && { server }),
    ...(needsReading(reply) && { reading: 2 }),
  });
  for (const [file, answers] of Map.groupBy(replies, ([question]) => cachePath(ctx, question))) {
    try {
      addToCacheFile(ctx, file, new Map(answers.map(([question, reply]) => [keyOf(question), signed(reply)])));
      ctx.fileChanged(file);
    } catch (error) {
      const { code, syscall, message } = error as NodeJS.ErrnoException;
      if (!code) throw error;
      ctx.report(problems["cache-unwritable"](syscall ? code : message), { file });
    }
  }
}
