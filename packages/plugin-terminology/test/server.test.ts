import { expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import validate from "@fcc/plugin-validate";
import { asking, cacheFile, findings, open, outcome, system } from "./asker.ts";
import { filesOf, vs } from "./guide.ts";
import { loopbackServer } from "./loopback-server.ts";

const batchSizes = (server) => server.requests.flatMap(({ body }) => body?.entry?.length ?? []);
const cacheText = (guide) => readFileSync(join(guide.root, cacheFile), "utf8");

test("answers arrive within one run, and are never asked for again", async () => {
  await using server = loopbackServer();
  const questions = asking(
    { code: "1", display: "One" },
    { code: "2", display: "Deux" },
    { code: "3", valueSet: vs("findings") },
    { code: "4" },
    { code: "5", system: "http://loinc.org" },
  );
  await using guide = await open({ server: server.url }, [findings, questions]);
  const expected = ["1 valid", "2 valid, wrong display", "3 invalid", "4 invalid", "5 unknown"];
  expect(await outcome(guide)).toEqual(expected);
  expect(guide.ctx.expand(vs("findings"))).toMatchObject({ complete: true, codes: [{ code: "1" }, { code: "2" }] });
  // The codes, and then the one display that differs.
  expect(batchSizes(server)).toEqual([5, 1]);
  const { length } = server.requests;
  await guide.restart();
  expect(await outcome(guide)).toEqual(expected);
  expect(server.requests).toHaveLength(length);
});

test("the validator's verdicts follow the server's", async () => {
  await using server = loopbackServer();
  const coded = (code) => ({ resourceType: "Basic", id: code, code: { coding: [{ system, code }] } });
  await using guide = await open({ server: server.url }, [coded("1"), coded("4")], { plugins: [validate()] });
  const found = (await guide.check()).filter(({ path }) => path?.startsWith("Basic.code"));
  expect(found).toMatchObject([{ resource: "Basic/4", message: expect.stringContaining("No such code") }]);
});

test("questions go in batches, and what is known locally is not sent", async () => {
  await using server = loopbackServer();
  const many = Array.from({ length: 120 }, (_, at) => ({ code: `${at}` }));
  const local = { system: "http://hl7.org/fhir/administrative-gender", code: "male" };
  await using guide = await open({ server: server.url }, [asking(...many, ...many, local)]);
  await guide.check();
  expect(batchSizes(server)).toEqual([50, 50, 20]);
});

test("a server that takes no batches is asked one question at a time", async () => {
  await using server = loopbackServer(({ path }) => path === "/fhir" && new Response("", { status: 405 }));
  await using guide = await open({ server: server.url }, [asking({ code: "1" }, { code: "4" })]);
  expect(await outcome(guide)).toEqual(["1 valid", "4 invalid"]);
});

// Users have committed files like this one. Never change it: add a test for a new version.
const versionOne = `{"format":"fcc-terminology-cache","version":1}
{"question":{"system":"http://snomed.info/sct","code":"1"},"answer":{"verdict":"valid","display":"One"}}
{"question":{"system":"http://snomed.info/sct","code":"4"},"answer":{"verdict":"invalid","reason":"The terminology server says: No such code."}}
`;

test("the cache is the same in whatever order it was filled", async () => {
  await using server = loopbackServer();
  await using guide = await open({ server: server.url }, [asking({ code: "4" })]);
  await guide.check();
  await guide.edit(filesOf([asking({ code: "1" })]));
  await guide.check();
  expect(cacheText(guide)).toBe(versionOne);
  expect(readdirSync(join(guide.root, "terminology-cache"))).toHaveLength(1);
});

test("offline, no request is made and the cache still answers", async () => {
  await using server = loopbackServer();
  const resources = [findings, asking({ code: "1" }, { code: "2" }, { code: "4" })];
  const files = { [cacheFile]: versionOne.replaceAll("\n", "\r\n") };
  await using guide = await open({ server: server.url }, resources, { offline: true, files });
  expect(await outcome(guide)).toEqual(["1 valid", "2 unknown", "4 invalid"]);
  expect(server.requests).toEqual([]);
});

test.each(["tx", undefined])("a cache answers without a server, from the folder %p", async (cache) => {
  const files = { [cacheFile.replace("terminology-cache", cache ?? "$&")]: versionOne };
  await using guide = await open({ cache }, [asking({ code: "1" })], { files });
  expect(await outcome(guide)).toEqual(["1 valid"]);
});

test.each([429, 500, 503])("HTTP %i is tried again", async (status) => {
  const busy = () => new Response("", { status, headers: { "retry-after": "0" } });
  await using server = loopbackServer(({ number }) => number < 3 && busy());
  await using guide = await open({ server: server.url }, [asking({ code: "1" })]);
  expect(await outcome(guide)).toEqual(["1 valid"]);
});

test.each([
  ["a time-out", () => new Promise(() => {}), 1, "did not answer within 1000 ms"],
  ["HTTP 500", () => new Response("", { status: 500 }), 5, "HTTP 500"],
  ["a long Retry-After", () => new Response("", { status: 429, headers: { "retry-after": "3600" } }), 1, "HTTP 429"],
  ["HTTP 401", () => new Response("", { status: 401 }), 3, "refused access"],
  ["a web page", () => new Response("<html>"), 4, "no result"],
])("after %s codes are unknown, nothing is kept, and the next build asks again", async (_, fault, requests, cause) => {
  let broken = true;
  await using server = loopbackServer(() => broken && fault());
  const terminology = { server: `${server.url}?key=secret`, timeout: 1000 };
  await using guide = await open(terminology, [findings, asking({ code: "4" })], { cache: true });
  expect(await outcome(guide)).toEqual(["4 unknown", "terminology/server-failed"]);
  const { message } = (await guide.check()).find(({ severity }) => severity === "warning");
  expect(message).toContain(cause);
  expect(message).not.toContain("secret");
  expect(server.requests).toHaveLength(requests);
  expect(existsSync(join(guide.root, "terminology-cache"))).toBe(false);

  broken = false;
  await guide.restart();
  expect(await outcome(guide)).toEqual(["4 invalid"]);
  expect(guide.codes(vs("findings"))).toEqual(["1", "2"]);
  await guide.restart();
  await guide.check();
  expect(guide.recomputed("guide:validate")).toEqual([]);
});

test("what one server could not tell, another is asked", async () => {
  await using server = loopbackServer();
  const unsure = versionOne.replace('"valid","display":"One"', '"unknown","server":"https://other.example.org"');
  await using guide = await open({ server: server.url }, [asking({ code: "1" })], { files: { [cacheFile]: unsure } });
  expect(await outcome(guide)).toEqual(["1 valid"]);
  expect(cacheText(guide)).toBe(versionOne);
});

test("a merge conflict in the cache is reported at its line, and loses no answer", async () => {
  const files = { [cacheFile]: versionOne.replace("\n", "\n<<<<<<< HEAD\n") };
  await using guide = await open({ cache: "terminology-cache" }, [asking({ code: "1" })], { files });
  expect(await guide.check()).toMatchObject([
    { message: "1 valid" },
    { code: "terminology/cache-damaged", file: cacheFile, line: 2 },
  ]);
});

test("a cache in a later format is left as it is", async () => {
  await using server = loopbackServer();
  const later = versionOne.replace('"version":1', '"version":2');
  await using guide = await open({ server: server.url }, [asking({ code: "1" })], { files: { [cacheFile]: later } });
  expect(await outcome(guide)).toEqual(["1 unknown", "terminology/cache-too-new"]);
  expect(cacheText(guide)).toBe(later);
});

test("a cache that cannot be written is a warning", async () => {
  await using server = loopbackServer();
  const files = { "terminology-cache": "a file in the folder's place" };
  await using guide = await open({ server: server.url }, [asking({ code: "1" })], { files });
  expect(await outcome(guide)).toEqual(["1 unknown", "terminology/cache-unwritable"]);
});
