import { expect, test } from "bun:test";
import { terminologyHost, Undecided } from "../src/index.ts";
import { shown, table, treeOf } from "./host.ts";

const observation = treeOf(`{
  "resourceType": "Observation", "id": "o", "status": "final",
  "_issued": { "extension": [{ "url": "http://example.org/why", "valueCode": "masked" }] },
  "contained": [{ "resourceType": "Patient", "id": "amy", "name": [{ "given": ["Amy", "Rose"] }] }],
  "subject": { "reference": "#amy" },
  "code": { "coding": [{ "system": "http://example.org/cs", "code": "b", "display": "B",
    "extension": [{ "url": "http://hl7.org/fhir/StructureDefinition/ordinalValue", "valueDecimal": 2.0 }] }] },
  "category": [{ "coding": [{ "system": "http://example.org/cs", "code": "b" }] },
    { "coding": [{ "system": "http://example.org/cs", "code": "a" }] }],
  "effectiveDateTime": "2020-01-01T03:00:00+10:00",
  "valueQuantity": { "value": 1.50, "system": "http://unitsofmeasure.org", "code": "mg" },
  "component": [{ "code": { "text": "age" }, "valueQuantity": { "value": 19, "system": "http://unitsofmeasure.org", "code": "a" } }]
}`);

const gives = (text, host) => {
  const [actual, expected] = table(text, (expression) => shown(expression, observation, host));
  expect(actual).toEqual(expected);
};

test("numbers are exact, and keep their digits", () =>
  gives(`
    value.value => 1.50
    value.value.toString().length() + value.value.precision() => 6
    value.value mod 0.1 => 0.00
    0.1 + 0.2 => 0.3
    0.3 div 0.1 => 3
    1.10 * 2.0 => 2.200
    2 / 3 => 0.6666666666666666666666666666666667
    '123456789012345678901234567890'.toDecimal() mod 97 => 52
    9007199254740993.0 > 9007199254740992.0 => true
    2147483647 + 1 =>
    2147483647L + 1 => 2147483648
    '3000000000'.toInteger() =>
    1 / 0 =>
    -5.5 mod 2 => -1.5
    (1 | 1.0 | 1L | 1.00000000000000000).count() => 1
    2.5.round() | (-2.5).round() | 1.005.round(2) => 3,-3,1.01
    2.power(10) | 2.power(-1) | 16.log(2) | 2.25.sqrt() => 1024,0.5,4,1.5
    10.power(100000) =>
    1.587.lowBoundary(2) | 1.587.highBoundary() | (-1).lowBoundary(1) => 1.58,1.58750000,-1.5
    1.2 / 1.8 ~ 0.67 => true
    (1 | 2 | 4.5).sum() | (1 | 2).avg() | (3 | 9).min() | (3 | 9).max() => 7.5,1.5,3,9`));

test("quantities convert by UCUM", () =>
  gives(`
    value => {"value":1.50,"system":"http://unitsofmeasure.org","code":"mg"}
    value.toString() => 1.50 'mg'
    value = 1500 'ug' and value < 1 'g' => true
    value + 1 'g' => 1001.50 'mg'
    value * 2 => 3.00 'mg'
    4 'g' / 2 'm/s' => 2 'g/(m/s)'
    2 'cm' * 2 'm' = 0.04 'm2' => true
    37 'Cel' = 98.6 '[degF]' => true
    1 '[IU]/mL' = 1000 '[IU]/L' => true
    value = 1 'm' => false
    value < 1 'm' =>
    4 'g' ~ 4040 'mg' => true
    1 year = 1 'a' =>
    1 year ~ 1 'a' and 1 year = 12 months and 7 days = 1 'wk' => true
    component.value > 18 years and component.value > 18 'a' => true
    value.toQuantity('g') => 0.0015 'g'
    (1 'g' | 1000 'mg').count() => 1`));

