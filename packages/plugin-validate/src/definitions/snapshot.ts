import { type ElementType, either, typeName } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";

// From the table in ElementDefinition, "Interpretation of ElementDefinition in different contexts".
const values = ["fixed", "pattern", "minValue", "maxValue"];
const notOnRoot = ["sliceName", "slicing", "requirements", "defaultValue", "example", ...values];

/** A snapshot that came with a definition. That of a guide's own profile is fcc's work, and is not in the tree. */
export function checkSnapshot(definition: Node, run: Run): void {
  const isProfile = definition.text("derivation") === "constraint";
  const expressions = new Map<string | undefined, string>();
  for (const element of definition.at("snapshot", "element")) {
    const refuse = (text: string, at = element): void => run.report(problems["structure-definition"](text), at);
    const isRoot = !element.text("path")?.includes(".");
    const ofNewType = isProfile || definition.text("kind") === "logical" ? [] : ["sliceName", ...values];
    for (const name of isRoot ? notOnRoot : ofNewType)
      if (element.one(name)) refuse(`${isRoot ? "The root element" : "An element of a new type"} cannot have ${name}.`);

    const types = element.all("type").map((type) => typeName(type.value as ElementType));
    if (!isRoot && types.length === 0 && !element.one("contentReference"))
      refuse("The element has neither a type nor a content reference.");
    for (const value of types.length > 0
      ? ["defaultValue", "fixed", "pattern"].flatMap((name) => element.all(name))
      : [])
      if (!types.includes(value.type))
        refuse(`The value is of type ${value.type}, but the element is of type ${either(types)}.`, value);

    for (const constraint of element.all("constraint")) {
      const [key, expression] = [constraint.text("key"), constraint.text("expression")];
      if (expression && key !== "ele-1" && expressions.getOrInsert(key, expression) !== expression)
        refuse(`The key ${key} is that of another invariant.`, constraint);
    }
  }
}
