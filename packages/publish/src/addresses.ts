const withoutScheme = (url: string): string => url.replace(/^https?:\/\//, "").replace(/\/+$/, "");

/** The path of an address under the canonical URL, if it is under it. HL7 serves its `http` canonicals over `https`. */
export function pathUnder(canonical: string, url: string): string | undefined {
  const [base, address] = [`${withoutScheme(canonical)}/`, `${withoutScheme(url)}/`];
  return address.startsWith(base) ? address.slice(base.length, -1) : undefined;
}

/** The folder of a version with this address. A site may be served from elsewhere than its canonical URL. */
export function folderAt(url: string, canonical: string): string {
  return pathUnder(canonical, url) ?? withoutScheme(url).split("/").slice(1).at(-1) ?? "";
}

/** Whether a path stays inside the folder, and means the same in a URL and on every file system. */
export function isSafePath(path: string): boolean {
  return path.split("/").every((step) => /^\w[\w.+-]*$/.test(step));
}

/** From the file at `path` to the top of the folder. */
export function wayUp(path: string): string {
  return "../".repeat(path.split("/").length - 1);
}

export function asHref(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/").replaceAll("%2B", "+");
}
