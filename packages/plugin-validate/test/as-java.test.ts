// Small inputs on which fcc once disagreed with HL7's validator. See docs/conformance.md.
import { describe } from "bun:test";
import {
  casesWith,
  claiming,
  codeSystem,
  concept,
  core,
  cs,
  definition,
  extension,
  observation,
  patient,
  profile,
  sd,
  valueSet,
  vs,
} from "./guide.ts";

const slicedBy = (path, type = "value", rules = "open") => ({ slicing: { discriminator: [{ type, path }], rules } });
const invariant = (key, expression) => ({ constraint: [{ key, severity: "error", human: "It holds", expression }] });
const typed = (...codes) => ({ type: codes.map((code) => ({ code })) });
const div = (markup) => ({
  text: { status: "generated", div: `<div xmlns="http://www.w3.org/1999/xhtml">${markup}</div>` },
});

describe("profiles", () => {
  const example = casesWith([
    codeSystem("colours", ["red"]),
    valueSet("colours", { system: cs("colours") }),
    codeSystem("names", [], {
      content: "supplement",
      supplements: cs("colours"),
      concept: undefined,
      caseSensitive: undefined,
    }),
    profile("key", "Patient", { "": invariant("ref-1", "active.exists()") }),
    profile("unevaluable", "Patient", { "": invariant("bad-1", "name.given.single().exists()") }),
    profile("slice-rule", "Patient", {
      identifier: slicedBy("system"),
      "identifier:a": invariant("a-1", "value.exists()"),
      "identifier:a.system": { fixedUri: "urn:example:a" },
    }),
    profile("fixed-slice", "Observation", {
      category: slicedBy("$this"),
      "category:a": { fixedCodeableConcept: concept(cs("colours"), "red") },
    }),
    profile("silent", "Patient", { identifier: slicedBy("system"), "identifier:a": { max: "1" } }),
    profile("bound", "Observation", {
      "value[x]": { ...typed("string", "CodeableConcept"), binding: { strength: "required", valueSet: vs("colours") } },
    }),
    profile("one-type", "Observation", { "value[x]:valueString": typed("string") }),
    profile("named", "Organization", { name: { min: 1 }, alias: { min: 1 } }),
    profile("managed", "Patient", {
      managingOrganization: { type: [{ code: "Reference", targetProfile: [sd("named")] }] },
    }),
    extension("in-slice", `${sd("slice-rule")}#Patient.identifier:a`, { "value[x]": typed("boolean") }),
  ]);
  const marked = (system) =>
    patient({ identifier: [{ system, value: "1", extension: [{ url: sd("in-slice"), valueBoolean: true }] }] });

  example("an invariant may have the key of one of FHIR's", claiming("key", patient()), "ref-1");
  example(
    "one that cannot be evaluated says why",
    claiming("unevaluable", patient({ name: [{ given: ["A", "B"] }] })),
    "bad-1",
    /cannot be evaluated/,
  );
  example(
    "a slice's invariant",
    claiming("slice-rule", patient({ identifier: [{ system: "urn:example:a" }] })),
    "a-1 identifier[0]",
  );
  example(
    "a concept with more than is fixed is in the slice, and fails it",
    claiming("fixed-slice", observation({ category: [{ ...concept(cs("colours"), "red"), text: "Red" }] })),
    "fixed-value category[0].text",
  );
  example(
    "a slice that states nothing for its discriminator",
    claiming("silent", patient({ identifier: [{ value: "1" }] })),
    "undecidable-slice identifier[0]",
  );
  example(
    "a required binding on a choice binds its string",
    claiming("bound", observation({ valueString: "blue" })),
    "binding valueString",
  );
  example(
    "a closed slicing by type",
    claiming("one-type", observation({ valueBoolean: true })),
    "no-slice valueBoolean",
  );
  example(
    "a contained target",
    claiming(
      "managed",
      patient({
        contained: [{ resourceType: "Organization", id: "o", name: "O" }],
        managingOrganization: { reference: "#o" },
      }),
    ),
    "reference-target managingOrganization",
  );
  example("a context that is a slice", marked("urn:example:a"));
  example("and another item of the list", marked("urn:example:b"), "extension-context identifier[0].extension[0]");
  example("a supplement is no system", observation({ code: concept(cs("names"), "red") }), "bad-coding code.coding[0]");
  example("in a concept, a system may have any scheme", observation({ code: concept("ftp://example.org/codes", "a") }));
  example(
    "a web page as the system of a bare Coding",
    patient({ meta: { tag: [{ system: "http://hl7.org/fhir/codes.html", code: "a" }] } }),
    "odd-system meta.tag[0]",
  );
  example("markup that the quick reader leaves to the parser", patient(div("<p title='a'>A<!-- b --></p>")));
  example("a repeated attribute", patient(div('<p id="a" id="b">A</p>')), "xhtml text.div");
  example("tags that cross", patient(div("<p><b>A</p></b>")), "xhtml text.div");
  example("an entity of HTML", patient(div("A&nbsp;B")), "xhtml text.div");
  example("a phrase within itself", patient(div("<b><b>A</b></b>")), "xhtml text.div");
});

