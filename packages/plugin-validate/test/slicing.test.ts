import { describe } from "bun:test";
import {
  casesWith,
  claiming,
  codeSystem,
  concept,
  cs,
  observation,
  patient,
  profile,
  sd,
  valueSet,
  vs,
} from "./guide.ts";

const by = (type, path, rest = {}) => ({ slicing: { discriminator: [{ type, path }], rules: "open", ...rest } });
const [a, b, other] = ["a", "b", "other"].map((name) => ({ system: `http://example.com/${name}` }));
const twoSystems = (id, rest) =>
  profile(id, "Patient", {
    identifier: by("value", "system", rest),
    "identifier:a": { min: 1, max: "1" },
    "identifier:a.system": { fixedUri: a.system },
    "identifier:b": {},
    "identifier:b.system": { fixedUri: b.system },
    "identifier:b.value": { min: 1 },
  });
const valuedB = { ...b, value: "1" };

const check = casesWith([
  twoSystems("open"),
  twoSystems("closed", { rules: "closed" }),
  twoSystems("ordered", { ordered: true, rules: "openAtEnd" }),
  profile(
    "resliced",
    "Patient",
    {
      "identifier:b": by("value", "use"),
      "identifier:b/old": { max: "1" },
      "identifier:b/old.use": { fixedCode: "old" },
      "identifier:b/old.period": { min: 1 },
    },
    { baseDefinition: sd("open") },
  ),
  profile("pattern", "Observation", {
    category: by("pattern", "$this"),
    "category:x": { min: 1, patternCodeableConcept: concept(cs("letters"), "x") },
    "category:y": { patternCodeableConcept: concept(cs("letters"), "y") },
  }),
  codeSystem("letters", ["x", "y"]),
  valueSet("x", { system: cs("letters"), concept: [{ code: "x" }] }),
  profile("bound", "Observation", {
    category: by("value", "$this"),
    "category:x": { min: 1, binding: { strength: "required", valueSet: vs("x") } },
  }),
  profile("exists", "Patient", {
    name: by("exists", "period"),
    "name:dated": { max: "1" },
    "name:dated.period": { min: 1 },
    "name:lasting": { min: 1 },
    "name:lasting.period": { max: "0" },
  }),
  profile("type", "Bundle", {
    entry: by("type", "resource"),
    "entry:patient": { min: 1 },
    "entry:patient.resource": { type: [{ code: "Patient" }] },
  }),
  profile("choice", "Observation", {
    "value[x]": by("type", "$this"),
    "value[x]:valueString": { type: [{ code: "string" }], maxLength: 2 },
  }),
  profile("active", "Patient", { active: { min: 1, fixedBoolean: true } }),
  profile("profile", "Bundle", {
    entry: by("profile", "resource"),
    "entry:active": { min: 1 },
    "entry:active.resource": { type: [{ code: "Patient", profile: [sd("active")] }] },
  }),
  profile("resolved", "Observation", {
    focus: by("value", "resolve().active"),
    "focus:active": { min: 1, type: [{ code: "Reference", targetProfile: [sd("active")] }] },
  }),
  profile("silent", "Patient", { identifier: by("value", "system"), "identifier:a": { min: 1 } }),
]);
const identified = (id, ...identifier) => claiming(id, patient({ identifier }));

describe("by value", () => {
  check("an open slicing takes others, in any order", identified("open", other, valuedB, a));
  check(
    "a missing slice says why each item is not it",
    identified("open", other),
    "cardinality",
    /identifier\[0\] does not match: system must be "http:\/\/example.com\/a", but is "http:\/\/example.com\/other"/,
  );
  check("a slice too often", identified("open", a, a), "cardinality identifier[1]");
  check("an item has its slice's rules", identified("open", a, b), "cardinality identifier[1]");
  check(
    "a closed slicing says why no slice fits",
    identified("closed", a, other),
    "no-slice identifier[1]",
    /Not "a": system must be .* Not "b"/,
  );
  check("in order", identified("ordered", a, valuedB, other));
  check("out of order", identified("ordered", valuedB, a), "slice-order identifier[1]");
  check("others before the end", identified("ordered", other, a), "slice-order identifier[1]");
  check("an item outside the reslice", identified("resliced", a, valuedB));
  check(
    "an item has its reslice's rules",
    identified("resliced", a, { ...valuedB, use: "old" }),
    "cardinality identifier[1]",
    /"period"/,
  );
  check("a slice that states no value cannot be matched", identified("silent", a), "undecidable-slice identifier[0]");
});

describe("by pattern or binding", () => {
  const categorised = (id, ...codes) =>
    claiming(id, observation({ category: [{ coding: codes.map((code) => ({ system: cs("letters"), code })) }] }));
  for (const id of ["pattern", "bound"]) {
    check(`${id}: found`, categorised(id, "x"));
    check(`${id}: missing`, categorised(id, "y"), "cardinality");
  }
  check("in two slices", categorised("pattern", "x", "y"), "ambiguous-slice category[0]");
});

describe("by presence, type and profile", () => {
  const dated = { period: { start: "2000" } };
  check("exists: both kinds", claiming("exists", patient({ name: [dated, { text: "A" }] })));
  check(
    "exists: one kind twice",
    claiming("exists", patient({ name: [dated, dated] })),
    "cardinality",
    "cardinality name[1]",
  );
  const holding = (id, resource) =>
    claiming(id, { resourceType: "Bundle", type: "collection", entry: [{ fullUrl: "urn:oid:1.2.3.4", resource }] });
  check("type: found", holding("type", patient()));
  check("type: missing", holding("type", observation()), "cardinality", /must be of type Patient, but is Observation/);
  check(
    "a choice's slice is for its type",
    claiming("choice", observation({ valueString: "abc" })),
    "length valueString",
  );
  check("and no other", claiming("choice", observation({ valueInteger: 1000 })));
  check("profile: found", holding("profile", patient({ active: true })));
  check("profile: missing", holding("profile", patient()), "cardinality", /must meet .*active.*"active" is required/);
});

describe("through a reference", () => {
  const focused = (active) =>
    claiming("resolved", observation({ contained: [patient({ id: "p", active })], focus: [{ reference: "#p" }] }));
  check("found", focused(true));
  check("missing", focused(false), "cardinality");
  check(
    "a target that is not at hand",
    claiming("resolved", observation({ focus: [{ reference: "Patient/1" }] })),
    /Not checked: the slices of Observation.focus/,
  );
});

describe("by position", () => {
  const checkR5 = casesWith(
    [
      profile("position", "Patient", {
        name: by("position", "$this", { ordered: true }),
        "name:first": { min: 1, max: "1" },
        "name:first.family": { min: 1 },
      }),
    ],
    { fhir: "5.0.0" },
  );
  checkR5(
    "only the first has the rule",
    claiming("position", patient({ name: [{ text: "A" }, { text: "B" }] })),
    "cardinality name[0]",
  );
});
