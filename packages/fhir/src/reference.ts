export const isAbsolute = (url: string): boolean => /^[A-Za-z][A-Za-z0-9+.-]*:./.test(url);

export interface RestfulUrl {
  /** Empty for a relative URL, else ending in a slash. */
  base: string;
  type: string;
  id: string;
  version?: string;
}

/** The parts of `[base/]Type/id[/_history/version]`. The type may be any capitalised word. */
export function splitRestful(url: string): RestfulUrl | undefined {
  const match = /^(.*\/)?([A-Z][A-Za-z]+)\/([A-Za-z0-9.-]{1,64})(?:\/_history\/([A-Za-z0-9.-]{1,64}))?$/.exec(url);
  return match
    ? { base: match[1] ?? "", type: match[2] as string, id: match[3] as string, version: match[4] }
    : undefined;
}
