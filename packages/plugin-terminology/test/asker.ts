import { guideOf, valueSet } from "./guide.ts";

export const system = "http://snomed.info/sct";
export const cacheFile = "terminology-cache/snomed-info-sct-f33346eb.jsonl";
export const findings = valueSet("findings", [{ system, filter: [{ property: "concept", op: "is-a", value: "1" }] }]);
export const asking = (...questions) => ({ resourceType: "Basic", id: "asking", questions });

/** Stands in for a validator: it reports the verdict on each question in a resource. */
const asker = {
  name: "asker",
  validate({ resource }, ctx) {
    for (const question of resource.questions ?? []) {
      const { verdict, wrongDisplay } = ctx.validateCode({ system, ...question });
      const message = `${question.code} ${verdict}${wrongDisplay ? ", wrong display" : ""}`;
      ctx.report({ code: "asker/verdict", severity: "info", message });
    }
  },
};

export function open(terminology, resources, options = {}) {
  return guideOf(resources, { plugins: [asker], offline: false, config: { terminology }, ...options });
}

export async function outcome(guide) {
  const diagnostics = await guide.check();
  return diagnostics.map(({ code, message }) => (code === "asker/verdict" ? message : code)).sort();
}
