import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { repository } from "../../../test-support/package-cache.ts";

// FSH drawn from R4's definitions: a profile, its child, and instances of both, whose rules keep meeting one another.

const definitions = new Map();
function elementsOf(type) {
  const file = join(repository, "node_modules/hl7.fhir.r4.core", `StructureDefinition-${type}.json`);
  return definitions.getOrInsertComputed(type, () => JSON.parse(readFileSync(file, "utf8")).snapshot.element);
}

const values = {
  string: ['"a"', '"b"'],
  markdown: ['"a"'],
  uri: ['"http://example.org/a"'],
  code: ["#a", "#b"],
  boolean: ["true", "false"],
  integer: ["0", "2"],
  decimal: ["1.5"],
  dateTime: ['"2020-01-02"'],
  Coding: ["http://example.org/c#a", 'http://example.org/c#b "B"'],
  CodeableConcept: ["http://example.org/c#a", 'http://example.org/c#b "B"'],
  Quantity: ["2 'mg'", "'kg'"],
  Reference: ["Reference(Patient/a)", "Reference(one)"],
};
const walkable = [...Object.keys(values), "Period", "Identifier", "HumanName", "Range", "BackboneElement", "Extension"];
const capital = (text) => text[0].toUpperCase() + text.slice(1);

function childrenOf({ type, home = type, path = type }) {
  const isChild = ({ id }) => id.startsWith(`${path}.`) && !id.includes(".", path.length + 1);
  return elementsOf(home)
    .filter(isChild)
    .flatMap(({ id, max, type: types = [], contentReference }) => {
      const common = { name: id.slice(path.length + 1), repeats: max === "*", home };
      if (contentReference) return { ...common, type: "BackboneElement", path: contentReference.slice(1) };
      const usable = types.filter(
        ({ code }) => walkable.includes(code) && !/^(modifierExt|implicit)/.test(common.name),
      );
      return usable.map(({ code }) => ({
        ...common,
        type: code,
        ...(code === "BackboneElement" ? { path: id } : { home: code }),
      }));
    });
}

function guideFrom(random) {
  const one = (...items) => items[Math.floor(random() * items.length)];
  const times = (count, make) => Array.from({ length: count }, make).flat();
  const resource = one("Observation", "Patient", "Questionnaire", "Parameters", "MedicationRequest", "Composition");

  const favourites = new Map();
  function walk(depth = one(1, 1, 2, 2, 3), steps = []) {
    const at = steps.at(-1) ?? { type: resource };
    const all = childrenOf(at);
    const next = one(...favourites.getOrInsertComputed(at.path ?? at.type, () => times(4, () => one(...all))));
    return depth > 1 ? walk(depth - 1, [...steps, next]) : [...steps, next];
  }

  const slices = new Map();
  function pathOf(steps, inInstance) {
    let [path, plain] = ["", ""];
    for (const [at, { name, type, repeats }] of steps.entries()) {
      const typed = name.replace("[x]", capital(type));
      plain += `.${name}`;
      const slice = one(undefined, ...(slices.get(plain) ?? []), ...(slices.get(plain) ?? []));
      const index = inInstance && repeats ? one("", "", "[0]", "[+]") : "";
      path += `${at ? "." : ""}${inInstance ? typed : one(name, typed, typed)}${slice ? `[${slice}]` : ""}${index}`;
    }
    return path;
  }

  let count = 0;
  function constraint() {
    const steps = walk();
    const { name, type, repeats } = steps.at(-1);
    const path = pathOf(steps, false);
    if (repeats && random() < 0.6) {
      const slice = `s${count++}`;
      slices.getOrInsert(steps.map((step) => `.${step.name}`).join(""), []).push(slice);
      const range = one("0..1", "1..1", "0..*", "1..2");
      if (type === "Extension") return `* ${path} contains ${one("Simple", "Complex")} named ${slice} ${range}`;
      const slicing = ["discriminator.type = #value", 'discriminator.path = "id"', "rules = #open"];
      return [...slicing.map((rule) => `* ${path} ^slicing.${rule}`), `* ${path} contains ${slice} ${range}`];
    }
    const assigned = values[type] ? [`= ${one(...values[type])}`, `= ${values[type][0]} (exactly)`] : [];
    const rule = one(
      "1..",
      "1..",
      "MS",
      '^short = "S"',
      ...assigned,
      ...(name.endsWith("[x]") ? [`only ${type}`] : []),
    );
    return [`* ${path} ${rule}`, ...(rule[0] === "=" ? one([], [`* ${path} 1..`]) : [])];
  }
  function assignment() {
    const steps = walk();
    const { type } = steps.at(-1);
    return values[type] ? `* ${pathOf(steps, true)} = ${one(...values[type])}` : [];
  }
  const entity = (heading, count, rule) => [heading, ...times(count, rule)].join("\n");
  return [
    "Extension: Simple\n* value[x] only string or Coding",
    "Extension: Complex\n* extension contains part 1..1\n* extension[part].value[x] 1..\n* extension[part].valueCode = #a",
    entity(`Profile: Upper\nParent: ${resource}`, 10, constraint),
    entity("Instance: one\nInstanceOf: Upper", 8, assignment),
    entity("Profile: Lower\nParent: Upper", 6, constraint),
    entity("Instance: two\nInstanceOf: Lower", 8, assignment),
    entity("Instance: three\nInstanceOf: Lower", 4, assignment),
  ].join("\n\n");
}

export const generatedFile = fc
  .array(fc.noBias(fc.nat(2 ** 20 - 1)), { minLength: 1000, maxLength: 1000 })
  .map((draws) => {
    let at = 0;
    return guideFrom(() => draws[at++ % draws.length] / 2 ** 20);
  });
