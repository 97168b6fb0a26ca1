import { isObject } from "../decimal.ts";
import { releaseVersions } from "../releases.ts";
import type { FhirRelease } from "../resource.ts";
import { type Installed, PackageError } from "./installed.ts";
import { LoadedPackage } from "./loaded-package.ts";
import { Locator, type Sought } from "./locator.ts";
import type { MissingPackage, PackageRequest, PackageSet } from "./package-set.ts";
import { Packages } from "./resolution.ts";
import { automaticPackages, familyOf, isCorePackage } from "./standard-packages.ts";
import { loadTemplate } from "./templates.ts";
import { compareVersions } from "./versions.ts";

interface Wanted extends Sought {
  by?: LoadedPackage;
}

const idOf = ({ name, version }: { name: string; version: string }): string => `${name}#${version}`;

function dependenciesOf(by: LoadedPackage): Wanted[] {
  const listed = isObject(by.manifest.dependencies) ? Object.entries(by.manifest.dependencies) : [];
  return listed.flatMap(([key, version]) => {
    const [name = key, alias] = key.split("@npm:").reverse();
    return typeof version === "string" ? [{ name, alias, version, role: "transitive", by }] : [];
  });
}

function firstWanted({ release, fhirVersion, dependencies }: PackageRequest): Wanted[] {
  const declared = dependencies.filter(({ name }) => !isCorePackage(name));
  const automatic = automaticPackages(release).filter(
    (name) => !declared.some((dependency) => !dependency.alias && familyOf(dependency.name) === familyOf(name)),
  );
  return [
    { name: `hl7.fhir.${release}.core`, version: fhirVersion, role: "core" },
    ...declared.map((dependency): Wanted => ({ ...dependency, role: "declared" })),
    ...automatic.map((name): Wanted => ({ name, version: "latest", role: "automatic" })),
  ];
}

/** R5's extensions have R4's URLs but other shapes, so a pack for another release must not replace the target's. */
function isForOtherRelease(name: string, release: FhirRelease): boolean {
  // A name without a suffix is the R5 pack.
  return familyOf(name) !== "terminology" && /\.r[34]b?$/.test(name) === (release === "r5");
}

/** Tools, terminology, indirect dependencies, declared ones, core, extensions; versions of one package ascending. */
function inLoadOrder(packages: LoadedPackage[]): LoadedPackage[] {
  const groups = [...Map.groupBy(packages, (loaded) => loaded.name).values()];
  const slotOf = ([first]: LoadedPackage[]): number => {
    const slots = ["tools", "terminology", "transitive", "declared", "core", "extensions"];
    return first ? slots.indexOf(familyOf(first.name) ?? first.role) : 0;
  };
  return groups
    .sort((a, b) => slotOf(a) - slotOf(b))
    .flatMap((versions) => versions.sort((a, b) => compareVersions(a.version, b.version)));
}

/** Finds, and if need be downloads, a target's packages. One that cannot be had is listed in `missing`. */
export async function loadPackages(request: PackageRequest): Promise<PackageSet> {
  const locator = new Locator(request);
  const packages: LoadedPackage[] = [];
  const missing: MissingPackage[] = [];

  const link = (by: LoadedPackage | undefined, to: LoadedPackage | undefined): void => {
    if (by && to && to !== by && !by.dependsOn.includes(idOf(to))) by.dependsOn.push(idOf(to));
  };
  const sameFamily = ({ name }: Wanted): LoadedPackage | undefined =>
    packages.find((loaded) => familyOf(name) && familyOf(loaded.name) === familyOf(name));

  /** Links a package's dependency to what the guide has chosen for it, if it has. */
  const isSettled = (wanted: Wanted): boolean => {
    const { by, name, version } = wanted;
    // HL7's standard packages each name older releases of the others, without end.
    const standard = by && familyOf(name) && (familyOf(by.name) || isForOtherRelease(name, request.release));
    const chosen = packages.find((loaded) => {
      if (isCorePackage(name)) return loaded.role === "core";
      return loaded.name === name && (loaded.version === version || loaded.foundIn === "path");
    });
    link(by, chosen ?? (standard ? sameFamily(wanted) : undefined));
    return Boolean(chosen || standard || isCorePackage(name));
  };

  const reportMissing = (wanted: Wanted, { message }: PackageError): void => {
    const substitute = wanted.by && sameFamily(wanted);
    link(wanted.by, substitute);
    if (substitute || missing.some((known) => idOf(known) === idOf(wanted))) return;
    const reason = wanted.by ? `${idOf(wanted.by)} depends on it. ${message}` : message;
    missing.push({ name: wanted.name, version: wanted.version, role: wanted.role, reason });
  };

  const add = (wanted: Wanted, installed: Installed): Wanted[] => {
    const known = packages.find((loaded) => idOf(loaded) === idOf(installed));
    const loaded = known ?? new LoadedPackage(installed, wanted.role);
    link(wanted.by, loaded);
    if (!wanted.by) loaded.requestedAs.push(idOf(wanted));
    if (known) return [];
    packages.push(loaded);
    return wanted.role === "core" ? [] : dependenciesOf(loaded);
  };

  // Level by level: downloads run side by side, and their results are taken in a fixed order.
  for (let level = firstWanted(request); level.length > 0; ) {
    const results = await Promise.all(level.map((wanted) => locator.locate(wanted)));
    level = level
      .flatMap((wanted, at) => {
        const result = results[at] as Installed | PackageError;
        if (!(result instanceof PackageError)) return add(wanted, result);
        reportMissing(wanted, result);
        return [];
      })
      .filter((wanted) => !isSettled(wanted));
  }
  const { support, missingSupport } = await loadSupport(request, packages, locator);
  const otherCores = Object.entries(releaseVersions).flatMap(([release, version]) => {
    const found = release === request.release ? undefined : locator.atHand(`hl7.fhir.${release}.core`, version);
    return found ? new LoadedPackage(found, "core") : [];
  });
  const template = request.template ? await loadTemplate(request.template, request, locator) : undefined;
  return new Packages(inLoadOrder(packages), missing, locator.finish(), support, missingSupport, otherCores, template);
}

async function loadSupport(request: PackageRequest, loaded: LoadedPackage[], locator: Locator) {
  const support: LoadedPackage[] = [];
  const missingSupport: MissingPackage[] = [];
  for (const { name, version } of request.support ?? []) {
    if ([...loaded, ...support].some((known) => idOf(known) === idOf({ name, version }))) continue;
    const found = await locator.locate({ name, version, role: "automatic" });
    if (found instanceof PackageError) missingSupport.push({ name, version, role: "automatic", reason: found.message });
    else support.push(new LoadedPackage(found, "automatic"));
  }
  return { support, missingSupport };
}
