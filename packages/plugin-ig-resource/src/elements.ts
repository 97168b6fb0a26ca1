import type { JsonObject, Shape } from "@fcc/fhir";

/** The same properties in the order of their definition, so that an added one does not land after the content. */
export function inDefinitionOrder<T extends JsonObject>(value: T, shape: Shape | undefined): T {
  const defined = [...(shape?.keys() ?? [])].flatMap((name) => [name, `_${name}`]);
  const keys = new Set(["resourceType", ...defined, ...Object.keys(value)]);
  return Object.fromEntries([...keys].filter((key) => Object.hasOwn(value, key)).map((key) => [key, value[key]])) as T;
}

/** The extension that carries an element of R5's ImplementationGuide in an earlier release. */
export function r5Extension(path: string, value: JsonObject): JsonObject {
  return { url: `http://hl7.org/fhir/5.0/StructureDefinition/extension-ImplementationGuide.${path}`, ...value };
}
