import type { ElementBinding, ElementDefinition, JsonObject } from "@fcc/fhir";
import { isDefined } from "./definitions.ts";
import { extensionsOf, listOf, tidied, union, valueIn } from "./element-properties.ts";
import { flatten } from "./element-tree.ts";
import { named, tools } from "./extensions.ts";
import type { Job } from "./job.ts";
import { problems } from "./problems.ts";

/** Adds the obligations, must-support flags and advisory bindings of the profiles named by `inherit-obligations`. */
export function withInheritedObligations(elements: ElementDefinition[], job: Job): ElementDefinition[] {
  let result = elements;
  for (const extension of extensionsOf(job.definition, ...named("inherit-obligations"))) {
    const url = String(valueIn(extension));
    if (!isDefined(url, job.ctx))
      job.report(problems["profile-missing"]({ id: "inherit-obligations", url }), {}, undefined, url);
    const tree = job.treeOf(url);
    const sources = new Map((tree ? flatten(tree) : []).map((element) => [element.id, element]));
    result = result.map((element) => {
      const source = sources.get(element.id);
      return source ? withObligationsOf(element, source) : element;
    });
  }
  return result;
}

function withObligationsOf(element: ElementDefinition, source: ElementDefinition): ElementDefinition {
  return tidied({
    ...element,
    extension: union(element.extension, extensionsOf(source, ...named("obligation"))),
    mustSupport: source.mustSupport || element.mustSupport,
    binding:
      element.binding && source.binding ? withAdvisoryBindings(element.binding, source.binding) : element.binding,
  });
}

/** An obligation profile cannot change which instances are valid. */
const isAdvisory = (purpose: unknown): boolean => !["maximum", "required", "extensible"].includes(String(purpose));

function withAdvisoryBindings(binding: ElementBinding, source: ElementBinding): ElementBinding {
  const additional = listOf(source.additional).filter(({ purpose }) => isAdvisory(purpose));
  const extension = extensionsOf(source, tools("additional-binding")).filter((each) =>
    isAdvisory(valueIn(extensionsOf(each, "purpose")[0])),
  );
  return {
    ...binding,
    ...(extension.length > 0 && { extension: union(binding.extension, extension) }),
    ...(additional.length > 0 && { additional: union<JsonObject>(binding.additional, additional) }),
  };
}
