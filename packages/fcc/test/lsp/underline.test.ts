import { expect, test } from "bun:test";
import { codeFrame } from "../../src/report/terminal.ts";

test("a frame underlines by a terminal's cells, in the unsaved text", () => {
  const place = { file: "a", line: 1, column: 7, endLine: 1, endColumn: 12 };
  const frame = codeFrame(place, "/", new Map([["a", "寸法 😀 wrong right"]]));
  expect(frame).toEqual(["    1 | 寸法 😀 wrong right", "      |         ^^^^^"]);
});
