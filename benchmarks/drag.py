"""From a move of η to the painted curve, in Chromium, on the default problem."""

import os
import statistics
from pathlib import Path

from playwright.sync_api import Page

from .serving import chromium, find_chromium, serving, streamlit
from .timing import duration, table

HERE = Path(__file__).parent
# Explore fetches the next position ahead of time. It cannot foresee a jump.
STEADY = ["ArrowRight"] * 25
JUMPING = (["PageUp"] * 4 + ["ArrowLeft"] + ["PageDown"] * 4 + ["ArrowLeft"]) * 3
PAUSE_MS = 120  # between moves: a slow drag, in which every η is new


def report(*, quick: bool) -> None:  # noqa: ARG001
    """Print the table."""
    if not find_chromium():
        print("Skipping the drag benchmark: there is no Chromium on the PATH")
        return
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.add_init_script(path=HERE / "probes.js")
        stock = streamlit(HERE / "stock_page.py")
        times = {}
        # Only from the project's own folder does Streamlit find its quicker settings.
        for name, folder in (("Streamlit's defaults", HERE), ("our settings", HERE.parent)):
            with serving(stock, cwd=folder) as server:
                open_page(page, server.url)
                times[f"st.slider and st.plotly_chart, {name}"] = moves(page, STEADY)
        with serving() as server:
            open_page(page, server.url)
            steady = moves(page, STEADY)
            page.wait_for_timeout(1000)
            page.evaluate("probes.replay()")
            times["Plotly.react alone"] = moves(page, STEADY)
        with serving() as server:
            open_page(page, server.url)
            jumping = moves(page, JUMPING)
    times |= {"Explore, next position": steady, "Explore, a jump": jumping}
    table(
        "Change to redraw",
        ("Route", "Median", "Over Explore's next position", "Over Explore's jump"),
        (
            (name, duration(time), f"{time / steady:.2f}", f"{time / jumping:.2f}")
            for name, time in times.items()
        ),
    )
    _report_playing()


def _report_playing() -> None:
    folders = {"This checkout": HERE.parent}
    if other := os.environ.get("KACZMARZ_BASELINE"):
        folders["Baseline"] = Path(other)
    rates = {}
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.add_init_script(path=HERE / "probes.js")
        for name, folder in folders.items():
            with serving(cwd=folder, env={"PYTHONPATH": str(folder)}) as server:
                open_page(page, f"{server.url}/?step=0")
                page.get_by_label("Speed, in steps").select_option("50")
                page.get_by_role("button", name="Play").click()
                rates[name] = page.evaluate("probes.rate(4)")
    table(
        "Playing with the inspector open",
        ("Checkout", "Frames a second", "Over the slowest"),
        ((name, f"{r:.1f}", f"{r / min(rates.values()):.2f}") for name, r in rates.items()),
    )


def open_page(page: Page, url: str) -> None:
    """Open the home page, and put the focus on η."""
    page.goto(url)
    page.wait_for_selector(".scatterlayer .js-line", state="attached")
    page.wait_for_timeout(1500)
    page.get_by_role("slider", name="η").first.focus()


def moves(page: Page, keys: list[str]) -> float:
    """Return the median time from a key press until the curve is painted."""
    times = []
    for key in keys:
        page.evaluate("probes.arm()")
        page.keyboard.press(key)
        taken = page.evaluate("probes.result")
        if keys is STEADY or key.startswith("Page"):  # the arrows only keep each jump's η new
            times.append(taken)
        page.evaluate("probes.keep()")
        page.wait_for_timeout(PAUSE_MS)
    return float(statistics.median(times)) / 1000
