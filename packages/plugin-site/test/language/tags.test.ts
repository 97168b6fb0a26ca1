import { expect, test } from "bun:test";
import { Parser } from "htmlparser2";
import { amy, contentOf, siteFaults, siteGuide } from "../site-kit.ts";
import { defined, filesOf, profile, urlOf } from "../view-kit.ts";
import { pageRenderer, source } from "./page-kit.ts";

const core = "http://hl7.org/fhir/StructureDefinition";
const gender = "http://hl7.org/fhir/administrative-gender";
const binary = (id, contentType, text) => ({ resourceType: "Binary", id, contentType, data: btoa(text) });
const extension = (id, expression, more = {}) =>
  profile(
    id,
    "Extension",
    { "Extension.value[x]": { type: [{ code: "string" }] } },
    { kind: "complex-type", context: [{ type: "element", expression }], ...more },
  );

const rendered = await pageRenderer({
  ...filesOf([
    {
      ...amy,
      id: "bo",
      extension: [{ url: `${core}/patient-mothersMaidenName`, valueString: "Reed" }],
      deceasedBoolean: false,
    },
    { resourceType: "RelatedPerson", id: "mum", patient: { reference: "Patient/amy" } },
    binary("j", "application/json", '{"lines":[{"text":"one","n":1.50},{"text":"two"}]}'),
    binary("x", "application/xml", '<Note><lines><text value="one"/></lines><lines><text value="two"/></lines></Note>'),
    extension("floor", "Address.line", {
      extension: [{ url: `${core}/structuredefinition-standards-status`, valueCode: "deprecated" }],
    }),
    extension("mood", "Element", { extension: [{ url: `${core}/structuredefinition-fmm`, valueInteger: 3 }] }),
    defined("ConceptMap/sexes", {
      group: [
        {
          source: gender,
          target: urlOf("CodeSystem/birds"),
          element: [{ code: "male", target: [{ code: "kf", equivalence: "wider" }] }],
        },
      ],
    }),
  ]),
  "data/pets.json": { pets: [{ name: "*Rex*", kind: "dog" }, { name: "Tom" }] },
  "data/pets.liquid":
    "{% for p in pets %}<div>{{ p.name || markdownify }}{% if p.kind = 'dog' %}barks{% endif %}</div>{% endfor %}",
  "data/bad.liquid": "a\n{{ 1 + }}",
});

const multiMap = (settings) => `{% multi-map ${JSON.stringify(settings)} %}`;
const sexes = [{ type: "ConceptMap", url: urlOf("ConceptMap/sexes") }];

