import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "@babel/parser";

// The published SUSHI, read as text.

const dist = join(dirname(require.resolve("fsh-sushi/package.json")), "dist");

export const sourceOf = (module) => readFileSync(join(dist, `${module}.js`), "utf8");

/** The modules that parse and export FSH, by path under `dist`. */
export const modules = [
  ...new Bun.Glob("{errors,export,fhirdefs,fhirtypes,fshtypes,import,utils}/**/*.js").scanSync(dist),
]
  .map((file) => file.replaceAll("\\", "/").slice(0, -3))
  .filter((module) => !/generated|Config|YAML|Processing|puns|FSHLogger|axios/.test(module))
  .sort();

const trees = new Map();
const treeOf = (module) => trees.getOrInsertComputed(module, () => parse(sourceOf(module)).program);

/** A module's functions and methods. */
export function functionsOf(module) {
  const source = sourceOf(module);
  const described = (node, name, owner) => ({ name, owner, kind: node.kind, text: source.slice(node.start, node.end) });
  return treeOf(module).body.flatMap((node) => {
    if (node.type === "FunctionDeclaration") return described(node, node.id.name);
    return node.type === "ClassDeclaration"
      ? node.body.body.map((one) => described(one, one.key.name, node.id.name))
      : [];
  });
}

/** The fixed words of a text that is put together, with `§` for each other part. */
function wordingOf(node) {
  if (node.type === "StringLiteral") return node.value;
  if (node.type === "TemplateLiteral") return node.quasis.map(({ value }) => value.cooked).join("§");
  return node.operator === "+" ? wordingOf(node.left) + wordingOf(node.right) : "§";
}

function sentencesIn(node) {
  if (typeof node !== "object" || !node) return [];
  const wording = wordingOf(node);
  return /^[A-Z§x]\S*( \S+){3}/.test(wording) ? [wording] : Object.values(node).flatMap(sentencesIn);
}

let said;

/** Whatever SUSHI may say. */
export const sentences = () => (said ??= [...new Set(modules.flatMap((module) => sentencesIn(treeOf(module))))]);
