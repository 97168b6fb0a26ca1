import type { JsonObject } from "../resource.ts";
import type { Shape } from "../type-model.ts";

/** The same properties in the order of their definition, so that an added one does not land after the content. */
export function inDefinitionOrder<T extends JsonObject>(value: T, shape: Shape | undefined): T {
  const defined = [...(shape?.keys() ?? [])].flatMap((name) => [name, `_${name}`]);
  const keys = new Set(["resourceType", ...defined, ...Object.keys(value)]);
  return Object.fromEntries([...keys].filter((key) => Object.hasOwn(value, key)).map((key) => [key, value[key]])) as T;
}
