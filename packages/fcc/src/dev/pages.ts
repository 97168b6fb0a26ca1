import type { FileContent, GuideEntry } from "@fcc/core";
import type { Session } from "@fcc/core/host";
import { escapeXml } from "@fcc/fhir";
import type { LiveGuide } from "./live-guide.ts";

export interface Page {
  status: number;
  content: FileContent;
}

interface GoodPage {
  content: FileContent;
  entry: GuideEntry | undefined;
  /** The errors that its source already had. */
  errors: string[];
}

const rememberedPages = 64;
/** These are made from the whole guide, which is better done in the background's small steps than in one. */
const wholeGuideFiles = /(^|\/)qa\.|\.(zip|tgz)$/;

/** The site's files, made on demand. While a page's source is broken, it stays as it last was. */
export class Pages {
  readonly #lastGood = new Map<string, GoodPage>();

  constructor(private readonly guide: LiveGuide) {}

  async get(path: string): Promise<Page> {
    const session = await (wholeGuideFiles.test(path) ? this.guide.settled() : this.guide.current());
    if (!session) return notice(503, "The config cannot be used");
    const last = this.#lastGood.get(path);
    if (last && errorsOf(session, last.entry).some((error) => !last.errors.includes(error)))
      return { status: 200, content: last.content };
    try {
      const content = await session.read(`site/${path}`);
      if (content === undefined) return notice(404, `There is no page ${path}`);
      if (path.endsWith(".html")) this.#remember(session, path, content);
      return { status: 200, content };
    } catch (error) {
      return last
        ? { status: 200, content: last.content }
        : notice(500, `${path} cannot be made: ${(error as Error).message}`);
    }
  }

  #remember(session: Session, path: string, content: FileContent): void {
    // It may be in the folder of a language.
    const name = path.slice(path.lastIndexOf("/") + 1);
    const entry = session
      .untracked((ctx) => ctx.entries())
      .filter(({ fileStem }) => name.startsWith(`${fileStem}.`) || name.startsWith(`${fileStem}-`))
      .sort((a, b) => b.fileStem.length - a.fileStem.length)[0];
    this.#lastGood.delete(path);
    this.#lastGood.set(path, { content, entry, errors: errorsOf(session, entry) });
    for (const oldest of [...this.#lastGood.keys()].slice(0, -rememberedPages)) this.#lastGood.delete(oldest);
  }
}

function errorsOf(session: Session, entry: GuideEntry | undefined): string[] {
  return entry ? session.sourceErrors(entry).map(({ code, message }) => `${code} ${message}`) : [];
}

function notice(status: number, text: string): Page {
  const head = `<meta charset="utf-8"><meta name="color-scheme" content="light dark"><title>${escapeXml(text)}</title>`;
  const body = `<h1>${escapeXml(text)}</h1><p>This page reloads when that changes. <a href="/">Home</a></p>`;
  return {
    status,
    content: `<!doctype html><html lang="en"><head>${head}</head><body style="font-family:system-ui;margin:3rem">${body}</body></html>`,
  };
}
