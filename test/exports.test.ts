import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { exportNames, publicApi } from "../scripts/public-api.ts";

const root = join(import.meta.dir, "..");
const listed = (name) =>
  readFileSync(join(root, "test/exports", name), "utf8")
    .split("\n")
    .filter(Boolean);

// An export is a promise for good. Add its line to unreleased.txt on purpose; a release moves those to released.txt.
test("every public export is listed in test/exports", () => {
  expect(exportNames(root)).toEqual([...listed("released.txt"), ...listed("unreleased.txt")].sort());
});

test.each([...publicApi(root)].filter(([, items]) => items.length > 0))(
  "the list for %s has all that it exports at run time",
  async (module, items) => {
    expect(items.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(await import(module))));
  },
);
