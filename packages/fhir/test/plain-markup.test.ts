import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { plainMarkup } from "../src/formats/plain-markup.ts";
import { parseXmlTree } from "../src/formats/xml-tree.ts";

const start = '<div xmlns="http://www.w3.org/1999/xhtml">';
const pieces = [
  ...["<p>", "</p>", "<p>x</p>", "<br/>", '<a href="b" title="c">d</a>', "text", "&lt;", '"', "é"],
  ...['<a b="1" b="2"/>', '<a b="<"/>', "<a b/>", '</p b="1">', "</p/>", "<x:y/>", '<a xmlns=""/>', "</div>", "<div>"],
  ...["&", "&nbsp;", "]]>", "\u0001", "\uD800", "<!-- -- -->", "<"],
];

test("what passes for plain markup is well-formed to the parser, from its first character to its last", () => {
  let passed = 0;
  const law = fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 4 }), (parts) => {
    const markup = `${start}${parts.join("")}</div>`;
    if (!plainMarkup(markup)) return;
    passed++;
    expect(parseXmlTree(markup).root).toMatchObject({ name: "div", start: 0, end: markup.length });
  });
  fc.assert(law, { seed: 1, numRuns: 5000 });
  expect(passed).toBeGreaterThan(500);
});
