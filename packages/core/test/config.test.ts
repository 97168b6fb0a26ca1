import { expect, test } from "bun:test";
import { resolve } from "node:path";
import { resolveConfig } from "../src/config/resolve.ts";

const valid = {
  id: "org.example.clinic",
  canonical: "https://example.org/fhir",
  targets: [{ name: "r4", fhir: "4.0.1" }],
};
const resolved = (change) =>
  resolveConfig(
    { root: resolve("guide"), value: { ...valid, ...change } },
    { defaults: { plugins: () => [{ name: "default" }], loaders: [{ name: "json" }] } },
  );

test("defaults are filled in, and a target's dependencies follow the config's", () => {
  const targets = [{ name: "r5", fhir: "5.0.0", deps: { a: "2.0.0", "old@npm:b": "0.1.0" } }];
  expect(resolved({ deps: { a: "1.0.0" }, targets, parameters: { "apply-version": false } })).toMatchObject({
    name: "OrgExampleClinic",
    plugins: [{ name: "default" }],
    sources: [{ dir: "input" }],
    parameters: { "apply-version": ["false"] },
    targets: [
      {
        release: "r5",
        out: resolve("guide/dist/r5"),
        deps: [
          { name: "a", version: "2.0.0" },
          { name: "b", alias: "old", version: "0.1.0" },
        ],
      },
    ],
  });
});

test.each([
  [{ canonical: undefined }, 'Config key "canonical": It is missing. Give the guide\'s base URL'],
  [{ cannonical: "x" }, '"cannonical" is not a known key. Did you mean "canonical"?'],
  [{ version: 1.1 }, 'Config key "version": Give it as text'],
  [{ status: "final" }, 'Config key "status": Use one of: "draft"'],
  [{ targets: [{ name: "r3", fhir: "3.0.2" }] }, 'Config key "targets[0].fhir": fcc builds for'],
  [{ targets: [{ name: "../x", fhir: "4.0.1" }] }, 'Config key "targets[0].name"'],
  [{ targets: [...valid.targets, ...valid.targets] }, 'Another target has the same "name"'],
  [{ sources: [{ dir: "input", loader: "jsno" }] }, 'There is no loader "jsno". Did you mean "json"?'],
  [{ plugins: [() => ({ name: "uncalled" })] }, "If this is a plugin's function, call it."],
  [{ plugins: [{ name: "p", transform: 1 }] }, 'Config key "plugins[0].transform": It must be a function.'],
  [{ suppress: [{ code: "x" }] }, "Say why this is safe to suppress."],
])("%j is refused, with the key and the fix", (change, message) => {
  expect(() => resolved(change)).toThrow(message);
});

test("a plugin's own keys are checked and get their defaults", () => {
  const shape = { keys: { level: ["low", "high"], words: { list: "text" } }, required: ["level"] };
  const plugins = [{ name: "spelling", configKeys: { spelling: { shape, default: { level: "low" } } } }];
  expect(resolved({ plugins }).spelling).toEqual({ level: "low" });
  expect(resolved({ plugins, spelling: { level: "high" } }).spelling).toEqual({ level: "high" });
  expect(() => resolved({ plugins, spelling: { level: "high", words: [1] } })).toThrow(
    '"spelling.words[0]": Give text',
  );
  expect(() => resolved({ plugins, speling: {} })).toThrow('Did you mean "spelling"?');
  expect(() => resolved({ spelling: {} })).toThrow("is not a known key");
  expect(() => resolved({ plugins: [{ name: "p", configKeys: { id: { shape } } }] })).toThrow("fcc's own");
});
