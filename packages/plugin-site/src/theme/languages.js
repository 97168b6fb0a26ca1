// The language switcher keeps the reader's place, and the pages at the site's root remember the choice.
(() => {
  const switcher = document.querySelector(".languages");
  if (!switcher) return;
  for (const link of switcher.querySelectorAll("a")) {
    link.onclick = () => {
      Object.assign(link, { search: location.search, hash: location.hash });
      try {
        localStorage.setItem("fcc-language", link.hreflang);
      } catch {
        // Storage is forbidden, so the browser's languages go on deciding.
      }
    };
  }
  addEventListener("click", ({ target }) => {
    if (!switcher.contains(target)) switcher.open = false;
  });
  addEventListener("keydown", ({ key }) => {
    if (key === "Escape") switcher.open = false;
  });
})();
