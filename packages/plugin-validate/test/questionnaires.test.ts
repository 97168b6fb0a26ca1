import { describe } from "bun:test";
import {
  casesWith,
  codeSystem,
  core,
  cs,
  definition,
  home,
  patient,
  profile,
  sd,
  ucum,
  valueSet,
  vs,
} from "./guide.ts";

const limit = (name, value) => ({ extension: [{ url: core(name), ...value }] });
const questions = [
  { linkId: "smokes", type: "boolean", text: "Do you smoke?" },
  {
    linkId: "daily",
    type: "integer",
    required: true,
    enableWhen: [{ question: "smokes", operator: "=", answerBoolean: true }],
    ...limit("maxValue", { valueInteger: 99 }),
  },
  { linkId: "home", type: "group", item: [{ linkId: "town", type: "string", required: true, maxLength: 4 }] },
  { linkId: "colour", type: "choice", answerValueSet: vs("red") },
  {
    linkId: "pets",
    type: "open-choice",
    repeats: true,
    answerOption: [{ valueCoding: { system: cs("words"), code: "cat" } }],
    ...limit("questionnaire-maxOccurs", { valueInteger: 2 }),
  },
  {
    linkId: "height",
    type: "quantity",
    ...limit("questionnaire-unitOption", { valueCoding: { system: "http://unitsofmeasure.org", code: "cm" } }),
  },
  { linkId: "photo", type: "attachment", ...limit("mimeType", { valueCode: "image/png" }) },
  { linkId: "kin", type: "reference", ...limit("questionnaire-referenceResource", { valueCode: "Patient" }) },
  { linkId: "twin", type: "reference", ...limit("questionnaire-referenceProfile", { valueCanonical: sd("born") }) },
];
const questionnaire = (item, rest = {}) => definition("Questionnaire", "intake", { item, ...rest });
const check = casesWith([
  questionnaire(questions),
  codeSystem("words", ["red", "cat"]),
  valueSet("red", { system: cs("words"), concept: [{ code: "red" }] }),
  profile("born", "Patient", { birthDate: { min: 1 } }),
  patient({ id: "amy", birthDate: "2000" }),
  patient({ id: "bo" }),
]);
const response = (...item) => ({
  resourceType: "QuestionnaireResponse",
  questionnaire: `${home}/Questionnaire/intake`,
  status: "completed",
  item: item.length > 0 ? item : undefined,
});
const answered = (linkId, ...answer) => ({ linkId, answer });
const [yes, no] = [true, false].map((valueBoolean) => answered("smokes", { valueBoolean }));
const word = (code) => ({ valueCoding: { system: cs("words"), code } });
const town = answered("town", { valueString: "Lund" });

describe("a response's items", () => {
  check("all in order", response(yes, answered("daily", { valueInteger: 5 }), { linkId: "home", item: [town] }));
  check(
    "an unknown Questionnaire",
    { ...response(), questionnaire: "http://example.com/q" },
    "?unresolved-reference questionnaire",
  );
  check("an unknown item", response(answered("drinks", { valueBoolean: true })), "response-item item[0]");
  check("an item in another place", response(town), "response-item item[0]", /another place/);
  check("out of order", response(answered("colour", word("red")), no), "response-item item[1]");
  check("other wording", response({ ...no, text: "Smoker?" }), "response-item item[0]");
  check("required only when enabled", response(no));
  check("required and missing", response(yes), "response-item", /"daily" is missing/);
  check("which may yet come", { ...response(yes), status: "in-progress" }, "?response-item");
  check("answered though disabled", response(no, answered("daily", { valueInteger: 5 })), "response-item item[1]");
  check("required within a group", response({ linkId: "home" }), "response-item item[0]");
  check(
    "an answer to a group",
    response(answered("home", { valueString: "a" })),
    "response-item item[0]",
    "response-item item[0]",
  );
  check(
    "two answers for one",
    response(answered("smokes", { valueBoolean: false }, { valueBoolean: false })),
    "response-item item[0]",
  );
  check(
    "more than maxOccurs",
    response(answered("pets", word("cat"), { valueString: "a" }, { valueString: "b" })),
    "response-item item[0]",
  );
});

describe("answers", () => {
  const cases = [
    ["smokes", { valueBoolean: false }, { valueString: "no" }],
    ["colour", word("red"), word("cat")],
    ["pets", { valueString: "newt" }, word("red")],
    ["height", { valueQuantity: ucum(170, "cm") }, { valueQuantity: ucum(2, "m") }],
    ["photo", { valueAttachment: { contentType: "image/png" } }, { valueAttachment: { contentType: "image/gif" } }],
    ["kin", { valueReference: { reference: "Patient/1" } }, { valueReference: { reference: "Device/1" } }],
    ["twin", { valueReference: { reference: "Patient/amy" } }, { valueReference: { reference: "Patient/bo" } }],
  ];
  for (const [linkId, good, bad] of cases) {
    check(`${linkId}: good`, response(answered(linkId, good)));
    check(
      `${linkId}: bad`,
      response(answered(linkId, bad)),
      `response-answer item[0].answer[0].${Object.keys(bad)[0]}`,
    );
  }
  check(
    "too large",
    response(yes, answered("daily", { valueInteger: 100 })),
    "response-answer item[1].answer[0].valueInteger",
  );
  check(
    "too long",
    response({ linkId: "home", item: [answered("town", { valueString: "Malmö" })] }),
    "response-answer item[0].item[0].answer[0].valueString",
  );
});

describe("Questionnaires", () => {
  const enabledBy = (question) => ({
    linkId: "a",
    type: "string",
    enableWhen: [{ question, operator: "exists", answerBoolean: true }],
  });
  check("a sound one", questionnaire(questions));
  check("enabled by nothing", questionnaire([enabledBy("b")]), "questionnaire item[0].enableWhen[0]");
  check("enabled by itself", questionnaire([enabledBy("a")]), "questionnaire item[0].enableWhen[0]");
  const derived = (...item) =>
    definition("Questionnaire", "short", {
      derivedFrom: [`${home}/Questionnaire/intake`],
      _derivedFrom: [
        limit("questionnaire-derivationType", {
          valueCoding: { system: "http://hl7.org/fhir/questionnaire-derivationType", code: "extends" },
        }),
      ],
      item,
    });
  check("a derived one adds an item", derived(questions[0], { linkId: "new", type: "string" }));
  check("but changes no type", derived({ linkId: "smokes", type: "string" }), "questionnaire item[0].type");
});
