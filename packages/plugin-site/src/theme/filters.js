// Filters for long tables and for the QA report.
(() => {
  const make = (name, properties) => Object.assign(document.createElement(name), properties);

  /** Puts a filter bar before `box`. `after` runs once the items that do not match are hidden. */
  function addFilter(box, items, { label, count }, { choice, after } = {}) {
    const input = make("input", { type: "search", className: "filter", placeholder: label, ariaLabel: label });
    const status = make("span", { role: "status" });
    const bar = make("div", { className: "filters" });
    bar.append(input, choice ?? "", status);
    box.before(bar);
    const texts = new Map();
    const textOf = (item) => {
      const group = item.closest(".qa-files > *")?.querySelector("span").textContent ?? "";
      if (!texts.has(item)) texts.set(item, `${group} ${item.textContent}`.toLowerCase());
      return texts.get(item);
    };
    bar.oninput = () => {
      const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
      const isChosen = ({ dataset }) => !choice?.value || [dataset.severity, dataset.code].includes(choice.value);
      for (const item of items) item.hidden = !isChosen(item) || !words.every((word) => textOf(item).includes(word));
      const shown = items.filter(({ hidden }) => !hidden).length;
      status.textContent = words.length > 0 || choice?.value ? count({ shown, all: items.length }) : "";
      after?.();
    };
    return bar;
  }

  function filterFindings(files) {
    const findings = [...files.querySelectorAll(".findings > li")];
    const codes = [...new Set(findings.map(({ dataset }) => dataset.code))].sort();
    const choice = make("select", { className: "filter", ariaLabel: fccLabel("Severity or code") });
    const severities = [
      [fccLabel("Everything"), ""],
      [fccLabel("Errors"), "error"],
      [fccLabel("Warnings"), "warning"],
      [fccLabel("Notes"), "info"],
    ];
    for (const option of [...severities, ...codes.map((code) => [code])]) choice.add(new Option(...option));
    const after = () => {
      for (const file of files.children) file.hidden = !file.querySelector("li:not([hidden])");
    };
    const count = (values) => fccLabel("{shown} of {all} findings", values);
    const bar = addFilter(files, findings, { label: fccLabel("Filter findings"), count }, { choice, after });
    for (const link of document.querySelectorAll("[data-filter-by]")) {
      link.onclick = () => {
        choice.value = link.dataset.filterBy;
        bar.oninput();
      };
    }
  }

  for (const box of document.querySelectorAll(".scroll[data-filter]")) {
    const count = (values) => fccLabel("{shown} of {all} rows", values);
    addFilter(box, [...box.querySelector("tbody").rows], { label: fccLabel("Filter rows"), count });
  }
  document.querySelectorAll(".qa-files").forEach(filterFindings);
})();
