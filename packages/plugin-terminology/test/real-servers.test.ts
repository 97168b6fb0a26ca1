import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { asking, cacheFile, findings, open, outcome, system } from "./asker.ts";
import { valueSet, vs } from "./guide.ts";
import { serve } from "./loopback-server.ts";
import { edition, fhirsmith, snowstorm } from "./real-servers.ts";

const odd = valueSet("odd", [{ system, filter: [{ property: "concept", op: "regex", value: "1.*" }] }]);
const cacheText = (guide) => readFileSync(join(guide.root, cacheFile), "utf8");

describe.each([
  ["Snowstorm", snowstorm],
  ["FHIRsmith", fhirsmith],
])("%s", (_, start) => {
  test("gives verdicts, displays in a language, inactive concepts and expansions, once", async () => {
    await using server = start();
    const questions = asking(
      { code: "1", display: "Uno", language: "es" },
      { code: "2", display: "Two", language: "de", valueSet: vs("findings") },
      { code: "3" },
      { code: "3", valueSet: vs("findings") },
      { code: "4" },
      { code: "5", system: "http://loinc.org" },
    );
    await using guide = await open({ server: server.url }, [findings, questions]);
    const expected = ["1 valid, wrong display", "2 valid", "3 invalid", "3 valid", "4 invalid", "5 unknown"];
    expect(await outcome(guide)).toEqual(expected);
    const codeSystem = `${system}|${edition}`;
    expect(guide.ctx.validateCode({ system, code: "3" })).toMatchObject({ inactive: true, codeSystem });
    expect(guide.ctx.expand(vs("findings"))).toMatchObject({ complete: true, codeSystems: [codeSystem] });
    const { length } = server.requests;
    await guide.restart();
    expect(await outcome(guide)).toEqual(expected);
    expect(server.requests).toHaveLength(length);
  });

  test("a filter that it refuses costs a few requests, is not kept, and stops no other question", async () => {
    await using server = start();
    const many = Array.from({ length: 40 }, (_, at) => ({ code: `1${at}`, valueSet: vs("odd") }));
    await using guide = await open({ server: server.url }, [
      odd,
      findings,
      asking(...many, { code: "1", display: "Uno" }),
    ]);
    const found = await outcome(guide);
    expect(found.filter((text) => !text.endsWith("unknown"))).toEqual([
      "1 valid, wrong display",
      "terminology/server-failed",
    ]);
    expect(guide.codes(vs("findings"))).toEqual(["1", "2"]);
    expect(cacheText(guide)).not.toContain("regex");
    expect(server.requests.length).toBeLessThan(16);
  });
});

test("FHIRsmith is asked through $batch-validate-code", async () => {
  await using server = fhirsmith();
  const many = Array.from({ length: 70 }, (_, at) => ({ code: `${at}` }));
  await using guide = await open({ server: server.url }, [asking(...many)]);
  await guide.check();
  const path = "/fhir/ValueSet/$batch-validate-code";
  expect(server.requests.map(({ path, body }) => [path, body.parameter.length])).toEqual([
    [path, 50],
    [path, 20],
  ]);
});

test.each([301, 302, 307, 308])("a %i is followed with the question", async (status) => {
  await using server = snowstorm();
  await using moved = serve(({ path }) => Response.redirect(new URL(path, server.url).href, status));
  await using guide = await open({ server: moved.url }, [asking({ code: "1" }, { code: "4" })]);
  expect(await outcome(guide)).toEqual(["1 valid", "4 invalid"]);
});

const refusal = (code, status) => () =>
  Response.json(
    { resourceType: "OperationOutcome", issue: [{ severity: "error", code, diagnostics: "No" }] },
    { status },
  );

test.each([
  ["a bad request", refusal("invalid", 400)],
  ["a missing route", refusal("not-found", 404)],
  ["a circle of redirects", ({ path }) => Response.redirect(path, 301)],
])("%s is reported, and not kept", async (_, respond) => {
  await using server = serve(respond);
  await using guide = await open({ server: server.url }, [asking({ code: "1" })]);
  expect(await outcome(guide)).toEqual(["1 unknown", "terminology/server-failed"]);
  expect(existsSync(join(guide.root, "terminology-cache"))).toBe(false);
});

// fcc 0.1.0 wrote these lines, against the servers above and one that redirects. Never change them.
const released = (server) => ({
  "terminology-cache/loinc-org-c0e75103.jsonl": `{"format":"fcc-terminology-cache","version":1}
{"question":{"system":"http://loinc.org","code":"5"},"answer":{"verdict":"unknown","reason":"The terminology server says: Code system not found for parameters system='http://loinc.org'.","server":"${server}"}}
`,
  [cacheFile]: `{"format":"fcc-terminology-cache","version":1}
{"question":{"system":"http://snomed.info/sct","code":"1"},"answer":{"verdict":"valid","display":"One"}}
{"question":{"system":"http://snomed.info/sct","code":"2","display":"Two","language":"de"},"answer":{"verdict":"valid","wrongDisplay":true}}
{"question":{"system":"http://snomed.info/sct","code":"2"},"answer":{"verdict":"valid","display":"Two (finding)"}}
{"question":{"system":"http://snomed.info/sct","code":"3"},"answer":{"verdict":"unknown","reason":"The terminology server says: No code was given.","server":"${server}"}}
{"question":{"system":"http://snomed.info/sct","code":"4"},"answer":{"verdict":"invalid","reason":"The terminology server says: The code was not found in the specified code system."}}
{"question":{"system":"http://snomed.info/sct","filter":[{"property":"concept","op":"is-a","value":"1"}],"code":"3"},"answer":{"verdict":"unknown","reason":"The terminology server says: The code '3' from CodeSystem 'http://snomed.info/sct' was not found in this ValueSet.","server":"${server}"}}
{"question":{"system":"http://snomed.info/sct","filter":[{"property":"concept","op":"is-a","value":"1"}]},"answer":{"complete":false,"reason":"The terminology server says: Input parameter 'excludeNested' is not supported.","codes":[],"server":"${server}"}}
`,
});

const askedThen = asking(
  { code: "1" },
  { code: "2", display: "Two", language: "de" },
  { code: "3" },
  { code: "3", valueSet: vs("findings") },
  { code: "4" },
  { code: "5", system: "http://loinc.org" },
);

test("the cache of fcc 0.1.0 opens whole", async () => {
  await using guide = await open({}, [findings, askedThen], { files: released("https://example.org/fhir") });
  expect(await outcome(guide)).toEqual(["1 valid", "2 valid, wrong display", "3 unknown", "4 invalid", "5 unknown"]);
  expect(guide.ctx.validateCode({ system: "http://loinc.org", code: "5" }).reason).toContain("Code system not found");
  expect(guide.ctx.expand(vs("findings")).reason).toContain("excludeNested");
});

test("only what fcc 0.1.0 may have misread is asked again", async () => {
  await using server = fhirsmith();
  const files = released(server.url);
  await using guide = await open({ server: server.url }, [findings, askedThen], { files });
  expect(await outcome(guide)).toEqual(["1 valid", "2 valid", "3 invalid", "3 valid", "4 invalid", "5 unknown"]);
  expect(guide.codes(vs("findings"))).toEqual(["1", "2"]);
  // Three checks in one batch, and the expansion.
  expect(server.requests.map(({ body }) => body.parameter.filter(({ name }) => name === "validation").length)).toEqual([
    3, 0,
  ]);
  const kept = files[cacheFile].split("\n").filter((line) => line && cacheText(guide).includes(line));
  expect(kept).toHaveLength(4);
});
