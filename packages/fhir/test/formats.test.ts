import { describe, expect, test } from "bun:test";
import {
  Decimal,
  decodeText,
  fhirVersionSatisfies,
  formatLimits,
  parseJson,
  parseXml,
  parseYaml,
  toXml,
} from "@fcc/fhir";
import { coreTypes } from "./core-types.ts";

const types = coreTypes("r4");
const faults = ({ issues }) => issues.map(({ code, line }) => `${code}@${line}`);
const patient = (inner) => `<Patient xmlns="http://hl7.org/fhir">\n${inner}\n</Patient>`;

describe("decoding", () => {
  const text = '{\n"name": "Zoë 山田 😀"\n}\n';
  const little = (value) => Buffer.from(value, "utf16le");

  test.each([
    ["a byte-order mark", Buffer.from(`\uFEFF${text}`)],
    ["two marks", Buffer.from(`\uFEFF\uFEFF${text}`)],
    ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(text.replaceAll("\n", "\r"))],
    ["UTF-16LE", little(`\uFEFF${text}`)],
    ["UTF-16BE", little(`\uFEFF${text}`).swap16()],
    ["UTF-16 without a mark", little(text)],
  ])("%s gives the clean text", (_name, bytes) => expect(decodeText(bytes)).toEqual({ text }));

  test("a legacy code page is named with its line, unless XML declares it", () => {
    expect(decodeText(Buffer.from("a\nZoë", "latin1"))).toEqual({ error: expect.stringMatching(/code page/), line: 2 });
    const declared = '<?xml version="1.0" encoding="ISO-8859-1"?><a b="Zoë"/>';
    expect(decodeText(Buffer.from(declared, "latin1"))).toEqual({ text: declared });
  });

  test("strict reading refuses UTF-16", () => {
    expect(decodeText(little(text), { strict: true }).error).toContain("requires UTF-8");
  });

  test("a file past the size limit is refused", () => {
    expect(decodeText(new Uint8Array(formatLimits.fileBytes + 1)).error).toContain("the limit is 128 MB");
  });
});

describe("JSON", () => {
  const lenient = '{\n// why\n"a": [1.50,],\n}';

  test.each(["19.00", "0.0", "-0", "1e3", "1.0E-7", "0.0000001", "12345678901234567890.1"])(
    "%s keeps its digits",
    (digits) => {
      for (const text of [`{"a":${digits}}`, `{"a":${digits},}`]) {
        expect(JSON.stringify(parseJson(text).value)).toBe(`{"a":${digits}}`);
      }
    },
  );

  test("comments and trailing commas are faults only when strict", () => {
    expect(parseJson(lenient)).toMatchObject({ value: { a: [new Decimal("1.50")] }, issues: [] });
    expect(faults(parseJson(lenient, { strict: true }))).toEqual(["comment@2", "trailing-comma@3", "trailing-comma@3"]);
  });

  test.each([
    ['{"a": 1,\n"a": 2}', "duplicate-key@2", "also on line 1"],
    ['{"a": 1\n"b": 2}', "syntax@2", "a comma is expected"],
    ["{\n'a': 1}", "syntax@2", "straight double quotes"],
    ['{\n\u00a0"a": 1}', "syntax@2", "U+00A0"],
    ['{\n<<<<<<< HEAD\n"a": 1}', "syntax@2", "merge conflict"],
    ['{"a": "C:\\dir"}', "syntax@1", "backslash"],
    ['{"a": 1}\n{}', "syntax@2", "more text"],
    ['{"__proto__": {"a": 1}}', "reserved-key@1", "__proto__"],
    ["[]", "not-an-object@1", "one JSON object"],
    [" ", "syntax@1", "empty"],
    [`{"a":${"[".repeat(100_000)}`, "limit@1", "256 levels"],
  ])("fault %#", (text, fault, cause) => {
    const parsed = parseJson(text);
    expect(faults(parsed)).toEqual([fault]);
    expect(parsed.issues[0].message).toContain(cause);
  });

  test("a path leads to its line, through twins, or else to its nearest ancestor", () => {
    const { locate } = parseJson('{"name": [\n{},\n{"family": "a",\n"_family": {\n"id": "x"}}]}');
    const lines = ["name[1].family", "name[1].family.id", "name[0].given[3]"].map(
      (path) => locate(`Patient.${path}`).line,
    );
    expect(lines).toEqual([3, 5, 2]);
  });
});

