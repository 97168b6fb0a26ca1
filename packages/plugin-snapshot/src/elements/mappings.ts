import { type ElementDefinition, objectsIn, type StructureDefinition } from "@fcc/fhir";
import { isSuppression } from "./extensions.ts";

type Mapping = NonNullable<ElementDefinition["mapping"]>[number];
type Declaration = NonNullable<StructureDefinition["mapping"]>[number];

/** The differential's mappings, then the inherited ones. From R5 on, those with one identity are joined (MappingAssistant). */
export function mergeMappings(base: Mapping[] = [], stated: Mapping[] = [], join: boolean): Mapping[] {
  const suppressed = stated.filter(isSuppression);
  const merged: Mapping[] = [];
  for (const { ...mapping } of [...stated, ...base]) {
    mapping.map &&= mapping.map.trim();
    const isSame = ({ identity, map }: Mapping): boolean => identity === mapping.identity && map === mapping.map;
    if (isSuppression(mapping) || suppressed.some(isSame) || merged.some(isSame)) continue;
    const earlier = join && mapping.map && merged.find(({ identity, map }) => identity === mapping.identity && map);
    if (!earlier) merged.push(mapping);
    else {
      const parts = earlier.map.split(",");
      earlier.map = [...parts, ...mapping.map.split(",").filter((part) => !parts.includes(part))].join(",");
    }
  }
  return merged;
}

const declarationsOf = (definition: StructureDefinition | undefined): Declaration[] => objectsIn(definition?.mapping);

/** Removes the mappings whose declaration the definition suppresses. */
export function withoutSuppressedMappings(
  elements: ElementDefinition[],
  definition: StructureDefinition,
): ElementDefinition[] {
  const suppressed = declarationsOf(definition).filter(isSuppression);
  if (suppressed.length === 0) return elements;
  return elements.map(({ mapping = [], ...element }) => {
    const kept = mapping.filter(({ identity }) => !suppressed.some((other) => other.identity === identity));
    return kept.length > 0 ? { ...element, mapping: kept } : element;
  });
}

/** The definition's own declarations, then those of its base that the snapshot uses. */
export function mappingDeclarations(
  elements: ElementDefinition[],
  definition: StructureDefinition,
  base: StructureDefinition | undefined,
): Declaration[] {
  const own = declarationsOf(definition);
  const undeclared = new Set(elements.flatMap(({ mapping = [] }) => mapping.map(({ identity }) => identity)));
  for (const { identity } of own) undeclared.delete(identity);
  return [...own, ...declarationsOf(base).filter(({ identity }) => undeclared.has(identity))];
}
