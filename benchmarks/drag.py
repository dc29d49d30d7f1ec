"""Time how long the home page takes, in Chromium, to paint the curve after η has moved."""

import statistics
from pathlib import Path

from playwright.sync_api import Page

from .serving import chromium, find_chromium, serving, streamlit
from .timing import duration, table

HERE = Path(__file__).parent
# Explore fetches the slider's next position ahead of time, but it cannot foresee a jump.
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
        # Streamlit finds our faster settings only when it is started in the project's folder.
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
            playing = _frames_a_second(page, server.url)
    times |= {"Explore, next position": steady, "Explore, a jump": jumping}
    table(
        "From a key press to the painted curve",
        ("Route", "Median", "Over Explore's next position", "Over Explore's jump"),
        (
            (name, duration(time), f"{time / steady:.2f}", f"{time / jumping:.2f}")
            for name, time in times.items()
        ),
    )
    table(
        "Playing with the inspector open",
        ("Frames a second", "Over the rate of Plotly.react alone"),
        [(f"{playing:.1f}", f"{playing * times['Plotly.react alone']:.2f}")],
    )


def _frames_a_second(page: Page, url: str) -> float:
    """Play a run at 50 steps a second, and count the steps that are painted."""
    open_page(page, f"{url}/?step=0")
    page.get_by_label("Speed, in steps").select_option("50")
    page.get_by_role("button", name="Play").click()
    return float(page.evaluate("probes.rate(4)"))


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
