import { expect, test } from "bun:test";
import { testGuide } from "../src/testing/index.ts";

const ward = { resourceType: "Organization", id: "ward", name: "Ward 7" };
const amy = {
  resourceType: "Patient",
  name: [{ given: ["Amy", "Rose"] }],
  managingOrganization: { reference: "Organization/ward" },
};
const plugins = [{ name: "ward", buildStart: (ctx) => ctx.emitResource(ward) }];

test("a plugin evaluates FHIRPath on JSON, on its own results, and with variables", async () => {
  await using guide = await testGuide({ plugins });
  const { fhirpath } = guide.ctx;
  const [name] = fhirpath("name", amy);
  expect(fhirpath("given", name).map(({ path }) => path)).toEqual([
    "Patient.name[0].given[0]",
    "Patient.name[0].given[1]",
  ]);
  expect(fhirpath("managingOrganization.resolve().name", amy).map(String)).toEqual(["Ward 7"]);
  expect(fhirpath("%place.name & %mark", undefined, { place: ward, mark: "!" })).toEqual(["Ward 7!"]);
});
