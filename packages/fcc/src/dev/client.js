// Runs in each page that `fcc dev` serves: it reloads the page when it has changed, and shows the guide's errors.
(() => {
  const { page, version } = document.currentScript.dataset;
  const scrollKey = `fcc-scroll:${page}`;
  const dismissedKey = "fcc-dismissed";

  const scroll = sessionStorage.getItem(scrollKey);
  sessionStorage.removeItem(scrollKey);
  if (scroll) addEventListener("load", () => scrollTo({ top: Number(scroll), behavior: "instant" }));

  function reload() {
    sessionStorage.setItem(scrollKey, String(scrollY));
    location.reload();
  }

  function element(name, className, ...children) {
    const made = Object.assign(document.createElement(name), { className });
    made.append(...children.filter(Boolean));
    return made;
  }

  const style = `
    :host { all: initial; font: 14px/1.5 system-ui, sans-serif; }
    .backdrop { position: fixed; inset: 0; z-index: 2147483647; overflow: auto; background: #0009; }
    .panel { max-width: 56rem; margin: 3rem auto; padding: 1rem 1.5rem; border-top: 4px solid #f2555a;
      border-radius: 8px; background: #1b1b1f; color: #eee; overflow-wrap: anywhere; }
    header { display: flex; justify-content: space-between; align-items: center; font-weight: 600; }
    .message { margin: 1.25rem 0 0; color: #ff9ea1; }
    .place { color: #7cc4ff; font-family: ui-monospace, monospace; }
    pre { margin: .5rem 0 0; padding: .5rem 0; overflow: auto; background: #101013; border-radius: 4px; }
    button { padding: .3rem .9rem; border: 0; border-radius: 1rem; background: #c62a2f; color: #fff; font: inherit; cursor: pointer; }
    .findings { position: fixed; left: 1rem; bottom: 1rem; z-index: 2147483646; max-width: min(40rem, 80vw); max-height: 60vh;
      overflow: auto; padding: .3rem .9rem; border-radius: 1rem; background: #1b1b1f; color: #eee; overflow-wrap: anywhere; }
    summary { color: #f0c264; cursor: pointer; }
    .findings > p { margin: .6rem 0 0; }
    .badge { position: fixed; right: 1rem; bottom: 1rem; z-index: 2147483647; }`;
  const signature = ({ code, message, file }) => `${code} ${file} ${message}`;
  let overlay;

  /** Errors that the author has closed once stay as a badge, so that a guide with known errors can be read. */
  function show(errors, total, open) {
    overlay?.remove();
    if (total === 0) return;
    const dismissed = new Set(JSON.parse(sessionStorage.getItem(dismissedKey) ?? "[]"));
    const count = `${total} ${total === 1 ? "error" : "errors"}`;
    overlay = document.createElement("fcc-overlay");
    const root = overlay.attachShadow({ mode: "open" });
    root.append(element("style", "", style));
    document.documentElement.append(overlay);

    if (!open && errors.every((error) => dismissed.has(signature(error)))) {
      const badge = root.appendChild(element("button", "badge", count));
      badge.onclick = () => show(errors, total, true);
      return;
    }
    const close = element("button", "", "Close");
    close.onclick = () => {
      sessionStorage.setItem(dismissedKey, JSON.stringify([...new Set([...dismissed, ...errors.map(signature)])]));
      show(errors, total, false);
    };
    const items = errors.flatMap(({ code, message, file, line, column, frame }) => [
      element("p", "message", `${message} (${code})`),
      file && element("div", "place", [file, line, column].filter(Boolean).join(":")),
      frame && element("pre", "", frame),
    ]);
    const panel = element("div", "panel", element("header", "", count, close), ...items);
    Object.assign(panel, { role: "alertdialog", ariaLabel: count });
    panel.addEventListener("keydown", (event) => event.key === "Escape" && close.click());
    root.append(element("div", "backdrop", panel));
    close.focus({ preventScroll: true });
  }

  let findingsBox;

  /** The warnings and notes about this page's resource, folded in a corner. */
  function showFindings(findings) {
    findingsBox?.remove();
    if (findings.length === 0) return;
    const items = findings.flatMap(({ severity, code, message, file, line }) => [
      element("p", "", `${severity}: ${message} (${code})`),
      file && element("div", "place", [file, line].filter(Boolean).join(":")),
    ]);
    const count = `${findings.length} ${findings.length === 1 ? "finding" : "findings"}`;
    const box = element("details", "findings", element("summary", "", count), ...items);
    findingsBox = document.createElement("fcc-findings");
    findingsBox.attachShadow({ mode: "open" }).append(element("style", "", style), box);
    document.documentElement.append(findingsBox);
  }

  function connect() {
    const socket = new WebSocket(
      `${location.origin.replace("http", "ws")}/__fcc/socket?${new URLSearchParams({ page, version })}`,
    );
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      if (message.type === "reload") reload();
      else if (message.type === "findings") showFindings(message.findings);
      else show(message.errors, message.total, false);
    };
    socket.onclose = () => setTimeout(connect, 1000);
  }
  connect();
})();
