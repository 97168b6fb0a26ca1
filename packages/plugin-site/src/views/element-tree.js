// Adds folding and filtering to the element tree, and keeps the open view in the URL.
(() => {
  const make = (name, properties) => Object.assign(document.createElement(name), properties);

  /** A table's rows, each with its parent. */
  function rowsOf(table) {
    const ancestors = [];
    return [...table.tBodies[0].rows].map((element) => {
      const depth = Number(element.style.getPropertyValue("--depth"));
      const row = { element, parent: ancestors[depth - 1], name: element.cells[0].textContent, folded: false };
      row.text = [...element.cells].map((cell) => cell.textContent.toLowerCase()).join(" ");
      ancestors[depth] = row;
      return row;
    });
  }

  function enhance(views) {
    const tables = [...views.querySelectorAll(".tree")].map((table) => ({ table, rows: rowsOf(table) }));
    const radios = [...views.querySelectorAll(".switch input")];
    const filter = make("input", { type: "search", className: "filter", placeholder: fccLabel("Filter elements") });
    filter.ariaLabel = filter.placeholder;
    const foldAll = make("button", { type: "button" });
    const status = make("p", { role: "status" });
    if (!views.querySelector(".toolbar")) views.prepend(make("div", { className: "toolbar" }));
    views.querySelector(".toolbar").append(filter, foldAll);
    tables.at(-1).table.after(status);

    function rowsInView() {
      const view = radios.find((radio) => radio.checked)?.id;
      const kind = view === "tabs-diff" ? ".differential" : ".snapshot";
      const rows = tables.find(({ table }) => !view || table.matches(kind))?.rows ?? [];
      return view === "tabs-key" ? rows.filter(({ element }) => !element.matches(".rest")) : rows;
    }

    function addToggle(row) {
      row.toggle = make("button", { type: "button", ariaLabel: fccLabel("Children of {name}", row) });
      row.toggle.onclick = () => {
        row.folded = !row.folded;
        refresh();
      };
      row.element.cells[0].prepend(row.toggle);
    }

    /** A filter shows each match with its ancestors, folded or not. */
    function refresh() {
      const rows = rowsInView();
      const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
      const matches =
        words.length > 0 ? rows.filter(({ text }) => words.every((word) => text.includes(word))) : undefined;
      const found = new Set(matches);
      for (const { parent } of found) if (parent) found.add(parent);
      const parents = new Set(rows.map(({ parent }) => parent));
      for (const row of rows) {
        const { element, parent } = row;
        element.hidden = matches ? !found.has(row) : Boolean(parent && (parent.folded || parent.element.hidden));
        if (parent && parents.has(row) && !row.toggle) addToggle(row);
        if (!row.toggle) continue;
        row.toggle.hidden = Boolean(matches) || !parents.has(row);
        row.toggle.ariaExpanded = String(!row.folded);
      }
      foldAll.textContent = rows.some(({ folded }) => folded) ? fccLabel("Expand all") : fccLabel("Collapse all");
      foldAll.hidden = Boolean(matches) || !rows.some(({ parent }) => parent?.parent);
      status.textContent = matches
        ? fccLabel("{shown} of {all} elements match.", { shown: matches.length, all: rows.length })
        : "";
    }

    function rowNamed(anchor) {
      const target = document.getElementById(anchor.replace(/%(5B|5D|3A)/gi, decodeURIComponent));
      return views.contains(target) ? target.closest("tr") : undefined;
    }

    function followUrl() {
      const radio = radios.find(({ id }) => location.hash === `#${id}`);
      const row = rowNamed(location.hash.slice(1));
      if (radio) radio.checked = true;
      if (row) {
        // A link to an element opens a view that has it.
        const view = views.querySelector(row.matches(".rest") ? "#tabs-snap" : "#tabs-key");
        if (!views.querySelector("#tabs-snap").checked) view.checked = true;
        filter.value = "";
        for (const each of rowsInView()) each.folded = false;
      }
      refresh();
      row?.scrollIntoView();
    }

    foldAll.onclick = () => {
      const rows = rowsInView();
      const fold = !rows.some(({ folded }) => folded);
      for (const row of rows) row.folded = fold && row.toggle?.hidden === false;
      refresh();
    };
    filter.oninput = refresh;
    for (const radio of radios) {
      radio.onchange = () => {
        history.replaceState(history.state, "", `#${radio.id}`);
        refresh();
      };
    }
    addEventListener("hashchange", followUrl);
    followUrl();
  }

  for (const views of document.querySelectorAll(".views:has(> .tree)")) enhance(views);
})();
