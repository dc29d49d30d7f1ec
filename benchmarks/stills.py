"""Take the pictures of docs/start.md by following its steps: `python -m benchmarks.stills`."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Page

from kaczmarz_ui.state.limits import CLASSROOM_VARIABLE
from kaczmarz_ui.state.network import ADDRESS_VARIABLE

from .serving import chromium, serving

IMAGES = Path(__file__).parents[1] / "docs" / "images"
KEY, ADDRESS = "pictures", "http://lab.example:8501/"
HEIGHT, GAP, COLOURS = 540, 16, 96


def main() -> None:
    """Save the pictures in docs/images."""
    settings = {CLASSROOM_VARIABLE: "1", ADDRESS_VARIABLE: ADDRESS, "KACZMARZ_KEY": KEY}
    with (
        tempfile.TemporaryDirectory() as data,  # keeps the vote out of the user's tallies
        serving(env=settings | {"KACZMARZ_DATA": data}) as server,
        chromium() as browser,
    ):
        _explore(browser, server.url)
        _class(browser, server.url)


def _explore(browser: Browser, url: str) -> None:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url)
    page.get_by_role("button", name="No thanks").click()
    page.get_by_role("button", name="Pin FGBK").click()
    page.get_by_label("Exact value of η").fill("0.8")
    page.keyboard.press("Enter")
    page.wait_for_selector('.lab[data-shown*="eta=0.8"]')
    _save("start-explore", page)
    page.close()


def _class(browser: Browser, url: str) -> None:
    lecturer = browser.new_page(viewport={"width": 1366, "height": 768})
    phone = browser.new_page(viewport={"width": 375, "height": 740})
    lecturer.goto(f"{url}/lessons?lesson=blocks&key={KEY}")
    lecturer.get_by_role("button", name="Present").click()
    phone.goto(f"{url}/class")
    lecturer.get_by_text("1 present").wait_for()
    lecturer.keyboard.press("PageDown")
    phone.locator(".slide-option:enabled").nth(1).click()
    lecturer.get_by_text("1 answered").wait_for()
    _save("start-vote", lecturer, phone)
    for reached in (".slide-options b", "[data-phase=run]", "[data-phase=explain]"):
        lecturer.keyboard.press("PageDown")
        for page in (lecturer, phone):
            page.locator(reached).first.wait_for()
    _save("start-explain", lecturer, phone)


def _save(name: str, *pages: Page) -> None:
    """Save the pages' screens side by side, each in a grey frame."""
    screens = []
    for page in pages:
        page.mouse.move(0, 0)
        page.wait_for_selector('.lab[aria-busy="false"]')
        page.wait_for_timeout(1000)  # for the axes to come to rest
        screen = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
        screen.thumbnail((screen.width, HEIGHT), Image.Resampling.LANCZOS)
        screens.append(screen)
    width = sum(screen.width + GAP for screen in screens) + GAP
    picture, left = Image.new("RGB", (width, HEIGHT + 2 * GAP), "#d5d9e0"), GAP
    for screen in screens:
        picture.paste(screen, (left, GAP))
        left += screen.width + GAP
    reduced = picture.quantize(COLOURS, Image.Quantize.FASTOCTREE)
    reduced.save(IMAGES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
