// Draws each diagram in place of its source. One that Mermaid refuses keeps its source, with the reason.
(async () => {
  if (window.fccDiagrams) return;
  window.fccDiagrams = true;
  const { mermaid } = window;
  mermaid.initialize({ startOnLoad: false, securityLevel: "strict", suppressErrorRendering: true });
  for (const [at, source] of [...document.querySelectorAll("pre.mermaid")].entries()) {
    const box = document.createElement("div");
    try {
      box.innerHTML = (await mermaid.render(`mermaid-${at}`, source.textContent)).svg;
      box.className = "diagram";
      source.replaceWith(box);
    } catch (error) {
      box.className = "note error";
      box.textContent = `Mermaid cannot draw this diagram: ${error.message}`;
      source.before(box);
    }
  }
})();
