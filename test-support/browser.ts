import { type Browser, chromium } from "playwright-core";

const names = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const executablePath = process.env.CHROMIUM_PATH || names.map((name) => Bun.which(name)).find(Boolean) || undefined;

/** For `describe.skipIf`. It says so when the tests will be skipped. */
export function lacksBrowser(tests: string): boolean {
  if (!executablePath) console.warn(`SKIPPED: ${tests} need a browser. Install chromium, or set CHROMIUM_PATH.`);
  return !executablePath;
}

export function launchBrowser(): Promise<Browser> {
  // The browser must reach nothing but the test's own files and loopback servers.
  const loopbackOnly = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost";
  return chromium.launch({ executablePath, args: [loopbackOnly, "--no-proxy-server"] });
}
