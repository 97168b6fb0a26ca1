import { describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import { scratch } from "../../../test-support/fcc.ts";
import { formatOf } from "../src/formats/index.ts";
import { catalogue } from "../src/labels.ts";
import { colours, defined, faults, packaged, po, profile, translatedGuide } from "./guide.ts";

const es = "input/translations/es";
const translation = (valueString, valueCode = "es") => ({
  extension: [
    {
      extension: [
        { url: "lang", valueCode },
        { url: "content", valueString },
      ],
      url: "http://hl7.org/fhir/StructureDefinition/translation",
    },
  ],
});
const entries = [
  ["CodeSystem.title", "Colours", "Colores"],
  ["CodeSystem.concept.display", "Pink", "Rosa"],
];
const unit = ([key, source, target]) =>
  `<trans-unit id="x" resname="${key}"><source>${source}</source><target>${target}</target></trans-unit>`;

test.each([
  ["po", po(...entries)],
  [
    "po",
    Buffer.from(
      `\uFEFF${po(...entries)
        .replaceAll("\n\n", "\n")
        .replace('"Rosa"', '""\n"Ro"\n"sa"')
        .replaceAll("\n", "\r\n")}`,
    ),
  ],
  [
    "xliff",
    `<xliff version="2.0"><file target-language="es"><body>${entries.map(unit).join("")}</body></file></xliff>`,
  ],
  [
    "xlf",
    `<xliff trgLang="ES"><file>${entries.map(([key, source, target]) => `<unit name="${key}"><segment><source>${source}</source><target>${target}</target></segment></unit>`).join("")}</file></xliff>`,
  ],
  [
    "json",
    { languages: [{ targetLang: "es", entries: entries.map(([id, source, target]) => ({ id, source, target })) }] },
  ],
])("a .%s file gives an extension and a designation", async (extension, content) => {
  await using guide = await translatedGuide({ [`${es}/CodeSystem-colours.${extension}`]: content });
  expect(faults(await guide.check())).toEqual([]);
  const { _title, concept } = guide.ctx.resource("CodeSystem/colours");
  expect([_title, concept[0].concept[0].designation]).toEqual([
    translation("Colores"),
    [{ language: "es", value: "Rosa" }],
  ]);
});

test("each language has a package with its texts in place", async () => {
  const amy = { resourceType: "Patient", id: "amy", name: [{ given: ["Amy", "Rose"] }] };
  await using guide = await translatedGuide({
    "input/resources/amy.json": amy,
    [`${es}/CodeSystem-colours.po`]: po(...entries, ["CodeSystem.name", "Colours", "Los colores"]),
    [`${es}/Patient-$all.po`]: po(["HumanName.given", "Rose", "Rosa"]),
  });
  expect(faults(await guide.build())).toEqual([]);
  expect(guide.ctx.resource("Patient/amy").name[0]._given).toEqual([null, translation("Rosa")]);
  expect(guide.ctx.inLanguage("es").resource("Patient/amy")).toMatchObject({
    text: { div: expect.stringContaining("Amy Rosa") },
  });
  const inSpanish = await packaged(guide, "org.example.test.es.tgz", "CodeSystem-colours.json");
  expect(inSpanish).toMatchObject({ language: "es", title: "Colores", name: "Colours" });
  expect(inSpanish.concept[0].concept).toEqual([
    { code: "pink", display: "Rosa", designation: [{ language: "en", value: "Pink" }] },
  ]);
  expect(JSON.stringify(inSpanish)).not.toContain("translation");
  expect((await packaged(guide, "site/org.example.test.es.tgz", "package.json")).name).toBe("org.example.test.es");
  expect((await packaged(guide, "package.tgz", "CodeSystem-colours.json")).title).toBe("Colours");
});

test("with preserve, the original becomes a translation, and a narrative gives its own part", async () => {
  const div = '<div xmlns="http://www.w3.org/1999/xhtml"><div lang="en">One</div><div lang="es">Uno</div></div>';
  await using guide = await translatedGuide(
    {
      "input/resources/colours.json": {
        ...colours,
        _title: translation("Colores"),
        text: { status: "additional", div },
      },
    },
    { config: { parameters: { "language-translations-mode": "preserve" } } },
  );
  const { title, _title, text } = guide.ctx.inLanguage("es").resource("CodeSystem/colours");
  expect([title, _title, text.div.replace(/<.*?>/g, "")]).toEqual(["Colores", translation("Colours", "en"), "Uno"]);
});

test("a profile's texts go by element id, into its snapshot and those that inherit them unchanged", async () => {
  const shorts = (short) => [
    { path: "Basic.code", short },
    { path: "Basic.author", short: "Who" },
  ];
  await using guide = await translatedGuide({
    "input/resources/a.json": profile("a", "http://hl7.org/fhir/StructureDefinition/Basic", shorts("What")),
    "input/resources/b.json": profile("a-b", "a", shorts("Which").slice(0, 1)),
    [`${es}/StructureDefinition-a.po`]: po(
      ["StructureDefinition.element.Basic.code/short", "What", "Qué"],
      ["StructureDefinition.element.Basic.author/short", "Who", "Quién"],
    ),
    [`${es}/StructureDefinition-a-b.po`]: "",
  });
  const shown = (id) =>
    guide.ctx
      .inLanguage("es")
      .resource(`StructureDefinition/${id}`)
      .snapshot.element.filter(({ path }) => /code|author/.test(path))
      .map(({ short }) => short);
  expect([shown("a"), shown("a-b")]).toEqual([
    ["Qué", "Quién"],
    ["Which", "Quién"],
  ]);
});

test("what is not used is reported at its line, and an edit of a translation touches one resource", async () => {
  const file = `${es}/CodeSystem-colours.po`;
  await using guide = await translatedGuide({
    "input/resources/other.json": defined("ValueSet", "other"),
    [file]: po(
      ["CodeSystem.title", "Colors", "Colores"],
      ["CodeSystem.purpose", "Why", "Por qué"],
      ["CodeSystem.concept.display", "Red", "!!Rojo"],
    ),
    [`${es}/CodeSystem-color.po`]: "",
    [`${es}/ValueSet-other.po`]: 'msgid "a"\nmsgstr "b',
    [`${es}/ValueSet-other.json`]: '{\n"languages": [',
    [`${es}/labels.po`]: po(["label", "{n} codes", "{number} códigos"]),
  });
  expect([...new Set(faults(await guide.check()))].sort()).toEqual([
    "translations/bad-label es/labels.po:2",
    "translations/stale es/CodeSystem-colours.po:2",
    "translations/syntax es/ValueSet-other.json:2",
    "translations/syntax es/ValueSet-other.po:2",
    "translations/unreviewed es/CodeSystem-colours.po:10",
    "translations/unused es/CodeSystem-colours.po:6",
    "translations/unused es/ValueSet-other.po:1",
    "translations/unused-file es/CodeSystem-color.po:1",
  ]);
  expect(JSON.stringify(guide.ctx.transformed("CodeSystem/colours"))).not.toMatch(/Colores|Rojo/);
  await guide.edit({ [file]: po(...entries) });
  await guide.check();
  expect(guide.recomputed("guide:transform").filter((key) => !key.startsWith("ImplementationGuide"))).toEqual([
    "CodeSystem/colours",
  ]);
});

test("a language pack supplements a dependency's code system", async () => {
  await using guide = await translatedGuide(
    {
      [`${es}/CodeSystem-administrative-gender.po`]: po(
        ["male", "Male", "Masculino"],
        ["male@definition", "Male.", "Varón."],
        ["robot", "Robot", "Robot"],
      ),
    },
    { config: { language: "es", languages: [], parameters: { "lang-pack": true } } },
  );
  expect(faults(await guide.check())).toEqual(["translations/unused es/CodeSystem-administrative-gender.po:10"]);
  expect(guide.ctx.resource("CodeSystem/cs-es-administrative-gender")).toMatchObject({
    supplements: "http://hl7.org/fhir/administrative-gender",
    concept: [{ code: "male", display: "Masculino", definition: "Varón." }],
  });
});

describe("fcc translations", () => {
  test("adds what is missing, offers a stale translation for review, and keeps every byte", async () => {
    const before = `# Mine\r\n${po(["CodeSystem.title", "Colors", "Colores"], ["Gone", "x", "y"]).replaceAll("\n", "\r\n")}`;
    using guide = scratch({
      "fcc.config.ts":
        'export default { id: "a.b", canonical: "http://example.org/fhir", languages: ["es", "fi"], targets: [{ name: "r4", fhir: "4.0.1" }], menu: [{ label: "Our paints", url: "index.html" }] };',
      "input/colours.json": JSON.stringify(colours),
      "input/translations/fi/CodeSystem-colours.json": '{ "languages": [] }',
      [`${es}/CodeSystem-colours.po`]: before,
    });
    expect(await guide.fcc("translations", "--format", "xliff")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("colours.po: 3 to fill in"),
    });
    const read = (file) =>
      formatOf(file)
        .read(guide.read(file).replaceAll("\r", ""))
        .entries.map(({ source, target }) => `${source}=${target}`);
    expect(guide.read(`${es}/CodeSystem-colours.po`)).toStartWith(before);
    expect(read(`${es}/CodeSystem-colours.po`).slice(2)).toEqual(["Colours=!!Colores", "Red=", "Pink="]);
    expect(read(`${es}/labels.xliff`)).toEqual(["Our paints="]);
    expect(read("input/translations/fi/labels.xliff")).toContain("Used by=");
    expect(await guide.fcc("translations")).toMatchObject({
      code: 0,
      stdout: "",
      stderr: expect.stringContaining("0 warnings"),
    });
    expect(await guide.fcc("translations", "--language", "sv")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("es, fi"),
    });
  });

  test.each(["a.po", "a.xliff", "a.json"])("whatever is added to %s is read back, after what it had", (file) => {
    const text = fc.string({ unit: fc.constantFrom(..."ab é山\"'\\<&>#\n\t", "msgid ", "\\n") }).map((it) => `a${it}z`);
    const entry = fc.record({
      key: fc.constantFrom("A.b", "A.element.X.y[x]:s/short"),
      source: text,
      target: text,
      note: text,
    });
    const { read, append } = formatOf(file);
    const law = fc.property(
      fc.array(fc.array(entry, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 }),
      (batches) => {
        const written = batches.reduce(
          (old, added) => append(old, added, { name: "a", from: "en", to: "es" }),
          undefined,
        );
        expect(read(written)).toMatchObject({
          faults: [],
          entries: batches.flat().map(({ note: _, ...rest }) => rest),
        });
      },
    );
    fc.assert(law, { seed: Number(process.env.FCC_SEED ?? 1), numRuns: 150 });
  });
});

test.each(["de", "fr", "es", "pt-BR", "nl", "ja", "ar"])(
  "the catalogue has every label in %s, with its holes",
  (language) => {
    const holes = (text) =>
      text
        .match(/\{\w+\}/g)
        ?.filter((hole) => hole !== "{n}" || language !== "ar")
        .sort()
        .join() ?? "";
    const labels = [...catalogue(language)];
    expect(labels.length).toBeGreaterThan(400);
    expect(labels.filter(([english, text]) => !text || holes(english) !== holes(text))).toEqual([]);
  },
);
