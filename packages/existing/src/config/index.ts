import { Boundary, type Diagnostic, type UserConfig } from "@fcc/core";
import { present } from "@fcc/fhir";
import { existingConfigFiles } from "../folders.ts";
import { guideNamedInIni, igIni, readAuthoredGuide, readIgIni, templateInIni } from "./ig-ini.ts";
import { isSushiOutput } from "./layout.ts";
import { packageJson, readPackageJson } from "./package-json.ts";
import { fillOnly } from "./parameters.ts";
import { Reading } from "./reading.ts";
import { readSushiConfig } from "./sushi-config.ts";

export { UnusableConfig } from "./reading.ts";

export interface ExistingConfig {
  file: string;
  config: UserConfig;
  /** The files that it came from, relative to the root. */
  reads: string[];
  warnings: Diagnostic[];
}

/** When `ig.ini` names an authored ImplementationGuide, SUSHI's config is for the FSH, and that resource says the rest. */
function readWithSushi(file: string, reading: Reading): UserConfig {
  const named = reading.has(igIni) ? reading.optional(() => guideNamedInIni(reading).path) : undefined;
  const path = named && !isSushiOutput(named) && reading.has(named) ? named : undefined;
  const sushi = readSushiConfig(file, path !== undefined, reading);
  if (!path) {
    return sushi.fsh?.FSHOnly ? { ...sushi, parameters: { ...fillOnly, ...sushi.parameters } } : sushi;
  }
  const authored = readAuthoredGuide(path, reading);
  const { canonical, status, fsh } = sushi;
  const sources = new Map(
    [...(authored.sources ?? []), ...(sushi.sources ?? [])].map((it) => [JSON.stringify(it), it]),
  );
  return present({
    ...sushi,
    ...authored,
    canonical,
    status,
    fsh,
    sources: [...sources.values()],
    deps: { ...sushi.deps, ...authored.deps },
  });
}

/** The Publisher names the ImplementationGuide of one of HL7's own packages after the package. */
function withPublishedId(config: UserConfig): UserConfig {
  const { id, canonical, guide, asPublisher } = config;
  if (!asPublisher || !id.startsWith("hl7.") || guide?.id === id) return config;
  return { ...config, guide: { ...guide, id, url: `${canonical}/ImplementationGuide/${id}` } };
}

/** The config of a guide that was written for other tools. It may throw an UnusableConfig. */
export function readExistingConfig(
  root: string,
  boundary: Boundary = new Boundary(root),
  overlay?: ReadonlyMap<string, string>,
): ExistingConfig | undefined {
  const reading = new Reading(root, boundary, overlay);
  const file = existingConfigFiles.find((name) => reading.has(name));
  if (!file) return undefined;
  let config: UserConfig | undefined;
  if (file === packageJson) config = readPackageJson(reading);
  else if (file === igIni) config = readIgIni(reading);
  else config = readWithSushi(file, reading);
  const template = reading.reads.includes(igIni) && !reading.boundary.refusal(igIni) && templateInIni(reading);
  if (config && template) config = { ...config, template };
  return (
    config && { file, config: withPublishedId(config), reads: [...new Set(reading.reads)], warnings: reading.warnings }
  );
}
