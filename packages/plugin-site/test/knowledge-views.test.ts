import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import { lacksBrowser, launchBrowser } from "../../../test-support/browser.ts";
import { amy, contentOf, siteFaults, siteGuide } from "./site-kit.ts";
import { defined, filesOf, guideOf, linksOf, rowsOf, textOf, urlOf } from "./view-kit.ts";

const logic = (expression) => ({ language: "text/fhirpath", expression });
const concept = (code, system) => ({ coding: [{ system: `http://terminology.hl7.org/CodeSystem/${system}`, code }] });
const div = (text) => ({ status: "additional", div: `<div xmlns="http://www.w3.org/1999/xhtml">${text}</div>` });

const knowledge = [
  defined("Library/rules", {
    type: concept("logic-library", "library-type"),
    content: [
      { contentType: "application/json", data: btoa('{"a": "<b>"}') },
      { contentType: "application/elm+json", data: btoa('{"compiled": 1}') },
    ],
    parameter: [{ name: "Wet", use: "out", min: 0, max: "1", type: "boolean" }],
    dataRequirement: [{ type: "Observation", codeFilter: [{ path: "code", valueSet: "urn:oid:1.2" }] }],
  }),
  defined("ActivityDefinition/fetch", {
    kind: "SupplyRequest",
    quantity: { value: 1, unit: "umbrella" },
    dynamicValue: [{ path: "priority", expression: logic("'stat'") }],
  }),
  defined("PlanDefinition/rain", {
    library: [urlOf("Library/rules")],
    goal: [{ id: "dry", description: { text: "Stay dry" } }],
    action: [
      {
        id: "look",
        title: "Look <up>",
        trigger: [{ type: "named-event", name: "morning" }],
        action: [
          {
            title: "Take one",
            textEquivalent: "Coats dry slowly",
            goalId: ["dry"],
            condition: [{ kind: "applicability", expression: logic("cloudy.exists()") }],
            relatedAction: [{ actionId: "look", relationship: "after" }],
            definitionCanonical: urlOf("ActivityDefinition/fetch"),
          },
        ],
      },
    ],
  }),
  defined("Measure/dryness", {
    scoring: concept("proportion", "measure-scoring"),
    group: [{ population: [{ code: concept("numerator", "measure-population"), criteria: logic("dry") }] }],
  }),
  defined("ExampleScenario/walk", {
    actor: ["Amy", "Shop"].map((name) => ({ actorId: name[0], type: "person", name })),
    instance: [{ resourceId: "amy", resourceType: "Patient", name: "Her record" }],
    process: [
      {
        title: "Buying",
        step: [
          { operation: { number: "1", name: "Ask", initiator: "A", receiver: "S", request: { resourceId: "amy" } } },
          { alternative: [{ title: "Sold out", step: [{ operation: { number: "2", name: "Leave" } }] }] },
        ],
      },
    ],
  }),
];
const letter = {
  resourceType: "Bundle",
  id: "letter",
  type: "document",
  entry: [
    {
      fullUrl: "urn:uuid:1",
      resource: {
        resourceType: "Composition",
        title: "A letter",
        subject: { reference: "urn:uuid:2" },
        section: [
          {
            title: "Findings",
            text: div("All well<script>x()</script>"),
            section: [{ title: "Who", entry: [{ reference: "Patient/amy" }] }],
          },
        ],
      },
    },
    { fullUrl: "urn:uuid:2", resource: amy },
  ],
};
const kingfisher = { system: urlOf("CodeSystem/birds"), code: "kf" };
const survey = defined("Questionnaire/survey", {
  item: [
    { linkId: "saw", text: "Saw one?", type: "boolean", required: true },
    {
      linkId: "sighting",
      text: "Sighting",
      type: "group",
      repeats: true,
      enableWhen: [{ question: "saw", operator: "=", answerBoolean: true }],
      item: [
        { linkId: "bird", text: "Bird", type: "choice", required: true, answerOption: [{ valueCoding: kingfisher }] },
        {
          linkId: "count",
          text: "Count",
          type: "integer",
          enableWhen: [{ question: "bird", operator: "=", answerCoding: kingfisher }],
        },
      ],
    },
    { linkId: "note", text: "Note", type: "text", initial: [{ valueString: "None" }] },
  ],
});

