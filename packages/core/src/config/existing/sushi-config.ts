import type { Extension, JsonObject } from "@fcc/fhir";
import type {
  Dependencies,
  FshConfig,
  GroupConfig,
  MenuItem,
  PageConfig,
  ResourceConfig,
  UserConfig,
} from "../../contract/config.ts";
import { fshSource, isSushiOutput, resourceSources, targetsOf } from "./layout.ts";
import { present, type Reading, refuse } from "./reading.ts";
import type { Setting } from "./setting.ts";
import { guideElementsOf, publisherOf } from "./sushi-metadata.ts";
import { settingsOfYaml } from "./syntax.ts";

const keys = `id meta implicitRules language text contained extension modifierExtension url version name title status
  experimental date publisher contact description useContext jurisdiction copyright copyrightLabel packageId license
  versionAlgorithmString versionAlgorithmCoding fhirVersion canonical dependencies global groups definition resources
  pages parameters templates menu copyrightYear copyrightyear releaseLabel releaselabel FSHOnly instanceOptions
  applyExtensionMetadataToRoot template history indexPageContent`.split(/\s+/);

const retiredKeys = {
  template: "The site's look comes from a theme.",
  history: "Keep the history in package-list.json.",
  indexPageContent: "Move the text to input/pagecontent/index.md.",
};

const pageKeys = "title generation extension modifierExtension name sourceUrl sourceString sourceMarkdown".split(" ");
const resourceKeys =
  "name description exampleBoolean exampleCanonical isExample profile groupingId fhirVersion extension".split(" ");

function oneOf<Code extends string>(setting: Setting, codes: readonly Code[], reading: Reading): Code | undefined {
  const code = setting.code();
  if (code === undefined || codes.includes(code as Code)) return code as Code | undefined;
  reading.warn(`"${setting.key}" cannot be "${code}". Use one of ${codes.join(", ")}.`, setting.at, "error");
  return undefined;
}

function dependencies(settings: Setting, reading: Reading): { deps: Dependencies; dependsOn: JsonObject[] } {
  const deps: Dependencies = {};
  const dependsOn: JsonObject[] = [];
  for (const entry of settings.entries()) {
    let name = entry.key.toLowerCase();
    let version = (entry.isMap ? entry.get("version") : entry).text();
    if (name !== entry.key) reading.warn(`Package names are in lower case: "${name}" is used.`, entry.at);
    if (!version) {
      reading.warn(`The dependency "${name}" has no version. Give one, or "latest".`, entry.at, "error");
      continue;
    }
    const crossVersion = /^hl7\.fhir\.extensions\.(r\d+b?)$/.exec(name);
    if (crossVersion) {
      const release = version.startsWith("5.") ? "r5" : version.startsWith("4.3") ? "r4b" : "r4";
      [name, version] = [`hl7.fhir.uv.xver-${crossVersion[1]}.${release}`, "latest"];
      reading.warn(`"${entry.key}" was never a package: ${name} is used. Depend on that instead.`, entry.at);
    }
    deps[name] = version;
    if (!entry.isMap) continue;
    entry.warnOfOtherKeys(["version", "id", "uri", "reason", "extension"], reading);
    const [id, uri, reason] = ["id", "uri", "reason"].map((key) => entry.get(key).text());
    deps[name] = present({ version, id, uri, reason });
    const extension = entry.get("extension").objects();
    if (extension.length > 0) dependsOn.push({ packageId: name, extension });
  }
  return { deps, dependsOn };
}

function pages(settings: Setting[], reading: Reading): PageConfig[] {
  return settings.flatMap((page) => {
    if (page.isSet && !page.isMap) {
      reading.warn(`"${page.key}" is neither a page nor one of a page's keys, such as "title".`, page.at);
      return [];
    }
    const children = page.entries().filter(({ key }) => !pageKeys.includes(key));
    return present({
      file: page.key,
      title: page.get("title").text(),
      generation: oneOf(page.get("generation"), ["html", "markdown", "xml", "generated"], reading),
      extension: page.get("extension").objects<Extension>(),
      pages: pages(children, reading),
    });
  });
}

