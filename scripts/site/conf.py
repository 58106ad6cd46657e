"""Sphinx's settings for the manual. Its pages are plain Markdown, so this adds the navigation."""
import pathlib
import re
import shutil
from typing import Any

ROOT = pathlib.Path(__file__).resolve().parents[2]
KATEX = pathlib.Path("/usr/share/javascript/katex")

project = html_title = "stiles"
extensions = ["myst_parser", "sphinx.ext.mathjax"]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md"]
exclude_patterns = ["build*", "runs", ".*"]
nitpicky = True
smartquotes = False
highlight_language = "none"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
myst_update_mathjax = False

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["katex/katex.min.css", "manual.css"]
html_js_files = ["katex/katex.min.js"]
mathjax_path = "typeset.js"  # in place of MathJax, which Sphinx would take from the network
html_show_copyright = html_show_sourcelink = html_use_index = False


def navigation() -> str:
    """A table of contents for each part of docs/index.md, from the first link of each item."""
    trees = "\n```{toctree}\n:hidden:\n\ndocs/index\n```\n"
    for part in (ROOT / "docs/index.md").read_text().split("\n## ")[1:]:
        links = re.findall(r"^- \[[^]]+\]\((\S+)\.md\)", part, re.MULTILINE)
        pages = [(ROOT / "docs" / link).resolve().relative_to(ROOT).as_posix() for link in links]
        listed = "\n".join(page for page in pages if page != root_doc)
        trees += f"\n```{{toctree}}\n:hidden:\n:caption: {part.splitlines()[0]}\n\n{listed}\n```\n"
    return trees


def add_navigation(_: Any, page: str, source: list[str]) -> None:
    if page == root_doc:
        source[0] += navigation()


def complete_site(app: Any, error: Exception | None) -> None:
    if error is None:
        site = pathlib.Path(app.outdir)
        shutil.copy(site / f"{root_doc}.html", site / "index.html")
        shutil.copytree(KATEX, site / "_static/katex", dirs_exist_ok=True,
                        ignore=shutil.ignore_patterns("contrib", "*.mjs"))


def setup(app: Any) -> None:
    app.connect("source-read", add_navigation)
    app.connect("build-finished", complete_site)
