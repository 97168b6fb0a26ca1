import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { testGuide } from "@fcc/core/testing";
import * as fc from "fast-check";
import { builtInLoaders, defaults } from "../src/defaults.ts";
import { fixedFiles, pieces } from "./mixed-guide.ts";

const versions = { ...pieces, ...fixedFiles };
const open = (files, cache = false) => testGuide({ files, cache, plugins: defaults(), loaders: builtInLoaders() });
const pathOf = (name, prefix = "") => (name in fixedFiles ? name : `input/${prefix}${name}`);
const firstFiles = () => Object.fromEntries(Object.keys(versions).map((name) => [pathOf(name), versions[name][0]]));

function outputOf({ out }) {
  const files = [...new Bun.Glob("**").scanSync({ cwd: out, dot: true })].sort();
  const comparable = (file, bytes) => (/\.(zip|tgz)$/.test(file) ? Bun.hash(bytes) : String(bytes));
  return Object.fromEntries(files.map((file) => [file, comparable(file, readFileSync(join(out, file)))]));
}

/** One piece gets a version and a path, or goes. That makes edits, additions, renames and deletions. */
const change = fc.record({
  name: fc.constantFrom(...Object.keys(versions)),
  // Most steps mend something, so that the guide does not just decay.
  version: fc.oneof({ weight: 2, arbitrary: fc.constant(0) }, { weight: 3, arbitrary: fc.nat(11) }, fc.constant(null)),
  prefix: fc.constantFrom("", "", "", "a-", "z-"),
});

function changesFor(step, files) {
  const changes = {};
  for (const { name, version, prefix } of step) {
    for (const old of ["", "a-", "z-"])
      if (pathOf(name, old) in { ...files, ...changes }) changes[pathOf(name, old)] = null;
    if (version !== null) changes[pathOf(name, prefix)] = versions[name][version % versions[name].length];
  }
  return changes;
}

test("the mixed guide starts with no errors", async () => {
  await using guide = await open(firstFiles());
  expect((await guide.build()).filter(({ severity }) => severity === "error")).toEqual([]);
});

// FCC_SEED and FCC_STEPS make a longer hunt of it.
const seed = Number(process.env.FCC_SEED ?? 1);
const numRuns = Number(process.env.FCC_STEPS ?? 25);

test.each(["edit", "restart"])(
  "after each random change and %s, output and diagnostics equal a clean build's",
  async (how) => {
    let files = firstFiles();
    await using guide = await open(files, how === "restart");
    await guide.build();
    const steps = await fc.sample(fc.array(change, { minLength: 1, maxLength: 3 }), {
      seed: seed + how.length,
      numRuns,
    });
    for (const [at, step] of steps.entries()) {
      const changes = changesFor(step, files);
      files = Object.fromEntries(Object.entries({ ...files, ...changes }).filter(([, text]) => text !== null));
      await guide[how](changes);
      await using clean = await open(files);
      const label = `step ${at}: ${JSON.stringify(step)}`;
      const diagnostics = await guide.build();
      expect(diagnostics, label).toEqual(await clean.build());
      expect(outputOf(guide), label).toEqual(outputOf(clean));
      expect(
        diagnostics.filter(({ code }) => code === "core/plugin-failed"),
        label,
      ).toEqual([]);
    }
  },
  600_000,
);

test("editing an example makes no snapshot and loads nothing else; a restart redoes nothing", async () => {
  await using guide = await open(firstFiles(), true);
  await guide.build();
  await guide.edit({ "input/sighting.fsh": pieces["sighting.fsh"][0].replace("0.50", "0.75") });
  await guide.build();
  expect(guide.recomputed("guide:load")).toEqual(["Observation/sighting"]);
  expect(guide.recomputed("guide:snapshot")).toEqual([]);
  expect(guide.recomputed("guide:validate")).toEqual(["Observation/sighting"]);

  await guide.restart();
  await guide.build();
  for (const step of ["load", "transform", "snapshot", "resource", "validate"]) {
    expect(guide.recomputed(`guide:${step}`)).toEqual([]);
  }
  expect(guide.recomputed("core:register")).toEqual([]);
});
