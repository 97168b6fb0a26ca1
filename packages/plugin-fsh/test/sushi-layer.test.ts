import { expect, test } from "bun:test";
import { join } from "node:path";
import { classify } from "../src/codes.ts";
import "../src/sushi/index.ts";
import { sushiModule } from "../src/sushi/copy/modules.ts";
import { edits } from "../src/sushi/copy/source-edits.ts";
import { editedSource } from "../src/sushi/copy/stock-code.ts";
import { Fisher } from "../src/sushi/fisher.ts";
import { SharedPackage } from "../src/sushi/package.ts";
import { BlockImporter } from "../src/sushi/parsing/parse.ts";
import { Tank } from "../src/sushi/tank.ts";
import { fshGuide } from "./compile.ts";
import { functionsOf, modules, sentences, sourceOf } from "./sushi-source.ts";

// docs/fsh.md says what to do when one of these fails after an upgrade.

const overriders = {
  FSHImporter: [BlockImporter.prototype],
  FSHTank: [Tank.prototype, new Tank({})],
  MasterFisher: [Fisher.prototype],
  Package: [SharedPackage.prototype],
};

/** Whether fcc's copy of SUSHI runs anything other than this function as it was published. */
function isChanged(module, { name, owner, kind, text }) {
  if (!editedSource(module).includes(text)) return true;
  if (kind === "constructor") return false;
  if (overriders[owner]?.some((holder) => Object.hasOwn(holder, name))) return true;
  const exports = sushiModule(module);
  const described = (holder) => Object.getOwnPropertyDescriptor(holder ?? {}, name);
  const member = described(exports[owner]?.prototype) ?? described(exports[owner]);
  const running = owner ? (member?.value ?? member?.[kind]) : exports[name];
  return running !== undefined && !text.endsWith(String(running));
}

const hashOf = (text) => new Bun.CryptoHasher("sha256").update(text).digest("hex").slice(0, 12);

function changedIn(module) {
  return functionsOf(module)
    .filter((one) => isChanged(module, one))
    .map(({ name, owner, kind, text }) => {
      const accessor = kind === "get" || kind === "set" ? ` (${kind})` : "";
      return [`${module}: ${owner ? `${owner}.` : ""}${name}${accessor}`, hashOf(text)];
    });
}

const named = (sentence, name) => sentence.replaceAll("§", name);

const present = {
  functions: () => modules.flatMap(changedIn),
  matches: () =>
    Object.entries(edits).flatMap(([module, list]) =>
      list.map(([stock]) => [`${module}: ${stock}`, sourceOf(module).split(stock).length - 1]),
    ),
  codes: () => sentences().map((sentence) => [sentence.slice(0, 70), classify(named(sentence, "Q")).code]),
};

test("SUSHI is as it was where fcc changes it, and says nothing new", async () => {
  const file = Bun.file(join(import.meta.dir, "sushi-record.json"));
  const record = Object.fromEntries(Object.entries(present).map(([part, list]) => [part, Object.fromEntries(list())]));
  if (process.env.UPDATE_RECORD) await file.write(`${JSON.stringify(record, null, 2)}\n`);
  expect(record).toEqual(await file.json());
});

test.each(["parenteral", "indented", "MyRuleSet", "usage", "concept", "binder", "slice", "type", "mapping"])(
  "the name %s changes the code of no message",
  (name) => {
    const codes = (name) => sentences().map((sentence) => [sentence, classify(named(sentence, name)).code]);
    expect(codes(name)).toEqual(codes("Q"));
  },
);

test.each([
  [undefined, ["fsh/slicing"]],
  ["fsh/slicing", []],
  ["fsh/metadata", []],
])("a repeated slice called parenteral, with %s suppressed", async (code, codes) => {
  const rule = "* extension contains data-absent-reason named parenteral 0..1";
  const files = { "input/a.fsh": `Profile: P\nParent: Patient\n${rule}\n${rule}` };
  await using guide = await fshGuide(files, { config: { suppress: code ? [{ code, reason: "Known" }] : [] } });
  expect((await guide.check()).map(({ code }) => code)).toEqual(codes);
});