function menu(settings: Setting): MenuItem[] {
  return settings.entries().map((item) => {
    if (item.isMap) return { label: item.key, items: menu(item) };
    const link = item.text();
    const url = link?.replace(/^\s*((new-tab|external)\s+)+/, "").trim();
    return present({ label: item.key, url, newTab: link?.includes("new-tab ") || undefined });
  });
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

function resource(setting: Setting, reading: Reading): ResourceConfig {
  // Unquoted, `#omit` is a YAML comment.
  if (!setting.isMap)
    return !setting.isSet
      ? {}
      : setting.code() === "omit"
        ? { omit: true }
        : setting.refuse('must be "omit", or hold keys such as "name".');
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

function parameters(top: Setting): Record<string, string[]> {
  const either = (key: string): string[] => (top.get(key).isSet ? top.get(key) : top.get(key.toLowerCase())).texts();
  const all = new Map(["copyrightYear", "releaseLabel"].map((key) => [key.toLowerCase(), either(key)]));
  for (const entry of top.get("parameters").entries()) {
    const values = entry.texts().map((value) => (/^(true|false)$/i.test(value) ? value.toLowerCase() : value));
    all.set(entry.key, [...(all.get(entry.key) ?? []), ...values]);
  }
  return present(Object.fromEntries(all));
}

function fshOptions(top: Setting, reading: Reading): FshConfig {
  const options = top.get("instanceOptions");
  options.warnOfOtherKeys(["setMetaProfile", "setId", "manualSliceOrdering"], reading);
  const metaProfile = ["always", "never", "inline-only", "standalone-only"] as const;
  return present({
    instanceOptions: present({
      setMetaProfile: oneOf(options.get("setMetaProfile"), metaProfile, reading),
      setId: oneOf(options.get("setId"), ["always", "standalone-only"] as const, reading),
      manualSliceOrdering: options.get("manualSliceOrdering").flag(),
    }),
    applyExtensionMetadataToRoot: top.get("applyExtensionMetadataToRoot").flag(),
    FSHOnly: top.get("FSHOnly").flag(),
  });
}

/** A name for a project that needs none in SUSHI: `http://example.org/fhir/x` gives `org.example.fhir.x`. */
function idFromCanonical(canonical: string): string {
  const [host = "", ...path] = canonical.replace(/^\w+:\/*(www\.)?/, "").split("/");
  const id = [...host.split(".").reverse(), ...path].join(".").toLowerCase();
  return (id.match(/[a-z0-9-]+/g) ?? ["guide"]).join(".").slice(0, 64);
}

export function readSushiConfig(file: string, reading: Reading): UserConfig {
  const top = settingsOfYaml(reading.text(file), file);
  if (!top.isMap) refuse('The file must hold keys with values, at least "id", "canonical" and "fhirVersion".', top.at);
  top.warnOfOtherKeys(keys, reading);
  for (const [key, advice] of Object.entries(retiredKeys)) {
    if (top.get(key).isSet) reading.warn(`"${key}" has no effect. ${advice}`, top.get(key).at);
  }
  const text = (key: string): string | undefined => top.get(key).text() || undefined;
  const missing = (key: string, example: string): never =>
    top.get(key).refuse(`is missing. Add a line such as "${key}: ${example}".`);
  const canonical = text("canonical") ?? missing("canonical", "https://example.org/fhir/my-guide");
  const targets = targetsOf(top.get("fhirVersion"), reading);
  const fsh = fshOptions(top, reading);
  const id =
    text("id") ??
    text("packageId") ??
    (fsh.FSHOnly ? idFromCanonical(canonical) : missing("id", "org.example.my-guide"));
  const { deps, dependsOn } = dependencies(top.get("dependencies"), reading);
  const fhirVersion = top
    .get("fhirVersion")
    .list()
    .map((version) => version.code());
  const listed = parameters(top);
  // fcc compiles the FSH itself, so what SUSHI last wrote would be a second copy.
  const paths = (listed["path-resource"] ?? []).filter((path) => !isSushiOutput(path));
  return present({
    id: text("packageId") ?? id,
    canonical,
    version: text("version"),
    name: text("name"),
    title: text("title"),
    status: oneOf(top.get("status"), ["draft", "active", "retired", "unknown"], reading),
    description: text("description"),
    publisher: publisherOf(top),
    license: top.get("license").code(),
    date: text("date"),
    guide: present({ id, ...guideElementsOf(top), dependsOn, fhirVersion: fhirVersion.length > 1 ? fhirVersion : [] }),
    targets,
    deps,
    sources: [fshSource, ...resourceSources(paths, true)],
    parameters: listed,
    pages: pages(top.get("pages").entries(), reading),
    menu: menu(top.get("menu")),
    groups: top
      .get("groups")
      .entries()
      .map((entry) => group(entry, reading)),
    resources: Object.fromEntries(
      top
        .get("resources")
        .entries()
        .map((entry) => [entry.key, resource(entry, reading)]),
    ),
    fsh,
  });
}
