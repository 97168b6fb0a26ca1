import { describe } from "bun:test";
import { casesWith, codeSystem, core, cs, definition, extension, home, profile, sd, valueSet, vs } from "./guide.ts";

const population = (code, rest) => ({
  code: { coding: [{ system: "http://terminology.hl7.org/CodeSystem/measure-population", code }] },
  ...rest,
});
const criteria = { language: "text/fhirpath", expression: "true" };
const text = { "value[x]": { type: [{ code: "string" }] } };
const check = casesWith([
  codeSystem("sizes", ["s", "m"], { property: [{ code: "stocked", type: "boolean" }] }),
  valueSet("small", { system: cs("sizes"), concept: [{ code: "s" }] }),
  valueSet("outer", { valueSet: [vs("inner")] }),
  profile("named", "Patient", { name: { min: 1 } }),
  profile("input", "Parameters", {
    parameter: { slicing: { discriminator: [{ type: "value", path: "name" }], rules: "open" } },
    "parameter:count": { min: 1, max: "1" },
    "parameter:count.name": { fixedString: "count" },
    "parameter:count.value[x]": { type: [{ code: "integer" }] },
  }),
  extension("note", "Patient", { url: { fixedUri: sd("note") }, ...text }),
  definition("Measure", "rate", { group: [{ population: [population("numerator", { criteria })] }] }),
]);

describe("StructureDefinition", () => {
  const obeying = (expression, key = "t-1") =>
    profile("p", "Patient", { name: { constraint: [{ key, severity: "error", human: "H", expression }] } });
  const at = "differential.element[0]";
  check("a sound invariant", obeying("family.exists() or given.count() > 1"));
  check("one that does not parse", obeying("family.exists( and"), `expression ${at}.constraint[0].expression`);
  check(
    "one with a mistyped name",
    obeying("famly.exists()"),
    `expression ${at}.constraint[0].expression`,
    /mean "family"/,
  );
  check("one with an unknown function", obeying("family.exist()"), `expression ${at}.constraint[0].expression`);
  check("an inherited key", obeying("family.exists()", "dom-2"), `structure-definition ${at}.constraint[0]`);
  check(
    "an illegal differential",
    profile("p", "Patient", { gender: { max: "2" } }),
    `snapshot/cardinality ${at}.max`,
    "structure-definition",
  );
  check(
    "another kind than the base's",
    profile("p", "Patient", { name: { min: 1 } }, { kind: "complex-type" }),
    "structure-definition kind",
  );
  check(
    "a discriminator to nowhere",
    profile("p", "Patient", {
      name: { slicing: { discriminator: [{ type: "value", path: "system" }], rules: "open" } },
    }),
    `structure-definition ${at}.slicing.discriminator[0]`,
  );
  check(
    "a binding on a date",
    profile("p", "Patient", {
      birthDate: { type: [{ code: "date" }], binding: { strength: "required", valueSet: vs("small") } },
    }),
    `structure-definition ${at}.binding`,
  );
  check(
    "a binding to a code system",
    profile("p", "Patient", { maritalStatus: { binding: { strength: "required", valueSet: cs("sizes") } } }),
    `reference-target ${at}.binding.valueSet`,
  );
  check(
    "an example of another type",
    profile("p", "Patient", { birthDate: { example: [{ label: "A", valueBoolean: true }] } }),
    `?structure-definition ${at}.example[0].valueBoolean`,
  );
  check(
    "an extension's context",
    extension("e", "Patient.nam", { ...text, url: { fixedUri: sd("e") } }),
    "structure-definition context[0]",
  );
  check("an extension's URL", extension("e", "Patient", { url: { fixedUri: sd("f") } }), "structure-definition url");
  check(
    "a derived extension with a URL of its own",
    extension("e", "Patient", { url: { fixedUri: sd("e") } }, { baseDefinition: sd("note") }),
    `structure-definition ${at}`,
  );
  const complying = (elements) =>
    profile("p", "Patient", elements, {
      extension: [{ url: core("structuredefinition-compliesWithProfile"), valueCanonical: sd("named") }],
    });
  check("a true claim of compliance", complying({ name: { min: 2 } }));
  check("a false one", complying({ gender: { min: 1 } }), "structure-definition extension[0]");
  const model = (kind, type) =>
    definition("StructureDefinition", "Pet", {
      kind,
      type,
      abstract: false,
      baseDefinition: core("Element"),
      derivation: "specialization",
      differential: { element: [{ id: type.split("/").pop(), path: type.split("/").pop() }] },
    });
  check("a logical model's type is a URL", model("logical", sd("Pet")));
  check("and no bare name", model("logical", "Pet"), "?structure-definition type");
  check("FHIR's types are not defined again", model("complex-type", "Address"), "structure-definition type");
  check(
    "what snapshots inherit from core is no fault",
    profile("p", "Patient", {
      maritalStatus: {
        extension: [{ url: "http://hl7.org/fhir/build/StructureDefinition/no-binding", valueBoolean: true }],
      },
    }),
  );
});

