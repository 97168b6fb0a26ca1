import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import type { Context, Diagnostic, FileContent } from "@fcc/core";
import { isSafePath } from "./addresses.ts";
import { feedFile, feedWith } from "./feed.ts";
import { historyPage } from "./history.ts";
import { hasNotice, isPage, noticeFor, withNotice, withoutNotice } from "./notice.ts";
import { type Listed, listFile, PackageList } from "./package-list.ts";
import { problems, Refusal } from "./problems.ts";
import { canonicalPages, isSigned, redirect, targetOf } from "./redirects.ts";
import type { Release } from "./request.ts";
import { type FileChange, WebFolder } from "./web-folder.ts";

export interface PublicationResult {
  changes: FileChange[];
  /** The version that is current afterwards. */
  current?: string;
  warnings: Diagnostic[];
}

/** A built site: how to get each file, by its path. */
type Site = Map<string, () => Buffer>;

const historyFile = "history.html";
const archives = "replaced";
/** The IG Publisher keeps these for the folder as a whole, whichever version it shows. */
const keptAtTop = /^(package-registry\.json|publish-setup\.json|directory\.html)$|(^|\/)web\.config$/;

/** One release on its way into a folder. Making it refuses what can be refused before the guide is built. */
export class Publication {
  readonly #web: WebFolder;
  readonly #list: PackageList;
  /** Where the files go that this release displaces, and of which the folder has no other copy. */
  readonly #archive: string;
  readonly #warnings: Diagnostic[] = [];

