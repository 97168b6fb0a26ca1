import type { Dependencies, FshConfig, GroupConfig, MenuItem, PageConfig, ResourceConfig, UserConfig } from "@fcc/core";
import { didYouMean, type Extension, type JsonObject, present, releaseOf } from "@fcc/fhir";
import { defaultLicense, fshSource, publisherSources, sushiSources, targetsOf } from "./layout.ts";
import { warnIfMisspelt } from "./parameters.ts";
import { type Reading, refuse } from "./reading.ts";
import { type Setting, statuses } from "./setting.ts";
import { guideElementsOf, publisherOf } from "./sushi-metadata.ts";
import { settingsOfYaml } from "./syntax.ts";

const keys = `id meta implicitRules language text contained extension modifierExtension url version name title status
  experimental date publisher contact description useContext jurisdiction copyright copyrightLabel packageId license
  versionAlgorithmString versionAlgorithmCoding fhirVersion canonical dependencies global groups definition resources
  pages parameters templates menu copyrightYear copyrightyear releaseLabel releaselabel FSHOnly instanceOptions
  applyExtensionMetadataToRoot template history indexPageContent diff`.split(/\s+/);

const retiredKeys = {
  template: "Name the template in ig.ini.",
  history: "Keep the history in package-list.json.",
  indexPageContent: "Move the text to input/pagecontent/index.md.",
};

const pageKeys = "title generation extension modifierExtension name sourceUrl sourceString sourceMarkdown".split(" ");
const resourceKeys =
  "name description exampleBoolean exampleCanonical isExample profile groupingId fhirVersion extension".split(" ");

/** The entries of a map that can be read. */
function each<Item>(
  map: Setting,
  reading: Reading,
  read: (entry: Setting, reading: Reading) => Item | undefined,
): Item[] {
  const entries = reading.optional(() => map.entries()) ?? [];
  return entries.map((entry) => reading.optional(() => read(entry, reading))).filter((item) => item !== undefined);
}

interface Listed {
  name: string;
  details: Dependencies[string];
  extension: JsonObject[];
}

function dependency(entry: Setting, reading: Reading): Listed {
  let name = entry.key.toLowerCase();
  let version =
    (entry.isMap ? entry.get("version") : entry).text() || entry.refuse('has no version. Give one, or "latest".');
  if (name !== entry.key) reading.warn(`Package names are in lower case: "${name}" is used.`, entry.at);
  const crossVersion = /^hl7\.fhir\.extensions\.(r\d+b?)$/.exec(name);
  if (crossVersion) {
    [name, version] = [`hl7.fhir.uv.xver-${crossVersion[1]}.${releaseOf(version) ?? "r4"}`, "latest"];
    reading.warn(`"${entry.key}" was never a package: ${name} is used. Depend on that instead.`, entry.at);
  }
  if (!entry.isMap) return { name, details: version, extension: [] };
  entry.warnOfOtherKeys(["version", "id", "uri", "reason", "extension"], reading);
  const [id, uri, reason] = ["id", "uri", "reason"].map((key) => entry.get(key).text());
  return { name, details: present({ version, id, uri, reason }), extension: entry.get("extension").objects() };
}

function page(setting: Setting, reading: Reading): PageConfig | undefined {
  if (setting.isSet && !setting.isMap) {
    const isFile = setting.key.includes(".");
    const advice = isFile ? ' Put "title:" on a line of its own below it.' : didYouMean(setting.key, pageKeys);
    reading.warn(`The value of "${setting.key}" has no effect.${advice}`, setting.at);
    return isFile ? { file: setting.key } : undefined;
  }
  return present({
    file: setting.key,
    title: setting.get("title").text(),
    generation: reading.optional(() => setting.get("generation").oneOf(["html", "markdown", "xml", "generated"])),
    extension: setting.get("extension").objects<Extension>(),
    pages: each(setting, reading, (child) => (pageKeys.includes(child.key) ? undefined : page(child, reading))),
  });
}

function menuItem(item: Setting, reading: Reading): MenuItem {
  if (item.isMap) return { label: item.key, items: each(item, reading, menuItem) };
  const link = item.text();
  const url = link?.replace(/^\s*((new-tab|external)\s+)+/, "").trim();
  return present({ label: item.key, url, newTab: link?.includes("new-tab ") || undefined });
}

function group(setting: Setting, reading: Reading): GroupConfig {
  setting.warnOfOtherKeys(["name", "description", "resources"], reading);
  return present({
    id: setting.key,
    name: setting.get("name").text() ?? setting.key,
    description: setting.get("description").text(),
    resources: setting.get("resources").texts(),
  });
}

/** fcc's own key, so that a guide need not give up its `sushi-config.yaml` to accept a breaking change. */
function acceptedChanges(diff: Setting, reading: Reading): UserConfig["diff"] {
  if (!diff.isSet) return undefined;
  diff.warnOfOtherKeys(["accept"], reading);
  const accept = diff
    .get("accept")
    .list()
    .map((entry) => {
      const names = ["resource", "path", "kind", "code", "reason"];
      entry.warnOfOtherKeys(names, reading);
      const [resource, path, kind, code, reason] = names.map((name) => entry.get(name).text());
      return resource && reason
        ? present({ resource, path, kind, code, reason })
        : entry.refuse('needs a "resource" and a "reason".');
    });
  return { accept };
}

