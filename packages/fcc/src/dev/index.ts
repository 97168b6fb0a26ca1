import { realpathSync } from "node:fs";
import { Boundary, type Diagnostic } from "@fcc/core";
import type { ProjectOptions } from "@fcc/core/host";
import { LiveGuide, type Rebuild } from "./live-guide.ts";
import { LiveReload } from "./live-reload.ts";
import { Pages } from "./pages.ts";
import { listen } from "./server.ts";
import { Watcher } from "./watcher.ts";

export interface DevOptions {
  project: ProjectOptions;
  target?: string;
  port: number;
  host?: string;
  onRebuild?(rebuild: Rebuild, diagnostics: Diagnostic[]): void;
  onWatchError?(error: Error): void;
}

export interface RunningDev extends AsyncDisposable {
  url: string;
  guide: LiveGuide;
}

/** Watches a guide and serves it, until disposed. */
export async function startDev(folder: string, options: DevOptions): Promise<RunningDev> {
  const guide = new LiveGuide(realpathSync(folder), options.target, { ...options.project, mode: "dev" });
  const pages = new Pages(guide);
  const reload = new LiveReload(guide, pages);
  const server = listen({ guide, pages, reload }, options.port, options.host);
  const watcher = new Watcher(
    guide.root,
    new Boundary(guide.root, options.project),
    (files) => guide.change(files),
    (error) => options.onWatchError?.(error),
  );
  guide.listener = {
    onReady: () => reload.refreshAll(),
    onDiagnostics: () => reload.showErrors(),
    onDone(rebuild) {
      watcher.include(guide.inputs());
      void reload.refreshAll();
      options.onRebuild?.(rebuild, guide.diagnostics);
    },
  };
  // No file is read before it is watched, so no change can fall in between.
  guide.open(watcher.ready());
  await guide.current();
  return {
    url: server.url.href,
    guide,
    async [Symbol.asyncDispose]() {
      await Promise.all([watcher.close(), server.stop(true), guide.close()]);
    },
  };
}
