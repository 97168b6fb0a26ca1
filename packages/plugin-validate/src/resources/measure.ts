import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import { resolveCanonicalNode } from "../run/resolution.ts";
import type { Run } from "../run/run.ts";

const codesOf = (owner: Node): string[] =>
  owner.at("code", "coding").map((coding) => `${coding.text("system")}#${coding.text("code")}`);
const describe = (owner: Node): string =>
  owner.text("linkId") ?? codesOf(owner)[0] ?? owner.one("code")?.text("text") ?? owner.text("id") ?? owner.step;

export function checkMeasure(measure: Node, run: Run): void {
  const groups = measure.all("group");
  const criteria = [
    ...groups.flatMap((group) => [...group.all("population"), ...group.all("stratifier")]),
    ...measure.all("supplementalData"),
  ];
  const libraries = measure.all("library").length + measure.at("group", "library").length;
  for (const expression of criteria.flatMap((owner) => owner.all("criteria"))) {
    if (!/^text\/cql([.-]identifier)?$/.test(expression.text("language") ?? "") || expression.one("reference"))
      continue;
    if (libraries === 0)
      run.report(problems.measure("The criteria name a CQL definition, but the Measure has no library."), expression);
    else run.skip("criteria in CQL", expression);
  }
}

/** Whether a part of a report is for a part of its Measure. */
function corresponds(reported: Node, defined: Node): boolean {
  const same = (name: string): boolean =>
    reported.text(name) !== undefined && reported.text(name) === defined.text(name);
  const [own, theirs] = [reported.one("code")?.text("text"), defined.one("code")?.text("text")];
  return (
    same("linkId") ||
    same("id") ||
    codesOf(reported).some((code) => codesOf(defined).includes(code)) ||
    (!!own && own === theirs)
  );
}

export function checkMeasureReport(report: Node, run: Run): void {
  const canonical = report.text("measure");
  const measure = canonical ? resolveCanonicalNode(report, canonical, "Measure", run) : undefined;
  if (!measure) {
    if (canonical) run.skip(`agreement with the Measure ${canonical}, which was not found`, report);
    return;
  }
  const isComplete = report.text("status") === "complete" && !/^data-/.test(report.text("type") ?? "");
  const pair = (owner: Node, definition: Node, name: string): [Node, Node][] => {
    const [parts, defined] = [owner.all(name), definition.all(name)];
    // One group needs no code to tell it apart.
    const isSole =
      name === "group" &&
      parts.length === 1 &&
      defined.length === 1 &&
      !(parts[0]?.one("code") && defined[0]?.one("code"));
    const pairs = parts.flatMap((part): [Node, Node][] => {
      const match = isSole ? defined[0] : defined.find((candidate) => corresponds(part, candidate));
      if (!match) run.report(problems.measure(`The Measure has no ${name} ${describe(part)}.`), part);
      return match ? [[part, match]] : [];
    });
    for (const wanted of isComplete && name !== "stratifier" ? defined : []) {
      if (!pairs.some(([, match]) => match === wanted))
        run.report(problems.measure(`The Measure's ${name} ${describe(wanted)} is not reported.`), owner);
    }
    return pairs;
  };
  for (const [group, definition] of pair(report, measure, "group")) {
    for (const [population] of pair(group, definition, "population")) checkCount(population, run);
    pair(group, definition, "stratifier");
    checkScore(group, (definition.one("scoring") ?? measure.one("scoring"))?.one("coding")?.text("code"), report, run);
  }
}

function checkCount(population: Node, run: Run): void {
  const [count, listed] = [population.number("count"), population.all("subjectReport").length];
  if (count !== undefined && listed > count)
    run.report(problems.measure(`The count is ${count}, but ${listed} subjects are listed.`), population);
}

function checkScore(group: Node, scoring: string | undefined, report: Node, run: Run): void {
  const score = group.one("measureScore");
  if (!score) return;
  const refuse = (text: string): void => run.report(problems.measure(text), score);
  const value = score.number("value");
  if (/^data-/.test(report.text("type") ?? "")) refuse("A report that only collects data has no score.");
  else if (scoring === "cohort") refuse("A cohort measure has no score.");
  else if (
    scoring === "proportion" &&
    value !== undefined &&
    !score.one("code") &&
    !score.one("unit") &&
    (value < 0 || value > 1)
  ) {
    refuse(`The score of a proportion is from 0 to 1, not ${value}.`);
  }
}
