import { expect, test } from "bun:test";
import { buildTree, compile, evaluate, textOf } from "@fcc/fhirpath";
import fhirpath from "fhirpath";
import r4 from "fhirpath/fhir-context/r4";
import r5 from "fhirpath/fhir-context/r5";
import { decide } from "../src/run/fhirpath.ts";
import { invariantUses, packageFiles, r4Examples } from "./examples.ts";
import { guideOf, patient } from "./guide.ts";

// HL7's `fhirpath` package is a second reading of the specification. It is given no host, so what needs one is left out.
const needsHost = /resolve\(|memberOf\(|htmlChecks\(/;
const compiled = new Map();

/** The package's verdict on an element that is no primitive. Undefined when it has none. */
function verdictOfPackage(expression, node, model) {
  const { element } = node.property ?? {};
  const base = node.type.endsWith("Element") ? (element.contentReference?.split("#")[1] ?? element.path) : node.type;
  try {
    const run = compiled.getOrInsertComputed(`${model.version} ${base} ${expression}`, () =>
      fhirpath.compile({ base, expression }, model, { traceFn: () => {} }),
    );
    const result = run(node.value, { resource: node.resource.value, rootResource: node.rootResource.value });
    return result.length > 0 && result[0] !== false;
  } catch {
    return undefined;
  }
}

/** A copy without every `step`th property, so that invariants also meet data that breaks them. */
function thinned(resource, step) {
  let count = 0;
  return JSON.parse(JSON.stringify(resource), (key, value) =>
    /^[a-z_]/.test(key) && key !== "resourceType" && ++count % step === 0 ? undefined : value,
  );
}

/** Every `step`th of a package's definitions. */
function definitions(name, step) {
  let count = 0;
  const isWanted = (file) => /^[A-Z]\w+-/.test(file) && !file.startsWith("Bundle-") && ++count % step === 0;
  return [...packageFiles(name, isWanted).values()].filter((text) => text.length < 60_000);
}

async function compare(texts, fhir) {
  await using guide = await guideOf([], { fhir });
  const seen = { keys: new Set(), broken: new Set(), disagreements: new Map() };
  for (const [at, text] of texts.entries()) {
    const resource = JSON.parse(text);
    for (const variant of [resource, thinned(resource, 2 + (at % 5))]) {
      for (const { key, expression, node, run } of invariantUses(variant, guide.ctx)) {
        if (node.kind === "primitive" || needsHost.test(expression)) continue;
        const theirs = verdictOfPackage(expression, node, fhir === "5.0.0" ? r5 : r4);
        if (theirs === undefined) continue;
        const ours = decide(compile(expression), node, run);
        seen.keys.add(key);
        if (ours === false) seen.broken.add(key);
        // Where fcc cannot tell, as with quantities that have no coded unit, it reports "not checked".
        if (ours !== theirs && typeof ours === "boolean")
          seen.disagreements.set(key, `${resource.id} ${node.path}: ${ours}, but the package: ${theirs}`);
      }
    }
  }
  return seen;
}

test("R4's invariants get the same verdict from the package, on its examples and on damaged copies", async () => {
  const examples = [...r4Examples().values(), ...definitions("hl7.fhir.r4.core", 40)];
  const { keys, broken, disagreements } = await compare(examples, "4.0.1");
  // rng-2 fails for a limit without a value, as it does in HL7's validator.

  expect([...disagreements.keys()], [...disagreements.values()].join("\n")).toEqual(["rng-2"]);
  expect(keys.size).toBeGreaterThan(180);
  expect(broken.size).toBeGreaterThan(55);
});

test("so do R5's, on its definitions", async () => {
  const { keys, broken, disagreements } = await compare(definitions("hl7.fhir.r5.core", 20), "5.0.0");
  expect([...disagreements.values()]).toEqual([]);
  expect(keys.size).toBeGreaterThan(75);
  expect(broken.size).toBeGreaterThan(15);
});

const amy = patient({
  active: true,
  name: [
    { use: "official", family: "Lund", given: ["Amy", "Rose"] },
    { use: "nickname", given: ["Amy"], period: { start: "2001-02", end: "2010-03-04" } },
  ],
  birthDate: "1990-05-06",
  _birthDate: { extension: [{ url: "http://example.org/at", valueDateTime: "1990-05-06T10:00:00+02:00" }] },
  multipleBirthInteger: 2,
  contained: [{ resourceType: "Organization", id: "ward", name: "Ward 7" }],
  managingOrganization: { reference: "#ward" },
});

const expressions =
  `name.given;; name.given.distinct();; name.given.isDistinct();; name[1].use;; name[5];; Patient.name.count()
  name.where(use = 'official').given.last();; name.select(given.first());; name.all(given.exists());; name.exists(family = 'x')
  name.given.skip(1).take(1);; name.given.tail();; name.given | name.family;; name.given.combine(name.family)
  name.given.intersect('Amy');; name.given.exclude('Amy');; 'Amy'.subsetOf(name.given);; 'Rose' in name.given;; name.given contains 'Bo'
  {} and true;; {} and false;; {} or true;; {} or false;; {} implies true;; {} implies false;; false implies {};; true xor {};; true xor false
  gender = 'male';; gender != 'male';; gender.not();; active.not();; name.given = 'Amy';; name[0] = name[0];; name[0] = name[1]
  1 + 2 * 3;; 7 div 2;; 7 mod 2;; 0.1 + 0.2 = 0.3;; 1 / 0;; -2 + multipleBirth;; 'a' + 'b';; 'a' & {};; 'a' + {};; 'a' < 'b'
  birthDate > @1990;; birthDate > @1989;; birthDate = @1990-05-06;; birthDate = @1990-05;; name.period.all(start <= end)
  birthDate.extension('http://example.org/at').value = @1990-05-06T08:00:00Z;; @T10:00:00 < @T11:00:00
  multipleBirth is integer;; multipleBirth is boolean;; multipleBirth.ofType(integer);; (multipleBirth as boolean).empty();; contained is Resource
  name.family.length();; name.family.substring(1, 2);; name.family.substring(9);; name.family.indexOf('n');; name.family.upper()
  name.family.startsWith('L');; name.family.endsWith('x');; name.family.contains('un');; name.family.replace('u', 'a');; name.family.toChars()
  name.family.replaceMatches('[a-n]', '-');; 'a,b'.split(',');; ' a '.trim();; '12'.toInteger();; 'x'.toInteger();; multipleBirth.toString()
  iif(active, 'yes', 'no');; iif(gender.exists(), 'yes');; birthDate.hasValue();; name.select($index);; name[0].children().count()
  name.descendants().count();; name.repeat(period).count();; name.select(family.exists()).anyTrue();; name.select(family.exists()).allTrue()
  %context.active;; %ucum;; name.given.join(' ');; name.family ~ 'LUND';; 1.50 ~ 1.5;; 1.5 mod 1
  birthDate + 9 months;; birthDate - 20 weeks;; @2020-01-31 + 1 month;; @T10:00 + 90 minutes;; 1 'kg' > 900 'g';; 7 days = 1 week
  (1 | 2 | 3).aggregate($total + $this, 0);; (3 | 1 | 2).sort();; 2.power(5);; 81.sqrt();; (-1.5).abs();; 1.55.round(1);; (-1.5).floor()
  'yes'.toBoolean();; '2020-01'.toDate();; '1 day'.convertsToQuantity();; 'a b'.encode('base64');; active.type().name`.split(
    /;;|\n/,
  );

test("each operator and function gives the package's values", async () => {
  await using guide = await guideOf([]);
  const root = buildTree(amy, guide.ctx.types);
  const host = { types: guide.ctx.types, release: "r4" };
  const valuesBy = (engine) => Object.fromEntries(expressions.map((text) => [text.trim(), engine(text)]));
  expect(valuesBy((text) => evaluate(text, root, host).map(textOf))).toEqual(
    valuesBy((text) => fhirpath.evaluate(amy, text, {}, r4).map(String)),
  );
});
