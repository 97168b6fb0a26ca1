import { expect, test } from "bun:test";
import { filesIn } from "../../../test-support/doc-files.ts";
import { scratch } from "../../../test-support/fcc.ts";
import { tsc } from "./guide.ts";

const config = `export default {
  id: "org.example.test",
  canonical: "http://example.org/fhir",
  targets: [{ name: "r4", fhir: "4.0.1" }, { name: "r5", fhir: "5.0.0", flags: { preview: true } }],
};`;

test("the code of the TypeScript page has no errors or warnings in R4 or R5, and type-checks", async () => {
  using guide = scratch({ "fcc.config.ts": config, ...filesIn("docs/typescript.md") });
  const { diagnostics } = JSON.parse((await guide.fcc("check", "--format", "json")).stdout);
  expect(diagnostics.filter(({ severity }) => severity !== "info")).toEqual([]);
  expect(await tsc(guide.root)).toMatchObject({ code: 0, stdout: "" });
  const { nodes } = JSON.parse((await guide.fcc("graph", "-t", "r5", "--why", "AnyPlan")).stdout);
  expect(nodes.map(({ id }) => id)).toEqual(expect.arrayContaining(["Patient/noor", "StructureDefinition/visit"]));
}, 120_000);
