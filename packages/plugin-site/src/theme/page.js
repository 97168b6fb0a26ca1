// What every page gains from a script: the mode switch, an outline that follows the reader, and authors' folding boxes.
(() => {
  const root = document.documentElement;
  const make = (name, properties) => Object.assign(document.createElement(name), properties);
  const all = (selector) => [...document.querySelectorAll(selector)];

  function switchModes(button) {
    const system = matchMedia("(prefers-color-scheme: dark)");
    const isDark = () => (root.dataset.theme ? root.dataset.theme === "dark" : system.matches);
    const show = () => button.setAttribute("aria-pressed", isDark());
    button.onclick = () => {
      root.dataset.theme = isDark() ? "light" : "dark";
      show();
      try {
        localStorage.setItem("fcc-theme", root.dataset.theme);
      } catch {
        // Storage is forbidden, so the choice lasts for this page only.
      }
    };
    system.onchange = show;
    show();
  }

  function followReader(outline) {
    const links = [...outline.querySelectorAll("a")];
    const headings = links.map((link) => document.getElementById(link.getAttribute("href").slice(1)));
    const mark = () => {
      const at = headings.findLastIndex(
        (heading) => heading?.offsetParent && heading.getBoundingClientRect().top < 120,
      );
      for (const [index, link] of links.entries()) link.ariaCurrent = index === Math.max(at, 0) ? "location" : null;
    };
    addEventListener("scroll", mark, { passive: true });
    mark();
  }

  /** Where there is no room for the outline beside the page, it is folded above it. */
  function foldOutline(outline) {
    const folded = make("details", { className: "outline" });
    folded.append(
      make("summary", { textContent: fccLabel("On this page") }),
      outline.querySelector("ul").cloneNode(true),
    );
    document.querySelector(".content")?.before(folded);
  }

  /** Bootstrap's `collapse`, which pages written for the IG Publisher use. */
  function collapse(button) {
    const box = document.getElementById((button.dataset.target ?? button.getAttribute("href") ?? "").slice(1));
    if (!box) return;
    button.setAttribute("aria-controls", box.id);
    button.ariaExpanded = box.matches(".in, .show");
    button.onclick = (event) => {
      event.preventDefault();
      box.classList.remove("show");
      button.ariaExpanded = box.classList.toggle("in", button.ariaExpanded !== "true");
      letKeysScroll();
    };
  }

  function letKeysScroll() {
    const boxes = all("pre, .scroll, .table-frame, .narrative, .diagram");
    for (const box of boxes.filter(({ scrollWidth, clientWidth }) => scrollWidth > clientWidth)) box.tabIndex = 0;
  }

  function lightUpUses(event) {
    const uses = event.target.closest("a")?.dataset.uses.split(" ") ?? [];
    for (const box of all(".profile-map a")) box.classList.toggle("used", uses.includes(box.dataset.key));
  }

  all(".switch-mode").forEach(switchModes);
  all("nav.outline").forEach(foldOutline);
  all("nav.outline").forEach(followReader);
  all('[data-toggle="collapse"]').forEach(collapse);
  for (const map of all(".profile-map")) {
    for (const type of ["pointerover", "focusin"]) map.addEventListener(type, lightUpUses);
  }
  for (const heading of all(".content :is(h2, h3, h4, h5, h6)[id]")) {
    heading.append(make("a", { className: "permalink", href: `#${heading.id}`, tabIndex: -1, ariaHidden: "true" }));
  }
  for (const sidebar of all(".sidebar")) {
    const below = (sidebar.querySelector("[aria-current]")?.offsetTop ?? 0) - sidebar.clientHeight;
    if (below > -60) sidebar.scrollTop = below + sidebar.clientHeight / 2;
    sidebar.addEventListener("click", ({ target }) => {
      if (target.closest("a") && sidebar.matches(":popover-open")) sidebar.hidePopover();
    });
  }
  addEventListener("resize", letKeysScroll);
  letKeysScroll();
})();
