import { describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { defineProblems, defineTask } from "@fcc/core";
import { testGuide } from "@fcc/core/testing";
import json from "@fcc/plugin-json";

const base = "http://example.org/fhir";
const amy = { resourceType: "Patient", id: "amy", gender: "female" };
const profile = (id, parent = "http://hl7.org/fhir/StructureDefinition/Patient") => ({
  resourceType: "StructureDefinition",
  id,
  url: `${base}/StructureDefinition/${id}`,
  type: "Patient",
  baseDefinition: parent.includes(":") ? parent : `${base}/StructureDefinition/${parent}`,
});
const problems = defineProblems("policy", {
  gender: { severity: "warning", about: "", text: () => "No gender, please." },
  lost: { severity: "error", about: "", text: (url) => `${url} is lost.` },
});
const policy = {
  name: "policy",
  validate({ resource }, ctx) {
    if (resource.gender) ctx.report(problems.gender(), { path: "Patient.gender", invariant: "pol-1" });
    for (const url of resource.meta?.profile ?? []) {
      if (!ctx.resolve(url)) ctx.report(problems.lost(url), { unresolved: url });
    }
  },
};
const open = (files, plugins, more) => testGuide({ files, plugins, loaders: [json()], ...more });
const codes = (diagnostics) => diagnostics.map(({ code }) => code);

describe("the driver", () => {
  test("runs the phases in order", async () => {
    const hooks = [
      ...["configResolved", "buildStart", "transform", "beforeSnapshot", "snapshot", "afterSnapshot", "narrative"],
      ...["beforeValidate", "validate", "afterValidate", "generateBundle", "writeBundle", "buildEnd"],
    ];
    const seen = new Set();
    const spy = { name: "spy", ...Object.fromEntries(hooks.map((hook) => [hook, () => void seen.add(hook)])) };
    await using guide = await open({ "input/p.json": profile("p") }, [spy]);
    await guide.build();
    expect([...seen]).toEqual(hooks);
  });

  test("orders plugins by enforce, and leaves out those for the other mode", async () => {
    const mark = (name, more) => ({ name, ...more, transform: (r) => ({ ...r, language: (r.language ?? "") + name }) });
    const plugins = [
      mark("c", { enforce: "post" }),
      mark("b"),
      mark("x", { apply: "dev" }),
      mark("a", { enforce: "pre" }),
    ];
    await using guide = await open({ "input/amy.json": amy }, plugins);
    expect(guide.ctx.resource("Patient/amy").language).toBe("abc");
    expect(guide.ctx.source("Patient/amy")).toEqual(amy);
  });

  test("names a plugin that throws, with the hook and the resource, and goes on", async () => {
    const broken = {
      name: "broken",
      transform(resource) {
        if (resource.id === "amy") throw new Error("oops");
      },
    };
    await using guide = await open({ "input/amy.json": amy }, [broken, policy]);
    const [failed, other] = await guide.check();
    expect(failed).toMatchObject({
      message: 'The plugin "broken" failed in transform for Patient/amy: oops',
      file: "input/amy.json",
    });
    expect(other).toMatchObject({ code: "policy/gender", line: 4 });
  });

  test("refuses a promise from a remembered hook, and a file outside the output", async () => {
    const bad = {
      name: "bad",
      transform: async (r) => r,
      generateBundle: (ctx) => ctx.emitFile({ path: "a/../../x", content: "" }),
    };
    await using guide = await open({ "input/amy.json": amy }, [bad]);
    const messages = (await guide.build()).map(({ message }) => message).join("\n");
    expect(messages).toContain("must be synchronous");
    expect(messages).toContain("inside the output folder");
  });

  test("reports a cycle of bases at each member, with its chain", async () => {
    const snapshot = { name: "snapshot", snapshot: (definition, ctx) => void ctx.structure(definition.baseDefinition) };
    await using guide = await open({ "input/a.json": profile("a", "b"), "input/b.json": profile("b", "a") }, [
      snapshot,
    ]);
    const [a, b] = ["StructureDefinition/a", "StructureDefinition/b"];
    expect((await guide.check()).map(({ file, message }) => [file, message])).toEqual([
      ["input/a.json", `Circular definition: ${a} → ${b} → ${a}.`],
      ["input/b.json", `Circular definition: ${b} → ${a} → ${b}.`],
    ]);
  });

  test("takes emitted resources and resolveCanonical answers", async () => {
    const extra = {
      name: "extra",
      buildStart: (ctx) => ctx.emitResource({ ...profile("made"), title: `${ctx.entries().length} source` }),
      resolveCanonical: (url) => (url === "urn:x" ? { resourceType: "ValueSet", url } : undefined),
    };
    await using guide = await open({ "input/amy.json": amy }, [extra]);
    await guide.check();
    expect(guide.ctx.resolve(`${base}/StructureDefinition/made`).title).toBe("1 source");
    expect(guide.ctx.resolve("urn:x", "ValueSet").url).toBe("urn:x");
    expect(guide.ctx.resolve("urn:x", "CodeSystem")).toBeUndefined();
  });
});

describe("look-ups", () => {
  const system = (id, version) => ({ resourceType: "CodeSystem", id, url: "http://x.org/cs", version });

  test("a bare URL takes the latest version, and url|version that one", async () => {
    await using guide = await open({ "input/a.json": system("a", "1.10.0"), "input/b.json": system("b", "1.9.0") });
    const idAt = (canonical) => guide.ctx.resolve(canonical)?.id;
    expect(["", "|1.9.0", "|1.9", "|2.0.0"].map((version) => idAt(`http://x.org/cs${version}`))).toEqual([
      "a",
      "b",
      "b",
      undefined,
    ]);
    expect(await guide.check()).toEqual([]);
  });

  test("the config may name an example and its profiles by id", async () => {
    const seen = [];
    const spy = { name: "spy", validate: ({ profiles }) => void seen.push(...profiles) };
    const config = { resources: { amy: { example: "a", otherProfiles: ["b"] } } };
    const files = { "input/amy.json": amy, "input/a.json": profile("a"), "input/b.json": profile("b") };
    await using guide = await open(files, [spy], { config });
    await guide.check();
    expect(seen).toEqual([profile("a").url, profile("b").url]);
  });

  test("two definitions of one URL report both places", async () => {
    await using guide = await open({ "input/a.json": system("a", "1"), "input/b.json": system("b", "1") });
    expect(await guide.check()).toMatchObject([
      { code: "core/duplicate", file: "input/b.json", related: [{ file: "input/a.json" }] },
    ]);
  });

  test("an id never steers a file name", async () => {
    const files = Object.fromEntries(["../../x", "Amy", "amy"].map((id, at) => [`input/${at}.json`, { ...amy, id }]));
    await using guide = await open(files);
    const stems = guide.ctx.entries().map(({ fileStem }) => fileStem.toLowerCase());
    expect(new Set(stems).size).toBe(3);
    for (const stem of stems) expect(stem).not.toMatch(/\/|\.\./);
  });

  test("the graph has each kind of edge between resources", async () => {
    const element = [{ path: "Patient.gender", binding: { valueSet: `${base}/ValueSet/v|1` } }];
    await using guide = await open({
      "input/p.json": { ...profile("p"), differential: { element } },
      "input/v.json": {
        resourceType: "ValueSet",
        id: "v",
        version: "1",
        compose: { include: [{ system: "http://x.org/cs" }] },
      },
      "input/c.json": system("c"),
      "input/amy.json": {
        ...amy,
        meta: { profile: [profile("p").url] },
        link: [{ other: { reference: "Patient/bo" } }],
      },
      "input/bo.json": { ...amy, id: "bo" },
    });
    const edges = guide.ctx.entries().flatMap(({ key }) => guide.ctx.edgesFrom(key));
    expect(edges.map(({ from, kind, to }) => `${from} ${kind} ${to}`)).toEqual([
      "Patient/amy profile StructureDefinition/p",
      "Patient/amy reference Patient/bo",
      "StructureDefinition/p reference http://hl7.org/fhir/StructureDefinition/Patient",
      "StructureDefinition/p binding ValueSet/v",
      "ValueSet/v code-system CodeSystem/c",
    ]);
    expect(guide.ctx.edgesTo("http://x.org/cs").map(({ from }) => from)).toEqual(["ValueSet/v"]);
  });
});

describe("diagnostics", () => {
  test("are suppressed by code and resource, and an unused suppression is reported", async () => {
    const suppress = [
      { code: "policy/gender", resource: "Patient/a*", reason: "Known." },
      { code: "policy/lost", reason: "Stale." },
    ];
    const files = { "input/amy.json": amy, "input/bo.json": { ...amy, id: "bo" } };
    await using guide = await open(files, [policy], { config: { suppress } });
    expect(await guide.check()).toMatchObject([
      { code: "policy/gender", resource: "Patient/bo" },
      { code: "core/unused-suppression" },
    ]);
  });

  test.each(["POL-1", "%gender, ple%", "Constraint failed: pol-1: 'In the Publisher's words'"])(
    "ignoreWarnings.txt: %s",
    async (entry) => {
      const ignore = `== Suppressed Messages ==\n# Why\n${entry}\n%is lost.\nSomething else`;
      const files = { "input/amy.json": { ...amy, meta: { profile: ["urn:x"] } }, "input/ignoreWarnings.txt": ignore };
      await using guide = await open(files, [policy]);
      expect(codes(await guide.check())).toEqual(["policy/lost", "core/cannot-ignore"]);
    },
  );

  test("what follows from a missing dependency is summarised", async () => {
    const claiming = (id, url) => [`input/${id}.json`, { resourceType: "Patient", id, meta: { profile: [url] } }];
    const files = Object.fromEntries([claiming("a", "urn:x"), claiming("b", "urn:y"), claiming("c", `${base}/own`)]);
    await using guide = await open(files, [policy], { config: { deps: { "org.example.absent": "1.0.0" } } });
    const found = await guide.check();
    expect(codes(found)).toEqual(["policy/lost", "core/package-missing", "core/follows-from-missing-package"]);
    expect(found[2].message).toMatch(/^2 uses .*urn:x, urn:y/);
  });
});

describe("incremental builds", () => {
  const page = defineTask("pages:page", (ctx, key) => JSON.stringify(ctx.resource(key)));
  const pages = {
    name: "pages",
    generateBundle(ctx) {
      for (const { key, fileStem } of ctx.entries())
        ctx.emitFile({ path: `site/${fileStem}`, task: page, argument: key });
    },
  };
  const files = { "input/p.json": profile("p"), "input/amy.json": amy, "input/bo.json": { ...amy, id: "bo" } };

  test("editing an example redoes that example alone", async () => {
    await using guide = await open(files, [policy, pages]);
    await guide.build();
    await guide.edit({ "input/amy.json": { ...amy, active: true } });
    await guide.build();
    expect(guide.recomputed("guide:snapshot")).toEqual([]);
    expect(guide.recomputed("guide:validate")).toEqual(["Patient/amy"]);
    expect(guide.recomputed("pages:page")).toEqual(["Patient/amy"]);
  });

  test("a shifted line moves a diagnostic without validating again", async () => {
    await using guide = await open({ "input/amy.json": amy }, [policy]);
    await guide.check();
    await guide.edit({ "input/amy.json": `\n\n${JSON.stringify(amy, null, 2)}` });
    expect(await guide.check()).toMatchObject([{ line: 6 }]);
    expect(guide.recomputed("guide:validate")).toEqual([]);
  });

  test("a restart takes results and diagnostics from disk, and sees what changed meanwhile", async () => {
    await using guide = await open(files, [policy, pages], { cache: true });
    const first = await guide.build();
    await guide.restart({ dist: null });
    expect(await guide.build()).toEqual(first);
    expect(["guide:load", "guide:validate", "pages:page"].flatMap(guide.recomputed)).toEqual([]);
    expect(JSON.parse(guide.output("site/Patient-amy"))).toEqual(amy);

    await guide.restart({ "input/bo.json": null, "dist/r4/site/Patient-amy": "tampered with" });
    expect(await guide.build()).toHaveLength(1);
    expect(existsSync(join(guide.out, "site/Patient-bo"))).toBe(false);
    expect(JSON.parse(guide.output("site/Patient-amy"))).toEqual(amy);
  });

  test("a volatile task runs again in each process", async () => {
    let language = "en";
    const machine = defineTask("machine", () => language, { volatile: true });
    const stamp = { name: "stamp", transform: (resource, ctx) => ({ ...resource, language: ctx.get(machine) }) };
    await using guide = await open(files, [stamp], { cache: true });
    await guide.build();
    language = "nl";
    await guide.restart();
    expect(guide.ctx.resource("Patient/amy").language).toBe("nl");
  });

  test("a plugin's options are part of the cache's key", async () => {
    const stamp = {
      name: "stamp",
      cacheKey: "en",
      transform: (resource) => ({ ...resource, language: stamp.cacheKey }),
    };
    await using guide = await open(files, [stamp], { cache: true });
    await guide.build();
    stamp.cacheKey = "nl";
    await guide.restart();
    expect(guide.ctx.resource("Patient/amy").language).toBe("nl");
  });

  test("handleHotUpdate can narrow a change", async () => {
    const narrow = { name: "narrow", handleHotUpdate: (changed) => changed.filter((file) => !file.includes("bo")) };
    await using guide = await open(files, [narrow]);
    await guide.check();
    await guide.edit({
      "input/amy.json": { ...amy, active: true },
      "input/bo.json": { ...amy, id: "bo", active: true },
    });
    expect(["amy", "bo"].map((id) => guide.ctx.resource(`Patient/${id}`).active)).toEqual([true, undefined]);
  });
});
