import { show } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";

const decimal = /^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$/;

export function checkSampledData(node: Node, run: Run): void {
  const points = node.text("data")?.trim().split(/\s+/);
  if (!points) return;
  // HL7's validator does not read the data, so a fault in it is a warning.
  const refuse = (text: string): void => run.report(problems["sampled-data"](text), node.one("data") ?? node);
  // With a code map, a point may be any of its codes.
  const bad = node.one("codeMap") ? undefined : points.find((point) => !decimal.test(point) && !/^[ELU]$/.test(point));
  if (bad !== undefined) refuse(`The data point ${show(bad)} is not a decimal, E, L or U.`);
  const dimensions = node.number("dimensions") || 1;
  const offsets = node.text("offsets")?.trim().split(/\s+/);
  if (points.length % dimensions !== 0)
    refuse(`${points.length} data points do not divide into ${dimensions} dimensions.`);
  else if (offsets && offsets.length * dimensions !== points.length) {
    refuse(`There are ${offsets.length} offsets for ${points.length / dimensions} samples.`);
  }
}
