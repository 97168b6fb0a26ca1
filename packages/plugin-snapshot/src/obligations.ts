import {
  choiceValue,
  type ElementBinding,
  type ElementDefinition,
  extensionsOf,
  extensionValue,
  type JsonObject,
  objectsIn,
} from "@fcc/fhir";
import { isDefined } from "./definitions.ts";
import { flatten } from "./elements/draft.ts";
import { extensionsAmong, named, tools } from "./elements/extensions.ts";
import { tidied, union } from "./elements/properties.ts";
import type { Job } from "./job.ts";
import { problems } from "./problems.ts";

/** Adds the obligations, must-support flags and advisory bindings of the profiles named by `inherit-obligations`. */
export function withInheritedObligations(elements: ElementDefinition[], job: Job): ElementDefinition[] {
  let result = elements;
  for (const extension of extensionsAmong(job.definition, named("inherit-obligations"))) {
    const url = String(choiceValue(extension, "value"));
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
    extension: union(element.extension, extensionsAmong(source, named("obligation"))),
    mustSupport: source.mustSupport || element.mustSupport,
    binding:
      element.binding && source.binding ? withAdvisoryBindings(element.binding, source.binding) : element.binding,
  });
}

/** An obligation profile cannot change which instances are valid. */
const isAdvisory = (purpose: unknown): boolean => !["maximum", "required", "extensible"].includes(String(purpose));

function withAdvisoryBindings(binding: ElementBinding, source: ElementBinding): ElementBinding {
  const additional = objectsIn(source.additional).filter(({ purpose }) => isAdvisory(purpose));
  const extension = extensionsOf(source, tools("additional-binding")).filter((each) =>
    isAdvisory(extensionValue(each, "purpose")),
  );
  return {
    ...binding,
    ...(extension.length > 0 && { extension: union(binding.extension, extension) }),
    ...(additional.length > 0 && { additional: union<JsonObject>(binding.additional, additional) }),
  };
}
