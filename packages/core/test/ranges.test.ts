import { expect, test } from "bun:test";
import { withRange } from "../src/diagnostics/ranges.ts";

const found = (text, message = "", more = {}) => {
  const place = { file: "a", line: 1, column: text.indexOf("‸") + 1, ...more };
  return withRange({ code: "a/b", severity: "error", message, ...place }, () => text.replace("‸", "").split("\n"));
};

test.each([
  ['  ‸* code = A#b "c, d" // why', '* code = A#b "c, d"'],
  ['{"a":1,‸"b":{"c":[1,2]},"d":3}', '"b":{"c":[1,2]}'],
  ['  ‸"name": [', '"name"'],
  ['<a>‸<b value="x>y"/></a>', '<b value="x>y"/>'],
  ["f({ ‸min: 1 })", "min: 1"],
  ["‸{", "{"],
])("a diagnostic that starts at %j ends after %j", (text, underlined) => {
  const { column, endColumn } = found(text);
  expect(text.replace("‸", "").slice(column - 1, endColumn - 1)).toBe(underlined);
});

test("a suggestion becomes an edit of the quoted word, and of nothing else", () => {
  const text = '‸"code": {\n  "text": "finally",\n  "code": "finall"';
  const [{ edits }] = found(text, 'There is no code "finall". Did you mean "final"?').fixes;
  expect(edits).toEqual([{ file: "a", line: 3, column: 12, endLine: 3, endColumn: 18, text: "final" }]);
  expect(found(text, 'There is no code "finel". Did you mean "final"?').fixes).toBeUndefined();
});

test("an end and fixes that a plugin gives are kept", () => {
  const own = { endLine: 2, endColumn: 1, fixes: [] };
  expect(found("‸finall", '"finall": did you mean "final"?', own)).toMatchObject(own);
});