function resource(setting: Setting, reading: Reading): ResourceConfig {
  if (setting.isSet && !setting.isMap) {
    return setting.code() === "omit" ? { omit: true } : setting.refuse('must be "omit", or hold keys such as "name".');
  }
  setting.warnOfOtherKeys(resourceKeys, reading);
  const [profile, ...otherProfiles] = new Set([
    ...setting.get("exampleCanonical").texts(),
    ...setting.get("profile").texts(),
  ]);
  return present({
    name: setting.get("name").text(),
    description: setting.get("description").text(),
    example: profile ?? setting.get("isExample").flag() ?? setting.get("exampleBoolean").flag(),
    otherProfiles,
    groupingId: setting.get("groupingId").text(),
    fhirVersion: setting.get("fhirVersion").texts(),
    extension: setting.get("extension").objects<Extension>(),
  });
}

function parameters(top: Setting, reading: Reading): Record<string, string[]> {
  const all = new Map<string, string[]>();
  const add = (code: string, setting: Setting): void => {
    const values = setting.texts().map((value) => (/^(true|false)$/i.test(value) ? value.toLowerCase() : value));
    all.getOrInsert(code, []).push(...values);
  };
  for (const key of ["copyrightYear", "releaseLabel"]) {
    const code = key.toLowerCase();
    reading.optional(() => add(code, top.get(top.get(key).isSet ? key : code)));
  }
  each(top.get("parameters"), reading, (entry) => {
    warnIfMisspelt(entry.key, entry.at, reading);
    add(entry.key, entry);
  });
  return present(Object.fromEntries(all));
}

function fshOptions(top: Setting, reading: Reading): FshConfig {
  const options = top.get("instanceOptions");
  const instanceOptions = reading.optional(() => {
    options.warnOfOtherKeys(["setMetaProfile", "setId", "manualSliceOrdering"], reading);
    const metaProfile = ["always", "never", "inline-only", "standalone-only"] as const;
    return present({
      setMetaProfile: reading.optional(() => options.get("setMetaProfile").oneOf(metaProfile)),
      setId: reading.optional(() => options.get("setId").oneOf(["always", "standalone-only"] as const)),
      manualSliceOrdering: reading.optional(() => options.get("manualSliceOrdering").flag()),
    });
  });
  return present({
    instanceOptions,
    applyExtensionMetadataToRoot: reading.optional(() => top.get("applyExtensionMetadataToRoot").flag()),
    FSHOnly: top.get("FSHOnly").flag(),
  });
}

/** A name for a project that needs none in SUSHI: `http://example.org/fhir/x` gives `org.example.fhir.x`. */
function idFromCanonical(canonical: string): string {
  const [host = "", ...path] = canonical.replace(/^\w+:\/*(www\.)?/, "").split("/");
  const id = [...host.split(".").reverse(), ...path].join(".").toLowerCase();
  return (id.match(/[a-z0-9-]+/g) ?? ["guide"]).join(".").slice(0, 64);
}

export function readSushiConfig(file: string, hasAuthoredGuide: boolean, reading: Reading): UserConfig {
  const top = settingsOfYaml(reading.text(file), file);
  if (!top.isMap) refuse('The file must hold keys with values, at least "id", "canonical" and "fhirVersion".', top.at);
  top.warnOfOtherKeys(keys, reading);
  for (const [key, advice] of Object.entries(retiredKeys)) {
    if (top.get(key).isSet) reading.warn(`"${key}" has no effect. ${advice}`, top.get(key).at);
  }
  const text = (key: string): string | undefined => reading.optional(() => top.get(key).text()) || undefined;
  const missing = (key: string, example: string): never =>
    top.get(key).refuse(`is missing. Add a line such as "${key}: ${example}".`);
  const canonical = top.get("canonical").canonical() ?? missing("canonical", "https://example.org/fhir/my-guide");
  const targets = targetsOf(top.get("fhirVersion"), reading);
  const fsh = fshOptions(top, reading);
  const id =
    text("id") ??
    text("packageId") ??
    (fsh.FSHOnly ? idFromCanonical(canonical) : missing("id", "org.example.my-guide"));
  const dependencies = each(top.get("dependencies"), reading, dependency);
  const dependsOn = dependencies.flatMap(({ name, extension }) =>
    extension.length > 0 ? { packageId: name, extension } : [],
  );
  const fhirVersion = top
    .get("fhirVersion")
    .list()
    .map((version) => version.code());
  const listed = parameters(top, reading);
  const resources = Object.fromEntries(
    each(top.get("resources"), reading, (entry) => [entry.key, resource(entry, reading)]),
  );
  const asPublisher = !fsh.FSHOnly || hasAuthoredGuide;
  // SUSHI reads all that the folders hold, whatever `autoload-resources` says.
  const sources = asPublisher
    ? publisherSources({ ...listed, "autoload-resources": [] }, Object.keys(resources), undefined, reading)
    : sushiSources(listed, reading);
  return present({
    id: text("packageId") ?? id,
    canonical,
    version: text("version"),
    name: text("name"),
    title: text("title"),
    status: reading.optional(() => top.get("status").oneOf(statuses)),
    description: text("description"),
    publisher: reading.optional(() => publisherOf(top)),
    license: reading.optional(() => top.get("license").code()) ?? (asPublisher ? defaultLicense : undefined),
    date: reading.optional(() => top.get("date").date()),
    guide: present({
      id,
      ...guideElementsOf(top, reading),
      dependsOn,
      fhirVersion: fhirVersion.length > 1 ? fhirVersion : [],
    }),
    targets,
    deps: Object.fromEntries(dependencies.map(({ name, details }) => [name, details])),
    sources: [fshSource, ...sources],
    parameters: listed,
    pages: each(top.get("pages"), reading, page),
    menu: each(top.get("menu"), reading, menuItem),
    groups: each(top.get("groups"), reading, group),
    diff: reading.optional(() => acceptedChanges(top.get("diff"), reading)),
    resources,
    checks: "publisher",
    asPublisher,
    fsh,
  });
}
