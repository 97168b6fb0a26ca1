import { expect, test } from "bun:test";
import { differentialTree, discriminatorSteps, snapshotTree } from "@fcc/fhir";

const ids = (nodes) => [...nodes].map((node) => node.id);
const snapshot = (...element) => snapshotTree({ snapshot: { element } });

test("order and paths decide a snapshot's tree, whatever the ids say", () => {
  const root = snapshot(
    { id: "x", path: "O" },
    { id: "x", path: "O.part", max: "*" },
    { id: "x", path: "O.part", sliceName: "a/b" },
    { id: "x", path: "O.part", sliceName: "a" },
    { id: "x", path: "O.part.code", min: 1, max: "1" },
    null,
    { path: "O.again", contentReference: "#O.part:a" },
    { path: "O.lost.for.good" },
  );
  expect(ids(root.walk())).toEqual(["O", "O.part", "O.part:a", "O.part:a.code", "O.part:a/b", "O.again"]);
  expect(ids(root.child("part").allSlices)).toEqual(["O.part:a/b", "O.part:a"]);
  expect(root.child("again").content).toBe(root.at("O.part:a"));
  const { min, max, repeats } = root.at("O.part:a.code");
  expect([min, max, repeats, root.child("part").repeats]).toEqual([1, 1, false, true]);
});

test("a choice has its type slices however they are spelt, and a neighbour is not one", () => {
  const base = { path: "O.value[x]" };
  const root = snapshot(
    { path: "O" },
    { path: "O.value[x]", base },
    { path: "O.valueQuantity", base, sliceName: "valueQuantity" },
    { path: "O.valueSet", base: { path: "O.valueSet" } },
  );
  expect(ids(root.children)).toEqual(["O.value[x]", "O.valueSet"]);
  expect(root.child("value").slice("valueQuantity").stem).toBe("value");
  expect(root.child("value").propertyName("dateTime")).toBe("valueDateTime");
});

test("slices of extension imply the element that they slice", () => {
  const type = [{ code: "Extension", profile: ["http://example.org/e|1"] }];
  const [entry] = snapshot({ path: "O" }, { path: "O.extension", sliceName: "e", type }).children;
  expect([entry.implied, entry.slices[0].extensionUrl]).toEqual([true, "http://example.org/e"]);
});

test("a tree is remembered", () => {
  const definition = { snapshot: { element: [{ path: "O" }] } };
  expect(snapshotTree({ ...definition })).toBe(snapshotTree(definition));
});

test("a differential's tree implies what it leaves out", () => {
  const element = [
    { id: "O.part:a/b.code", path: "O.part.code" },
    { path: "O.part.text" },
    { path: "O.note", sliceName: "n" },
  ];
  const nodes = [...differentialTree({ differential: { element } }).walk()];
  expect(ids(nodes.filter((node) => node.implied))).toEqual(["O", "O.part", "O.part:a", "O.part:a/b", "O.note"]);
  expect(ids(nodes.filter((node) => !node.implied))).toEqual(["O.part:a/b.code", "O.part:a/b.text", "O.note:n"]);
});

test.each([
  ["$this", ""],
  ["$this.resolve().code", "resolve: child:code"],
  ["value[x].ofType(FHIR.Quantity).`code`", "child:value type:Quantity child:code"],
  ["(value as Quantity).code", "child:value type:Quantity child:code"],
  ["extension('http://a.b/c').value", "extension:http://a.b/c child:value"],
  ["extension.url", "child:extension child:url"],
  ["code.where(x = 1)", undefined],
  ["code.", undefined],
  ["", undefined],
])("the discriminator path %p", (path, expected) => {
  const steps = discriminatorSteps(path)?.map(({ kind, name }) => `${kind}:${name}`);
  expect(steps?.join(" ")).toBe(expected);
});
