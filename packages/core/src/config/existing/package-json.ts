import { readdirSync } from "node:fs";
import { join } from "node:path";
import { isObject, parseJson } from "@fcc/fhir";
import type { Dependencies, UserConfig } from "../../contract/config.ts";
import { fshSource, resourceSources, resourcesIn, targetsOf } from "./layout.ts";
import { present, type Reading } from "./reading.ts";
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

/** Many packages state no canonical base, but their resources show it. */
function canonicalOfResources(reading: Reading): string | undefined {
  for (const dir of ["", "input/resources/"]) {
    let files: string[] = [];
    try {
      files = readdirSync(join(reading.root, dir)).sort();
    } catch {}
    for (const file of files.filter((name) => /\.json$/i.test(name) && reading.has(dir + name))) {
      const { resourceType, url } = parseJson(reading.text(dir + file)).value ?? {};
      const end = typeof url === "string" ? url.lastIndexOf(`/${resourceType}/`) : -1;
      if (end > 0) return (url as string).slice(0, end);
    }
  }
  return undefined;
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
  return present({
    id: text("name") ?? top.get("name").refuse('is missing. Add one such as "org.example.my-guide".'),
    canonical:
      text("canonical") ??
      canonicalOfResources(reading) ??
      top.get("canonical").refuse('is missing. Add the base of the URLs, such as "https://example.org/fhir".'),
    version: text("version"),
    title: text("title"),
    description: text("description"),
    publisher: (isObject(author) ? top.get("author").get("name") : top.get("author")).text(),
    license: text("license"),
    guide: present({ contact, jurisdiction: code ? [{ coding: [{ system, code }] }] : [] }),
    targets: targetsOf(fhirVersions, reading),
    deps: dependencies(listed),
    sources: [
      ...resourcesIn(".", false),
      ...["example", "examples"].flatMap((dir) => resourcesIn(dir, true)),
      fshSource,
      ...resourceSources([], true),
    ],
  });
}
