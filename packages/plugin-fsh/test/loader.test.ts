import { describe, expect, test } from "bun:test";
import snapshot from "../../plugin-snapshot/src/index.ts";
import { limits } from "../src/sushi/parsing/rule-sets.ts";
import { fshGuide } from "./compile.ts";

const places = (diagnostics) => diagnostics.map(({ code, file, line }) => `${file}:${line} ${code}`);
const patient = (id, rules = "") => `Instance: ${id}\nInstanceOf: Patient\n${rules}\n`;

test("decimals keep their digits", async () => {
  await using guide = await fshGuide({
    "input/a.fsh": `Instance: a
InstanceOf: Observation
* status = #final
* code.text = "Weight"
* valueQuantity = 19.00 'kg'
* referenceRange.low.value = 0.10`,
  });
  expect(JSON.stringify(guide.ctx.resource("Observation/a"))).toMatch(
    /"value":19\.00\b.*"value":0\.10\b|"value":0\.10\b.*"value":19\.00\b/,
  );
});

describe("@fcc-if", () => {
  const rules = `// @fcc-if fhir >= 5.0
* gender = #other
// @fcc-else
* gender = #unknown
// @fcc-end
// @fcc-if flag draft
* nothing = true
// @fcc-end`;
  const files = { "input/a.fsh": patient("a", rules) };

  test.each([
    ["4.0.1", "unknown"],
    ["5.0.0", "other"],
  ])("picks the lines for FHIR %s", async (fhir, gender) => {
    await using guide = await fshGuide(files, { fhir });
    expect([await guide.check(), guide.ctx.resource("Patient/a").gender]).toEqual([[], gender]);
  });

  test("keeps line numbers", async () => {
    await using guide = await fshGuide(files, { flags: { draft: true } });
    expect(places(await guide.check())).toEqual(["input/a.fsh:9 fsh/path"]);
  });

  test.each(["// @fcc-if fhir >= 5.0", "// @fcc-end", "// @fcc-if soon\n// @fcc-end"])(
    "%j is a fault",
    async (text) => {
      await using guide = await fshGuide({ "input/a.fsh": patient("a", text) });
      expect(places(await guide.check())).toEqual(["input/a.fsh:3 fsh/condition"]);
    },
  );
});

test.each([
  ["Profile: P\nParent: Observation\n* code only string", "type"],
  ["Profile: P\nParent: Observation\n* issued from http://example.org/times", "binding"],
  ["Profile: P\nParent: Observation\n* status 0..1", "cardinality"],
  ["Profile: P\nParent: Observation\n* value[x] only Nowhere", "not-found"],
  [patient("a", "* gendr = #male"), "path"],
])("SUSHI's message on %j has the code %s", async (text, code) => {
  await using guide = await fshGuide({ "input/a.fsh": text });
  expect(places(await guide.check())).toEqual([`input/a.fsh:3 fsh/${code}`]);
});

test("a syntax error hides neither the other entities of its file nor other files", async () => {
  await using guide = await fshGuide({
    "input/a.fsh": `${patient("a", "* active =true")}\n${patient("b")}`,
    "input/c.fsh": patient("c"),
  });
  expect(places(await guide.check())).toEqual(["input/a.fsh:3 fsh/syntax"]);
  expect(["b", "c"].map((id) => guide.ctx.resource(`Patient/${id}`)?.id)).toEqual(["b", "c"]);
});

test.each([
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
])("a file with %s gives the same resource", async (_, saved) => {
  const text = 'ValueSet: Größen\nId: sizes\nDescription: """\n  Größe\n  寸法\n"""\n* http://example.org#a';
  await using guide = await fshGuide({ "input/a.FSH": saved(text) });
  expect(guide.ctx.resource("ValueSet/sizes").description).toBe("Größe\n寸法");
});

describe("runaway input is refused", () => {
  const sets = (count, body) => Array.from({ length: count }, (_, at) => body(at)).join("\n");

  test.each([
    [
      "nested",
      `${sets(limits.depth + 5, (at) => `RuleSet: R${at}\n* insert R${at + 1}`)}\nRuleSet: R${limits.depth + 5}\n* active = true`,
      "R0",
    ],
    [
      "doubling",
      `${sets(40, (at) => `RuleSet: R${at}\n* insert R${at + 1}\n* insert R${at + 1}`)}\nRuleSet: R40\n* active = true`,
      "R0",
    ],
    ["growing", "RuleSet: R(x)\n* active = true\n* insert R({x}a)", "R(a)"],
  ])("%s rule sets", async (_, text, call) => {
    await using guide = await fshGuide({ "input/sets.fsh": text, "input/a.fsh": patient("a", `* insert ${call}`) });
    expect((await guide.check()).map(({ code }) => code)).toContain("fsh/limit");
  });

  test("profiles that are each other's parent", async () => {
    await using guide = await fshGuide({ "input/a.fsh": "Profile: A\nParent: B\n\nProfile: B\nParent: A" });
    expect((await guide.check()).map(({ message }) => message).join()).toMatch(/A.*B.*A|B.*A.*B/);
  });
});

