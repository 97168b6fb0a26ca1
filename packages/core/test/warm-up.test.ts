import { expect, test } from "bun:test";
import { join } from "node:path";
import { scratch } from "../../../test-support/fcc.ts";
import { warmUpSteps } from "../src/build/warm-up.ts";
import { CacheFile } from "../src/engine/cache-file.ts";
import { Engine } from "../src/engine/engine.ts";

function compiler(files) {
  const [engine, ran] = [new Engine(), []];
  const noted = (name, run) => (argument) => {
    ran.push(`${name} ${argument}`);
    return run(argument);
  };
  const text = engine.query({ name: "text", input: true, run: (file) => files[file] });
  const parsed = engine.query({ name: "parse", transient: true, run: noted("parse", (file) => new Set(text(file))) });
  const load = engine.query({
    name: "load",
    run: noted("load", (file) => [...parsed("base").union(parsed(file))].join("")),
  });
  return { engine, ran, load };
}

test("after warming up from the cache, an edit runs only what it would in the first process", () => {
  using folder = scratch();
  const [files, path] = [{ base: "x", a: "a", b: "b" }, join(folder.root, "cache.bin")];
  const first = compiler(files);
  expect(["a", "b"].map(first.load)).toEqual(["xa", "xb"]);
  const saved = new CacheFile(path, "key");
  saved.save(first.engine, {});
  saved.close();

  const { engine, ran, load } = compiler(files);
  const cache = new CacheFile(path, "key");
  cache.restore(engine);
  expect(["a", "b"].map(load)).toEqual(["xa", "xb"]);
  expect(ran).toEqual([]);
  const told = [];
  engine.onRun = (name) => told.push(name);
  for (const step of warmUpSteps(engine, [], [...engine.table("load").nodes.values()])) step();
  expect(ran.splice(0).sort()).toEqual(["parse a", "parse b", "parse base"]);
  expect([told, engine.unsaved]).toEqual([[], false]);

  files.a = "c";
  engine.invalidate("text", (file) => file === "a");
  expect(["a", "b"].map(load)).toEqual(["xc", "xb"]);
  expect(ran).toEqual(["parse a", "load a"]);
  cache.close();
});
