import type { Server } from "bun";
import type { LiveGuide } from "../dev/live-guide.ts";
import type { LiveReload, Tab } from "../dev/live-reload.ts";

/** `fcc dev`'s server over the editor's buffers. It starts, on a free loopback port, when a page is first asked for. */
export class Preview {
  #running: { server: Server<Tab>; reload: LiveReload } | undefined;

  constructor(private readonly guide: LiveGuide) {}

  urlOf(page: string): string {
    this.#running ??= this.#start();
    this.showErrors();
    return new URL(encodeURIComponent(page), this.#running.server.url).href;
  }

  refresh(): void {
    void this.#running?.reload.refreshAll();
  }

  showErrors(): void {
    this.#running?.reload.showErrors();
  }

  async close(): Promise<void> {
    await this.#running?.server.stop(true);
  }

  #start(): { server: Server<Tab>; reload: LiveReload } {
    const { guide } = this;
    const pages = new (require("../dev/pages.ts") as typeof import("../dev/pages.ts")).Pages(guide);
    const { LiveReload } = require("../dev/live-reload.ts") as typeof import("../dev/live-reload.ts");
    const { listen } = require("../dev/server.ts") as typeof import("../dev/server.ts");
    const reload = new LiveReload(guide, pages);
    return { server: listen({ guide, pages, reload }, 0, undefined), reload };
  }
}
