import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { sushiImport, utils } from "fsh-sushi";
import { treeOf } from "../src/sushi/parsing/syntax-tree.ts";
import { splitIntoBlocks } from "../src/syntax/blocks.ts";
import { samples } from "./compile.ts";

function stockTree(text: string) {
  utils.logger.level = "emerg";
  utils.errorsAndWarnings.reset();
  utils.errorsAndWarnings.shouldTrack = true;
  const tree = new sushiImport.FSHImporter().parseDoc(text);
  return utils.errorsAndWarnings.errors.length > 0 ? undefined : tree;
}

/** A node of either parser, as nested lists. */
function outline(node): unknown {
  if (node.symbol) return `${node.symbol.line}:${node.symbol.column} ${node.symbol.text}`;
  const rule = node.rule ?? node.parser.ruleNames[node.ruleIndex];
  const span = `${rule} ${node.start.start}-${node.stop.stop}`;
  return rule === "paramRuleSetContent" ? span : [span, ...node.children.map(outline)];
}

const entities = (tree) => tree?.entity().map(outline);
const blocksOf = (text) => splitIntoBlocks(text, () => true).blocks;
const blocks = Object.values(samples).flatMap(blocksOf);

test("every sample has the tree that SUSHI's parser gives it", () => {
  expect(blocks.length).toBeGreaterThan(100);
  for (const { text } of blocks) {
    expect(treeOf(text)).toBeDefined();
    expect(entities(treeOf(text))).toEqual(entities(stockTree(text)));
  }
});

const fragments = [
  ...` " "" """ ' # #" \\ \\" / // /* */ ( ) [[ ]] , : .. * ^ = -> | 1 12 2020 1.0 é 😀 \t \u00A0 \r`.split(" "),
  ..."MS N and or from obeys insert named contains codes system true (exactly) Reference( Canonical(a)"
    .split(" ")
    .map((word) => ` ${word} `),
  ...[" ", "\n", "\n* ", "\n  * ", ' "a b" ', " #a ", " 'a b' ", " 0..1 ", " // note\n", "\nTitle : "],
];

const damaged = fc
  .tuple(
    fc.noBias(fc.constantFrom(...blocks.map(({ text }) => text.split("\n").slice(0, 12).join("\n")))),
    fc.array(fc.noBias(fc.tuple(fc.nat(9999), fc.nat(2), fc.constantFrom(...fragments))), { maxLength: 2 }),
  )
  .map(([text, edits]) =>
    edits.reduce((edited, [place, removed, added]) => {
      const at = place % edited.length;
      return edited.slice(0, at) + added + edited.slice(at + removed);
    }, text),
  );

test("a damaged block has SUSHI's tree, or none if SUSHI finds a syntax error", async () => {
  const property = fc.property(damaged, (text) => {
    for (const block of blocksOf(text)) {
      expect(entities(treeOf(block.text))).toEqual(entities(stockTree(block.text)));
    }
  });
  await fc.assert(property, { seed: Number(process.env.FCC_SEED ?? 1), numRuns: Number(process.env.FCC_STEPS ?? 600) });
}, 60_000);

test("a file is cut where SUSHI sees an entity start", () => {
  const text = `/* Profile: A */ Profile : B Parent: Patient // Instance: c
* ^description = """Alias: "quoted""""
* insert Say([[Logical: (d), e]], Mapping: f)
* code = #"ValueSet: g" "RuleSet: h"
  RuleSet: Say (a, b)
* ^title = "{a}{b}"
Alias: $i = http://example.org`;
  expect(blocksOf(text).map(({ kind, name, line }) => [kind, name, line])).toEqual([
    ["Profile", "B", 1],
    ["Template", "Say", 5],
    ["Alias", "$i", 7],
  ]);
  expect(stockTree(`${text}\n`).entity()).toHaveLength(3);
});
