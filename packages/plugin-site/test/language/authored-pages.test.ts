import { afterAll, expect, test } from "bun:test";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../../../../test-support/fcc.ts";
import { contentOf, siteFaults, siteGuide } from "../site-kit.ts";

const source = "input/pagecontent/page.md";
const guide = await siteGuide({
  [source]: "",
  "input/includes/greeting.md": "Hello, **{{ include.who }}**",
  "input/includes/links.md": "[home]: index.html",
  "input/includes/loop.md": "{% include loop.md %}",
  "input/data/team-list.csv": 'name,role\nAda,"lead, codes"\nBo,\n',
  "input/data/facts.yml": "colours: [red, blue]",
  "secret.txt": "hidden words",
});
afterAll(() => guide.close());

async function rendered(text) {
  await guide.edit({ [source]: text });
  const faults = siteFaults(await guide.build());
  return { html: contentOf(guide, "page.html"), faults };
}

test.each([
  ["output", "{{ site.data.fhir.path }}patient.html", "http://hl7.org/fhir/R4/patient.html"],
  ["an undefined variable", "a{{ site.data.nothing.here }}b", "<p>ab</p>"],
  ["an include with arguments", '{% include greeting.md who="Ada" %}', "Hello, <strong>Ada</strong>"],
  ["a variable in an include's name", '{% assign n = "greeting" %}{% include {{n}}.md who=n %}', ">greeting<"],
  ["included link definitions", "[home]\n\n{% include links.md %}", '<a href="index.html">home</a>'],
  ["SUSHI's link definitions", "[Person]\n\n{% include fsh-link-references.md %}", "StructureDefinition-person.html"],
  ["a block's attributes", "Note\n{: .stu-note #n}", /<p (?=[^>]*class="stu-note")(?=[^>]*id="n")/],
  ["a table's attributes", "| a |\n|---|\n| b |\n{: .grid}", /<table class="grid"/],
  ["heading ids", "### Must Support: A & B\n\n### Same\n\n### Same", /id="must-support-a--b".*id="same".*id="same-1"/s],
  ["a heading's own id", "### Title {#Own}", /<h\d id="Own">Title</],
  ["markdown in HTML", '<div markdown="1">\n*deep*\n</div>', "<em>deep</em>"],
  ["a tilde fence", "~~~\na < b\n~~~", "a &lt; b"],
  ["a footnote", "Claim[^1]\n\n[^1]: Proof", /href="#fn:1".*Proof/s],
  [
    "CSV rows",
    "{% for r in site.data.team-list %}{{ r.name }}={{ r.role | default: '-' }};{% endfor %}",
    "Ada=lead, codes;Bo=-;",
  ],
  ["YAML data", "{{ site.data.facts.colours | sort | join: '+' }}", "blue+red"],
  ["an unknown filter", "{{ 'a' | trim | append: 'b' }}", "<p>ab</p>"],
  ["raw", "{% raw %}{{ kept }}{% endraw %}", "{{ kept }}"],
  ["the profiles' data", "{{ site.data.structuredefinitions.person.title }}", "<p>A person</p>"],
  ["the resources' data", "{{ site.data.resources['Patient/amy'].path }}", "Patient-amy.html"],
  ["a whole-guide fragment", "{% include dependency-table.xhtml %}", "<table"],
  ["a list of resources", "<ul>{% lang-fragment list-simple-name-profiles.xhtml %}</ul>", "Definition-person.html"],
  ["a resource's fragment", "{% include CodeSystem-birds-content.xhtml %}", "Kingfisher"],
  ["a link by the guide's name before FHIR's", "[[[Person]]]", 'href="StructureDefinition-person.html"'],
  ["a link by name", "[[[birds]]]", 'href="CodeSystem-birds.html"'],
  ["a query", "{% sql select Code, Display from Concepts %}", /<td>kf.*Kingfisher/s],
])("%s", async (_, text, expected) => {
  const { html, faults } = await rendered(text);
  expect(faults).toEqual([]);
  expect(html).toMatch(expected);
});

test.each(["JSON", "XML"])("a fragment in %s shows only the chosen part", async (format) => {
  const { html } = await rendered(`{% fragment Patient/amy ${format} BASE:name EXCEPT:family %}`);
  expect([/Lund/.test(html), /Amy|female/.test(html), html.includes("...")]).toEqual([true, false, true]);
});

test.each([
  ["{% include greting.md %}", "missing-include"],
  ["{% nonsense %}", "bad-tag"],
  ["{% fragment Patient/nobody JSON %}", "bad-tag"],
  ["{% include ../../secret.txt %}", "outside-guide"],
  ["[a](nowhere.html)", "dead-link"],
  ["[a](index.html#nowhere)", "dead-anchor"],
  ["![a](nowhere.png)", "dead-image"],
])("%s is reported at its line, and the rest renders", async (text, code) => {
  const { html, faults } = await rendered(`Before\n\n${text}\n\nAfter {{ 1 | plus: 1 }}`);
  expect(faults).toEqual([`${source}:3 site/${code}`]);
  expect(html).toMatch(/Before.*After 2/s);
  expect(html).not.toContain("hidden words");
});

test("an include that includes itself is stopped", async () => {
  const { html, faults } = await rendered("{% include loop.md %}\n\nAfter");
  expect(faults).toEqual(["input/includes/loop.md:1 site/include-depth"]);
  expect(html).toContain("After");
});

test("an include cannot follow a link out of the guide", async () => {
  using outside = scratch({ "private.md": "hidden words" });
  await using linked = await siteGuide({ "input/includes/a.md": "", [source]: "" });
  symlinkSync(join(outside.root, "private.md"), join(linked.root, "input/includes/private.md"));
  await linked.restart({ [source]: "{% include private.md %}" });
  expect(siteFaults(await linked.build())).not.toEqual([]);
  expect(linked.output("site/page.html")).not.toContain("hidden words");
});

test("XHTML pages, intros and notes render in place", async () => {
  await using other = await siteGuide({
    "input/pagecontent/old.xml": '<div xmlns="http://www.w3.org/1999/xhtml"><p>{{ 2 | times: 3 }} *a*<br/></p></div>',
    "input/intro-notes/StructureDefinition-person-intro.md": "First words",
    "input/pagecontent/StructureDefinition-person-notes.md": "Last words",
  });
  await other.build();
  expect(contentOf(other, "old.html")).toContain("6 *a*<br");
  expect(contentOf(other, "StructureDefinition-person.html")).toMatch(/First words.*class="[^"]*tree.*Last words/s);
});

test("diagrams are drawn by plantuml, or else shown as their source with one warning", async () => {
  const files = {
    [source]: "{% include a.svg %}\n\n{% include b.svg %}",
    "input/images-source/a.plantuml": "@startuml\nA -> B\n@enduml",
    "input/images-source/b.puml": "@startuml\nB -> C\n@enduml",
  };
  using programs = scratch();
  const path = process.env.PATH;
  process.env.PATH = programs.root;
  try {
    await using without = await siteGuide(files);
    expect(siteFaults(await without.build())).toEqual([expect.stringContaining("site/no-plantuml")]);
    expect(contentOf(without, "page.html")).toContain("A -&gt; B");

    writeFileSync(join(programs.root, "plantuml"), "#!/bin/sh\necho '<svg><text>Drawn</text></svg>'", { mode: 0o755 });
    await using drawing = await siteGuide(files);
    expect(siteFaults(await drawing.build())).toEqual([]);
    expect(contentOf(drawing, "page.html")).toContain("<text>Drawn</text>");
  } finally {
    process.env.PATH = path;
  }
});
