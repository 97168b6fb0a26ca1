import { expect, test } from "bun:test";
import { errorsIn, guideOf, urlOf, validGuide } from "./guide.ts";

test("artifacts get defaults, and an import or a name stands for a URL and makes an edge", async () => {
  const code = `
    const colours = codeSystem("colours", { caseSensitive: true, concept: [{ code: "red" }] });
    const all = valueSet("colours", { name: "AllColours", status: "active", compose: { include: [{ system: colours }] } });
    const own = valueSet("own", { url: "urn:oid:2.999.1.2", compose: { include: [{ valueSet: [all, "AllColours"] }] } });
    const shade = extension("shade", { value: "code" });
    const search = resource("SearchParameter", "shade", {
      description: "By shade", code: "shade", base: ["Patient"], type: "token",
      expression: \`Patient.extension('\${shade}').value\`,
    });
    resource("Questionnaire", "form", { item: [{ linkId: "a", type: "choice", answerValueSet: own }] });
    resource("ConceptMap", "map", { sourceCanonical: all, group: [{ source: colours, element: [{ code: "red" }] }] });
    resource("OperationDefinition", "paint", { kind: "operation", code: "paint", system: true, type: false, instance: false });
    capability("server", {
      description: "A server",
      rest: [{ mode: "server", resource: [{ type: "Patient", searchParam: [{ name: "shade", type: "token", definition: search }] }] }],
    });`;
  await using guide = await validGuide(code, { config: { date: "2026-01-15" } });
  const { ctx } = guide;
  const [colours, all] = [urlOf("colours", "CodeSystem"), urlOf("colours", "ValueSet")];
  expect(ctx.source("CodeSystem/colours")).toMatchObject({
    url: colours,
    name: "Colours",
    status: "draft",
    content: "complete",
  });
  expect(ctx.source("ValueSet/colours")).toMatchObject({
    status: "active",
    compose: { include: [{ system: colours }] },
  });
  expect(ctx.source("ValueSet/own").compose.include).toEqual([{ valueSet: [all, all] }]);
  expect(ctx.source("SearchParameter/shade").expression).toBe(`Patient.extension('${urlOf("shade")}').value`);
  expect(ctx.source("Questionnaire/form").item[0].answerValueSet).toBe("urn:oid:2.999.1.2");
  expect(ctx.source("ConceptMap/map")).toMatchObject({ sourceCanonical: all, group: [{ source: colours }] });
  expect(ctx.source("CapabilityStatement/server")).toMatchObject({
    date: "2026-01-15",
    kind: "requirements",
    fhirVersion: "4.0.1",
    format: ["json"],
  });
  expect(ctx.edgesFrom("ValueSet/colours")).toMatchObject([{ to: "CodeSystem/colours", kind: "code-system" }]);
  expect(ctx.edgesTo("SearchParameter/shade")).toMatchObject([{ from: "CapabilityStatement/server" }]);
  expect(ctx.entries().filter(({ example }) => example)).toEqual([]);
});

test("an imported example is a reference, a contained resource or a Bundle's entry, by its place", async () => {
  await using guide = await validGuide(`
    const amy = example("Patient", { id: "amy" }, { title: "Amy", description: "A patient" });
    const note = { status: "final", code: { text: "Note" } };
    example("Observation", { id: "plain", ...note, subject: amy, focus: [{ reference: amy, display: \`See \${amy}\` }] });
    example("Observation", { id: "inside", ...note, contained: [amy], subject: amy });
    example("Bundle", { id: "all", type: "collection", entry: [{ fullUrl: amy, resource: amy }] });`);
  const { ctx } = guide;
  const amy = { resourceType: "Patient", id: "amy" };
  expect(ctx.source("Observation/plain")).toMatchObject({
    subject: { reference: "Patient/amy" },
    focus: [{ reference: "Patient/amy", display: "See Patient/amy" }],
  });
  expect(ctx.source("Observation/inside")).toMatchObject({ contained: [amy], subject: { reference: "#amy" } });
  expect(ctx.source("Bundle/all").entry).toEqual([{ fullUrl: urlOf("amy", "Patient"), resource: amy }]);
  expect(ctx.describe("Patient/amy")).toEqual({ title: "Amy", description: "A patient" });
});

