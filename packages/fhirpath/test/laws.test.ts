import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { evaluate, FhirPathError, parse, print, Undecided } from "../src/index.ts";
import { shown, types } from "./host.ts";

const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 14, numRuns: 300 });

const decimal = fc
  .tuple(fc.bigInt({ min: -(10n ** 25n), max: 10n ** 25n }), fc.stringMatching(/^\d{1,12}$/))
  .map(([whole, fraction]) => `(${whole}.${fraction})`);

test("decimal arithmetic loses nothing", () =>
  holds(decimal, decimal, (a, b) => {
    expect(shown(`${a} + ${b} - ${b} = ${a}`)).toBe("true");
    expect(shown(`${b} = 0 or (${a} div ${b}) * ${b} + ${a} mod ${b} = ${a}`)).toBe("true");
    expect(shown(`${a}.lowBoundary(20) < ${a} and ${a} < ${a}.highBoundary(20)`)).toBe("true");
  }));

const instant = fc.date({ min: new Date("0500-01-01"), max: new Date("9000-01-01"), noInvalidDate: true });

test("date arithmetic agrees with the platform's, and an offset only moves the instant", () =>
  holds(instant, fc.integer({ min: -1e6, max: 1e6 }), (date, minutes) => {
    const [from, to] = [date.toISOString(), new Date(+date + minutes * 60_000).toISOString()];
    expect(shown(`@${from} + ${minutes} minutes`)).toBe(to);
    expect(shown(`@${from}.duration(@${to}, 'minute')`)).toBe(String(minutes));
    expect(shown(`@${from.replace("Z", "+05:30")} + 330 minutes = @${from}`)).toBe("true");
  }));

const values = [
  "1",
  "0",
  "2.50",
  "7L",
  "'a'",
  "'('",
  "true",
  "{}",
  "@2020",
  "@T10",
  "@2020-01-01T00:00Z",
  "3 'mg'",
  "2 years",
];
const operators = "+ - * / div mod & | = != ~ < >= in contains and or xor implies".split(" ");
const calls =
  `abs round power log toQuantity toDate toInteger toLong substring matches replaceMatches lowBoundary precision
  sort sum min avg where iif skip join decode comparable duration yearOf memberOf extension allTrue`.split(/\s+/);
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...values),
    fc.tuple(tie("expression"), fc.constantFrom(...operators), tie("expression")).map((parts) => parts.join(" ")),
    fc
      .tuple(tie("expression"), fc.constantFrom(...calls), fc.array(tie("expression"), { maxLength: 2 }))
      .map(([on, name, args]) => `(${on}).${name}(${args})`),
  ),
}));

test("any expression gives a result or a FHIRPath error, and the same after it is printed", () => {
  const outcome = (text) => {
    try {
      return evaluate(text, undefined, { types, release: "r4" }).join().replaceAll("'", "");
    } catch (error) {
      if (error instanceof FhirPathError || error instanceof Undecided) return error.name;
      throw error;
    }
  };
  fc.assert(
    fc.property(expression, (text) => outcome(print(parse(text))) === outcome(text)),
    { seed: 14, numRuns: 3000 },
  );
});