test("dates keep their precision and offset", () =>
  gives(`
    effective + 1 day => 2020-01-02T03:00:00+10:00
    effective + 1 day > @2020-01-01 => true
    effective = @2019-12-31T17:00:00Z => true
    effective = @2020-01-01 =>
    effective = @2020-01-01T03:00:00 =>
    @2020-01-31 + 1 month => 2020-02-29
    @2020-02-29 - 1 year => 2019-02-28
    @2014 + 23 months | @2016 + 365 days | @2014-01 + 59 days => 2015,2017,2014-02
    @2020-01-01 + 47 hours => 2020-01-02
    @T23:30 + 45 minutes => 00:15
    @2020-01-01T00:00:00.000Z - 0.25 seconds => 2019-12-31T23:59:59.750Z
    @2000-01-01 + component.value => 2019-01-01
    @9999 + 1 year =>
    @2020-01-01 + 1 'mo' => error
    @2021-02-29 => error
    @2020-02.highBoundary() | @2020T.lowBoundary() => 2020-02-29,2020-01-01T00:00:00.000+14:00
    effective.hourOf() | effective.timezoneOffsetOf() | effective.dateOf() | effective.timeOf() => 3,10,2020-01-01,03:00:00
    @2000-06-15.duration(@2020-06-14, 'year') | @2000-12-31.difference(@2001-01-01, 'year') => 19,1
    effective.toDate().is(Date) and '2020'.toDateTime().is(DateTime) => true`));

test("strings, collections, types and variables", () =>
  gives(String.raw`
    ' A  b' ~ 'a B' => true
    'a<b'.escape('html').encode('hex').decode('hex').unescape('html') => a<b
    '1-2'.replaceMatches('(\\d)-(?<b>\\d)', '$2\\$$1') => 2$1
    ('b' | 'c' | 'a').sort($this desc).join('') => cba
    (1 | 2 | 3).aggregate($total + $this * $index, 0) => 8
    1.repeat(iif($this < 3, $this + 1)) => 2,3
    1.repeatAll(1) => error
    coalesce({}, status, (1 | 2).single()) => final
    defineVariable('s', status).code.select(%s & coding.code) => finalb
    defineVariable('s').defineVariable('s') => error
    status.type() | 1.type() | value.type().baseType => FHIR.code,System.Integer,FHIR.Element
    status is string and status.as(string).empty() and 1 is System.Integer => true
    issued.extension('http://example.org/why').value | issued.hasValue() => masked,false
    category.first() ~ code and category.first() != code => true
    subject.resolve().name.given.first().pathname() => Observation.contained[0].name[0].given[0]
    status.elementDefinition().min | code.coding.weight() => 1,2.0
    valueQuantity.code | valueString => mg
    category and true => error
    1 & 'a' => error`));

test("strictness refuses what HL7's validator lets pass", () => {
  const lenient = `
    category.coding.code.startsWith('b') => true
    category.coding.code.matches('b') => false
    effective.length() =>
    code > code =>
    category.coding.code.toInteger() =>
    category is CodeableConcept => false
    category.as(CodeableConcept).count() => 2
    category.coding.code in ('a' | 'b') => true
    status.ofType(cod) =>`;
  gives(lenient);
  gives(lenient.replace(/=>.*/g, "=> error"), { strict: true });
});

test("the host answers for codes and the time, and without it the result is undecided", () => {
  const asked = [];
  const host = terminologyHost(({ valueSet, code }) => {
    asked.push(valueSet.compose?.include[0].filter[0].value ?? valueSet);
    return { verdict: code === "b" ? "valid" : "invalid" };
  });
  gives(
    `category.select(memberOf(%\`vs-x\`)) => true,false
    category.last().subsumes(code) => true
    today() | timeOfDay() => 2026-03-04,05:06:07`,
    { ...host, now: () => "2026-03-04T05:06:07Z" },
  );
  expect(asked).toEqual(["http://hl7.org/fhir/ValueSet/x", "http://hl7.org/fhir/ValueSet/x", "a"]);
  for (const expression of ["code.memberOf('x')", "now()", "conformsTo('x')", "%terminologies.expand('x')"])
    expect(() => shown(expression, observation)).toThrow(Undecided);
});
