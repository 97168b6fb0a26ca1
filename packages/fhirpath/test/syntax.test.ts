import { expect, test } from "bun:test";
import { parse, parseAt, print } from "../src/index.ts";
import { shown, table } from "./host.ts";

test.each([
  ["name.", 5, "Expected a name, but the expression ends."],
  ["a b", 2, 'Expected an operator or the end, but found "b".'],
  ["a = 'b", 4, "The ' is not closed."],
  ['a = "b"', 4, "A string is written in single quotes."],
  ["f(a b)", 4, 'Expected "," or ")", but found "b".'],
  ["1 /* 2", 2, "The comment is not closed."],
])("%s is refused at its fault", (text, offset, message) => {
  expect(() => parse(text)).toThrow(expect.objectContaining({ offset, message }));
});

test("no depth overflows the stack", () => {
  for (const text of ["(".repeat(50_000), `a${".a".repeat(50_000)}`, `1${"+1".repeat(50_000)}`, "-".repeat(50_000)])
    expect(() => parse(text)).toThrow("more than 1000 deep");
  expect(shown(`1${"+1".repeat(900)}`)).toBe("901");
});

test("an expression is read from the middle of another language", () => {
  const text = 'src where value = "a" /* why */ -> tgt.x';
  const { syntax, end } = parseAt(text, 9, { doubleQuotes: true });
  expect([print(syntax), text.slice(end)]).toEqual(["value = 'a'", " /* why */ -> tgt.x"]);
});

test("it is printed as HL7's tools print it", () => {
  const [actual, expected] = table(
    String.raw`
    a=1 and b.c( 2,3 )[0] or d => ((a = 1) and b.c(2, 3)[0]) or d
    a+b-c // sum => a + b - c
    ((a)) is FHIR.string => ((a)) is FHIR.string
    a = -1 => a = ( - 1)
    'it\'s\n' | 4 days | %x => 'it\'s\n' | 4 'days' | %x`,
    (text) => print(parse(text)),
  );
  expect(actual).toEqual(expected);
});
