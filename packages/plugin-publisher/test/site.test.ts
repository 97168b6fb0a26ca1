import { expect, test } from "bun:test";
import site from "../../plugin-site/src/index.ts";
import { canonical, existingGuide, packageOf, profile, sushi } from "./guide.ts";

const invariant = (key) => [
  { path: "Patient", constraint: [{ key, severity: "error", human: key, expression: "name.exists()" }] },
];

test("the site counts ignored warnings, keeps to own invariants, and is listed in the package", async () => {
  await using guide = await existingGuide(
    {
      ...sushi("parameters: { show-inherited-invariants: false }"),
      "input/pagecontent/usage.md": "Use it.",
      "input/resources/a.json": profile("a", "Patient", invariant("parent-1")),
      "input/resources/b.json": profile("b", "Patient", invariant("child-1"), {
        baseDefinition: `${canonical}/StructureDefinition/a`,
      }),
      "input/ignoreWarnings.txt": "== Suppressed Messages ==\n# Not <yet>\n%no examples for this profile\nOutdated",
    },
    {},
    [site()],
  );
  const { targets } = (await packageOf(guide))["other/spec.internals"];
  expect(targets).toContainValues(["usage.html", "artifacts.html", "StructureDefinition-b-definitions.html"]);
  const rows = guide.output("site/qa.html").split('id="suppressed"')[1].split("<tr>").slice(2);
  expect(
    rows.map((row) =>
      row
        .split("</table>")[0]
        .replace(/<[^>]*>/g, " ")
        .replace(/\s+/g, " ")
        .trim(),
    ),
  ).toEqual(["3 %no examples for this profile Not &lt;yet&gt; 2", "4 Outdated Not &lt;yet&gt; 0"]);
  const table = guide.output("site/StructureDefinition-b.html").split('id="constraints"')[1].split("</table>")[0];
  expect(["child-1", "parent-1", "pat-1"].filter((key) => table.includes(key))).toEqual(["child-1"]);
});

test("a page factory makes a page for each item, under its parent", async () => {
  const factory = {
    "item-factory": "manual",
    items: ["Timing", "Dosage"],
    "source-file": "input/template.xml",
    variables: [{ name: "%lower%", transform: "lowercase" }],
    "stated-file-name": "about-%item%.html",
    "parent-page": "index.html",
    "page-title": "About %item%",
  };
  await using guide = await existingGuide(
    {
      ...sushi("parameters: { page-factory: [input/factory.json, input/gone.json] }"),
      "input/pagecontent/index.md": "Home",
      "input/factory.json": factory,
      "input/template.xml": '{% assign type = "%lower%" %}<p>All of {{ type }}.</p>',
      "input/examples/a.json": { resourceType: "Patient", id: "a" },
    },
    {},
    [site()],
  );
  expect((await guide.build()).filter(({ severity }) => severity !== "info")).toMatchObject([
    { code: "existing/bad-page-factory" },
  ]);
  expect(guide.output("site/about-Dosage.html")).toContain("All of dosage.");
  const [home] = guide.ctx.resource("ImplementationGuide/test.clinic").definition.page.page;
  expect(home.page.map(({ title }) => title)).toEqual(["About Dosage", "About Timing"]);
});
