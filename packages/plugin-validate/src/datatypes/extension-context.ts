import { either, extensionsOf, extensionValues, objectsIn, type StructureDefinition } from "@fcc/fhir";
import { compile, type Node } from "@fcc/fhirpath";
import { furtherContext } from "../run/errata.ts";
import { decide, select } from "../run/fhirpath.ts";
import { problems } from "../run/problems.ts";
import { isError, type Run } from "../run/run.ts";
import { withoutVersion } from "../run/urls.ts";

type ExtensionContext = NonNullable<StructureDefinition["context"]>[number];

/** Whether a node is at an element path, which may start from the type of any node above it. */
function isAt(node: Node, names: readonly string[], run: Run): boolean {
  const path = names.join(".");
  if (names.length === 1) return run.isA(node.type, path);
  const element = node.property?.element;
  if (element?.contentReference?.split("#")[1] === path) return true;
  const last = names.at(-1)?.replace("[x]", "");
  return (
    !!node.parent && (last === node.name || last === node.property?.name) && isAt(node.parent, names.slice(0, -1), run)
  );
}

function allows({ type, expression }: ExtensionContext, host: Node, run: Run): boolean {
  if (typeof expression !== "string") return false;
  if (type === "extension") {
    const outer = host.name === "value" ? host.parent : host;
    const [url = "", part] = expression.split("#");
    if (outer?.type !== "Extension") return false;
    if (part) return outer.text("url") === part && outer.parent?.text("url") === withoutVersion(url);
    return outer.text("url") === withoutVersion(url);
  }
  if (type === "fhirpath") return select(expression, host.resource, run)?.includes(host) ?? true;
  const [url, id = ""] = expression.includes("#") ? expression.split("#") : [undefined, expression];
  const path = id.replace(/:[^.]+/g, "");
  if (!/^(Element|Base|Any)$/.test(path) && !isAt(host, path.split("."), run)) return false;
  return !url || isInProfile(host, url, id, run);
}

/** A context that is an element of a profile holds where the resource meets the profile, in the slices that it names. */
function isInProfile(host: Node, canonical: string, id: string, run: Run): boolean {
  const profile = run.profile(canonical);
  if (!profile) run.skip(`the context ${canonical}, which was not found`, host);
  if (!profile || profile.root.isBase) return true;
  let node: Node | undefined = host;
  for (const step of id.split(".").slice(1).reverse()) {
    const [, sliceName] = step.split(":");
    if (!node || (sliceName && !run.inSlice(node, canonical, sliceName))) return false;
    node = node.parent;
  }
  return !!node && !run.trial(node, profile.root).some(isError);
}

/** Whether the release is among those that a definition or a context says that it is for. */
function isForRelease(owner: unknown, run: Run): boolean {
  const release = Number.parseFloat(run.ctx.target.fhir);
  const bound = (use: unknown, name: string): number => Number.parseFloat(String(extensionValues(use, name)[0]));
  return extensionsOf(owner, "version-specific-use").every(
    (use) => !(release < bound(use, "startFhirVersion")) && !(release > bound(use, "endFhirVersion")),
  );
}

/** A fixed value, pattern or example in a profile stands for an element somewhere else. */
const isSample = (node: Node | undefined): boolean =>
  !!node?.parent &&
  (/^ElementDefinition\.(fixed|pattern|defaultValue|example\.value)/.test(node.property?.element.path ?? "") ||
    isSample(node.parent));

/** Whether this is core's copy of an extension, in use only because HL7's package of extensions is missing. */
function isSuperseded({ url }: StructureDefinition, { ctx }: Run): boolean {
  return (
    ctx.packages.missing.some(({ name }) => name.startsWith("hl7.fhir.uv.extensions")) &&
    ctx.lookup(url, "StructureDefinition")?.dependency?.package.role === "core"
  );
}

export function checkContext(extension: Node, definition: StructureDefinition, run: Run): void {
  const host = extension.parent as Node;
  const refuse = (text: string): void =>
    run.report(problems["extension-context"](`The extension ${definition.url} ${text}.`), extension);
  if (host.property?.element.base?.path === "Resource.id")
    return void refuse("cannot be on a resource's id, which has no extensions");
  if (!isForRelease(definition, run)) return void refuse(`is not for FHIR ${run.ctx.target.fhir}`);
  const contexts = objectsIn(definition.context).filter((context) => isForRelease(context, run));
  const meant = { type: "element", expression: furtherContext(definition.url, run.isR5) };
  if (![...contexts, meant].some((context) => allows(context as ExtensionContext, host, run)) && !isSample(host)) {
    if (isSuperseded(definition, run)) {
      run.skip(`the context of ${definition.url}, as the package that maintains it is missing`, extension);
      return;
    }
    const here = host.kind === "resource" ? host.type : host.property?.element.path;
    return void refuse(
      `is for ${either(contexts.map(({ expression }) => expression)) || "no element of this release"}, not ${here}`,
    );
  }
  for (const condition of Array.isArray(definition.contextInvariant) ? definition.contextInvariant : []) {
    const verdict = decide(compile(String(condition)), host, run, { extension });
    if (verdict === false) refuse(`is only for where ${condition} holds`);
    else if (verdict !== true) run.skip(`the context invariant of ${definition.url}, as ${verdict}`, extension);
  }
}
