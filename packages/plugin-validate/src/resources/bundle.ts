import { either, isAbsolute, splitRestful } from "@fcc/fhir";
import { entriesByKey, type Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import { impliedType } from "../run/resolution.ts";
import type { Run } from "../run/run.ts";
import { checkConnections } from "./bundle-references.ts";

const paging = new Set(["first", "previous", "prev", "next", "last"]);

export function checkBundle(bundle: Node, run: Run): void {
  const type = bundle.text("type") ?? "";
  checkLinks(bundle, type, run);
  for (const entry of bundle.all("entry")) checkFullUrl(entry, type, run);
  if (type === "document" || type === "message") checkConnections(bundle, type, run);
  if (type === "searchset") checkSearchResults(bundle, run);
}

function checkLinks(bundle: Node, type: string, run: Run): void {
  const seen = new Set<string>();
  for (const link of bundle.all("link")) {
    const [relation = "", url] = [link.text("relation"), link.text("url")];
    const refuse = (text: string, name: string): void => run.report(problems.bundle(text), link.one(name) ?? link);
    if (paging.has(relation) && type !== "searchset" && type !== "history") {
      refuse(`Only a searchset or history has pages, so a ${type} cannot have the link "${relation}".`, "relation");
    } else if (seen.has(relation) && (relation === "self" || paging.has(relation))) {
      refuse(`There is more than one "${relation}" link.`, "relation");
    } else if (
      relation === "stylesheet" &&
      type === "document" &&
      url &&
      !isAbsolute(url) &&
      !entriesByKey(bundle).has(url)
    ) {
      refuse(`The stylesheet ${url} is not in the Bundle.`, "url");
    }
    seen.add(relation);
  }
}

function checkFullUrl(entry: Node, type: string, run: Run): void {
  const [fullUrl, resource] = [entry.text("fullUrl"), entry.one("resource")];
  const refuse = (text: string): void => run.report(problems.bundle(text), entry.one("fullUrl") ?? entry);
  if (!fullUrl) {
    if (!entry.one("fullUrl") && !/^(transaction|batch)/.test(type))
      refuse(`An entry of a ${type} must have a fullUrl.`);
  } else if (!isAbsolute(fullUrl)) refuse(`The fullUrl ${fullUrl} must be absolute.`);
  else if (resource && /^https?:/.test(fullUrl) && impliedType(fullUrl, run)) {
    const [parts, id] = [splitRestful(fullUrl), resource.text("id")];
    if (id === undefined) refuse(`The fullUrl ${fullUrl} is a RESTful URL, but the resource has no id.`);
    else if (parts?.type !== resource.type || parts.id !== id) {
      refuse(`The fullUrl ${fullUrl} is a RESTful URL, so it must end in /${resource.type}/${id}.`);
    }
  } else if (resource?.text("url") === fullUrl && !/^http:\/\/hl7\.org\/fhir\/v[23]\//.test(fullUrl)) {
    refuse(
      `The fullUrl is the resource's canonical URL, so it must end in /${resource.type}/${resource.text("id") ?? "<id>"}.`,
    );
  } else if (resource && /^https?:/.test(fullUrl) && !resource.one("id") && !/^(transaction|batch)/.test(type)) {
    // A searchset has a rule of its own.
    if (type !== "searchset") refuse(`The resource has the address ${fullUrl}, so it must have an id.`);
  }
}

/** The resource types that the search in the `self` link asks for, if it tells. */
function searchedTypes(bundle: Node, run: Run): string[] {
  const self = bundle.all("link").find((link) => link.text("relation") === "self");
  const [path = "", query] = self?.text("url")?.split("?") ?? [];
  const last = path.slice(path.lastIndexOf("/") + 1);
  if (last && run.ctx.types.isResourceType(last)) return [last];
  return last.startsWith("$") ? [] : (new URLSearchParams(query).get("_type")?.split(",") ?? []);
}

function checkSearchResults(bundle: Node, run: Run): void {
  const types = searchedTypes(bundle, run);
  for (const entry of bundle.all("entry")) {
    const [resource, mode] = [entry.one("resource"), entry.one("search")?.text("mode")];
    const refuse = (text: string): void => run.report(problems.bundle(text), resource ?? entry);
    if (!resource) refuse("An entry of a searchset must have a resource.");
    else if (mode === "outcome" && resource.type !== "OperationOutcome") {
      refuse(`An outcome must be an OperationOutcome, not a ${resource.type}.`);
    } else if ((mode === "match" || mode === "include") && !resource.one("id"))
      refuse("A search result must have an id.");
    else if (mode === "match" && types.length > 0 && !types.includes(resource.type)) {
      refuse(`The search is for ${either(types)}, but this match is a ${resource.type}.`);
    }
  }
}
