// Typesets the formulas, which Sphinx leaves between \( and \), or \[ and \].
function typeset() {
  for (const formula of document.querySelectorAll(".math")) {
    const text = formula.textContent.trim();
    katex.render(text.slice(2, -2), formula, {displayMode: text[1] === "[", throwOnError: false});
  }
}
if (document.readyState === "complete") typeset();
else window.addEventListener("load", typeset);
