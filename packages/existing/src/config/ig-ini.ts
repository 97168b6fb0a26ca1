import { posix } from "node:path";
import type { Dependencies, PageConfig, ResourceConfig, SourceLocation, UserConfig } from "@fcc/core";
import { type Extension, isObject, present } from "@fcc/fhir";
import { normalPath } from "../parameters.ts";
import { bundleNames } from "../publisher.ts";
import { defaultLicense, fshSource, isSushiOutput, publisherSources, targetsOf } from "./layout.ts";
import { warnIfMisspelt } from "./parameters.ts";
import { type Reading, refuse } from "./reading.ts";
import { type Setting, statuses } from "./setting.ts";
import { settingsOfJson, settingsOfXml } from "./syntax.ts";

export const igIni = "ig.ini";

/** The file that `ig.ini` names, if it names one, and the line that does. */
export function guideNamedInIni(reading: Reading): { path: string | undefined; at: SourceLocation } {
  const text = reading.text(igIni);
  const lines = text
    .replaceAll("\\", "/")
    .split("\n")
    .map((line) => line.trim());
  const named = (within: unknown): unknown =>
    Object.entries(isObject(within) ? within : {}).find(([name]) => name.trim().toLowerCase() === "ig")?.[1];
  const written = named(named((require("ini") as typeof import("ini")).parse(lines.join("\n"))));
  // The IG Publisher also finds the file without its extension.
  const paths =
    typeof written === "string" && written ? ["", ".xml", ".json"].map((it) => normalPath(written) + it) : [];
  const path = paths.map((it) => reading.spelling(it)).find((it) => it && reading.has(it)) ?? paths[0];
  const line = lines.findLastIndex((it) => /^ig\s*=/i.test(it)) + 1;
  return { path, at: { file: igIni, line: line || 1 } };
}

