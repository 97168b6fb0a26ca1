import { expect, test } from "bun:test";
import { bin, run, scratch } from "../../../test-support/fcc.ts";

const weight = `<Observation xmlns="http://hl7.org/fhir"><status value="final"/><code><text value="Weight"/></code>
<valueQuantity><value value="1.50"/><system value="http://unitsofmeasure.org"/><code value="mg"/></valueQuantity></Observation>`;

test("fcc fhirpath prints each item with its type", async () => {
  using folder = scratch({
    "weight.xml": weight,
    "rule.fhirpath": "// all kinds\nvalue | value.value * 2 | code | true",
  });
  const json = await folder.fcc("fhirpath", "--expression-file", "rule.fhirpath", "weight.xml", "--format", "json");
  expect(JSON.parse(json.stdout)).toEqual([
    { type: "Quantity", value: "1.50 'mg'" },
    { type: "decimal", value: "3.00" },
    { type: "CodeableConcept", value: { text: "Weight" } },
    { type: "boolean", value: "true" },
  ]);
  const text = await folder.fcc("fhirpath", "text.trace('t')", "weight.xml", "--context", "code");
  expect([text.code, text.stdout]).toEqual([0, "Weight  (string at Observation.code.text)\n"]);
  expect(text.stderr).toStartWith("trace t: Weight");
  const signed = await run(
    [process.execPath, bin, "fhirpath", ...folder.offline, "--", "-1.0", "weight.xml"],
    folder.root,
  );
  expect(signed.stdout).toBe("-1.0  (decimal)\n");
});

test.each([
  ["code.txt", 5, 'CodeableConcept has no element "txt". Did you mean "text"?'],
  ["status = ", 9, "Expected a value or a name, but the expression ends."],
  ["status + 1", 7, '"+" is not defined for String and Integer.'],
  ["valueQuantity", 0, "In FHIRPath, valueQuantity is written value.ofType(Quantity)."],
])("the bad expression %s exits 1, and is marked at its fault", async (expression, column, message) => {
  using folder = scratch({ "weight.xml": weight });
  const { code, stdout, stderr } = await folder.fcc("fhirpath", expression, "weight.xml");
  expect([code, stdout]).toEqual([1, ""]);
  expect(stderr).toBe(`error fcc/expression ${message}\n    1 | ${expression}\n      | ${" ".repeat(column)}^\n`);
});
