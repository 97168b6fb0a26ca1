import { describe } from "bun:test";
import { casesWith, claiming, observation, patient, profile, sd } from "./guide.ts";

const subject = (id, type) => profile(id, "Observation", { subject: { type: [{ code: "Reference", ...type }] } });
const check = casesWith([
  profile("named", "Patient", { name: { min: 1 } }),
  subject("of-named", { targetProfile: [sd("named")] }),
  subject("inside", { targetProfile: [sd("named")], aggregation: ["contained"] }),
  subject("versioned", { targetProfile: [sd("named")], versioning: "specific" }),
  patient({ id: "amy", name: [{ text: "Amy" }] }),
  patient({ id: "anonymous" }),
]);
const about = (reference, rest = {}) => observation({ subject: { reference }, ...rest });
const base = "http://example.com/fhir";
const entry = (resource, fullUrl = `${base}/${resource.resourceType}/${resource.id}`) => ({ fullUrl, resource });
const bundle = (type, entries, rest = {}) => ({ resourceType: "Bundle", type, entry: entries, ...rest });
const p = patient({ id: "p" });
const uuid = "urn:uuid:0f8fad5b-d9cb-469f-a165-70867728950e";

describe("targets", () => {
  check("an allowed type", about("Patient/1"));
  check("a URL only suggests a wrong type", about("Medication/1"), "?reference-target subject");
  check(
    "a stated type that the URL contradicts",
    observation({ subject: { reference: "Patient/1", type: "Group" } }),
    "reference-target subject",
  );
  check("white space", about("Patient/a b"), "bad-reference subject");
  check("a conditional reference", about("Patient?identifier=a|1"));
  check("an example of the guide that meets the profile", claiming("of-named", about("Patient/amy")));
  check(
    "one that does not",
    claiming("of-named", about("Patient/anonymous")),
    "reference-target subject",
    /"name" is required/,
  );
  check("aggregation", claiming("inside", about("Patient/amy")), "bad-reference subject");
  check("versioning", claiming("versioned", about("Patient/amy")), "bad-reference subject");
});

describe("contained resources", () => {
  check("referred to", about("#p", { contained: [p] }));
  check("referring to their container", patient({ contained: [about("#", { id: "o" })] }));
  check("missing", about("#p"), "ref-1 subject");
  check("unused", observation({ contained: [p] }), "dom-3 contained[0]");
  check("one id twice", about("#p", { contained: [p, p] }), "duplicate-id contained[1]");
  check(
    "of a wrong type",
    about("#p", { contained: [{ resourceType: "Medication", id: "p" }] }),
    "reference-target subject",
  );
  check("validated themselves", about("#p", { contained: [{ ...p, gender: "x" }] }), "binding contained[0].gender");
  check(
    "held to the target's profile",
    claiming("of-named", about("#p", { contained: [p] })),
    "reference-target subject",
  );
});

describe("Bundles", () => {
  const pointing = (reference) => entry(claiming("of-named", about(reference, { id: "o" })));
  check(
    "a relative reference is to the entry's server",
    bundle("collection", [pointing("Patient/p"), entry(p)]),
    "reference-target entry[0].resource.subject",
  );
  check("and to no other", bundle("collection", [pointing("Patient/p"), entry(p, "http://example.net/Patient/p")]));
  check(
    "a URN is matched whole",
    bundle("collection", [pointing(uuid), entry(p, uuid)]),
    "reference-target entry[0].resource.subject",
  );
  check("no fullUrl", bundle("collection", [{ resource: p }]), "bundle entry[0]");
  check(
    "a transaction needs none",
    bundle("transaction", [{ resource: patient(), request: { method: "POST", url: "Patient" } }]),
  );
  check("a relative fullUrl", bundle("collection", [entry(p, "Patient/p")]), "bundle entry[0].fullUrl");
  check("a fullUrl with another id", bundle("collection", [entry(p, `${base}/Patient/q`)]), "bundle entry[0].fullUrl");
  check("a URN needs no id", bundle("collection", [entry(patient(), uuid)]));
  check("a web address does", bundle("collection", [entry(patient(), `${base}/people/1`)]), "bundle entry[0].fullUrl");
  check("one fullUrl twice", bundle("collection", [entry(p), entry(p)]), "bdl-7");
  check(
    "pages of a collection",
    bundle("collection", [entry(p)], { link: [{ relation: "next", url: base }] }),
    "bundle link[0].relation",
  );
  const found = (resource, mode) =>
    bundle("searchset", [{ ...entry(resource), search: { mode } }], {
      link: [{ relation: "self", url: `${base}/Observation?code=a` }],
    });
  check("an included resource", found(p, "include"));
  check("a match of another type", found(p, "match"), "bundle entry[0].resource");
  check("an outcome that is none", found(p, "outcome"), "bundle entry[0].resource");

  const composition = {
    resourceType: "Composition",
    id: "c",
    status: "final",
    type: { text: "Note" },
    date: "2020",
    title: "Note",
    author: [{ reference: "Patient/p" }],
  };
  const document = (...resources) =>
    bundle(
      "document",
      resources.map((resource) => entry(resource)),
      { identifier: { system: base, value: "1" }, timestamp: "2020-01-01T00:00:00Z" },
    );
  check("a whole document", document(composition, p, about("Patient/p", { id: "o" })));
  check("without its author", document(composition), "bundle-reference entry[0].resource.author[0]");
  check("with a stray entry", document(composition, p, observation({ id: "o" })), "bundle-reference entry[2]");
  check("without a Composition first", document(p, composition), "bdl-11");
});
