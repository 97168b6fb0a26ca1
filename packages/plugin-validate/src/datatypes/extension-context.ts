import { either, extensionsOf, extensionValues, type StructureDefinition } from "@fcc/fhir";
import { compile, type Node } from "@fcc/fhirpath";
import { furtherContexts } from "../run/errata.ts";
import { decide, select } from "../run/fhirpath.ts";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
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
  // StructureDefinition.context: an element of a profile is taken by its path.
  const path = expression.slice(expression.indexOf("#") + 1).replace(/:[^.]+/g, "");
  return path === "Element" || path === "Base" || isAt(host, path.split("."), run);
}

function contextsOf(definition: StructureDefinition, run: Run): ExtensionContext[] {
  const release = Number.parseFloat(run.ctx.target.fhir);
  const bound = (use: unknown, name: string): number => Number.parseFloat(String(extensionValues(use, name)[0]));
  return (Array.isArray(definition.context) ? definition.context : []).filter((context) =>
    extensionsOf(context, "version-specific-use").every(
      (use) => !(release < bound(use, "startFhirVersion")) && !(release > bound(use, "endFhirVersion")),
    ),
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
  const contexts = contextsOf(definition, run);
  const isAllowed = (by: ExtensionContext[]): boolean => by.some((context) => allows(context, host, run));
  const isMeant = (): boolean =>
    furtherContexts.get(definition.url)?.includes(host.property?.element.path ?? "") === true;
  if (contexts.length > 0 && !isAllowed(contexts) && !isSample(host) && !isMeant()) {
    // Many extensions have moved from core to a package of their own, and changed their contexts on the way.
    const others = run.ctx.packages
      .versionsOf(definition.url)
      .map((entry) => entry.package.read(entry) as StructureDefinition);
    if (others.some((other) => isAllowed(contextsOf(other, run)))) return;
    if (isSuperseded(definition, run)) {
      run.skip(`the context of ${definition.url}, as the package that maintains it is missing`, extension);
      return;
    }
    const here = host.kind === "resource" ? host.type : host.property?.element.path;
    const text = `The extension ${definition.url} is for ${either(contexts.map(({ expression }) => expression))}, not ${here}.`;
    run.report(problems["extension-context"](text), extension);
    return;
  }
  for (const condition of Array.isArray(definition.contextInvariant) ? definition.contextInvariant : []) {
    const verdict = decide(compile(String(condition)), host, run, { extension });
    if (verdict === false) {
      run.report(
        problems["extension-context"](`The extension ${definition.url} is only for where ${condition} holds.`),
        extension,
      );
    } else if (verdict !== true) run.skip(`the context invariant of ${definition.url}, as ${verdict}`, extension);
  }
}