  constructor(
    private readonly release: Release,
    into: string,
    { dryRun = false } = {},
  ) {
    const { version, folder, mode } = release;
    const web = new WebFolder(into, dryRun);
    const list = new PackageList(web, release);
    const refuse = (reason: string): never => {
      throw new Refusal(problems["bad-folder"](reason));
    };
    const listed = list.find(version);
    const owner = list.releases.find((entry) => list.folderOf(entry) === folder);
    if (mode !== "withdrawal" && owner && owner !== listed)
      refuse(`${web.shown(folder)} is the folder of version ${owner.version}.`);
    const isThere = listed !== undefined || (mode !== "withdrawal" && web.list(folder).length > 0);
    if (isThere && mode !== "technical-correction")
      throw new Refusal(problems["already-published"]({ version, where: into }));
    if (listed && owner !== listed)
      refuse(`Version ${version} is published at ${listed.path}, but the request's path is ${release.url}.`);
    if (mode === "withdrawal" && list.releases.length === 0) refuse(`${into} has no release to withdraw.`);
    if (web.read(feedFile)?.includes("</channel>") === false) refuse(`${web.shown(feedFile)} is not an RSS feed.`);

    let archive = `${archives}/${version}`;
    for (let count = 2; web.has(archive); count++) archive = `${archives}/${version}-${count}`;
    [this.#web, this.#list, this.#archive] = [web, list, archive];
  }

  /** Publishes the guide, whose site is in its target's `out`. A withdrawal needs no site. */
  write(ctx: Context): PublicationResult {
    try {
      this.#stage(ctx);
      this.#web.commit(this.release.version);
    } finally {
      this.#web.abandon();
    }
    return { changes: this.#web.changes, current: this.#list.current?.version, warnings: this.#warnings };
  }

  /** The order is that of the steps: what is linked to comes before the links, and the list comes last. */
  #stage(ctx: Context): void {
    const [web, list, { folder, mode, canonical, version }] = [this.#web, this.#list, this.release];
    const isWithdrawal = mode === "withdrawal";
    const shown = list.current?.status === "withdrawn" ? undefined : list.current;
    const entry = list.add(`${canonical}/${this.#archive}/${folder}`);
    const site = isWithdrawal ? new Map() : siteOf(ctx);
    const takesTop = entry === list.current && !isWithdrawal;
    const isInCurrent = (page: string): boolean => (takesTop ? site.has(page) : web.has(page));
    const stamped = (of: Listed, at: string, page: string, content: Buffer): Buffer =>
      isPage(page)
        ? withNotice(content, noticeFor(of, list, { page, folder: at, isInCurrent: isInCurrent(page) }))
        : content;

    if (!isWithdrawal) {
      const corrected = web.list(folder);
      for (const path of corrected) this.#keep(`${folder}/${path}`);
      for (const [path, read] of site) web.put(`${folder}/${path}`, stamped(entry, folder, path, read()));
      web.put(`${folder}/${historyFile}`, redirect(`${folder}/${historyFile}`, historyFile));
      for (const path of corrected) web.remove(`${folder}/${path}`);
      if (folder !== version && isSafePath(version) && !web.has(version))
        web.put(`${version}/index.html`, redirect(`${version}/index.html`, `${folder}/index.html`));
    }
    if (takesTop) this.#replaceTop(site, shown, (path, content) => stamped(entry, "", path, content));
    else if (!isWithdrawal) this.#leadToNewCanonicals(site);
    else if (shown)
      for (const path of this.#pagesAtTop()) web.put(path, stamped(shown, "", path, web.read(path) as Buffer));

    for (const other of list.releases) {
      const at = other === entry ? undefined : list.folderOf(other);
      for (const page of at ? web.list(at).filter(isPage) : [])
        web.put(`${at}/${page}`, stamped(other, at as string, page, web.read(`${at}/${page}`) as Buffer));
    }
    const has = (path: string): boolean =>
      web.has(path) || (!isWithdrawal && [folder, `${folder}/package.tgz`].includes(path));
    this.#putAtTop(historyFile, historyPage(list, has));
    if (!list.current && !web.has("index.html")) web.put("index.html", redirect("index.html", historyFile));
    web.put(feedFile, feedWith(web.read(feedFile)?.toString(), list, this.release));
    web.put(listFile, list.toString());
  }

  /** The files of the milestone that was shown give way. All others stay. */
  #replaceTop(site: Site, shown: Listed | undefined, stamped: (path: string, content: Buffer) => Buffer): void {
    const web = this.#web;
    const earlier = shown && this.#list.folderOf(shown);
    for (const [path, read] of site) {
      if (!this.#isReserved(path)) this.#putAtTop(path, stamped(path, read()), earlier);
      else if (!keptAtTop.test(path))
        this.#warnings.push(problems["name-taken"]({ path, folder: this.release.folder }));
    }
    const copies = earlier ? web.list(earlier).filter((path) => web.has(path)) : [];
    for (const path of new Set([...copies, ...this.#pagesAtTop()])) {
      if (site.has(path) || this.#isReserved(path)) continue;
      const present = web.read(path) as Buffer;
      // The canonical URL of a resource that is gone still leads to its last page.
      const isForGone = /^[A-Z]\w+\/[^/]+\/index\.\w+$/.test(path) && !site.has(`${dirname(path)}/index.html`);
      const home = earlier === this.release.folder ? `${this.#archive}/${earlier}` : earlier;
      if (isSigned(present)) web.put(path, redirect(path, `${home}/${targetOf(present)}`));
      else if (!isForGone) {
        this.#keepUnlessCopied(path, earlier);
        web.remove(path);
      }
    }
  }

  /** A canonical URL that no milestone has yet leads to this version. */
  #leadToNewCanonicals(site: Site): void {
    for (const [path, read] of [...site].filter(([name]) => name.endsWith("/index.html") && !this.#isReserved(name))) {
      const present = this.#web.read(path);
      const leadsToVersion = present && isSigned(present) && targetOf(present).includes("/");
      const isFree = present
        ? leadsToVersion && this.#list.releases[0]?.version === this.release.version
        : !this.#web.has(dirname(path));
      if (isSigned(read()) && isFree) this.#web.put(path, redirect(path, `${this.release.folder}/${targetOf(read())}`));
    }
  }

  /** The pages at the top that say which version they are. A folder with a package is a version, or another guide. */
  #pagesAtTop(): string[] {
    const web = this.#web;
    const enters = (path: string): boolean =>
      !this.#isReserved(path) && !web.has(`${path}/package.tgz`) && !web.has(`${path}/${listFile}`);
    return web
      .list("", enters)
      .filter((path) => isPage(path) && !this.#isReserved(path) && hasNotice(web.read(path) as Buffer));
  }

  #isReserved(path: string): boolean {
    const folders = [archives, ...this.#list.releases.flatMap((entry) => this.#list.folderOf(entry) ?? [])];
    return (
      [listFile, feedFile, historyFile].includes(path) ||
      keptAtTop.test(path) ||
      folders.some((folder) => `${path}/`.startsWith(`${folder}/`))
    );
  }

  #putAtTop(path: string, content: FileContent, earlier?: string): void {
    if (this.#web.read(path)?.equals(Buffer.from(content)) === false) this.#keepUnlessCopied(path, earlier);
    this.#web.put(path, content);
  }

  #keepUnlessCopied(path: string, earlier: string | undefined): void {
    const present = this.#web.read(path) as Buffer;
    const copy = earlier ? this.#web.read(`${earlier}/${path}`) : undefined;
    const isCopied = copy && (copy.equals(present) || (isPage(path) && withoutNotice(copy) === withoutNotice(present)));
    if (!isCopied && !isSigned(present)) this.#keep(path);
  }

  #keep(path: string): void {
    this.#web.put(`${this.#archive}/${path}`, this.#web.read(path) as Buffer);
  }
}

function siteOf(ctx: Context): Site {
  const dir = join(ctx.target.out, "site");
  const files = readdirSync(dir, { recursive: true, withFileTypes: true }).filter((item) => item.isFile());
  const paths = files.map(({ parentPath, name }) => relative(dir, join(parentPath, name)).split(sep).join("/")).sort();
  const site: Site = new Map(paths.map((path) => [path, () => readFileSync(join(dir, path))]));
  for (const [path, page] of canonicalPages(ctx)) site.getOrInsert(path, () => Buffer.from(redirect(path, page)));
  return site;
}
