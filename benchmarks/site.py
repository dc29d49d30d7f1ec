"""The site in Chromium on loopback: its size, its start, a move of η, and its memory."""

import gzip
import json
import statistics
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from playwright.sync_api import Browser, Page

from kaczmarz_ui.publishing import downloads
from kaczmarz_ui.publishing.archives import read_npm
from kaczmarz_ui.publishing.build import build

from .drag import HERE, JUMPING, STEADY, moves, open_page
from .serving import chromium, find_chromium, serving
from .timing import duration, table

QUIETLY = ("sh", "-c", 'exec "$@" 2>/dev/null', "sh")
HOST = (*QUIETLY, sys.executable, "-m", "http.server", "--bind", "127.0.0.1")
STARTS, MOVES = 5, 200
BARE = """
const { loadPyodide } = await import("./pyodide.mjs");
const wheel = fetch("numpy.whl").then((reply) => reply.arrayBuffer());
const pyodide = await loadPyodide();
pyodide.unpackArchive(await wheel, "zip");
pyodide.runPython("import numpy");
postMessage(0);
"""
START_BARE = """() => new Promise((done) => {
  new Worker("bare.js", { type: "module" }).onmessage = done;
})"""
DRAWN = "document.querySelector('.lab-plot .main-svg')"
MOVED = (
    """new URLSearchParams(document.querySelector(".lab").dataset.shown).get("eta") === "0.16" """
)


def report(*, quick: bool) -> None:  # noqa: ARG001
    """Print the table."""
    if not find_chromium():
        print("Skipping the site's benchmark: there is no Chromium on the PATH")
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build(folder / "site", [])
        _write_bare(folder / "bare")
        files = [path.read_bytes() for path in (folder / "site").rglob("*") if path.is_file()]
        rows = [
            ("The whole folder, in gzip", _mb(sum(len(gzip.compress(f)) for f in files)), "", "")
        ]
        with serving(HOST, cwd=folder) as host, chromium() as browser:
            site = f"{host.url}/site/"
            for page, link in (("home page", ""), ("lesson", "lessons/?lesson=rays")):
                size = _mb(_first_bytes(browser, site + link))
                rows.append(
                    (f"Fetched before the {page} has its figure, not compressed", size, "", "")
                )
            starts = [(_bare(browser, host.url), *_start(browser, site)) for _ in range(STARTS)]
            bare, readable, moved = map(statistics.median, zip(*starts, strict=True))
            for what, time in (("figure", readable), ("move", moved)):
                rows.append(
                    _beside(f"From opening to the first {what}", time, "Bare Pyodide", bare)
                )
            for what, keys in (("the next position", STEADY), ("a jump", JUMPING)):
                with serving() as server:
                    served = _move(browser, server.url, keys)
                rows.append(_beside(f"η to {what}", _move(browser, site, keys), "The app", served))
            memory = " / ".join(map(_mb, _memory(browser, site)))
            rows.append((f"The tab's memory, after each {MOVES} moves", memory, "", ""))
    table("The site", ("", "The site", "Beside it", "Ratio"), rows)


def _mb(size: float) -> str:
    return f"{size / 1e6:.3g} MB"


def _beside(what: str, time: float, peer: str, theirs: float) -> tuple[str, str, str, str]:
    return what, duration(time), f"{peer}: {duration(theirs)}", f"{time / theirs:.2f}"


def _write_bare(folder: Path) -> None:
    """Write Pyodide and NumPy as they are published, with a worker that only imports NumPy."""
    folder.mkdir()
    files = read_npm(downloads.PYODIDE.read()) | {"numpy.whl": downloads.NUMPY.read()}
    for name, data in (files | {"bare.js": BARE.encode(), "index.html": b""}).items():
        (folder / Path(name).name).write_bytes(data)


def _new_page(browser: Browser) -> Page:
    """Return a page with nothing in any cache."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(120_000)
    page.add_init_script(path=HERE / "probes.js")
    return page


def _first_bytes(browser: Browser, url: str) -> int:
    with _new_page(browser) as page:
        page.add_init_script(f"""new MutationObserver(() => {{
          if ({DRAWN}) window.fetched ??= performance.getEntries();
        }}).observe(document, {{ subtree: true, childList: true }})""")
        page.goto(url)
        entries = json.loads(page.wait_for_function("JSON.stringify(window.fetched)").json_value())
    assert not any("worker" in entry["name"] for entry in entries), "Python had begun to load"
    return sum(entry.get("transferSize", 0) for entry in entries)


def _bare(browser: Browser, host: str) -> float:
    with _new_page(browser) as page:
        began = perf_counter()
        page.goto(f"{host}/bare/")
        page.evaluate(START_BARE)
        return perf_counter() - began


def _start(browser: Browser, url: str) -> tuple[float, float]:
    """Return the times to the first figure, and to that of an η that is chosen at once."""
    with _new_page(browser) as page:
        began = perf_counter()
        page.goto(url)
        page.wait_for_function(DRAWN)
        readable = perf_counter() - began
        page.get_by_role("slider", name="η").first.press("ArrowRight")
        page.wait_for_function(MOVED)
        return readable, perf_counter() - began


def _ready(page: Page, url: str) -> None:
    open_page(page, url)
    page.wait_for_selector("#loading", state="hidden")
    page.wait_for_timeout(3000)  # the copy for offline use is being made


def _move(browser: Browser, url: str, keys: list[str]) -> float:
    with _new_page(browser) as page:
        _ready(page, url)
        return moves(page, keys)


def _memory(browser: Browser, url: str) -> list[int]:
    """Return the tab's memory, at the start and after each round of moves that are all new."""
    session, sizes = browser.new_browser_cdp_session(), []

    def resident() -> int:
        found = session.send("SystemInfo.getProcessInfo")["processInfo"]
        tabs = (Path(f"/proc/{p['id']}/statm") for p in found if p["type"] == "renderer")
        return max((int(f.read_text().split()[1]) * 4096 for f in tabs if f.exists()), default=0)

    with _new_page(browser) as page:
        _ready(page, url)
        box = page.get_by_label("Exact value of η")
        for move in range(3 * MOVES + 1):
            if move % MOVES == 0:
                sizes.append(resident())
            box.fill(eta := f"{0.05 + move / 1000:g}")
            box.press("Enter")
            page.wait_for_function(MOVED.replace("0.16", eta))
    return sizes
