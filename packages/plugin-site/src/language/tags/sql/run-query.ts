// A process of its own, since nothing else can stop a query of bun:sqlite. It reads a job and prints the answer, as JSON.

import { Database, type SQLQueryBindings } from "bun:sqlite";

export interface Job {
  sql: string;
  tables: { name: string; columns: string[]; rows: SQLQueryBindings[][] }[];
}

export type Answer = { rows: Record<string, unknown>[] } | { error: string };

const maxRows = 100_000;
const maxBytes = 500_000_000;

function answer({ sql, tables }: Job): Answer {
  const database = new Database(":memory:");
  database.run(`PRAGMA hard_heap_limit = ${maxBytes}; PRAGMA temp_store = MEMORY`);
  for (const { name, columns, rows } of tables) {
    database.run(
      `CREATE TABLE ${name} (${columns.map((column) => `"${column}" ${/Key$|^(Custom|ViewType)$/.test(column) ? "INTEGER" : "TEXT"}`)})`,
    );
    const insert = database.prepare(`INSERT INTO ${name} VALUES (${columns.map(() => "?")})`);
    for (const row of rows) insert.run(...row);
  }
  database.run("PRAGMA query_only = ON");
  const rows: Record<string, unknown>[] = [];
  let size = 0;
  for (const row of database.prepare<Record<string, unknown>, []>(sql).iterate()) {
    size += Object.values(row).reduce((sum: number, value) => sum + ((value as string | null)?.length ?? 0), 0);
    if (rows.push(row) > maxRows || size > maxBytes / 5)
      return { error: `it gives more than ${maxRows} rows or 100 MB.` };
  }
  return { rows };
}

let result: Answer;
try {
  result = answer(await Bun.stdin.json());
} catch (error) {
  result = { error: (error as Error).message };
}
await Bun.stdout.write(JSON.stringify(result));
