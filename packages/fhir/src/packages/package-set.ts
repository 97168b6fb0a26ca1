import type { FhirRelease, JsonObject, Resource } from "../resource.ts";

export interface PackageManifest extends JsonObject {
  name: string;
  version: string;
  canonical?: string;
  url?: string;
  title?: string;
  fhirVersions?: string[];
  dependencies?: Record<string, string>;
}

/** What the index knows of one resource in a package, without parsing it. */
export interface PackageEntry {
  readonly package: FhirPackage;
  /** The file's name in the package's folder. */
  readonly file: string;
  readonly resourceType: string;
  readonly id?: string;
  readonly url?: string;
  readonly version?: string;
  readonly name?: string;
  readonly title?: string;
  readonly kind?: string;
  readonly type?: string;
  readonly derivation?: string;
  readonly baseDefinition?: string;
  readonly content?: string;
  readonly supplements?: string;
}

export interface FhirPackage {
  readonly name: string;
  readonly version: string;
  /** The folder that holds `package.json`. */
  readonly dir: string;
  readonly manifest: PackageManifest;
  readonly role: "core" | "automatic" | "declared" | "transitive";
  /** `plugin` stands for a single resource that `resolveCanonical` supplied. */
  readonly foundIn: "node_modules" | "package cache" | "registry" | "path" | "plugin";
  /** The loaded packages that this one depends on, as `name#version`. */
  readonly dependsOn: readonly string[];
  /** The guide's own requests that it answers, as `name#version` with the version as written, such as `latest`. */
  readonly requestedAs: readonly string[];
  entries(): readonly PackageEntry[];
  /** The parsed resource. It is shared between callers: copy it before changing it. */
  read(entry: PackageEntry): Resource;
  /** The absolute URL of the resource's published page, where it is known. */
  pageOf(entry: PackageEntry): string | undefined;
}

/** A dependency as an author asks for it. */
export interface Dependency {
  name: string;
  /** `1.2.3`, `1.2.x`, `latest`, `current`, `current$branch`, `dev`, or `file:` and the path of a folder or tarball. */
  version: string;
  /** Tells apart two versions of one package. */
  alias?: string;
  /** For `ImplementationGuide.dependsOn`. */
  id?: string;
  uri?: string;
  reason?: string;
}

export interface MissingPackage {
  name: string;
  version: string;
  role: FhirPackage["role"];
  /** Why it is missing and how to get it, as sentences. */
  reason: string;
}

/** One template of the IG Publisher's kind. */
export interface TemplateLayer {
  name: string;
  /** Where its `content`, `includes` and `config.json` may be, from the guide's root. */
  folders: string[];
  /** Whether it is a folder that the guide's author keeps, and no download or tarball. */
  isOwn: boolean;
}

export interface Template {
  /** Each builds on the one before it. */
  layers: TemplateLayer[];
  /** The template or base that could not be had, and why. */
  missing?: { name: string; reason: string };
}

/** The packages of one target. It never changes. */
export interface PackageSet {
  /** In load order: of two definitions with one URL and version, the later wins. */
  readonly all: readonly FhirPackage[];
  readonly core: FhirPackage | undefined;
  readonly missing: readonly MissingPackage[];
  /** What plugins asked for as their own tools, without its dependencies. Nothing resolves to it. */
  readonly support: readonly FhirPackage[];
  /** Those of them that could not be had. The plugin that needs one says so. */
  readonly missingSupport: readonly MissingPackage[];
  /** The template that the config names. */
  readonly template?: Template;
  /** What went wrong without leaving a package missing, such as a failed refresh, as sentences. */
  readonly warnings: readonly string[];
  /** Differs whenever the packages' content does. */
  readonly fingerprint: string;
  /** The definition that `url` or `url|version` means. */
  find(canonical: string, resourceType?: string): PackageEntry | undefined;
  /** The core package of another release, if it is on disk. It is never downloaded, and nothing resolves to it. */
  coreOf(release: FhirRelease): FhirPackage | undefined;
  /** Every definition of a bare URL, in load order. */
  versionsOf(url: string): readonly PackageEntry[];
  /** Every resource with this name or id, in load order. */
  named(nameOrId: string): readonly PackageEntry[];
}

export interface Registry {
  url: string;
  /** The name of the environment variable that holds its Bearer token. */
  tokenEnv?: string;
}

export interface DownloadProgress {
  package: string;
  received: number;
  total: number | undefined;
  done: boolean;
}

export interface PackageRequest {
  /** The guide's folder: `node_modules` is looked for from here upwards, and `file:` paths start here. */
  root: string;
  release: FhirRelease;
  fhirVersion: string;
  dependencies: readonly Dependency[];
  /** For `PackageSet.support`. */
  support?: readonly Dependency[];
  /** A package, a GitHub URL, or the path of a folder or tarball. */
  template?: string;
  offline?: boolean;
  /** Default: `~/.fhir/packages`. */
  packageCache?: string;
  /** Default: the one in `FPL_REGISTRY`, else the public FHIR registries. */
  registries?: readonly Registry[];
  /** The path of `fcc.lock`. Without one, nothing is pinned. */
  lockFile?: string;
  /** Whether new pins may be written to the lock file. */
  updateLock?: boolean;
  /** Why a path that the guide chose may not be read: a `file:` dependency, the lock file, a link in a package. */
  refusal?(path: string): string | undefined;
  onProgress?(progress: DownloadProgress): void;
}
