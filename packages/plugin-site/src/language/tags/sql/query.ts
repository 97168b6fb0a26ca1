import type { SQLQueryBindings } from "bun:sqlite";
import { join } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import type { JsonObject } from "@fcc/fhir";
import type { Answer, Job } from "./run-query.ts";
import { tables } from "./tables.ts";

function binding(value: unknown): SQLQueryBindings {
  return value === undefined || value === null ? null : typeof value === "number" ? value : String(value);
}

const maxSeconds = 10;

const answers = defineTask("site:sql", (ctx, argument): Answer => {
  const [sql, codeSystems] = JSON.parse(argument) as [string, string[]];
  // Other statements, such as ATTACH and VACUUM INTO, reach files.
  if (!/^\s*(select|with)\b/i.test(sql)) return { error: "only a SELECT can be run." };
  const missing = codeSystems.find((url) => !ctx.lookup(url, "CodeSystem"));
  if (missing) return { error: `no CodeSystem has the URL ${missing}.` };
  const borrowed = codeSystems.flatMap((url) =>
    ctx.lookup(url, "CodeSystem")?.guide ? [] : (ctx.resolve(url, "CodeSystem") ?? []),
  );
  const named = Object.entries(tables).filter(([name]) => new RegExp(`\\b${name}\\b`, "i").test(sql));
  const job: Job = {
    sql,
    tables: named.map(([name, [columns, rows]]) => ({
      name,
      columns: columns.split(" "),
      rows: rows({ ctx, sql, borrowed }).map((row) => row.map(binding)),
    })),
  };
  // In the guide's folder, Bun would read the guide's bunfig.toml and .env.
  const { stdout, success, exitedDueToTimeout } = Bun.spawnSync(
    [process.execPath, join(import.meta.dir, "run-query.ts")],
    {
      cwd: import.meta.dir,
      env: { SystemRoot: process.env.SystemRoot },
      stdin: Buffer.from(JSON.stringify(job)),
      timeout: maxSeconds * 1000,
      killSignal: "SIGKILL",
    },
  );
  if (exitedDueToTimeout)
    return { error: `it runs for more than ${maxSeconds} s. A recursive query needs a WHERE or LIMIT that ends it.` };
  return success ? JSON.parse(stdout.toString()) : { error: "SQLite stopped without an answer." };
});

/** The rows of a `SELECT` over the guide. Only the tables that it names are filled. */
export function query(ctx: Context, sql: string, codeSystems: string[] = []): JsonObject[] {
  const answer = ctx.get(answers, JSON.stringify([sql, codeSystems]));
  if ("error" in answer) throw new Error(answer.error);
  return answer.rows;
}
