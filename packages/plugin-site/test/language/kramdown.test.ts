import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { kramdown } from "../../src/language/kramdown/index.ts";
import { outline } from "./outline.ts";
import { hasJekyll, inRuby } from "./page-kit.ts";

const rendered = (text) => outline(kramdown(text).markup).replace(/ ?(<[^>]*>) ?/g, "$1");

const cases = [
  ["bold before a letter", "**注意：**これ", "<p><strong>注意：</strong>これ</p>"],
  ["underscores in a word", "a_b_c _d_", "<p>a_b_c<em>d</em></p>"],
  ["markdown after a break", "<br/>\n### A\n**b**", '<p><br></br></p><h3 id="a">A</h3><p><strong>b</strong></p>'],
  ["a list that starts at 2", "Steps\n2. a\n3. b", "<p>Steps</p><ol><li>a</li><li>b</li></ol>"],
  ["bullets barely under a number", "1. a\n  * b", "<ol><li>a<ul><li>b</li></ul></li></ol>"],
  ["a loose item among tight ones", "* a\n\n* b\n* c", "<ul><li><p>a</p></li><li>b</li><li>c</li></ul>"],
  ["the id of a heading with HTML", '### A <a name="x"></a>', '<h3 id="a-">A<a name="x"></a></h3>'],
  ["dashes in an id", "### `--a` -- b", '<h3 id="--a--b"><code>--a</code>– b</h3>'],
  ["an id inside HTML", '<div markdown="1">\n### 1. É b\n</div>', '<div><h3 id="b">1. É b</h3></div>'],
  ["no markdown in a div", "<div>\n\n*a*\n\n</div>", "<div>*a*</div>"],
  ["parse_block_html", '{::options parse_block_html="true" /}\n<div>\n*a*\n</div>', "<div><p><em>a</em></p></div>"],
  ["nomarkdown and comment", "a {::nomarkdown}*b*{:/} {::comment}c{:/}", "<p>a *b*</p>"],
  [
    "a table without a header",
    "a | `b|c`",
    "<table><tbody><tr><td>a</td><td><code>b|c</code></td></tr></tbody></table>",
  ],
  ["named attributes", "{:n: .x}\na\n{: n #i}", '<p class="x" id="i">a</p>'],
  ["attributes of a definition", "[a]\n\n[a]: b c\n{: .x}", '<p><a class="x" href="b c">a</a></p>'],
  ["a definition list", "a\n: b", "<dl><dt>a</dt><dd>b</dd></dl>"],
  ["typography", 'a -- "b"... <<c>>', '<p>a – "b"… &lt;&lt;c>></p>'],
  ["an abbreviation", "*[IG]: Guide\nAn IG", '<p>An<abbr title="Guide">IG</abbr></p>'],
  [
    "a table of contents",
    "* x\n{:toc}\n\n### A",
    '<ul id="markdown-toc"><li><a href="#a" id="markdown-toc-a">A</a></li></ul><h3 id="a">A</h3>',
  ],
];

test.each(cases)("%s", (_, text, expected) => {
  expect(rendered(text)).toBe(expected);
});

test.each([
  ["a\n\n</div>", "stray-end-tag"],
  ["<div>\n<p>a\n\n### B", "unclosed-element"],
  ["Patient/<id> and **b**", "unclosed-element"],
  ["a <ul>", "block-in-text"],
  ["<img width=100% />", "malformed-tag"],
  ["see [a][b]", "undefined-link"],
  ["a[^1]", "undefined-footnote"],
  ["a {: .x}", "stray-attributes"],
  ["a {::else /}", "unknown-extension"],
  ["```json\n{}", "unclosed-fence"],
  ["### A\n| a |\n|---|\n| b |", "crowded-table"],
  ["$$x$$", "math"],
])("%j is said to be raw", (text, kind) => {
  expect(kramdown(text).faults.map((fault) => fault.kind)).toEqual([kind]);
});

test("what only looks like markup is no fault", () => {
  expect(kramdown("value[x] a[0][1] [b] [c] 1 < 2 a|b $5\nand `</div>`").faults).toEqual([]);
});

test.each([">", "> ", "* ", "<div>", "<b>", "![", "[", "*a ", "_a **b ", "~~a ", "<a b=", "`", "{:", "|"])(
  "20,000 of %j end",
  (piece) => {
    expect(kramdown(`${piece.repeat(20_000)}] end*`).markup).toContain("end");
  },
);

const starts = ["", "", "", "", "* ", "- ", "1. ", "  * ", "   1. ", "    ", "\t", "  ", "> ", "### ", ": ", "| "];
const spans = [
  ..."a|word|é|注|1|*|**|_|__|`|``|~~|[|]|![|(u)|[r]|[^n]|\\*|\\|--|...|&amp;|&|<|>|<b>|</b>|<br/>|<i>c</i>|<code>|</code>|{: .c}|{::comment}|{:/}".split(
    "|",
  ),
  ...[" ", " ", " ", "  ", " | ", '(u "t")', "<http://x/>", "<!-- c -->"],
];
const wholeLines = [
  ...[
    "",
    "",
    "",
    "",
    "---",
    "===",
    "```",
    "~~~ js",
    "|---|:-:|",
    "{: .k}",
    "^",
    "[r]: /r",
    "[^n]: note",
    "*[word]: W",
    "<!-- c -->",
  ],
  ...["<div>", '<div markdown="1">', "</div>", "</div>", '<p markdown="span">', "</p>", "<hr>"],
];
const line = fc.oneof(
  fc.constantFrom(...wholeLines),
  fc
    .tuple(fc.constantFrom(...starts), fc.array(fc.constantFrom(...spans), { maxLength: 7 }))
    .map(([start, rest]) => `${start}x${rest.join("")}`),
  fc
    .tuple(fc.constantFrom(...starts), fc.array(fc.constantFrom(...spans), { maxLength: 7 }))
    .map(([start, rest]) => start + rest.join("")),
);
const page = fc.array(line, { minLength: 1, maxLength: 8 }).map((lines) => lines.join("\n"));
const seed = Number(process.env.FCC_SEED ?? 15);

test.skipIf(!hasJekyll("kramdown"))(
  "the cases above, and nearly all random pages, come out as in real kramdown",
  async () => {
    const texts = [...cases.map(([, text]) => text), ...(await fc.sample(page, { seed, numRuns: 1000 }))];
    const settings = `input: "GFM", hard_wrap: false, syntax_highlighter: nil, smart_quotes: %w[apos apos quot quot], typographic_symbols: { laquo: "<<", raquo: ">>" }`;
    const real = inRuby(`Kramdown::Document.new(text, ${settings}).to_html`, texts);
    const differing = texts.filter(
      (text, at) => real[at] !== null && outline(real[at]) !== outline(kramdown(text).markup),
    );
    expect(differing.filter((text) => texts.indexOf(text) < cases.length)).toEqual([]);
    expect(differing.length, JSON.stringify(differing)).toBeLessThan(texts.length / 100);
  },
);