describe("an edit exports only what it reaches", () => {
  const files = {
    "input/shared.fsh": `Alias: $ids = http://example.org/ids

RuleSet: Active
* active = true

Invariant: named-1
Description: "It has a name"
Severity: #error
Expression: "name.exists()"

Mapping: ToPaper
Source: Named
Target: "http://example.org/paper"
* name -> "Box 1"`,
    "input/profile.fsh": "Profile: Named\nParent: Patient\n* obeys named-1",
    "input/examples.fsh": [
      patient("aliased", "* identifier.system = $ids"),
      patient("inserting", "* insert Active"),
      patient("inner", "Usage: #inline\n* gender = #male"),
      patient("outer", "* contained = inner"),
      patient("alone", "* birthDate = 2000-01-01"),
    ].join("\n"),
  };

  test.each([
    ["an instance", "examples", "2000-01-01", "2001-01-01", ["alone"]],
    ["an alias", "shared", "org/ids", "org/numbers", ["aliased"]],
    ["a rule set", "shared", "active = true", "active = false", ["inserting"]],
    ["an invariant", "shared", "It has", "It needs", ["Named"]],
    ["a mapping", "shared", "Box 1", "Box 2", ["Named"]],
    ["an inline instance", "examples", "#male", "#other", ["inner", "outer"]],
    ["a comment", "examples", "Instance: aliased", "// Examples\nInstance: aliased", []],
  ])("%s", async (_, name, before, after, reached) => {
    const file = `input/${name}.fsh`;
    const edited = { [file]: files[file].replace(before, after) };
    await using guide = await fshGuide(files);
    await guide.check();
    await guide.edit(edited);
    expect(await guide.check()).toEqual([]);
    expect(guide.recomputed("fsh:split")).toEqual([file]);
    expect(guide.recomputed("fsh:output").map((handle) => handle.split(" ")[1])).toEqual(reached);

    await using clean = await fshGuide({ ...files, ...edited });
    const resources = ({ ctx }) => ctx.entries().map(({ key }) => ctx.resource(key));
    expect(resources(guide)).toEqual(resources(clean));
  });
});

test("a profile that resolveCanonical supplies can be a parent, and have instances", async () => {
  const url = "http://elsewhere.example/StructureDefinition/named";
  const named = (ctx) => {
    const base = ctx.structure("Patient");
    const element = base.snapshot.element.map((one) => (one.id === "Patient.name" ? { ...one, min: 1 } : one));
    const identity = { id: "named", name: "Named", url, baseDefinition: base.url, derivation: "constraint" };
    return { ...base, ...identity, snapshot: { element } };
  };
  const plugins = [{ name: "elsewhere", resolveCanonical: (asked, ctx) => (asked === url ? named(ctx) : undefined) }];
  const text = `Alias: $named = ${url}\n\nProfile: P\nParent: $named\n* name 0..1\n\nInstance: a\nInstanceOf: ${url}\n* name.text = "A"`;
  await using guide = await fshGuide({ "input/a.fsh": text }, { plugins });
  expect(places(await guide.check())).toEqual(["input/a.fsh:5 fsh/cardinality"]);
  expect(guide.ctx.resource("StructureDefinition/P").baseDefinition).toBe(url);
  expect(guide.ctx.resource("Patient/a").meta.profile).toEqual([url]);
});

test("a dependency without snapshots can be a parent, and have instances", async () => {
  const url = "http://elsewhere.example/StructureDefinition/named";
  const base = { baseDefinition: "http://hl7.org/fhir/StructureDefinition/Patient", derivation: "constraint" };
  const differential = { element: [{ id: "Patient.name", path: "Patient.name", min: 1 }] };
  const named = {
    resourceType: "StructureDefinition",
    id: "named",
    name: "Named",
    url,
    kind: "resource",
    type: "Patient",
  };
  const files = {
    "dep/package/package.json": { name: "example.dep", version: "1.0.0", fhirVersions: ["4.0.1"] },
    "dep/package/named.json": { ...named, ...base, version: "1.0.0", differential },
    "input/a.fsh": "Profile: P\nParent: Named\n* name 0..1\n\nInstance: a\nInstanceOf: Named\n",
  };
  await using guide = await fshGuide(files, { plugins: [snapshot()], config: { deps: { "example.dep": "file:dep" } } });
  expect(places(await guide.check())).toEqual(["input/a.fsh:3 fsh/cardinality", "input/a.fsh:5 fsh/required"]);
});
