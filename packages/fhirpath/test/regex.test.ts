import { expect, test } from "bun:test";
import { regexOf } from "../src/index.ts";

const r = String.raw;

// A pattern, a text that it matches whole, and one that it does not.
test.each([
  [r`\S+`, "a\u00a0\u3000b", "a b"],
  [r`[a-z&&[^x]]+`, "abc", "axc"],
  [r`[^a[bc]]`, "d", "b"],
  [r`[]a-]+`, "]-a", "b"],
  [r`[\w-.]+\@\_`, "a-.@_", "a,@_"],
  [r`\p{IsHan}\p{Lu}\pL\P{Alpha}`, "山Ééé", "山ééé"],
  [r`\p{Alpha}\p{Punct}\p{InGreek}`, "a_λ", "é_λ"],
  [r`(?U)\w\d`, "é٣", "é-"],
  [r`a(?i)b(?-i)c`, "aBc", "ABc"],
  [r`(?i:[a-c]+)d`, "AbCd", "AbCD"],
  ["(?x) a b # why\n c", "abc", "a b c"],
  [r`\Qa.b\E+`, "a.bb", "axb"],
  ["[+]?{1}a{2}{3}", "+aa", "+aaaaaa"],
  [r`a*+b|x*+x`, "aab", "xx"],
  [r`(?>a|ab)c(d)\1`, "acdd", "abcdd"],
  [r`(?<n>.)\k<n>`, "😀😀", "😀a"],
  [r`\Aa\h\R\z`, "a\u00a0\r\n", "a\n\n"],
  [r`\x{1F600}\0101\e}`, "😀A\x1b}", "😀B\x1b}"],
  [r`a.b`, "a\nb", "ab"],
])("%s is read as Java reads it", (source, good, bad) => {
  expect([good, bad].map((text) => regexOf(source, true).test(text))).toEqual([true, false]);
});

test("$ also matches before a last line break", () => {
  expect(["a\n", "a\n\n"].map((text) => regexOf("^a$").test(text))).toEqual([true, false]);
});

test.each(["(", "a)", "[a", "*a", "a{", r`\y`, r`\p{Nope}`, "[z-a]", "\\"])("%s is malformed", (source) => {
  expect(regexOf(source)).toBeUndefined();
});