describe("extensions for the elements of a release", () => {
  const example = casesWith();
  const carrying = (path, value) =>
    patient({ extension: [{ url: `http://hl7.org/fhir/4.0/StructureDefinition/extension-${path}`, ...value }] });
  example("a right one", carrying("Patient.active", { valueBoolean: true }));
  example(
    "an unknown element",
    carrying("Patient.activ", { valueBoolean: true }),
    "bad-extension extension[0]",
    /"active"/,
  );
  example("a wrong type", carrying("Patient.active", { valueString: "yes" }), "wrong-type extension[0].valueString");
  example(
    "an unknown part",
    carrying("Patient.contact", { extension: [{ url: "age", valueInteger: 1 }] }),
    "unknown-extension extension[0].extension[0]",
  );
});

describe("instances of a logical model", () => {
  const element = [
    { id: "Note", path: "Note" },
    { id: "Note.title", path: "Note.title", min: 1, max: "1", ...typed("string") },
    { id: "Note.day", path: "Note.day", min: 0, max: "1", ...typed("date") },
  ];
  const model = {
    kind: "logical",
    abstract: false,
    type: sd("Note"),
    baseDefinition: core("Element"),
    derivation: "specialization",
    differential: { element },
  };
  const example = casesWith([definition("StructureDefinition", "Note", model)]);
  const note = (rest) => ({ resourceType: sd("Note"), ...rest });
  example("a right one", note({ title: "A", day: "2020-01-01" }));
  example("a wrong one", note({ day: "soon", more: 1 }), "bad-primitive day", "cardinality", "unknown-property more");
});

describe("a StructureMap", () => {
  const example = casesWith();
  const input = [
    { name: "from", mode: "source" },
    { name: "to", mode: "target" },
  ];
  const map = (rule, name = "Main") =>
    definition("StructureMap", "m", { group: [{ name, typeMode: "none", input, rule: [rule] }] });
  const reading = (context, rest) => ({ name: "a", source: [{ context, element: "name", variable: "name" }], ...rest });
  example("an inner rule sees the variables of the outer", map(reading("from", { rule: [reading("name")] })));
  example("an unknown context", map(reading("source")), "structure-map group[0].rule[0].source[0]");
  example("a name that FML cannot spell", map(reading("from"), "a-b"), "structure-map group[0]");
});

describe("a response", () => {
  const when = (language, expression) => ({
    extension: [
      {
        url: "http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-enableWhenExpression",
        valueExpression: { language, expression },
      },
    ],
  });
  const options = { type: "choice", answerOption: [{ valueCoding: { system: "urn:example:a", code: "a" } }] };
  const open = {
    url: "http://hl7.org/fhir/5.0/StructureDefinition/extension-Questionnaire.item.answerConstraint",
    valueCode: "optionsOrString",
  };
  const item = [
    { linkId: "never", type: "string", ...when("text/fhirpath", "%qitem.linkId = 'other'") },
    { linkId: "cql", type: "string", ...when("text/cql", "false") },
    { linkId: "closed", ...options },
    { linkId: "open", ...options, extension: [open] },
  ];
  const form = definition("Questionnaire", "q", { item });
  const example = casesWith([form]);
  const answering = (linkId) => ({
    resourceType: "QuestionnaireResponse",
    status: "completed",
    questionnaire: form.url,
    item: [{ linkId, answer: [{ valueString: "x" }] }],
  });
  example("an expression with SDC's variables", answering("never"), "response-item item[0]");
  example("CQL is not run", answering("cql"));
  example("a string for a choice", answering("closed"), "response-answer item[0].answer[0].valueString");
  example("unless its answerConstraint allows one", answering("open"));
});

describe.each(["4.0.1", "5.0.0"])("a parameter's target profile in FHIR %s", (fhir) => {
  const check = casesWith([], { fhir });
  const taking = (type) =>
    definition("OperationDefinition", "o", {
      ...{ kind: "operation", code: "o", system: true, type: false, instance: false },
      parameter: [{ name: "p", use: "in", min: 0, max: "1", type, targetProfile: [core("Patient")] }],
    });
  check("may be on an abstract resource type", taking("DomainResource"));
  check("but not on a data type", taking("string"), "opd-3 parameter[0]");
});
