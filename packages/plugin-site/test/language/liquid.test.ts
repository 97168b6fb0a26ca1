import { expect, test } from "bun:test";
import { contentOf, siteFaults, siteGuide } from "../site-kit.ts";
import { hasJekyll, inRuby, pageRenderer, source } from "./page-kit.ts";

const data = { rows: [{ n: "10", t: "b" }, { n: "9", t: "a" }, { t: "c" }], map: { a: 1, b: [2] } };
const rendered = await pageRenderer({ "input/data/d.json": data });

const cases = [
  ['{% assign a = "x/y" | split: "/"" | first %}{{ a }}', "x"],
  ["{{ 'a' 'b' | upcase junk }}", "A"],
  ["{% assign n = {{site.data.d.map.a}} %}{{ n }}", "1"],
  ["{{ site.data.d.map['a' | trim ] }}", "1"],
  ["{{ site.data.d.map.['a'] }}{{ }}", "1"],
  ["{% if (site.data.d.map.a == site.data.d.map.a) and 2 <> 3 %}y{% else if x %}n{% endif x %}", "y"],
  ["{% if nothing < 1 %}y{% else %}n{% endif %}", "n"],
  ["{% if site.data.d.map contains 'b' %}y{% endif %}", "y"],
  ["{% if false or 1==1 %}y{% endif %}", "y"],
  ["{% for i in (1..5) limit: 2, offset:1 %}{{ i }}{% endfor %}", "23"],
  ["{% for p in site.data.d.map %}{{ p[0] }}{% endfor %}", "ab"],
  ["{% case 2 %}{% when 1 or 2 %}y{% endcase %}", "y"],
  ['{% capture "c" %}x{% endcapture %}{{ c }}', "x"],
  [String.raw`{{ 'a\nb' | size }}`, "4"],
  ["{{ 7 | divided_by: 2 }} {{ 7 | divided_by: 2.0 }}", "3 3.5"],
  ["{{ ' a  b ' | split: ' ' | size }} {{ 'a,,b,,' | split: ',' | size }}", "2 3"],
  ["{{ site.data.d.rows | sort: 'n' | map: 't' }}", "cab"],
  ["{{ site.data.d.rows | where: 'n', 9 | map: 't' }}", "a"],
  ["{{ site.data.d.rows | where_exp: 'r', 'r.t != \"a\"' | size }}", "2"],
  ["{{ 'abc' | first }}.", "."],
];

test.each(cases)("%s", async (text, expected) => {
  const { html, faults } = await rendered(text);
  expect(faults).toEqual([]);
  expect(html).toContain(`<p>${expected}</p>`);
});

test.skipIf(!hasJekyll("Liquid"))("Ruby's Liquid gives the same", () => {
  const variables = `{ "site" => { "data" => { "d" => JSON.parse(${JSON.stringify(JSON.stringify(data))}) } } }`;
  const site = "Struct.new(:filter_cache).new({})";
  const real = inRuby(
    `Liquid::Template.parse(text, error_mode: :warn).render!(${variables}, registers: { site: ${site} })`,
    cases.map(([text]) => text),
  );
  expect(real).toEqual(cases.map(([, expected]) => expected));
});

test("a condition that Ruby fails at is an error, and lines stay in place", async () => {
  const { faults, diagnostics } = await rendered("{% assign a =\n 'x' junk\n%}\n{% if a = 1 %}y{% endif %}");
  expect(faults).toEqual([`${source}:4 site/bad-tag`]);
  expect(diagnostics.find(({ code }) => code === "site/bad-tag").message).toContain('"=" is no operator');
});

test.each(["--- \n# note\ntitle: T\n\nlist:\n  - a\n---  \n", "---\n---\n", "---\na: b\n...\n"])(
  "front matter %j is not shown",
  async (matter) => {
    const { html, faults } = await rendered(`${matter}Body\n\n{% bad %}`);
    expect(html).toMatch(/class="content">(<span[^>]*><\/span>)?<p>Body/);
    expect(faults).toEqual([`${source}:${matter.split("\n").length + 2} site/bad-tag`]);
  },
);

