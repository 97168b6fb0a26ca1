import { isAbsolute, type StructureDefinition } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { checkFhirPath } from "../datatypes/expression.ts";
import { problems } from "../run/problems.ts";
import { leadsBack, resolveCanonical } from "../run/resolution.ts";
import type { Run } from "../run/run.ts";
import type { Profile } from "../run/schema.ts";
import { coreUrl, withoutVersion } from "../run/urls.ts";
import { checkCompliance } from "./complies-with.ts";
import { withSnapshot } from "./differential.ts";
import { checkElements, typesAt } from "./element-definition.ts";
import { checkInheritedObligations, checkObligationProfile } from "./obligation-profile.ts";
import { checkSnapshot } from "./snapshot.ts";

export function checkStructureDefinition(definition: Node, run: Run): void {
  const refuse = (text: string, name: string): void =>
    run.report(problems["structure-definition"](text), definition.one(name) ?? definition);
  const [url, type, kind, parent] = ["url", "type", "kind", "baseDefinition"].map((name) => definition.text(name));
  const base = parent
    ? (resolveCanonical(definition, parent, "StructureDefinition", run) as StructureDefinition | undefined)
    : undefined;
  const isProfile = definition.text("derivation") === "constraint";
  if (base && (isProfile || (!base.abstract && kind !== "logical")) && kind && base.kind !== kind)
    refuse(`The kind is ${kind}, but that of the base is ${base.kind}.`, "kind");
  if (base && definition.text("derivation") === "specialization" && base.type === type) {
    refuse(`A specialization defines a new type, but ${type} is its base's.`, "type");
  }
  checkType(definition, run);
  // The guide's own are reported as their snapshots are made.
  if (!(run.entry && definition === run.root) && leadsBack(definition, "baseDefinition", run))
    refuse("The base leads back to the definition itself.", "baseDefinition");
  for (const context of definition.all("context")) {
    if (type === "Extension") checkContext(context, run);
    else if (!isNamedExtension(definition)) refuse("Only an extension has a context.", "context");
  }
  for (const invariant of definition.all("contextInvariant")) checkFhirPath(invariant, undefined, run);

  const own = withSnapshot(definition, run);
  const inherited = parent && withoutVersion(parent) !== url ? run.profile(parent) : undefined;
  if (type === "Extension" && isProfile) checkExtensionUrl(definition, inherited, run);
  checkElements(definition, own, inherited, run);
  checkObligationProfile(definition, inherited, run);
  checkInheritedObligations(definition, run);
  checkSnapshot(definition, run);
  if (own) checkCompliance(definition, own, run);
}

/** In a logical model, an extension may be a JSON property with a name of its own. */
function isNamedExtension(definition: Node): boolean {
  const [root] = definition.at("differential", "element");
  return root?.all("extension").some((extension) => extension.text("url")?.endsWith("json-name")) ?? false;
}

/** Only FHIR itself defines types with bare names, and only a logical model's type is a URL. */
function checkType(definition: Node, run: Run): void {
  const [at, type, kind] = [definition.one("type"), definition.text("type"), definition.text("kind")];
  if (!at || !type || !kind || definition.text("url")?.startsWith(coreUrl)) return;
  const problem = problems["structure-definition"];
  if (isAbsolute(type)) {
    if (kind !== "logical") run.report(problem(`Only a logical model has a URL as its type, not a ${kind}.`), at);
  } else if (definition.text("derivation") === "constraint") return;
  else if (!run.ctx.types.definition(type)) {
    // Guides do publish models and resources of their own in this way.
    run.warn(problem(`FHIR has no type ${type}. Any other must be a logical model, with a URL as its type.`), at);
  } else if (kind !== "logical") {
    run.report(problem(`FHIR defines ${type}, so the derivation must be "constraint".`), at);
  }
}

function checkExtensionUrl(definition: Node, base: Profile | undefined, run: Run): void {
  const element = definition.at("differential", "element").find((found) => found.text("path") === "Extension.url");
  const [url, fixed, inherited] = [definition.text("url"), element?.text("fixed"), base?.root.extensionUrl];
  if (!url || !base || !definition.one("differential")) return;
  const problem = problems["structure-definition"];
  if (!element || fixed === undefined) {
    if (base.root.isBase)
      run.report(problem(`Extension.url must be fixed to the extension's URL, ${url}.`), element ?? definition);
    return;
  }
  if (base.root.isBase && fixed !== url) {
    const text = `Extension.url is fixed to ${fixed}, but the extension's URL is ${url}.`;
    run.report(problem(text), definition.one("url") ?? definition);
  } else if (inherited !== undefined && fixed !== inherited) {
    const changed = problem(`The base fixes Extension.url to ${inherited}, so no extension can meet both definitions.`);
    // FSH writes this into every extension whose parent is another.
    if (run.entry?.loader === "fsh") run.warn(changed, element);
    else run.report(changed, element);
  }
}

function checkContext(context: Node, run: Run): void {
  const [type, expression] = [context.text("type"), context.text("expression")];
  if (type === "fhirpath") checkFhirPath(context.one("expression"), undefined, run);
  // A context may be for another release.
  if (type !== "element" || !expression || context.one("extension")) return;
  const [url = "", id] = expression.split("#");
  const path = (id ?? expression).replace(/:[^.]+/g, "");
  const [root = ""] = path.split(".");
  const problem = problems["structure-definition"](
    `The context ${expression} is not an element of ${id ? url : `FHIR ${run.ctx.target.fhir}`}.`,
  );
  if (id && !run.ctx.lookup(url, "StructureDefinition")) run.report(problem, context, { unresolved: url });
  else if (typesAt(path, run)?.length === 0) run.report(problem, context);
  else if (
    id ||
    run.ctx.types.definition(root) ||
    /^(Canonical|Metadata)Resource$/.test(root) ||
    run.ctx.find(root, "StructureDefinition")
  )
    return;
  // A guide's extension may also be meant for a resource of another release.
  else if (run.entry) run.warn(problem, context);
  else run.report(problem, context);
}
