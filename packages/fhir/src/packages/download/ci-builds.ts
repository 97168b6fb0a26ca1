import { isObject } from "../../decimal.ts";
import type { JsonObject } from "../../resource.ts";
import { PackageError } from "../installed.ts";
import { getJson } from "./http.ts";

export interface CiBuild {
  tarball: string;
  /** As in the `date` of its `package.json`. */
  date: unknown;
}

const timeOf = ({ dateISO8601, date }: JsonObject): number => Date.parse(String(dateISO8601 ?? date)) || 0;

/** The server that builds guides at each commit. */
export class CiBuilds {
  readonly #base = (process.env.FCC_CI_BUILDS || "https://build.fhir.org/ig").replace(/\/+$/, "");
  #list: Promise<unknown> | undefined;

  /** The newest build for `current` or `current$branch`. */
  async newest(name: string, version: string): Promise<CiBuild> {
    const branches = version.includes("$") ? [version.slice(version.indexOf("$") + 1)] : ["master", "main"];
    this.#list ??= getJson(`${this.#base}/qas.json`);
    const list = await this.#list;
    const newestOf = (id: string): JsonObject | undefined =>
      (Array.isArray(list) ? list.filter(isObject) : [])
        .filter((row) => row["package-id"] === id && branches.some((it) => `${row.repo}`.endsWith(`/${it}/qa.json`)))
        .sort((a, b) => timeOf(b) - timeOf(a))[0];
    // The package for one release, such as `<id>.r4`, lies in the build of `<id>` (CIBuildClient.loadFromCIBuild).
    const build = newestOf(name) ?? newestOf(name.replace(/\.r\d+b?$/, ""));
    if (!build)
      throw new PackageError(`${new URL(this.#base).host} has no build of its ${branches.join(" or ")} branch.`);
    const folder = `${this.#base}/${String(build.repo).slice(0, -"/qa.json".length)}`;
    const manifest = await getJson(`${folder}/package.manifest.json`);
    const file = build["package-id"] === name ? "package" : name;
    return { tarball: `${folder}/${file}.tgz`, date: isObject(manifest) ? manifest.date : undefined };
  }
}