const pressure = `
  const coded = (code) => concept("urn:tests", code);
  const pressure = profile("pressure", {
    parent: "Observation",
    diff: {
      status: { fixed: "final" },
      category: slice("$this", { vital: { min: 1, pattern: concept("urn:kinds", "vital") } }),
      code: { pattern: coded("bp") },
      method: { pattern: { text: "Optional, so not filled in" } },
      component: slice("code", { high: { min: 1, max: 1 }, low: { max: 1 } }),
      "component:high.code": { pattern: coded("high") },
      "component:high.valueQuantity.unit": { min: 1, fixed: "mmHg" },
      "component:low.code": { pattern: coded("low") },
    },
  });`;

test("an example is filled with what its profile requires and fixes, and claims the profile", async () => {
  await using guide = await validGuide(`${pressure}
    example(pressure, { id: "a", code: { text: "BP" }, component: [{ code: coded("low") }, { valueQuantity: { value: 120 } }] });`);
  const coded = (code) => ({ coding: [{ system: "urn:tests", code }] });
  expect(guide.ctx.source("Observation/a")).toEqual({
    resourceType: "Observation",
    id: "a",
    meta: { profile: [urlOf("pressure")] },
    status: "final",
    category: [{ coding: [{ system: "urn:kinds", code: "vital" }] }],
    code: { ...coded("bp"), text: "BP" },
    component: [{ code: coded("low") }, { code: coded("high"), valueQuantity: { value: 120, unit: "mmHg" } }],
  });
});

test("filling mends no mistake, and null does without an element", async () => {
  await using guide = await guideOf(`${pressure}
    example(pressure, { id: "amended", status: "amended" });
    example(pressure, { id: "uncoded", code: null });`);
  expect(await errorsIn(guide)).toMatchObject([
    { resource: "Observation/amended", path: "Observation.status" },
    { resource: "Observation/uncoded", code: "validate/cardinality" },
  ]);
});

test("a negative example is not published, and is an error if it passes or fails otherwise", async () => {
  await using guide =
    await guideOf(`const born = profile("born", { parent: "Patient", diff: { birthDate: { min: 1 } } });
    negative(born, "cardinality", { id: "fails" });
    negative(born, "cardinality", { id: "passes", birthDate: "1990" });
    negative(born, "binding", { id: "otherwise" });`);
  expect((await errorsIn(guide)).map(({ resource, line }) => [resource, line])).toEqual([
    ["Patient/passes", 3],
    ["Patient/otherwise", 4],
  ]);
  expect(guide.ctx.entries("Patient")).toEqual([]);
});

test("a decimal keeps its digits, also through a constant or a function", async () => {
  await using guide = await validGuide(`
    const limit = 7.50;
    const part = (value) => ({ code: { text: "Part" }, valueQuantity: { value } });
    example("Observation", {
      id: "a", status: "final", code: { text: "All" }, valueQuantity: { value: 19.00 },
      component: [part(limit), part(-0.10), part(decimal("1.000")), part(3 / 2)],
    });`);
  const values = JSON.stringify(guide.ctx.source("Observation/a")).match(/(?<="value":)[^}]+/g);
  expect(values).toEqual(["19.00", "7.50", "-0.10", "1.000", "1.5"]);
});

test.each([
  ["4.0.1", {}, { name: [{ text: "r4 4.0.1" }], gender: "other" }, ["Patient/always"]],
  ["4.3.0", {}, { name: [{ text: "r4b 4.3.0" }, { text: "Later" }], gender: "other" }, ["Patient/always"]],
  [
    "5.0.0",
    { preview: true },
    { name: [{ text: "r5 5.0.0" }, { text: "Later" }, { text: "Preview" }], active: true },
    ["Patient/always", "Patient/sometimes"],
  ],
])("a body that is a function is evaluated for the target %s", async (fhir, flags, content, keys) => {
  const code = `
    example("Patient", ({ fhir, flags }) => ({
      id: "always",
      name: [{ text: \`\${fhir.release} \${fhir.version}\` }, ...when(fhir.gt("4.0"), [{ text: "Later" }]), flags.preview && { text: "Preview" }],
      ...when(fhir.gte("5.0"), { active: true }),
      ...when(fhir.eq("4") && fhir.lte("4.3") && fhir.lt("5"), { gender: "other" }),
    }));
    example("Patient", ({ flags }) => (flags.preview ? { id: "sometimes" } : undefined));`;
  await using guide = await validGuide(code, { fhir, flags });
  expect(guide.ctx.source("Patient/always")).toEqual({ resourceType: "Patient", id: "always", ...content });
  expect(guide.ctx.entries().map(({ key }) => key)).toEqual(keys);
});
