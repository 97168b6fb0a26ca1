// A logical model may describe JSON that is not written as FHIR's is, with the extensions of HL7's tools package.
import {
  choiceName,
  type ElementDefinition,
  extensionValue,
  isNumber,
  isObject,
  type JsonObject,
  listOf,
  type Property,
  type Shape,
} from "@fcc/fhir";
import { toolsUrl } from "../run/urls.ts";

/** Each has a current name and an older one. */
const hint = (element: ElementDefinition | undefined, name: string): unknown =>
  extensionValue(element, toolsUrl + name) ??
  extensionValue(element, `${toolsUrl}elementdefinition-${name}`) ??
  extensionValue(element, `elementdefinition-${name}`);

/** Content whose type depends on other values, or whose text is in a format of its own. */
const isOpaque = ({ element, type }: Property): boolean =>
  type === "Base" ||
  (element.extension ?? []).some(({ url }) =>
    /(type-specifier|date-format|implied-string-prefix|string-format)$/.test(String(url)),
  );

const isOpen = (element: ElementDefinition | undefined): boolean =>
  hint(element, "extension-style") === "named-elements";

function spellingOf(value: unknown, choices: Property[]): Property | undefined {
  const wanted = typeof value === "boolean" ? /^boolean$/ : isNumber(value) ? /^(decimal|integer)$/ : /^string$/;
  return choices.find(({ type }) => wanted.test(type)) ?? choices[0];
}

/** The same instance as FHIR would write it. `opaque` gets the paths of the parts that cannot be judged. */
export function asFhirJson(
  json: JsonObject,
  shape: Shape,
  owner: ElementDefinition | undefined,
  path: string,
  opaque: string[],
): JsonObject {
  const properties = [...shape.values()];
  const result: JsonObject = {};
  for (const [key, given] of Object.entries(json)) {
    const choices = properties.filter(
      ({ element, name, type }) => hint(element, "json-primitive-choice") && name === choiceName(key, type),
    );
    const property =
      properties.find(({ element }) => hint(element, "json-name") === key) ??
      shape.get(key) ??
      spellingOf(given, choices);
    if (!property) {
      if (isOpen(owner) || properties.some(({ element }) => isOpen(element))) opaque.push(`${path}.${key}`);
      result[key] = given;
      continue;
    }
    const { element, name } = property;
    if (given === null && hint(element, "json-nullable")) continue;
    if (Array.isArray(given) && given.length === 0 && hint(element, "json-empty")) continue;
    if (isOpaque(property) || isOpen(element)) opaque.push(`${path}.${name}`);
    const inner = property.primitive ? undefined : property.shape();
    const value = unkeyed(given, property);
    const items = listOf(value).map((item, at) =>
      inner && isObject(item)
        ? asFhirJson(item, inner, element, `${path}.${name}${Array.isArray(value) ? `[${at}]` : ""}`, opaque)
        : item,
    );
    if (items.length > 0 || value === given) result[name] = Array.isArray(value) ? items : items[0];
  }
  return result;
}

/** An object whose keys are data stands for a list of pairs. */
function unkeyed(value: unknown, property: Property): unknown {
  const keyName = hint(property.element, "json-property-key");
  const other = [...(property.shape()?.values() ?? [])].find(
    ({ name }) => name !== keyName && !/^(id|extension|modifierExtension)$/.test(name),
  );
  if (typeof keyName !== "string" || !other || !isObject(value)) return value;
  return Object.entries(value).map(([key, item]) => ({
    [keyName]: key,
    [other.element.path.replace(/.*\.|\[x\]/g, "")]: item,
  }));
}
