"""After a walk through real widgets, a page, its link and its exports describe one experiment.

Every page is drawn by the same code, so this takes only Explore, and one widget of each kind on
it. tests/ui/test_every_control.py uses all the controls of all the pages, without a browser.
KACZMARZ_WALKS=20 takes twenty walks through every widget of every page, on the site too.
"""

import json
import os
import zipfile
from collections import Counter
from urllib.parse import urlencode, urlsplit
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from kaczmarz_ui.state.pages import PAGES
from kaczmarz_ui.state.published import folder
from kaczmarz_ui.state.settings import Experiment
from tests.browser.walk import Walk
from tests.ui.test_every_control import LINKS, SEEDS, WITH_A_VIEW, without_times

THOROUGH = "KACZMARZ_WALKS" in os.environ
SCREEN = """() => {
  const lab = document.querySelector(".lab");
  const text = (selector) => lab.querySelector(selector).textContent;
  const all = (selector, read) => [...lab.querySelectorAll(selector)].map(read);
  if (!lab.dataset.shown) return { refusal: text(".lab-status > span") };
  const rows = all(".lab-table tr", (row) => [...row.cells].map((cell) => cell.textContent));
  const timed = /[?&](x=time|show=seconds)/.test(location.search);  // its points are measured anew
  const curves = (plot) => plot.data.map(({ name, y }) => [name, timed ? null : y]);
  const figures = Object.fromEntries(all(".lab-plot", (plot) => [plot.dataset.name, curves(plot)]));
  return { caption: text(".lab-caption"), notes: text(".lab-notes"), rows, figures };
}"""


def screen(walk):
    """Return all that the page says: its figures, its words, and the value of each control."""
    shown = walk.settle().page.evaluate(SCREEN)
    controls = [(c, rest) for c, rest in walk.listing() if not c.name.startswith("Speed")]
    return shown | {"controls": Counter(controls), "rows": without_times(shown.get("rows", []))}


def check_saved_experiment(visitor):
    with zipfile.ZipFile(visitor.download("Saved experiment").path().open("rb")) as archive:
        keys = json.loads(archive.read("experiment.json"))["settings"]
    on_screen = Experiment.parse(urlsplit(visitor.address()).query)
    assert Experiment.parse(urlencode(keys, doseq=True)) == on_screen


def check_figures(visitor, shown):
    if "refusal" in shown:
        visitor.dialog().get_by_role("button", name="Figures as SVG").click()
        expect(visitor.page.locator(".lab-status")).to_contain_text("There is no figure")
        return
    slide = ElementTree.fromstring(visitor.download("Figures as SVG").path().read_text("utf-8"))
    drawings = [part for part in slide if part.tag.endswith("svg") and part.get("width") != "44"]
    assert len(drawings) == len(shown["figures"])
    texts = [part.text for part in slide if part.tag.endswith("text")]
    assert texts[0] == shown["caption"] or "geometry" in visitor.address()


def walk_and_check(visitor, page, seed, open_again):
    """Walk, and compare the screen with the exports and with the link that is shared."""
    walk = Walk(visitor, seed, thorough=THOROUGH)
    assert list(walk.steps())
    shown, link = screen(walk), visitor.shared_link()
    settings = PAGES[page].settings
    assert settings.parse(urlsplit(link).query) == settings.parse(urlsplit(visitor.address()).query)
    if page == "explore":
        check_saved_experiment(visitor)
    check_figures(visitor, shown)
    open_again(link.removeprefix(visitor.url))
    for part, value in screen(walk).items():
        assert value == shown.get(part), f"{link} differs in its {part}"


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("page", WITH_A_VIEW if THOROUGH else ["explore"])
def test_a_page_of_the_app(visit, page, seed):
    def load(link):
        visitor.page.goto("about:blank")
        visitor.open(link)

    visitor = visit(f"/{folder(page).rstrip('/')}?{LINKS.get(page, '')}")
    walk_and_check(visitor, page, seed, load)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("page", WITH_A_VIEW if THOROUGH else ["explore"])
def test_a_page_of_the_site(tab, page, seed):
    def draw_afresh(link):
        """Another page takes the controls away, as a reload would, but Python keeps running."""
        tab.page.keyboard.press("Escape")
        tab.go("/tour/").page.wait_for_selector(".slide")
        tab.go(link).at(page)

    draw_afresh(f"/{folder(page)}?{LINKS.get(page, '')}")
    walk_and_check(tab, page, seed, draw_afresh)