/** The template that `ig.ini` names. Its `#` starts no comment, as it would for an INI parser. */
export function templateInIni(reading: Reading): string | undefined {
  const written = /^[ \t]*template[ \t]*=[ \t]*(.*?)(?:[ \t]+[;#].*)?[ \t]*$/im.exec(reading.text(igIni))?.[1];
  return written?.replace(/^"(.*)"$/, "$1") || undefined;
}

function dependencies(guide: Setting, reading: Reading): Dependencies {
  const deps: Dependencies = {};
  for (const entry of guide.get("dependsOn").list()) {
    const [packageId, version, id, uri] = ["packageId", "version", "id", "uri"].map((key) => entry.get(key).text());
    // By convention a guide's id is its package's name.
    const name = packageId?.toLowerCase() ?? uri?.match(/\/ImplementationGuide\/([\w-]+(?:\.[\w-]+)+)$/)?.[1];
    if (!name) {
      reading.warn(`The dependency on ${uri ?? "a guide"} cannot be loaded. Give it a "packageId".`, entry.at, "error");
      continue;
    }
    const key = Object.hasOwn(deps, name) ? `${id ?? `v${version}`}@npm:${name}` : name;
    deps[key] = present({ version: version ?? "latest", id, uri });
  }
  return deps;
}

function pages(parent: Setting): PageConfig[] {
  return parent
    .get("page")
    .list()
    .flatMap((page) => {
      const name = page.get("nameUrl").text() ?? page.get("name").text();
      if (!name || name === "toc.html") return pages(page);
      const generation = page.get("generation").text();
      return present({
        file: generation === "markdown" ? name.replace(/\.html$/, ".md") : name,
        title: page.get("title").text(),
        generation,
        extension: page.get("extension").objects<Extension>(),
        pages: pages(page),
      });
    });
}

function resources(definition: Setting): Record<string, ResourceConfig> {
  const listed = definition.get("resource").list();
  const entries = listed.flatMap((entry) => {
    const key = entry.get("reference").get("reference").text();
    const flag = entry.get("isExample").flag() ?? entry.get("exampleBoolean").flag();
    const [profile, ...otherProfiles] = ["exampleCanonical", "profile"].flatMap((name) => entry.get(name).texts());
    const config: ResourceConfig = present({
      name: entry.get("name").text(),
      description: entry.get("description").text(),
      example: profile ?? flag,
      otherProfiles,
      groupingId: entry.get("groupingId").text(),
      extension: entry.get("extension").objects<Extension>(),
    });
    return key ? [[key, config] as const] : [];
  });
  return Object.fromEntries(entries);
}

function parameters(definition: Setting, reading: Reading): Record<string, string[]> {
  const all = new Map<string, string[]>();
  const add = (code: string | undefined, value: string | undefined): void => {
    if (code && value !== undefined) all.getOrInsert(code, []).push(value);
  };
  for (const parameter of definition.get("parameter").list()) {
    const code = parameter.get("code");
    const name = (code.isMap ? code.get("code") : code).text();
    if (name) warnIfMisspelt(name, code.at, reading);
    add(name, parameter.get("value").text());
  }
  // R4 has no code for most parameters, so a published guide carries them as extensions.
  for (const { url, extension: parts = [] } of definition.get("extension").objects<Extension>()) {
    const part = (name: string): string | undefined => {
      const found = parts.find((it) => it.url === name);
      return (found?.valueString ?? found?.valueCode) as string | undefined;
    };
    if (url?.endsWith("/StructureDefinition/ig-parameter")) add(part("code"), part("value"));
  }
  return Object.fromEntries(all);
}

/** The config that an authored ImplementationGuide implies. The resource itself is loaded like any other. */
export function readAuthoredGuide(file: string, reading: Reading): UserConfig {
  const source = reading.text(file, true);
  const isXml = source.trimStart().startsWith("<");
  const guide = isXml ? settingsOfXml(source, file) : settingsOfJson(source, file);
  if (!guide.isMap || guide.get("resourceType").text() !== "ImplementationGuide") {
    refuse(`This is not an ImplementationGuide. Point "ig" in ${igIni} at the guide's own resource.`, guide.at);
  }
  const text = (key: string): string | undefined => guide.get(key).text() || undefined;
  const url = guide.get("url").canonical();
  const canonical = url?.match(/^(.+)\/ImplementationGuide\/[^/]+$/)?.[1];
  if (!url || !canonical) return guide.get("url").refuse("must have the form <canonical>/ImplementationGuide/<id>.");
  const id = text("id") ?? url.slice(url.lastIndexOf("/") + 1);
  const definition = guide.get("definition");
  const listed = parameters(definition, reading);
  const configured = resources(definition);
  const extended = { extension: definition.get("extension").objects() };
  const bundles = bundleNames(extended).map((name) => `Bundle/${name}`);
  const lists = ["extension", "contact", "useContext", "jurisdiction", "global"];
  const groups = definition.get("grouping").list();
  return present({
    id: text("packageId") ?? id,
    canonical,
    version: text("version"),
    name: text("name"),
    title: text("title"),
    status: reading.optional(() => guide.get("status").oneOf(statuses)),
    description: text("description"),
    publisher: text("publisher"),
    license: text("license") ?? defaultLicense,
    date: reading.optional(() => guide.get("date").date()),
    guide: present({
      id,
      url,
      language: text("language"),
      experimental: guide.get("experimental").flag(),
      copyright: text("copyright"),
      definition: bundles.length > 0 ? extended : undefined,
      ...Object.fromEntries(lists.map((key) => [key, guide.get(key).objects()])),
    }),
    targets: targetsOf(guide.get("fhirVersion"), reading),
    deps: dependencies(guide, reading),
    sources: [
      { dir: file, loader: isXml ? "xml" : "json" },
      fshSource,
      ...publisherSources(listed, [...Object.keys(configured), ...bundles], posix.dirname(file), reading),
    ],
    parameters: listed,
    pages: pages(definition),
    groups: groups.map((group, index) => {
      const name = group.get("name").text() ?? `Group ${index + 1}`;
      return present({
        id: group.get("id").text() ?? `group-${index + 1}`,
        name,
        description: group.get("description").text(),
      });
    }),
    resources: configured,
    checks: "publisher",
    asPublisher: true,
    fsh: { FSHOnly: true },
  });
}

export function readIgIni(reading: Reading): UserConfig {
  const { path, at } = guideNamedInIni(reading);
  if (!path) refuse('No guide is named. Under "[IG]", add a line such as "ig = input/my-guide.xml".', at);
  if (reading.has(path)) return readAuthoredGuide(path, reading);
  const advice = isSushiOutput(path)
    ? "It is made from sushi-config.yaml: restore that file."
    : 'Correct the "ig" line.';
  return refuse(`The ImplementationGuide ${path} does not exist. ${advice}`, at);
}
