import { describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import { r4Examples } from "./examples.ts";
import { casesWith, core, guideOf, observation, patient } from "./guide.ts";

const check = casesWith();
const checkR5 = casesWith([], { fhir: "5.0.0" });
const absent = { extension: [{ url: core("data-absent-reason"), valueCode: "unknown" }] };

describe("shape", () => {
  check("a bare resource is valid", patient());
  check("no resourceType", { id: "a" }, "unknown-type");
  check("a type of another release", { resourceType: "Citation" }, "unknown-type");
  check("an abstract type", { resourceType: "DomainResource" }, "unknown-type");
  check("an unknown property", patient({ birthdate: "2000" }), "unknown-property birthdate", /mean "birthDate"/);
  check(
    "a choice that is not offered",
    patient({ deceasedString: "x" }),
    "unknown-property deceasedString",
    /deceasedBoolean/,
  );
  check(
    "two types of one choice",
    patient({ deceasedBoolean: true, deceasedDateTime: "2000" }),
    "cardinality deceasedDateTime",
  );
  check("an array for a single element", patient({ gender: ["male"] }), "bad-shape gender");
  check("an object for a repeating element", patient({ name: { text: "A" } }), "bad-shape name");
  check("an empty array", patient({ name: [] }), "bad-shape name");
  check("null", patient({ gender: null }), "bad-shape gender");
  check("null in an array", patient({ name: [{ given: ["A", null] }] }), "bad-shape name[0].given[1]");
  check(
    "many nulls in an array",
    patient({ name: [null, null, null, { text: "A" }] }),
    "bad-shape name[0]",
    /^3 items/,
  );
  check("a string for an object", patient({ maritalStatus: "M" }), "bad-shape maritalStatus");
  check("an object for a primitive", patient({ active: { value: true } }), "bad-shape active");
  check("an empty object", patient({ maritalStatus: {} }), "ele-1 maritalStatus");
  check("only an id", patient({ _gender: { id: "a" } }), "binding gender", "ele-1 gender");
  check(
    "a twin stands for a value",
    patient({ _birthDate: absent, name: [{ given: ["A", null], _given: [null, absent] }] }),
  );
  check("a twin of a complex element", patient({ _maritalStatus: absent }), "unknown-property _maritalStatus");
  check(
    "a required element",
    { resourceType: "Observation", code: { text: "x" } },
    "cardinality",
    /"status" is required/,
  );
  check("a required element deep down", patient({ link: [{ type: "seealso" }] }), "cardinality link[0]");
  check(
    "a content reference has the rules of its target",
    { resourceType: "Parameters", parameter: [{ name: "a", part: [{ valueString: "b" }] }] },
    "cardinality parameter[0].part[0]",
  );
  check(
    "one id on two elements",
    patient({
      name: [
        { id: "a", text: "A" },
        { id: "a", text: "B" },
      ],
    }),
    "duplicate-id name[0]",
    "duplicate-id name[1]",
  );
});

describe("primitives", () => {
  const holding = (type, value) => ({
    resourceType: "Parameters",
    parameter: [{ name: "p", [`value${type[0].toUpperCase()}${type.slice(1)}`]: value }],
  });
  const values = {
    boolean: [[false], ["true", 1]],
    integer: [
      [-2147483648, 2147483647],
      [2147483648, 1.5, "1"],
    ],
    unsignedInt: [[0], [-1]],
    positiveInt: [[1], [0]],
    decimal: [[1.5, -3], ["1.5"]],
    string: [["a\nb"], ["", 5]],
    code: [["a b"], [" a", "a  b", "a\tb"]],
    id: [["A-1.b"], ["a_b", "a".repeat(65)]],
    date: [
      ["2024", "2024-02-29"],
      ["2023-02-29", "0000", "2024-2-1", "2024-01-01T00:00:00Z"],
    ],
    dateTime: [
      ["2024-01", "2016-12-31T23:59:60.5+14:00"],
      ["2024-01-01T10:00:00", "2024-01-01T10:00Z", "2024-01-01T24:00:00Z"],
    ],
    instant: [["2024-01-01T10:00:00Z"], ["2024-01-01"]],
    time: [["23:59:59"], ["10:00", "10:00:00Z"]],
    base64Binary: [
      ["aGk=", "aGVs bG8h"],
      ["aGk", "a=Gk"],
    ],
    uri: [
      ["a/b", "urn:oid:1.2.840.10008"],
      ["a b", "oid:1.2.3", "urn:oid:1.02"],
    ],
    canonical: [["http://example.com/a|1"], ["ValueSet/a", "http://example.com/a|"]],
    uuid: [
      ["urn:uuid:0f8fad5b-d9cb-469f-a165-70867728950e"],
      ["urn:uuid:0F8FAD5B-D9CB-469F-A165-70867728950E", "0f8fad5b"],
    ],
    oid: [["urn:oid:2.16.840"], ["2.16.840"]],
  };
  for (const [type, [good, bad]] of Object.entries(values)) {
    const code = /^(uri|canonical|uuid|oid)$/.test(type) ? "bad-url" : "bad-primitive";
    for (const value of good) check(`${JSON.stringify(value)} is a ${type}`, holding(type, value));
    for (const value of bad) {
      const resource = holding(type, value);
      const fault = `${code} parameter[0].${Object.keys(resource.parameter[0])[1]}`;
      check(`${JSON.stringify(value)} is no ${type}`, resource, fault);
    }
  }
  check("a resource's id", patient({ id: "a b" }), "bad-primitive id");
  check(
    "a string of over a megabyte",
    holding("string", "a".repeat(2 ** 20 + 1)),
    "bad-primitive parameter[0].valueString",
  );
  check("only white space", holding("string", " "), "?odd-text parameter[0].valueString");
  check("a control character", holding("string", "a\u0001"), "?odd-text parameter[0].valueString");
  check("an open change of direction", holding("string", "a\u202eb"), "?odd-text parameter[0].valueString");
  check("a closed one", holding("string", "a\u202eb\u202c"));
  checkR5("integer64 is a string", holding("integer64", "9223372036854775807"));
  checkR5("of 64 bits", holding("integer64", "9223372036854775808"), "bad-primitive parameter[0].valueInteger64");
  checkR5(
    "R5's base64 has no spaces",
    holding("base64Binary", "aGVs bG8h"),
    "bad-primitive parameter[0].valueBase64Binary",
  );
});

describe("data types", () => {
  const photo = (rest) => patient({ photo: [{ contentType: "text/plain", data: "aGk=", ...rest }] });
  check("an attachment's size and hash", photo({ size: 2, hash: "witfkXg0JglCjW9RssWvTAveakI=" }));
  check("a wrong size", photo({ size: 3 }), "attachment photo[0]");
  check("a wrong hash", photo({ hash: "aGk=" }), "attachment photo[0]");
  check("a relative identifier system", patient({ identifier: [{ system: "mrn" }] }), "bad-identifier identifier[0]");
  check(
    "a URI that is none",
    patient({ identifier: [{ system: "urn:ietf:rfc:3986", value: "1.2" }] }),
    "bad-identifier identifier[0]",
  );
  const sampled = (data, dimensions) =>
    observation({ valueSampledData: { origin: { value: 0 }, period: 1, dimensions, data } });
  check("sampled data", sampled("1 2.5 E U", 2));
  check("a point that is no number", sampled("1 x", 1), "?sampled-data valueSampledData.data");
  check("points that do not fill the dimensions", sampled("1 2 3", 2), "?sampled-data valueSampledData.data");
  const label = { system: "http://terminology.hl7.org/CodeSystem/v3-Confidentiality", code: "R" };
  check("a security label twice", patient({ meta: { security: [label, label] } }), "duplicate-label meta.security[1]");
  check("a tag twice", patient({ meta: { tag: [label, label], security: [label] } }), "?duplicate-label meta.tag[1]");
});

describe("narrative", () => {
  const showing = (body, rest = {}, attributes = "") =>
    patient({
      text: { status: "generated", div: `<div xmlns="http://www.w3.org/1999/xhtml"${attributes}>${body}</div>` },
      ...rest,
    });
  check("ordinary markup", showing('<p id="a"><small>A <b>b</b></small></p><a href="#a">up</a><ul><li>c</li></ul>'));
  for (const body of [
    "<script>a</script>b",
    '<p onclick="a()">b</p>',
    "<p><div>a</div></p>",
    "<li>a</li>",
    "<table>a</table>",
    '<a href="a.html"><a href="b.html">a</a></a>',
    "<p>a",
    "&nbsp;",
  ])
    check(`${body} is refused`, showing(body), "xhtml text.div");
  check("no namespace", patient({ text: { status: "generated", div: "<div>a</div>" } }), "xhtml text.div");
  check("no content", showing(" <p/> "), "txt-2 text.div");
  for (const url of ["#nowhere", "javascript:a()", "a b.html"])
    check(`the link ${url}`, showing(`<a href="${url}">a</a>`), "narrative-link text.div");
  check("an idref to an element", showing('<p idref="n">A</p>', { name: [{ id: "n", text: "A" }] }));
  check("an idref to nothing", showing('<p idref="n">A</p>'), "narrative-link text.div");
  check("the resource's language", showing("a", { language: "de-CH" }, ' lang="de"'));
  check("another language", showing("a", { language: "de" }, ' lang="en"'), "?xhtml text.div");
  const { text } = showing("a");
  check("an extension on the div", patient({ text: { ...text, _div: absent } }), "xhtml text.div");
});

test("whatever replaces a part of an example, the validator does not fail", async () => {
  await using guide = await guideOf([]);
  const texts = [...r4Examples().values()].filter((text) => text.length < 6000);
  const junk = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom("#", "", [[]], { resourceType: "Bundle" }));
  const survives = (text, position, value) => {
    let count = 0;
    const damaged = JSON.parse(text, (key, old) => (key && count++ % 23 === position ? value : old));
    expect(guide.ctx.validate(damaged).filter(({ code }) => code.startsWith("core/"))).toEqual([]);
  };
  await fc.assert(fc.property(fc.constantFrom(...texts), fc.nat(22), junk, survives), { seed: 1, numRuns: 1500 });
});
