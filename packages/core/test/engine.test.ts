import { expect, test } from "bun:test";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Decimal } from "@fcc/fhir";
import * as fc from "fast-check";
import { CycleError } from "../src/contract/task.ts";
import { CacheFile } from "../src/engine/cache-file.ts";
import { Engine, Frame } from "../src/engine/engine.ts";

/** A spreadsheet: each cell has a number and adds up other cells, which may go in circles. */
function sheet(cells) {
  const engine = new Engine();
  const runs = [];
  engine.onRun = (name, argument) => runs.push(`${name} ${argument}`);
  const cell = engine.query({ name: "cell", input: true, run: (name) => cells[name] });
  const parity = engine.query({ name: "parity", transient: true, run: (name) => ({ odd: sum(name) % 2 }) });
  const sum = engine.query({
    name: "sum",
    run(name) {
      const { value, uses } = cell(name) ?? { value: 0, uses: [] };
      if (value === 3) engine.frame.reports.push({ code: "three", severity: "info", message: name });
      return uses.reduce((total, other) => {
        try {
          return total + (value % 2 ? sum(other) : parity(other).odd);
        } catch (error) {
          if (!(error instanceof CycleError)) throw error;
          return total + 100;
        }
      }, value);
    },
  });
  const reports = engine.query({
    name: "reports",
    collects: true,
    run(name) {
      sum(name);
      return [...new Set(engine.reportsUnder(engine.frame).map(({ message }) => message))].sort();
    },
  });
  const set = (name, content) => {
    cells[name] = content;
    engine.invalidate("cell", (argument) => argument === name);
    runs.length = 0;
  };
  return { engine, sum, reports, set, runs };
}

function scratchFile() {
  const dir = mkdtempSync(join(tmpdir(), "fcc-engine-"));
  return { path: join(dir, "cache.bin"), [Symbol.dispose]: () => rmSync(dir, { recursive: true }) };
}

test("only what read a change runs again, and an equal result stops the ripple", () => {
  const { sum, set, runs } = sheet({
    a: { value: 1, uses: ["b"] },
    b: { value: 2, uses: ["c"] },
    c: { value: 1, uses: [] },
  });
  expect(sum("a")).toBe(4);
  set("c", { value: 5, uses: [] });
  expect(sum("a")).toBe(4);
  expect(runs).toEqual(["cell c", "sum c", "parity c", "sum b"]);
});

test("a miss is a read", () => {
  const { sum, set } = sheet({ a: { value: 1, uses: ["later"] } });
  expect(sum("a")).toBe(1);
  set("later", { value: 7, uses: [] });
  expect(sum("a")).toBe(8);
});

test("an uncaught cycle shows its chain", () => {
  const engine = new Engine();
  const next = engine.query({ name: "next", run: (name) => next({ a: "b", b: "c", c: "a" }[name]) });
  expect(() => next("b")).toThrow("b → c → a → b");
  expect(() => next("a")).toThrow("a → b → c → a");
});

test("after any edits and restarts, in any order of asking, results equal a fresh engine's", async () => {
  using file = scratchFile();
  const name = fc.constantFrom("a", "b", "c", "d", "e");
  const content = fc.record({ value: fc.nat(4), uses: fc.array(name, { maxLength: 2 }) });
  const step = fc.record({ name, content, asked: fc.array(name, { maxLength: 3 }), restart: fc.boolean() });
  await fc.assert(
    fc.property(fc.array(step, { maxLength: 25, size: "max" }), (steps) => {
      const cells = {};
      let live = sheet(cells);
      const cache = new CacheFile(file.path, "key");
      for (const { name, content, asked, restart } of steps) {
        live.set(name, content);
        for (const other of asked) {
          const fresh = sheet(cells);
          expect([live.sum(other), live.reports(other)]).toEqual([fresh.sum(other), fresh.reports(other)]);
        }
        if (!restart) continue;
        if (asked.length === 3) live.engine.sweep();
        cache.save(live.engine, {});
        cache.close();
        live = sheet(cells);
        cache.restore(live.engine);
      }
      cache.close();
    }),
    { seed: 11, numRuns: 300 },
  );
});

test("results come back from disk without running, decimals and bytes included", () => {
  using file = scratchFile();
  const values = { json: { amount: new Decimal("19.00") }, bytes: Buffer.from([0, 255]), text: "é", none: undefined };
  const first = new Engine();
  const ask = first.query({ name: "value", run: (name) => values[name] });
  for (const name of Object.keys(values)) ask(name);
  new CacheFile(file.path, "key").save(first, { note: 1 });

  const second = new Engine();
  const again = second.query({ name: "value", run: () => "ran again" });
  expect(new CacheFile(file.path, "key").restore(second)).toEqual({ note: 1 });
  expect(Object.keys(values).map((name) => again(name))).toEqual(Object.values(values));
  expect(new CacheFile(file.path, "another key").restore(new Engine())).toBeUndefined();
});

test("a cache damaged at any byte, or cut short, never gives a wrong result", () => {
  using file = scratchFile();
  const cells = { a: { value: 3, uses: ["b"] }, b: { value: 4, uses: [] } };
  const saved = sheet(cells);
  saved.sum("a");
  new CacheFile(file.path, "key").save(saved.engine, {});
  const whole = readFileSync(file.path);
  for (let at = 0; at < whole.length; at++) {
    for (const damaged of [whole.with(at, whole[at] ^ 1), whole.subarray(0, at)]) {
      writeFileSync(file.path, damaged);
      const { engine, sum } = sheet(cells);
      const cache = new CacheFile(file.path, "key");
      cache.restore(engine);
      expect(engine.within(new Frame(), () => [sum("a"), sum("b")])).toEqual([7, 4]);
      cache.close();
    }
  }
});
