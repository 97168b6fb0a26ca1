import type { Node } from "@fcc/fhirpath";
import type { Run } from "../run/run.ts";
import { checkAttachment } from "./attachment.ts";
import { checkCoding, checkQuantity } from "./coding.ts";
import { checkExpression } from "./expression.ts";
import { checkExtension } from "./extension.ts";
import { checkMeta } from "./meta.ts";
import { checkNarrative } from "./narrative.ts";
import { checkPrimitive } from "./primitive.ts";
import { checkReference } from "./reference.ts";
import { checkSampledData } from "./sampled-data.ts";
import { checkIdentifier } from "./uri.ts";

const checks = new Map<string, (node: Node, run: Run) => void>([
  ["Attachment", checkAttachment],
  ["Coding", checkCoding],
  ["Expression", checkExpression],
  ["Extension", checkExtension],
  ["Identifier", checkIdentifier],
  ["Meta", checkMeta],
  ["Narrative", checkNarrative],
  ["Reference", checkReference],
  ["SampledData", checkSampledData],
  ...["Quantity", "Age", "Count", "Distance", "Duration"].map((type) => [type, checkQuantity] as const),
]);

/** The rules of a data type that its definition does not state. */
export function checkDataType(node: Node, run: Run): void {
  if (node.kind === "primitive" && node.value !== undefined) checkPrimitive(node, run);
  else if (node.groups.length === (node.one("id") ? 1 : 0)) {
    run.breaks("ele-1", "An element must have a value or children.", node);
  } else checks.get(node.type)?.(node, run);
}
