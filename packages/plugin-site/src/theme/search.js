// The search dialog. Its index comes as a script on first use, since a page opened from a file cannot fetch.
(() => {
  const make = (name, properties) => Object.assign(document.createElement(name), properties);
  const indexUrl = new URL("fcc-search.js", document.currentScript.src).href;
  const mostResults = 30;
  const dialog = make("dialog", { className: "search", ariaLabel: fccLabel("Search") });
  const input = make("input", {
    role: "combobox",
    placeholder: fccLabel("Search this guide"),
    ariaLabel: fccLabel("Search this guide"),
  });
  const list = make("div", { role: "listbox", id: "fcc-results", ariaLabel: fccLabel("Results"), hidden: true });
  const status = make("p", { role: "status" });
  let loading;
  let selected = 0;

  const unspaced = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
  let segmenter;
  /** Some scripts have no spaces, so the browser's dictionary finds their words. */
  const segmentsOf = (run) => {
    segmenter ??= new Intl.Segmenter(undefined, { granularity: "word" });
    return [...segmenter.segment(run)].map(({ segment }) => segment);
  };
  const wordsOf = (text) =>
    text.split(/[^\p{L}\p{M}\p{N}]+/u).flatMap((run) => (unspaced.test(run) ? segmentsOf(run) : run));
  /** `USCorePatient` is also found as `patient`. */
  const withParts = (word) => [...new Set([word, ...word.split(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/u)])];

  async function loadIndex() {
    await new Promise((onload, onerror) => document.head.append(make("script", { src: indexUrl, onload, onerror })));
    const index = new window.MiniSearch({
      fields: ["title", "names", "text"],
      tokenize: (text) => wordsOf(text).flatMap(withParts),
      searchOptions: {
        tokenize: wordsOf,
        boost: { title: 6, names: 3 },
        boostDocument: (id) => (window.fccDocuments[id][5] ? 0.3 : 1),
        combineWith: "AND",
        prefix: true,
        fuzzy: (word) => (word.length > 4 && !/\d/.test(word) ? 0.2 : false),
      },
    });
    const documents = window.fccDocuments.map(([, title, , text, names], id) => ({ id, title, text, names }));
    await index.addAllAsync(documents, { chunkSize: 200 });
    return index;
  }

  function marked(name, text, terms) {
    const element = make(name);
    element.append(...text.split(terms).map((part, at) => (at % 2 ? make("mark", { textContent: part }) : part)));
    return element;
  }

  function option({ id, terms }, at) {
    const [url, title, context, text] = window.fccDocuments[id];
    // Terms hold only letters and digits.
    const pattern = new RegExp(`(${terms.toSorted((a, b) => b.length - a.length).join("|")})`, "i");
    const start = text.lastIndexOf(" ", text.search(pattern) - 40) + 1;
    const excerpt = `${start ? "…" : ""}${text.slice(start, start + 160)}${text.length > start + 160 ? "…" : ""}`;
    const href = new URL(`./${url}`, indexUrl).href;
    const link = make("a", { href, role: "option", id: `fcc-result-${at}`, onclick: () => dialog.close() });
    link.append(marked("b", title, pattern), make("small", { textContent: context }), marked("p", excerpt, pattern));
    return link;
  }

  function select(at) {
    const options = [...list.children];
    selected = options.length > 0 ? (at + options.length) % options.length : 0;
    for (const [index, item] of options.entries()) item.ariaSelected = index === selected;
    options[selected]?.scrollIntoView({ block: "nearest" });
    input.setAttribute("aria-activedescendant", options[selected]?.id ?? "");
  }

  async function search() {
    if (!loading) status.textContent = fccLabel("Loading the index…");
    loading ??= loadIndex().catch(() => undefined);
    const index = await loading;
    const query = input.value.trim();
    const found = index?.search(query) ?? [];
    list.replaceChildren(...found.slice(0, mostResults).map(option));
    list.hidden = found.length === 0;
    input.ariaExpanded = !list.hidden;
    select(0);
    if (!index) status.textContent = fccLabel("The search index could not be loaded.");
    else if (!query) status.textContent = fccLabel("Search pages, artifacts, elements and codes.");
    else if (found.length > 1) status.textContent = fccLabel("{n} results", { n: found.length });
    else status.textContent = found.length ? fccLabel("1 result") : fccLabel("No results");
  }

  function open() {
    if (!dialog.isConnected) document.body.append(dialog);
    if (!dialog.open) dialog.showModal();
    input.select();
    search();
  }

  dialog.append(input, list, status);
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
  input.setAttribute("aria-controls", list.id);
  input.ariaExpanded = false;
  input.oninput = search;
  input.onkeydown = (event) => {
    if (event.isComposing || !["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "Enter") list.children[selected]?.click();
    else select(selected + (event.key === "ArrowDown" ? 1 : -1));
  };
  for (const button of document.querySelectorAll(".open-search")) button.onclick = open;
  addEventListener("keydown", (event) => {
    const isTyping = event.target.closest?.('input:not([type="radio"]), textarea, select, [contenteditable]');
    if (event.key === "k" ? !event.ctrlKey && !event.metaKey : event.key !== "/" || isTyping) return;
    event.preventDefault();
    open();
  });
})();
