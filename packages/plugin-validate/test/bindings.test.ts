import { describe, expect, test } from "bun:test";
import {
  casesWith,
  claiming,
  codeSystem,
  concept,
  core,
  cs,
  faultsIn,
  fileOf,
  guideOf,
  observation,
  patient,
  profile,
  ucum,
  valueSet,
  vs,
} from "./guide.ts";

const snomed = "http://snomed.info/sct";
const bound = (id, strength, set, rest = {}) =>
  profile(id, "Observation", { method: { binding: { strength, valueSet: vs(set), ...rest } } });
const check = casesWith([
  codeSystem(
    "ways",
    [
      { code: "eye", display: "By eye" },
      "hand",
      { code: "nose", property: [{ code: "status", valueCode: "retired" }] },
    ],
    {
      property: [{ code: "status", uri: "http://hl7.org/fhir/concept-properties#status", type: "code" }],
    },
  ),
  { ...valueSet("eye", { system: cs("ways"), concept: [{ code: "eye" }] }), version: "2" },
  valueSet("listed", { system: snomed, concept: [{ code: "32750006" }] }),
  valueSet("filtered", { system: snomed, filter: [{ property: "concept", op: "is-a", value: "32750006" }] }),
  bound("required", "required", "eye"),
  bound("extensible", "extensible", "eye"),
  bound("preferred", "preferred", "eye"),
  bound("maximum", "preferred", "listed", {
    extension: [{ url: core("elementdefinition-maxValueSet"), valueCanonical: vs("eye") }],
  }),
  bound("listed", "required", "listed"),
  bound("filtered", "required", "filtered"),
]);
const method = (id, system, code) => claiming(id, observation({ method: concept(system, code) }));
const coded = (coding) => observation({ method: { coding: [coding] } });

describe("bindings", () => {
  check("of core", patient({ gender: "Male" }), "binding gender", /administrative-gender\|4\.0\.1/);
  check("required, met", method("required", cs("ways"), "eye"));
  check(
    "required names the code and the version",
    method("required", cs("ways"), "hand"),
    "binding method",
    /#hand .*ValueSet\/eye\|2/,
  );
  check(
    "one Coding is enough",
    claiming(
      "required",
      observation({ method: { coding: ["hand", "eye"].map((code) => ({ system: cs("ways"), code })) } }),
    ),
  );
  check("text is not", claiming("required", observation({ method: { text: "By eye" } })), "binding method");
  check("extensible warns", method("extensible", cs("ways"), "hand"), "?extensible-binding method");
  check("preferred is silent", method("preferred", cs("ways"), "hand"));
  check("a maximum value set", method("maximum", cs("ways"), "hand"), "binding method");
  check("a listed SNOMED code", method("listed", snomed, "32750006"));
  check("an unlisted one", method("listed", snomed, "113011001"), "binding method");
  check(
    "what needs a server is counted",
    method("filtered", snomed, "113011001"),
    /Not checked: .*membership of .*filtered/,
  );
  check("language tags", patient({ language: "en_US" }), "binding language");
  check("media types", patient({ photo: [{ contentType: "png" }] }), "binding photo[0].contentType");
});

describe("codes", () => {
  check("not in its system", coded({ system: cs("ways"), code: "ear" }), "unknown-code method.coding[0].code");
  check(
    "a wrong display",
    coded({ system: cs("ways"), code: "eye", display: "By ear" }),
    "wrong-display method.coding[0].display",
    /"By eye"/,
  );
  check("inactive", coded({ system: cs("ways"), code: "nose" }), "?inactive-code method.coding[0]");
  check("no system", coded({ code: "eye" }), "?bad-coding method.coding[0]");
  check(
    "a value set as the system",
    coded({ system: vs("eye"), code: "eye" }),
    "bad-coding method.coding[0]",
    /is a value set/,
  );
  for (const system of ["ways", `${cs("ways")}|1`, `${snomed}/900000000000207008`, "http://loinc.org/"])
    check(`the system ${system}`, coded({ system, code: "a" }), "bad-coding method.coding[0]");
  check(
    "a system of R4 whose URL has a version",
    coded({ system: "http://terminology.hl7.org/CodeSystem/v2-0360|2.7", code: "BS" }),
  );
  check("a unit", observation({ valueQuantity: ucum(1, "mL/h") }));
  check("no unit", observation({ valueQuantity: ucum(1, "ml/hr") }), "unknown-code valueQuantity.code");
  check(
    "unknown codes are counted by system",
    observation({ code: concept(snomed, "1234567"), method: concept(snomed, "7654321") }),
    /Not checked: codes of http:\/\/snomed.info\/sct \(2\)/,
  );
});

test("a fourth code is refused until a newer version of the code system has it", async () => {
  const request = claiming("order", {
    resourceType: "ServiceRequest",
    id: "a",
    status: "active",
    intent: "order",
    subject: { display: "A" },
    code: concept(cs("tests"), "d"),
  });
  await using guide = await guideOf([
    codeSystem("tests", ["a", "b", "c"], { version: "1.0.0" }),
    valueSet("tests", { system: cs("tests") }),
    profile("order", "ServiceRequest", { code: { binding: { strength: "required", valueSet: vs("tests") } } }),
    request,
  ]);
  expect(faultsIn(await guide.check())).toEqual(["binding code", "unknown-code code.coding[0].code"]);

  const newer = codeSystem("tests", ["a", "b", "c", "d"], { version: "1.1.0" });
  await guide.edit({ [fileOf(newer)]: newer });
  expect(faultsIn(await guide.check())).toEqual([]);
});

test("a system that looks like a web page is only a warning", async () => {
  const code = concept("http://hl7.org/fhir/R4/codesystem-observation-category.html", "exam");
  await using guide = await guideOf([]);
  expect(faultsIn(guide.ctx.validate(observation({ code })))).toEqual(["?odd-system code.coding[0]"]);
});
