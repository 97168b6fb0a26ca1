import * as fc from "fast-check";

const isRule = (line: string): boolean => /^\s*\* /.test(line);

/** A rule as its star, its path and the rest. */
const partsOf = (rule: string): string[] => (/^(\s*\* )((?:[a-z]\S*)?)(.*)$/.exec(rule) ?? []).slice(1);

const steps = ["extension", "extension[+]", "id", "value", "coding", "text", "value[x]", "valueString", "item", "code"];
const indexes = ["[0]", "[1]", "[+]", "[=]", "[2]"];
const constraints = [" 1..", " 0..0", " ..1", " MS", ' ^short = "Short"', " contains added 1..1", ' = "text"', " SU"];

const pick = <Item>(items: readonly Item[], choice: number): Item => items[choice % items.length] as Item;

/** Each gives the lines to put in place of a rule, from that rule and another of the same entity. */
const changes: ((rule: string, other: string, choice: number) => string[])[] = [
  () => [],
  (rule, other) => [other, rule],
  (rule, other) => [rule, `${partsOf(rule).slice(0, 2).join("")}${partsOf(other)[2]}`],
  (rule, other, choice) => {
    const [[star, path = ""], [, otherPath = "", rest]] = [partsOf(rule), partsOf(other)];
    const [head, tail] = [path.split("."), otherPath.split(".")];
    const crossed = [...head.slice(0, 1 + (choice % head.length)), ...tail.slice(1 + ((choice >> 3) % tail.length))];
    return [rule, `${star}${crossed.join(".")}${rest}`];
  },
  (rule, _, choice) => [rule.replace(/\[(\d|\+|=)\]|(?<=^\s*\* \w+)(?=[. ])/, pick(indexes, choice))],
  (rule, _, choice) => [rule, rule.replace(/\[[a-z]\w+\]/, pick(["", ...indexes], choice))],
  (rule, _, choice) => {
    const [star, path = ""] = partsOf(rule);
    const kept = path.split(".").slice(0, 1 + (choice % 3));
    const added = choice & 8 ? [pick(steps, choice >> 4)] : [];
    const line = `${star}${[...kept, ...added].join(".")}${pick(constraints, choice >> 8)}`;
    return path ? (choice & 4 ? [line, rule] : [rule, line]) : [rule];
  },
];

function change(entity: string, [kind = 0, first = 0, second = 0, choice = 0]: number[]): string {
  const lines = entity.split("\n");
  const rules = lines.flatMap((line, at) => (isRule(line) && !line.includes('"""') ? at : []));
  if (rules.length === 0) return entity;
  const at = pick(rules, first);
  const made = pick(changes, kind)(lines[at] as string, lines[pick(rules, second)] as string, choice);
  // Other rules would be syntax errors there.
  const allowed = entity.startsWith("Instance") ? /^\s*\* \S+( = .*| insert .*)?$|^\s*\* insert/ : /./;
  return lines.toSpliced(at, 1, ...made.filter((line) => allowed.test(line))).join("\n");
}

export const entitiesOf = (fsh: string): string[] => fsh.trimEnd().split(/\n\n(?=[A-Z]\w+:)/);

const anyChoice = fc.noBias(fc.nat(2 ** 20));

/** An entity with some of its rules dropped, repeated, moved or crossed with one another. */
export function mutated(entity: string, most = 3): fc.Arbitrary<string> {
  const edit = fc.array(anyChoice, { minLength: 4, maxLength: 4 });
  return fc.array(edit, { maxLength: most }).map((edits) => edits.reduce(change, entity));
}

/** A file with its entities mutated and shuffled. */
export function mutatedFile(fsh: string): fc.Arbitrary<string> {
  return fc
    .tuple(...entitiesOf(fsh).map((entity) => fc.tuple(anyChoice, mutated(entity))))
    .map((ranked) => ranked.toSorted(([a], [b]) => a - b).map(([, entity]) => `${entity}\n`))
    .map((entities) => entities.join("\n"));
}