test.each([
  ["{% fragment Patient/bo JSON EXCEPT:extension[0] %}", /Reed/, /Lund/],
  ["{% fragment Patient/bo XML EXCEPT:deceasedBoolean|gender %}", /female.*deceasedBoolean/, /Reed/],
  ["{% fragment Patient/bo JSON BASE:name.where(family.startsWith('L')) ELIDE:given %}", /Lund/, /Amy|gender/],
  ["{% fragment Patient/bo TTL %}", /fhir:Patient/],
  ["{% fragment Binary/j JSON BASE:lines.where(text='one') %}", /one.*1\.50/, /two/],
  ["{% fragment Binary/j XML BASE:lines[1] %}", /value= ?"two"/, /one/],
  ["{% fragment Binary/x XML BASE:lines.where(text='two') %}", /value= ?"two"/, /one/],
  ["{% json data/pets.json data/pets.liquid %}", /Rex barks Tom/, /\*/],
  [multiMap({ source: { CodeSystem: gender }, columns: sexes }), /male Male.*kf \(wider.*female/],
  [multiMap({ source: { CodeSystem: urlOf("CodeSystem/birds") }, scan: true }), /kf Kingfisher.* male \(narrower/],
  [
    multiMap({
      source: {
        vcl: `(${gender})(* - other)`,
        sections: [{ title: "First", vcl: `(${gender})(unknown;female)` }],
        others: "Rest",
      },
    }),
    /First unknown.*female.*Rest male/,
    /other/,
  ],
  [
    '{% class-diagram {"classes": ["Patient", "DomainResource"], "attributes": true} %}',
    /Patient : date birthDate \[0..1\].*Patient_contact.*DomainResource &lt;\|-- Patient/,
    /Patient : id/,
  ],
  ["Has {% sql select count(*) from Resources where standardStatus = 'deprecated' %} old", /Has 1 old/],
  [
    `{% sql {"query": "select * from Concepts", "codeSystems": ["${gender}"], "columns": [{"source": "resourcekey", "type": "resource"}, {"title": "Display"}]} %}`,
    /Birds Kingfisher.*Female/,
  ],
  ["{% sql select Url, ViewType from CodeSystemList %}", /Birds 1/],
  ["[[[$ver]]] [[[Patient']]]", /0\.1\.0 Patient/],
  ["<ul>{% include list-relatedpeople.xhtml %}{% include list-specimen.xhtml %}</ul>", /mum/],
  ["<ul>{% include list-simple-extensions-mm.xhtml %}</ul>", /mood \[FMM 3\]/i],
  ["{% include table-grid-codesystems.xhtml %}", /birds Birds/],
  ["{% include extension-list-Address.xhtml %}", /floor.*string Address.line.*every Element.*mood/],
  ["{% include extension-list-Money.xhtml %}", /no extension for Money/, /floor/],
  ["{% include deprecated-list.xhtml %}", /floor/i, /mood/i],
  ["{% include maps-Patient.xhtml %}", /no map from or to Patient/],
  ["{% include CodeSystem-birds-summary.xhtml %}", /Official URL.*CodeSystem\/birds.*Source JSON/],
  ["{% include CodeSystem-birds-xref.xhtml %}{% include Patient-amy-validation.xhtml %}", /./],
  ["{% include StructureDefinition-person-tx-diff.xhtml %}", /gender.*required/, /language/],
  ["{% include StructureDefinition-person-snapshot-by-key-all.xhtml %}", /gender/, /birthDate/],
  ["<ul>{% include StructureDefinition-example-list-person.xhtml %}</ul>", /amy/i, /mum/],
  ["{% include dependency-table-short.xhtml %}{% include dependency-table-nontech.xhtml %}", /Package.*4\.0\.1/],
])("%s", async (text, has, lacks = /^$/) => {
  const { words, faults } = await rendered(text);
  expect(faults).toEqual([]);
  expect(words).toMatch(has);
  expect(words).not.toMatch(lacks);
});

test.each([
  ["{% fragment Patient/amy JSON EXCEPT:photo %}", "EXCEPT:photo matches no element"],
  ["{% fragment Patient/amy JSON BASE:name( %}", "cannot be rendered"],
  ["{% json data/pets.json data/bad.liquid %}", "data/bad.liquid:2"],
  [multiMap({ source: { vcl: `(${gender})(male;` } }), "cannot be read at its end"],
  ['{% class-diagram {"classes": ["Nothing"]} %}', "no StructureDefinition is called Nothing"],
  ["{% sql with recursive c(x) as (select 1 union all select x+1 from c) select x from c %}", "more than 100000 rows"],
  ["{% sql with recursive c(x) as (select 1 union all select x+1 from c) select count(*) from c %}", "more than 10 s"],
])(
  "%s is an error at its line",
  async (text, message) => {
    const { faults, diagnostics } = await rendered(`a\n\n${text}`);
    expect(faults).toEqual([`${source}:3 site/bad-tag`]);
    expect(diagnostics.find(({ code }) => code === "site/bad-tag").message).toContain(message);
  },
  60_000,
);

test("conformance statements get anchors, and a table that links to them", async () => {
  await using guide = await siteGuide({
    [source]:
      "Law § 1 and § 2. §b-10?:A server **SHALL NOT** lie.§ §It MAY rest.§ `§x:code§`\n\n§§b-9:In short^Title\n\n* It SHOULD go\n\n§§",
    "input/pagecontent/rules.md": "§§§",
    "input/pagecontent/old.xml": '<div><span class="fhir-conformance" id="b-9^nobody">It SHALL be</span></div>',
  });
  expect(siteFaults(await guide.build()).map((fault) => fault.split(" ")[1])).toEqual([
    "site/bad-statement",
    "site/bad-statement",
  ]);
  const [page, table] = [contentOf(guide, "page.html"), contentOf(guide, "rules.html")];
  expect(page).toMatch(/Law § 1 and § 2\. <span class="fhir-conformance" id="b-10">A server <strong>/);
  expect(page).toContain('<sup id="ci-c-b-10"><a href="rules.html#ci-c-b-10">');
  expect(page).toMatch(/<code>§x:code§.*<div class="fhir-conformance" id="b-9">.*Title.*It SHOULD go.*<\/div>/s);
  expect(table.replace(/<[^>]*>/g, "|").replace(/\|+/g, "|")).toMatch(
    /§1\|MAY\|It MAY rest.*§b-9\|SHOULD\|In short\|§b-10\|SHALL NOT\|Yes\|A server/,
  );
  expect(table).toContain('href="page.html#ci-c-b-10"');
});

test("a resource's text stays text in all that a page can ask for", async () => {
  const attack = "*a* [b](javascript:alert(1)) <img src=x onerror=alert(1)>\uE003 ]: x\n\n<script>alert(1)</script>";
  const hostile = {
    title: attack,
    description: `[[[Evil]]] ${attack}`,
    copyright: attack,
    publisher: attack,
    version: attack,
  };
  const asked = [
    ...[
      "[[[Evil]]]",
      "`[[[Evil]]]`",
      "{% fragment CodeSystem/evil JSON %}",
      "{% fragment CodeSystem/evil XML %}",
      "{% sql select * from Resources %}",
    ],
    multiMap({ source: { CodeSystem: urlOf("CodeSystem/evil") } }),
    ...[
      "list-codesystems",
      "table-grid-codesystems",
      "canonical-index",
      "ip-statements",
      "CodeSystem-evil-summary",
      "CodeSystem-evil-html",
    ].map((name) => `{% include ${name}.xhtml %}`),
    "{% include fsh-link-references.md %}",
  ];
  const page = `{::options parse_block_html="true" /}\n\n${asked.map((text) => `${text}\n\nIn text ${text}\n\n| ${text} |`).join("\n\n")}`;
  await using guide = await siteGuide({
    ...filesOf([
      defined("CodeSystem/evil", {
        ...hostile,
        name: "Evil",
        content: "complete",
        concept: [{ code: "a", display: attack }],
      }),
      defined("ValueSet/deep", { name: attack, description: `${">".repeat(20_000)} deep` }),
    ]),
    [source]: page,
  });
  expect(siteFaults(await guide.build()).filter((fault) => !fault.includes("dead-"))).toEqual([]);
  const active = [];
  const parser = new Parser({
    onopentag(name, attributes) {
      if (name === "script" || attributes.onerror || /^javascript/.test(attributes.href)) active.push(name);
    },
  });
  parser.end(
    ["page.html", "CodeSystem-evil.html", "ValueSet-deep.html"].map((path) => contentOf(guide, path)).join(""),
  );
  expect(active).toEqual([]);
  expect(contentOf(guide, "page.html")).toContain('<a href="CodeSystem-evil.html">*a* [b](javascript:alert(1))');
});
