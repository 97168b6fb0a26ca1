import { statSync } from "node:fs";
import { basename, join, relative, resolve, sep } from "node:path";
import { isObject } from "../decimal.ts";
import { templateCache } from "./cache-folder.ts";
import { templateFolders } from "./contents/template-files.ts";
import { asFailure, type Installed, PackageError, packageIn } from "./installed.ts";
import { atPath } from "./local-path.ts";
import type { Locator } from "./locator.ts";
import type { PackageRequest, Template, TemplateLayer } from "./package-set.ts";

const packageName = /^([\w-]+(?:\.[\w-]+)+)(?:#(.+))?$/;
const onGitHub =
  /^https?:\/\/(?:www\.)?github\.com\/(\w[\w-]*\/[\w-][\w.-]*?)(?:\.git)?(?:\/tree\/([\w-][\w./-]*?))?\/?$/;

/** A template, and the one that it builds on as `name#version`. */
interface Link {
  layer: TemplateLayer;
  base?: string;
}

function linkOf({ root }: PackageRequest, name: string, dir: string, isOwn: boolean, found?: Installed): Link {
  const { base, dependencies, type = "fhir.template" } = found?.manifest ?? ({} as Record<string, unknown>);
  if (!/template/i.test(String(type))) throw new PackageError(`It is no template: its package's type is "${type}".`);
  const folders = templateFolders(dir).map((folder) => relative(root, folder).split(sep).join("/") || ".");
  const layer = { name, folders, isOwn };
  if (typeof base !== "string") return { layer };
  return { layer, base: `${base}#${(isObject(dependencies) && dependencies[base]) || "latest"}` };
}

async function inGuide(written: string, request: PackageRequest): Promise<Link> {
  const path = written.replace(/^#/, "").replaceAll("\\", "/");
  const [folder, dir] = [resolve(request.root, path), resolve(request.root, path, "package")];
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    const found = await atPath(path, basename(path), request, templateCache());
    return linkOf(request, written, found.dir, false, found);
  }
  const manifests = [join(dir, "package.json"), join(folder, "package.json")];
  const refusal = [folder, ...manifests].map((it) => request.refusal?.(it)).find(Boolean);
  if (refusal) throw new PackageError(refusal);
  // The Publisher uses the folder that it unpacks into as it stands (TemplateManager.loadTemplate).
  return linkOf(request, written, dir, true, written === "#template" ? undefined : packageIn(folder, "", "path"));
}

async function fromRegistry(written: string, request: PackageRequest, locator: Locator): Promise<Link> {
  const [name = "", version = "latest"] = written.split("#");
  if (version.startsWith("file:")) throw new PackageError(`"${version}" is not a version.`);
  const found = await locator.locate({ name, version, role: "automatic" });
  if (found instanceof PackageError) throw found;
  return linkOf(request, name, found.dir, false, found);
}

/** The forms of TemplateManager.loadPackage. A name with a dot is a package's, unless the guide has such a path. */
async function named(written: string, request: PackageRequest, locator: Locator): Promise<Link> {
  if (/^https?:/.test(written)) {
    const [, repository, branch] = onGitHub.exec(written) ?? [];
    if (!repository || branch?.includes(".."))
      throw new PackageError("A template's URL must be https://github.com/<owner>/<name>, or end in /tree/<branch>.");
    const found = await locator.onGitHub(repository, branch);
    return linkOf(request, written, found.dir, false, found);
  }
  const isPath = !packageName.test(written) || statSync(resolve(request.root, written), { throwIfNoEntry: false });
  return isPath ? inGuide(written, request) : fromRegistry(written, request, locator);
}

/** A template and its bases, as far down as they can be had. */
export async function loadTemplate(written: string, request: PackageRequest, locator: Locator): Promise<Template> {
  const layers: TemplateLayer[] = [];
  for (let name: string | undefined = written; name !== undefined; ) {
    try {
      if (layers.some((layer) => layer.name === name?.split("#")[0]))
        throw new PackageError("It is a base of itself, or of one of its own bases.");
      const link: Link = await (layers.length > 0 ? fromRegistry : named)(name, request, locator);
      layers.unshift(link.layer);
      name = link.base;
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      return {
        layers,
        missing: { name: `${name}`, reason: syscall ? `It cannot be read (${code}).` : asFailure(error).message },
      };
    }
  }
  return { layers };
}