test("prose between two rules is shown", async () => {
  expect((await rendered("---\nSome words\n\n---\n")).words).toContain("Some words");
});

test("highlight shows code, with Liquid run inside it", async () => {
  const { html, faults } = await rendered(
    '{% highlight xml linenos %}\n<a b="*{{ 1 | plus: 1 }}*"/>\n{% endhighlight %}',
  );
  expect([faults, /<pre.*<\/pre>/s.exec(html)[0].replace(/<[^>]*>/g, "")]).toEqual([[], '&lt;a b="*2*"/&gt;']);
});

test("the IG Publisher's tags run inside raw, and {%! shows one", async () => {
  const { words } = await rendered(
    "{% raw %}{{ a }}\n\n{% fragment Patient/amy JSON %}{% endraw %}\n\n{%! fragment b %}",
  );
  expect(words).toMatch(/\{\{ a \}\}.*Lund.*\{% fragment b %\}/);
});

test("Liquid runs in the config's menu", async () => {
  const menu = [{ label: "FHIR {{ site.data.fhir.version }}", url: "{{site.data.fhir.path}}index.html" }];
  await using guide = await siteGuide({}, { config: { menu } });
  expect(siteFaults(await guide.build())).toEqual([]);
  expect(guide.output("site/index.html")).toMatch(/href="http:\/\/hl7.org\/fhir\/R4\/index.html"[^>]*>FHIR 4.0.1/);
});

const rows = "{% for r in site.data.t %}({{ r.name }}={{ r.weight }}){% endfor %}";

test.each([
  ["commas", 'name,weight\nA;a,"1,5"\n'],
  ["semicolons", 'name;weight\r\n"A;a";1,5\r\n'],
  ["tabs", "name\tweight\nA;a\t1,5\n"],
  ["a sep= line and a byte-order mark", "\uFEFFsep=|\nname|weight\nA;a|1,5\n"],
  ["UTF-16", Buffer.from("\uFEFFname\tweight\r\nA;a\t1,5\r\n", "utf16le")],
  ["a comma in a header", 'name;weight;size, in cm\n"A;a";1,5;2\n'],
])("a CSV file with %s", async (_, text) => {
  const { words, faults } = await rendered(rows, { "input/data/t.csv": text });
  expect([faults, /\(.*\)/.exec(words)[0]]).toEqual([[], "(A;a=1,5)"]);
});

test("a row that does not fit its header is reported, and loses nothing", async () => {
  const { words, faults } = await rendered(rows, { "input/data/t.csv": 'name,weight\n"A\nA",1\nB,1234,5\nC\nD,2,,\n' });
  expect(faults).toEqual(["input/data/t.csv:4 site/uneven-row", "input/data/t.csv:5 site/uneven-row"]);
  expect(words).toContain("(B=1234,5)(C=)(D=2)");
});

test.each([
  ["</div>", "raw-markup"],
  ["[[[Nobody]]]", "raw-markup"],
  ["§a-1:It SHALL end", "raw-markup"],
  ["{% include StructureDefinition-person-pseudo-json.xhtml %}", "not-rendered"],
  [`${">".repeat(20_000)} deep`, "too-deep"],
  [`${"<div>".repeat(20_000)} deep`, "too-deep"],
])("case %# is reported at its line, and the site is whole", async (text, code) => {
  const { faults, guide } = await rendered(`<div>\nBefore\n</div>\n\n${text}\n\nAfter`, { "input/data/t.csv": null });
  expect(faults).toEqual([`${source}:5 site/${code}`]);
  expect(contentOf(guide, "page.html")).toMatch(/Before.*After/s);
  expect(guide.output("site/fcc-search.js")).toContain("Before");
});

test("an XHTML page that is nested too deeply is cut", async () => {
  await using guide = await siteGuide({ "input/pagecontent/a.xml": `<p>Start</p>\n${"<div>".repeat(20_000)}deep` });
  expect(siteFaults(await guide.build())).toEqual(["input/pagecontent/a.xml:2 site/too-deep"]);
  expect(contentOf(guide, "a.html")).toContain("deep");
});
