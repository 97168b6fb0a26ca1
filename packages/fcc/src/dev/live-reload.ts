import type { Diagnostic, FileContent } from "@fcc/core";
import { escapeXml } from "@fcc/fhir";
import type { ServerWebSocket, WebSocketHandler } from "bun";
import { codeFrame } from "../report/terminal.ts";
import type { LiveGuide } from "./live-guide.ts";
import type { Pages } from "./pages.ts";

/** A browser tab, and the page as it has it. */
export interface Tab {
  page: string;
  version: string;
  /** The warnings and notes that it was last sent. */
  findings?: string;
}

const overlaySize = 30;

function textOf(content: FileContent): string {
  return typeof content === "string" ? content : Buffer.from(content).toString();
}

/** Reloads the tabs whose page has changed, and keeps their overlays up to date. */
export class LiveReload {
  readonly #tabs = new Set<ServerWebSocket<Tab>>();
  #overlay = JSON.stringify({ type: "errors", errors: [], total: 0 });
  /** When each error was first seen, so that the latest come first. */
  #firstSeen = new Map<string, number>();

  constructor(
    private readonly guide: LiveGuide,
    private readonly pages: Pages,
  ) {}

  readonly handler: WebSocketHandler<Tab> = {
    open: (tab) => {
      this.#tabs.add(tab);
      tab.send(this.#overlay);
      this.#showFindings(tab);
      void this.#refresh(tab);
    },
    close: (tab) => void this.#tabs.delete(tab),
    message: () => {},
  };

  /** A page with the script that connects it. */
  async connected(page: string, content: FileContent): Promise<string> {
    const html = textOf(content);
    const script = `<script src="/__fcc/client.js" data-page="${escapeXml(page)}" data-version="${await this.#versionOf(page, html)}"></script>`;
    const end = html.lastIndexOf("</body>");
    return end < 0 ? html + script : html.slice(0, end) + script + html.slice(end);
  }

  /** A page that waits for the background work must not hold that work up, so this waits only for those at hand. */
  async refreshAll(): Promise<void> {
    await Promise.race([Promise.all([...this.#tabs].map((tab) => this.#refresh(tab))), Bun.sleep(1)]);
  }

  /** A published page has none of its resource's findings, so its author gets them here. Errors are in the overlay. */
  #showFindings(tab: ServerWebSocket<Tab>): void {
    const stem = tab.data.page.replace(
      /^.*\/|(-(definitions|mappings|examples)|(\.profile)?\.(json|xml|ttl))?\.html$/g,
      "",
    );
    const own = this.guide.diagnostics.filter(
      (it) => it.severity !== "error" && it.resource?.replace("/", "-") === stem,
    );
    const findings = own.length > 0 ? JSON.stringify({ type: "findings", findings: own }) : undefined;
    if (findings !== tab.data.findings) tab.send(findings ?? JSON.stringify({ type: "findings", findings: [] }));
    tab.data.findings = findings;
  }

  showErrors(): void {
    for (const tab of this.#tabs) this.#showFindings(tab);
    const signature = ({ code, file, message }: Diagnostic): string => `${code} ${file} ${message}`;
    const all = this.guide.diagnostics.filter(({ severity }) => severity === "error");
    const now = performance.now();
    this.#firstSeen = new Map(all.map(signature).map((key) => [key, this.#firstSeen.get(key) ?? now]));
    const age = (error: Diagnostic): number => now - (this.#firstSeen.get(signature(error)) ?? now);
    const errors = all
      .sort((a, b) => age(a) - age(b))
      .slice(0, overlaySize)
      .map((error) => ({ ...error, frame: codeFrame(error, this.guide.root, this.guide.overlay).join("\n") }));
    const overlay = JSON.stringify({ type: "errors", errors, total: all.length });
    if (overlay === this.#overlay) return;
    this.#overlay = overlay;
    for (const tab of this.#tabs) tab.send(overlay);
  }

  async #refresh(tab: ServerWebSocket<Tab>): Promise<void> {
    const { page, version } = tab.data;
    const { content } = await this.pages.get(page);
    if ((await this.#versionOf(page, textOf(content))) !== version) tab.send(JSON.stringify({ type: "reload" }));
  }

  /** Covers the images, styles and scripts that the page loads. */
  async #versionOf(page: string, html: string): Promise<string> {
    const links = html.matchAll(
      /<(?:img|script|link|object)\b[^>]*?\s(?:src|href|data)="([^":]+?\.(?:css|js|svg|png|jpe?g|gif|webp))[?#"]/gi,
    );
    let version = Bun.hash(html);
    for (const link of new Set(links.map(([, path = ""]) => path))) {
      const path = URL.parse(link, `http://site/${page}`)?.pathname.slice(1).replaceAll("%20", " ");
      version = Bun.hash((await this.pages.get(path ?? "")).content, version);
    }
    return version.toString(36);
  }
}
