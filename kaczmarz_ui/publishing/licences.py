"""The page that lists the licences of the software in the site."""

import html
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from . import downloads
from .archives import Files, read_folder
from .sources import LIBRARIES

# Some packages do not include their licence. These are copies of what their projects publish.
TEXTS = Path(__file__).with_name("notices")
PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>Licences · Kaczmarz Lab</title>
<style>
body {{ font: 1rem/1.5 system-ui, sans-serif; max-width: 50rem; margin: 2rem auto; padding: 1rem }}
p, pre, summary {{ white-space: pre-wrap; overflow-wrap: anywhere }}
</style>
<main>
<h1>Licences</h1>
<p><a href="../">Kaczmarz Lab</a> includes the software below, without some unused parts.</p>
{sections}
</main>
</html>
"""
PYODIDE = (
    "Mozilla Public License 2.0, at https://mozilla.org/MPL/2.0/. "
    "Its source is at https://github.com/pyodide/pyodide, with that of the libraries built into "
    "it. It is made with Emscripten (MIT licence): https://github.com/emscripten-core/emscripten."
)
PYTHON = (
    "Copyright © 2001 Python Software Foundation; all rights reserved. Python Software Foundation "
    "License Version 2. That licence and those of the software within Python are at "
    "https://docs.python.org/3/license.html. Its source is at https://github.com/python/cpython."
)
PLOTLY = "It contains d3. The notices of some smaller parts are at the end of plotly.min.js."
NOTICES = {
    "latex2mathml": "MIT licence. Its source is at https://github.com/roniemartinez/latex2mathml. "
    "Its table of symbols is © 2011 Günter Milde, under the LaTeX Project Public License 1.3."
}


def page(numpy_version: str, numpy: Files, plotly: Files) -> str:
    """Return the page, given the files of NumPy's wheel and of Plotly's package."""
    of_numpy = {name.partition(".dist-info/licenses/")[2]: text for name, text in numpy.items()}
    del of_numpy[""]
    of_plotly = {"LICENSE": plotly["LICENSE"]} | read_folder(TEXTS, "d3*.txt")
    sections = [
        _section(f"Pyodide {downloads.PYODIDE.version}", PYODIDE, read_folder(TEXTS, "MPL*.txt")),
        _section("Python", PYTHON, _of_python()),
        _section(f"NumPy {numpy_version}", "", of_numpy),
        _section(f"plotly.js {downloads.PLOTLY.version}", PLOTLY, of_plotly),
    ]
    for name in LIBRARIES:
        title = f"{name} {metadata.version(name)}"
        texts = _installed(name) or read_folder(TEXTS, f"{name}.txt")
        sections.append(_section(title, NOTICES.get(name, ""), texts))
    return PAGE.format(sections="\n".join(sections))


def _section(title: str, notice: str, texts: Files) -> str:
    parts = [f"<h2>{html.escape(title)}</h2>"]
    if notice:
        parts.append(f"<p>{html.escape(notice)}</p>")
    for name in sorted(texts):
        text = html.escape(texts[name].decode(errors="replace"))
        parts.append(f"<details><summary>{html.escape(name)}</summary><pre>{text}</pre></details>")
    return "\n".join(parts)


def _installed(distribution: str) -> Files:
    files = metadata.files(distribution) or []
    found = (f for f in files if f.parts[0].endswith("-info") and f.name.startswith("LICEN"))
    return {file.name: file.read_binary() for file in found}


def _of_python() -> Files:
    paths = (
        Path(folder, "LICENSE.txt") for folder in (sysconfig.get_path("stdlib"), sys.base_prefix)
    )
    return {path.name: path.read_bytes() for path in paths if path.is_file()}