describe("in a site", () => {
  let [guide, diagnostics] = [];
  beforeAll(async () => {
    guide = await siteGuide(filesOf([...knowledge, letter, survey]));
    diagnostics = await guide.build();
  }, 60_000);
  afterAll(() => guide?.close());
  const section = (page, id) =>
    new RegExp(`<h2 id="${id}">.*?</h2>(.*?)(?=<h2|</main)`, "s").exec(contentOf(guide, `${page}.html`))[1];

  test("every link of theirs leads somewhere", () => expect(siteFaults(diagnostics)).toEqual([]));

  test("a plan nests its actions, and keeps its narrative folded", () => {
    const actions = section("PlanDefinition-rain", "actions");
    expect(textOf(actions)).toBe(
      "Look &lt;up&gt; Trigger named-event morning Take one Coats dry slowly Applies if cloudy.exists() (fhirpath) Does fetch Order after Look &lt;up&gt; Goals Stay dry",
    );
    expect([actions.split("<ol").length, linksOf(actions)]).toEqual([
      3,
      ["ActivityDefinition-fetch.html", "#action-1"],
    ]);
    expect(section("PlanDefinition-rain", "narrative")).toStartWith("<details");
  });

  test("a library shows its text, but not what was compiled from it", () => {
    expect(section("Library-rules", "attachments")).toContain('<b>"a"</b>: <i>"&lt;b&gt;"</i>');
    expect(section("Library-rules", "attachments")).not.toContain("compiled");
    expect(rowsOf(section("Library-rules", "parameters"))).toEqual(["Wet | out | 0..1 | boolean"]);
    expect(rowsOf(section("Library-rules", "data-requirements"))).toEqual(["Observation | code: urn:oid:1.2"]);
  });

  test("an activity, a measure and a scenario say what they do", () => {
    expect(textOf(section("ActivityDefinition-fetch", "activity"))).toBe("Makes SupplyRequest Quantity 1 umbrella");
    expect(rowsOf(section("Measure-dryness", "populations"))).toEqual(["Numerator | dry (fhirpath)"]);
    expect(textOf(section("ExampleScenario-walk", "processes"))).toBe(
      "Buying 1. Ask Amy → Shop Request Her record Sold out alternative 2. Leave",
    );
    expect(linksOf(section("ExampleScenario-walk", "instances"))).toContain("Patient-amy.html");
  });

  test("a document reads as one", () => {
    const document = section("Bundle-letter", "document");
    expect(textOf(document)).toBe("A letter Subject Amy Lund Findings All well Who Entries Amy Lund");
    expect(document).toMatch(/<h3[^>]*>Findings.*<h4[^>]*>Who.*href="#entry-2"/);
    expect(section("Bundle-letter", "narrative")).toContain('<span id="urn-uuid-2"></span><span id="Patient_amy">');
  });

  test.skipIf(lacksBrowser("the test of a form"))(
    "a questionnaire can be filled in, and a link opens an element's row",
    async () => {
      const browser = await launchBrowser();
      try {
        const [page, root] = [await browser.newPage(), pathToFileURL(join(guide.out, "site"))];
        await page.goto(`${root}/Questionnaire-survey.html`);
        await page.click("text=Try it as a form");
        const respond = async () => {
          await page.click("text=Show the response");
          return (await page.isVisible("form + pre")) && JSON.parse(await page.textContent("form + pre"));
        };
        expect([await page.getByLabel("Bird").isVisible(), await respond()]).toEqual([false, false]);
        await page.getByLabel("Saw one?").selectOption("Yes");
        await page.getByLabel("Bird").selectOption("Kingfisher");
        await page.getByLabel("Count").fill("3");
        await page.click("text=Add another");
        expect(await page.getByLabel("Count").nth(1).isVisible()).toBe(false);
        await page.getByLabel("Bird").nth(1).selectOption("Kingfisher");
        const response = await respond();
        const bird = { answer: [{ valueCoding: kingfisher }] };
        expect(response.item).toMatchObject([
          { linkId: "saw", answer: [{ valueBoolean: true }] },
          { item: [bird, { answer: [{ valueInteger: 3 }] }] },
          { item: [bird] },
          { answer: [{ valueString: "None" }] },
        ]);
        expect(guide.ctx.validate(response).filter(({ severity }) => severity === "error")).toEqual([]);
        await page.evaluate(axe.source);
        const { violations } = await page.evaluate(() => axe.run({ preload: false }));
        expect(violations.filter(({ impact }) => /serious|critical/.test(impact)).map(({ id }) => id)).toEqual([]);
        await page.getByLabel("Saw one?").selectOption("No");
        expect((await respond()).item.map(({ linkId }) => linkId)).toEqual(["saw", "note"]);

        await page.goto(`${root}/StructureDefinition-person.html#Patient.contact.name`);
        expect([await page.isChecked("#tabs-snap"), await page.isVisible("tr:target")]).toEqual([true, true]);
      } finally {
        await browser.close();
      }
    },
  );
});

test("R5's actors, requirements and topics", async () => {
  await using guide = await guideOf(
    [
      defined("ActorDefinition/shop", { type: "system", documentation: "It *sells*." }),
      defined("Requirements/law", { statement: [{ key: "open", requirement: "Be open" }] }),
      defined("Requirements/rules", {
        derivedFrom: [urlOf("Requirements/law")],
        actor: [urlOf("ActorDefinition/shop")],
        statement: [{ key: "late", conformance: ["SHOULD-NOT"], requirement: "Close *late*", derivedFrom: "open" }],
      }),
      defined("SubscriptionTopic/sold", {
        resourceTrigger: [
          { resource: "Device", supportedInteraction: ["update"], queryCriteria: { current: "status=inactive" } },
        ],
        canFilterBy: [{ resource: "Device", filterParameter: "type", modifier: ["not"] }],
      }),
    ],
    { fhir: "5.0.0" },
  );
  expect(guide.view("ActorDefinition/shop")).toContain("It <em>sells</em>.");
  expect(rowsOf(guide.view("Requirements/rules"))).toEqual(["late | SHOULD NOT | Close late Derived from open"]);
  expect(linksOf(guide.view("Requirements/rules"))).toEqual([
    "ActorDefinition-shop.html",
    "Requirements-law.html",
    "Requirements-law.html#open",
  ]);
  expect(rowsOf(guide.view("SubscriptionTopic/sold"))).toEqual([
    "Device | update | After status=inactive",
    "type | Device | not",
  ]);
});
