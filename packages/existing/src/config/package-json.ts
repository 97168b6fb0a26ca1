import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Dependencies, UserConfig } from "@fcc/core";
import { decodeText, isObject, type JsonObject, parseJson, present } from "@fcc/fhir";
import { fshSource, resourceSources, resourcesIn, targetsOf } from "./layout.ts";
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

/** The resources beside the manifest and in `input/resources` whose files have such a name. */
function* resourcesNamed(pattern: RegExp, reading: Reading): Generator<JsonObject> {
  for (const dir of ["", "input/resources/"].filter((it) => existsSync(join(reading.root, it)))) {
    for (const file of readdirSync(join(reading.root, dir)).sort()) {
      if (!pattern.test(file) || !reading.has(dir + file) || reading.boundary.refusal(dir + file)) continue;
      // Its loader reports a file that cannot be read.
      const decoded = decodeText(readFileSync(join(reading.root, dir, file)));
      if ("text" in decoded) yield parseJson(decoded.text).value ?? {};
    }
  }
}

/** Many packages state no canonical base, but their resources show it. */
function canonicalOfResources(reading: Reading): string | undefined {
  for (const { resourceType, url } of resourcesNamed(/^[^.].*\.json$/i, reading)) {
    const end = typeof url === "string" ? url.lastIndexOf(`/${resourceType}/`) : -1;
    if (end > 0) return String(url).slice(0, end);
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
  const id = text("name") ?? top.get("name").refuse('is missing. Add one such as "org.example.my-guide".');
  const own = resourcesNamed(/^ImplementationGuide.*\.json$/i, reading).find(({ packageId }) => packageId === id);
  return present({
    id,
    canonical:
      top.get("canonical").canonical() ??
      canonicalOfResources(reading) ??
      top.get("canonical").refuse('is missing. Add the base of the URLs, such as "https://example.org/fhir".'),
    version: text("version"),
    title: text("title"),
    description: text("description"),
    publisher: (isObject(author) ? top.get("author").get("name") : top.get("author")).text(),
    license: text("license"),
    guide: present({ id: own?.id, url: own?.url, contact, jurisdiction: code ? [{ coding: [{ system, code }] }] : [] }),
    targets: targetsOf(fhirVersions, reading),
    deps: dependencies(listed),
    parameters: fillOnly,
    sources: [
      ...resourcesIn(".", false),
      ...["example", "examples"].flatMap((dir) => resourcesIn(dir, true)),
      fshSource,
      ...resourceSources([], true),
    ],
  });
}
