import { isObject, type JsonObject, listOf, objectsIn } from "@fcc/fhir";
import { join, plain } from "./xhtml.ts";

/** A HumanName as plain text. */
export function personName(name: JsonObject): string {
  const parts = [name.prefix, name.given, name.family, name.suffix].flatMap(listOf).map(plain);
  return plain(name.text) || join(parts);
}

/** The words of a CodeableConcept, Coding or CodeableReference, as plain text. */
function wordsOf(value: unknown): string {
  const [concept] = objectsIn(value);
  if (!concept) return "";
  const displays = objectsIn(concept.coding).map((coding) => coding.display);
  return [concept.text, concept.display, ...displays].map(plain).find(Boolean) ?? wordsOf(concept.concept);
}

/** The elements that say what a resource is about, the most telling first. */
const telling = ["code", "vaccineCode", "medicationCodeableConcept", "medication", "description", "type"];

/** What a person would call a resource, as plain text: a patient's name, a test's name, a title. It may be `""`. */
export function labelOf(resource: JsonObject): string {
  const names = listOf(resource.name ?? resource.deviceName);
  const name = names.find((item) => isObject(item) && item.use === "official") ?? names[0];
  const named = isObject(name) ? personName(name) || plain(name.name ?? name.value) : plain(name);
  const label = plain(resource.title) || named || (telling.map((key) => wordsOf(resource[key])).find(Boolean) ?? "");
  return label.length > 120 ? `${label.slice(0, 119)}…` : label;
}