describe("YAML", () => {
  const read = (body) => parseYaml(`resourceType: CodeSystem\n${body}`, types);

  test.each(["007", "no", "1.10", "2024-01-02", "true", "null", "1e3", "0x1F", "12:30", ".inf"])(
    "%s stays a string",
    (word) => {
      const { value } = read(
        `version: ${word}\nconcept:\n  - code: ${word}\ncontained:\n  - {id: ${word}, resourceType: Basic}`,
      );
      expect([value.version, value.concept[0].code, value.contained[0].id]).toEqual([word, word, word]);
    },
  );

  test("the definitions make numbers and booleans", () => {
    const { value } = read("count: 3\nexperimental: True\nextension:\n  - valueDecimal: 19.00");
    expect(value).toMatchObject({ count: 3, experimental: true, extension: [{ valueDecimal: new Decimal("19.00") }] });
  });

  test("an alias takes the type of the place where it is used", () => {
    const { value } = read("count: &n 3\nversion: *n\nconcept:\n  - &c {code: a, display: A}\n  - {<<: *c, code: b}");
    expect(value).toMatchObject({ count: 3, version: "3", concept: [{ code: "a" }, { code: "b", display: "A" }] });
  });

  const bomb = Array.from({ length: 12 }, (_, at) => `a${at + 1}: &a${at + 1} [${Array(9).fill(`*a${at}`)}]`);
  test.each([
    ["id: a\nid: b", "duplicate-key", "also on line 2"],
    ["title: *bold*", "syntax", "put it in quotes"],
    ["title: !urgent call", "syntax", "!urgent is read as a tag"],
    ["title: a: b", "syntax", "Invalid YAML"],
    ["---\nid: b", "syntax", "second YAML document"],
    [["a0: &a0 x", ...bomb].join("\n"), "limit", "aliases"],
    ["a: &a [*a]", "limit", "levels deep"],
    ["a: &a {<<: *a}", "limit", "levels deep"],
    [`a: ${"[".repeat(5000)}${"]".repeat(5000)}`, "limit", "levels deep"],
  ])("fault %#", (body, code, cause) => {
    expect(read(body).issues).toMatchObject([{ code, message: expect.stringContaining(cause) }]);
  });
});

describe("XML", () => {
  test("lists, twins, types and nested resources become FHIR JSON", () => {
    const inner = `<contained><Basic><id value="b"/></Basic></contained>
      <extension url="u"><valueDecimal value="19.00"/></extension><active value="true"/>
      <name><given value="A"/><given id="g"><extension url="v"><valueInteger value="+3"/></extension></given></name>`;
    const { value, issues, locate } = parseXml(patient(inner), types);
    expect(issues).toEqual([]);
    expect(value).toEqual({
      resourceType: "Patient",
      contained: [{ resourceType: "Basic", id: "b" }],
      extension: [{ url: "u", valueDecimal: new Decimal("19.00") }],
      active: true,
      name: [{ given: ["A", null], _given: [null, { id: "g", extension: [{ url: "v", valueInteger: 3 }] }] }],
    });
    expect(locate("Patient.name[0].given[1]").line).toBe(4);
  });

  test("prefixes do not matter", () => {
    const text = `<f:Patient xmlns:f="http://hl7.org/fhir" xmlns:h="http://www.w3.org/1999/xhtml">
      <f:text><h:div><h:b>a &amp; b</h:b></h:div></f:text></f:Patient>`;
    expect(parseXml(text, types).value.text.div).toBe(
      '<div xmlns="http://www.w3.org/1999/xhtml"><b>a &amp; b</b></div>',
    );
  });

  test.each([
    ['<gender value="male"/>\n<active value="true"/>', "element-order@3"],
    ['<active value="true"/><active value="false"/>', "repeated-element@2"],
    ['<active xmlns="urn:other" value="true"/>', "namespace@2"],
    ["<text><div>Hello</div></text>", "namespace@2"],
    ['<activ value="true"/>', "unknown-element@2"],
    ['<active value="true" x="y"/>', "unknown-attribute@2"],
    ["<active>true</active>", "text-content@2"],
    ["<active/>", "empty-element@2"],
    ['<gender value="&nbsp;"/>', "syntax@2"],
    ['<gender value="a & b"/>', "syntax@2"],
    ["<name>", "syntax@3"],
    ["<extension>".repeat(50_000), "limit@2"],
  ])("fault %#", (inner, fault) => expect(faults(parseXml(patient(inner), types))).toEqual([fault]));

  test.each(['"lol"', 'SYSTEM "secret.txt"'])("the entity %s is never expanded", (definition) => {
    const parsed = parseXml(`<!DOCTYPE Patient [<!ENTITY e ${definition}>]>${patient('<id value="&e;"/>')}`, types);
    expect([parsed.value, ...faults(parsed)]).toEqual([undefined, "doctype@1"]);
  });

  test("it is written in the definition's order, and a broken narrative cannot break it", () => {
    const resource = { resourceType: "Patient", gender: 'a"\n<', text: { div: "</text><x>" }, id: "p" };
    const { value, issues } = parseXml(toXml(resource, types), types);
    expect(issues).toEqual([]);
    expect(Object.keys(value)).toEqual(["resourceType", "id", "text", "gender"]);
    expect(value.gender).toBe(resource.gender);
    expect(value.text.div).toContain("&lt;/text&gt;");
  });
});

test.each([
  ["4.0.1", ">=5.0", false],
  ["5.0.0", ">= 5.0", true],
  ["4.0.1", "4.0", true],
  ["4.3.0", ">4.0 <5", true],
  ["4.3.0", "R4 || R5", false],
  ["4.3.0", "!= r4b", false],
  ["4.0.1", "new", undefined],
  ["4.0.1", "", undefined],
])("FHIR %s in the range %p is %p", (version, range, answer) => {
  expect(fhirVersionSatisfies(version, range)).toBe(answer);
});
