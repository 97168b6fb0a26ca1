import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Dependencies, UserConfig } from "@fcc/core";
import { decodeText, isObject, type JsonObject, parseJson, parseXmlTree, present } from "@fcc/fhir";
import { existingConfigFiles } from "../folders.ts";
import { standInCanonical } from "../publisher.ts";
import { fshSource, resourcesIn, targetsOf } from "./layout.ts";
import { fillOnly } from "./parameters.ts";
import type { Reading } from "./reading.ts";
import { Setting } from "./setting.ts";
import { settingsOfJson } from "./syntax.ts";

export const packageJson = "package.json";

const corePackage = /^hl7\.fhir\.r\d+b?\.core$/;

/** What npm alone would want, such as `typescript` or `@types/bun`, is left out: a FHIR package's name has dots. */
function dependencies(listed: Setting[]): Dependencies {
  const fhir = listed.filter(
    ({ key }) => /^[^@/]+(@npm:[^@/]+)?$/.test(key) && key.includes(".") && !corePackage.test(key),
  );
  return Object.fromEntries(fhir.map((entry) => [entry.key, versionOf(entry)]));
}

function versionOf(dependency: Setting): string {
  const version = dependency
    .text()
    ?.replace(/^npm:.+@/, "")
    .replace(/^[\^~=]/, "");
  return !version || version === "*" ? "latest" : version;
}

/** What tools write, and what is another project. */
function isApart(dir: string, reading: Reading): boolean {
  if (dir === "fsh-generated") return reading.spelling(fshSource.dir) !== undefined;
  if (/^(dist|output|temp|template|input-cache|terminology-cache)$/.test(dir)) return true;
  return [...existingConfigFiles, "fcc.config.ts"].some((name) => reading.has(`${dir}/${name}`));
}

/** The project's own folders, and the outermost of those that are not. */
function foldersOf(reading: Reading): { own: string[]; apart: string[] } {
  const [own, apart] = [["."], [] as string[]];
  for (const dir of own)
    for (const child of reading.foldersIn(dir)) (isApart(child, reading) ? apart : own).push(child);
  return { own, apart };
}

/** Enough of a file to tell whose it is. Its loader reports one that cannot be read. */
function headOf(file: string, reading: Reading): JsonObject {
  if (reading.boundary.refusal(file)) return {};
  const decoded = decodeText(readFileSync(join(reading.root, file)), { repair: true });
  if ("error" in decoded) return {};
  if (/\.json$/i.test(file)) return parseJson(decoded.text).value ?? {};
  const { root } = parseXmlTree(decoded.text);
  const values = root?.children.map(({ name, attributes }) => [name, attributes.value]) ?? [];
  return { ...Object.fromEntries(values), resourceType: root?.name };
}

function baseOf({ resourceType, url }: JsonObject): string | undefined {
  const end = typeof url === "string" ? url.lastIndexOf(`/${resourceType}/`) : -1;
  return end > 0 ? String(url).slice(0, end) : undefined;
}

/** The packages that every guide depends on, and their canonicals. */
const standardPackage = /^hl7\.(terminology|fhir\.uv\.(extensions|tools))(\.r\d+b?)?$/;
const standardCanonical = /^https?:\/\/(terminology\.hl7\.org|hl7\.org\/fhir(\/extensions|\/tools)?)$/;

/** The base of most of the URLs that the resources have, if there is one. */
function commonBase(files: string[], reading: Reading): string | undefined {
  const bases = files
    .map((file) => headOf(file, reading))
    .filter(({ url }) => url)
    .map(baseOf);
  const own = bases.filter((base) => !base || !standardCanonical.test(base));
  return [...Map.groupBy(own, (base) => base)].find(([, group]) => group.length * 2 > own.length)?.[0];
}

/** Undefined when the manifest is only npm's. */
export function readPackageJson(reading: Reading): UserConfig | undefined {
  const source = reading.text(packageJson);
  if (!/"(fhirVersions?|fhir-version-list|canonical|hl7\.fhir\.r\d+b?\.core)"/.test(source)) return undefined;
  const top = settingsOfJson(source, packageJson);
  const listed = top.get("dependencies").entries();
  const core = listed.find(({ key }) => corePackage.test(key));
  const stated = ["fhirVersions", "fhir-version-list", "fhirVersion"].map((key) => top.get(key)).find((it) => it.isSet);
  if (!stated && !core && !top.get("canonical").isSet) return undefined;
  const fhirVersions = stated ?? (core ? new Setting(core.key, core.at, versionOf(core)) : top.get("fhirVersions"));
  const text = (key: string): string | undefined => top.get(key).text() || undefined;
  const author = top.get("author").json();
  const [system, code] = text("jurisdiction")?.split("#") ?? [];
  const contact = top
    .get("maintainers")
    .list()
    .map((maintainer) => {
      if (!maintainer.isMap) return { name: maintainer.text() };
      const points = ["url", "email"].map((kind) => ({ system: kind, value: maintainer.get(kind).text() }));
      return present({ name: maintainer.get("name").text(), telecom: points.filter(({ value }) => value) });
    });
  const id = text("name") ?? top.get("name").refuse('is missing. Add one such as "org.example.my-guide".');
  const deps = dependencies(listed);
  const folders = foldersOf(reading);
  const files = folders.own.flatMap((dir) => reading.filesIn(dir)).filter((file) => /\.(json|xml)$/i.test(file));
  const guides = files
    .filter((file) => /ImplementationGuide/i.test(file))
    .map((file) => ({ file, head: headOf(file, reading) }))
    .filter(({ head }) => head.resourceType === "ImplementationGuide");
  const own = guides.find(({ head }) => head.packageId === id)?.head;
  // Simplifier keeps the outline of its pages in an ImplementationGuide that names no package, and is not valid FHIR.
  const outlines = guides.flatMap(({ file, head }) => (head.packageId ? [] : file));
  // The canonicals of other dependencies are not known yet, and a package may hold resources under any of them.
  const canGuess = Object.keys(deps).every((name) => standardPackage.test(name));
  return present({
    id,
    canonical:
      top.get("canonical").canonical() ??
      (own && baseOf(own)) ??
      (canGuess ? commonBase(files, reading) : undefined) ??
      standInCanonical(id),
    version: text("version"),
    title: text("title"),
    description: text("description"),
    publisher: (isObject(author) ? top.get("author").get("name") : top.get("author")).text(),
    license: text("license"),
    guide: present({ id: own?.id, url: own?.url, contact, jurisdiction: code ? [{ coding: [{ system, code }] }] : [] }),
    targets: targetsOf(fhirVersions, reading),
    deps,
    parameters: fillOnly,
    sources: [...resourcesIn(".", true, [...folders.apart, ...outlines]), fshSource],
  });
}