describe("CodeSystem", () => {
  const having = (value, property) =>
    codeSystem("c", [{ code: "a", property: [{ code: "p", ...value }] }], { property });
  check("a code twice", codeSystem("c", ["a", "a"]), "csd-1");
  check("a wrong count", codeSystem("c", ["a"], { count: 2 }), "code-system count");
  check(
    "a property's type",
    having({ valueString: "a" }, [{ code: "p", type: "boolean" }]),
    "code-system concept[0].property[0]",
  );
  check("an undefined property", having({ valueString: "a" }), "?code-system concept[0].property[0]");
  check(
    "an unknown parent",
    having({ valueCode: "b" }, [{ code: "p", type: "code", uri: "http://hl7.org/fhir/concept-properties#parent" }]),
    "code-system concept[0].property[0]",
  );
  check(
    "a value set of less than all",
    codeSystem("sizes", ["s", "m"], { valueSet: vs("small") }),
    "code-system valueSet",
  );
  const supplement = (code) =>
    codeSystem("c", [code], { content: "supplement", supplements: cs("sizes"), caseSensitive: undefined });
  check("a supplement", supplement("s"));
  check("adds no codes", supplement("xl"), "code-system concept[0]");
});

describe("ValueSet", () => {
  const filtered = (property, op, value) => valueSet("v", { system: cs("sizes"), filter: [{ property, op, value }] });
  const at = "compose.include[0]";
  check("a sound filter", filtered("stocked", "=", "true"));
  for (const filter of [
    ["stocked", "=", "yes"],
    ["stocked", "is-a", "true"],
    ["concept", "is-a", "xl"],
    ["code", "regex", "("],
  ])
    check(`the filter ${filter.join(" ")}`, filtered(...filter), `value-set ${at}.filter[0]`);
  check("a filter on an unknown property", filtered("colour", "=", "red"), `?value-set ${at}.filter[0]`);
  check(
    "an unknown code",
    valueSet("v", { system: cs("sizes"), concept: [{ code: "xl" }] }),
    `unknown-code ${at}.concept[0]`,
  );
  check(
    "no SNOMED id",
    valueSet("v", { system: "http://snomed.info/sct", concept: [{ code: "asthma" }] }),
    `unknown-code ${at}.concept[0]`,
  );
  check("a value set as a system", valueSet("v", { system: vs("small") }), `value-set ${at}`);
  check("a version in the system", valueSet("v", { system: `${cs("sizes")}|1` }), `value-set ${at}`);
  check("an import", valueSet("v", { valueSet: [vs("outer")] }));
  check("a circle of imports", valueSet("inner", { valueSet: [vs("outer")] }), `value-set ${at}.valueSet[0]`);
});

describe("others", () => {
  const mapping = (code) =>
    definition("ConceptMap", "m", {
      sourceCanonical: vs("small"),
      group: [{ source: cs("sizes"), element: [{ code, target: [{ equivalence: "unmatched" }] }] }],
    });
  check("a map", mapping("s"));
  check("a mapped code outside the scope", mapping("m"), "concept-map group[0].element[0].code");
  check("a mapped code outside the system", mapping("xl"), "unknown-code group[0].element[0].code");

  const search = (rest) =>
    definition("SearchParameter", "s", {
      description: "D",
      code: "s",
      base: ["Patient"],
      type: "string",
      expression: "Patient.name.family",
      ...rest,
    });
  check("a search parameter", search());
  check("its expression", search({ expression: "Patient.surname" }), "expression expression");
  check(
    "its parent's type",
    search({ derivedFrom: "http://hl7.org/fhir/SearchParameter/Patient-active" }),
    "search-parameter type",
  );
  check("a composite of nothing", search({ type: "composite" }), "search-parameter type");

  const offering = (resource) =>
    definition("CapabilityStatement", "c", {
      date: "2020",
      description: "D",
      kind: "requirements",
      fhirVersion: "4.0.1",
      format: ["json"],
      rest: [{ mode: "server", resource: [resource] }],
    });
  check("a capability", offering({ type: "Patient", profile: sd("named") }));
  check(
    "with a profile of another type",
    offering({ type: "Group", profile: sd("named") }),
    "profile-mismatch rest[0].resource[0].profile",
  );

  const operation = (rest) =>
    definition("OperationDefinition", "o", {
      kind: "operation",
      code: "o",
      system: true,
      type: false,
      instance: false,
      inputProfile: sd("input"),
      parameter: [{ name: "count", use: "in", min: 1, max: "1", type: "integer", ...rest }],
    });
  check("an operation that agrees with its profile", operation());
  check("but for a cardinality", operation({ min: 0 }), "operation-definition inputProfile");
  check("but for a type", operation({ type: "string" }), "operation-definition inputProfile");

  const report = (...codes) => ({
    resourceType: "MeasureReport",
    status: "complete",
    type: "summary",
    measure: `${home}/Measure/rate`,
    period: { start: "2020" },
    group: [{ population: codes.map((code) => population(code, { count: 1 })) }],
  });
  check("a report that follows its Measure", report("numerator"));
  check("one with another population", report("denominator"), "measure group[0]", "measure group[0].population[0]");

  const depending = (dependency) =>
    definition("ImplementationGuide", "g", {
      packageId: "org.example.g",
      fhirVersion: ["4.0.1"],
      dependsOn: [dependency],
    });
  check(
    "a dependency with two versions",
    depending({ uri: "http://example.com/ImplementationGuide/a|1", version: "2" }),
    "implementation-guide dependsOn[0]",
  );
});
