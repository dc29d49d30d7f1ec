"""What the site's Python answers, with a browser's limits."""

import base64

import pytest

from kaczmarz_ui.browser import pages
from kaczmarz_ui.screens.matrices import page as matrices_page
from kaczmarz_ui.state import limits, published
from kaczmarz_ui.state.pages import HOME, PAGES
from tests.ui.frames import finished


@pytest.fixture(autouse=True)
def as_in_a_browser(monkeypatch):
    monkeypatch.setattr(limits, "IN_BROWSER", True)
    monkeypatch.setattr(matrices_page, "IN_BROWSER", True)
    monkeypatch.setattr(pages, "memory", {})


@pytest.mark.parametrize(
    ("link", "needs_app"), [("matrix=gaussian_5000_5000", True), ("matrix=the app", False)]
)
def test_a_notice_offers_the_app_by_its_kind_and_not_by_its_words(link, needs_app):
    shown = pages.describe("explore", link)
    assert (len(shown["notices"]), shown["needs_app"]) == (1, needs_app)


def test_a_refused_edit_offers_the_app():
    shown = pages.describe(
        "explore", "matrix=gaussian_250_500", {"name": "matrix m", "value": 9000}
    )
    assert ("gaussian_250_500" in shown["link"], shown["needs_app"]) == (True, True)


@pytest.mark.parametrize(
    ("text", "needs_app"),
    [
        ("%%MatrixMarket matrix coordinate real general\n900000 900000 1\n1 1 1", True),
        ("1,2\n3,the app", False),
    ],
)
def test_a_note_offers_the_app_by_its_kind(text, needs_app):
    shown = pages.describe("matrices", "", {"name": "A text", "value": text})
    assert ("upload_" in shown["link"], shown["needs_app"]) == (False, needs_app)


def test_a_mistake_in_a_rule_is_marked_and_leaves_the_link():
    link = pages.describe("explore", "method=custom")["link"]
    shown = pages.describe("explore", link, {"name": "rule", "value": {"rule": "d > sise"}})
    assert (shown["link"], shown["marked"]) == (link, "d > sise\n    ^^^^")
    assert shown["fault"]


def test_an_edit_of_a_control_that_has_gone_does_nothing():
    before = pages.describe("explore", "")
    assert pages.describe("explore", "", {"name": "system", "value": "1 2"}) == before


def test_a_download_is_made_by_name():
    link = "matrix=bibd_6_3&eta=0.33"
    finished(link, visitor=pages.VISITOR)
    file = pages.download("explore", link, "script")
    assert file["name"].endswith(".py")
    assert b"eta=0.33" in base64.b64decode(file["data"])
    assert pages.download("explore", link, "matrix").keys() == {"error"}


def test_a_figure_is_named_after_the_only_method_that_its_page_shows():
    name = pages.share("theory", "method=rk", "https://example.org/")["name"]
    assert "fgbk" in name.split("-")
    assert "rk" not in name.split("-")


def test_every_page_can_be_taken_home(monkeypatch):
    monkeypatch.setenv(published.SITE_VARIABLE, "example.org/lab")
    for page in PAGES:
        path = "" if page == HOME else f"{page}/"
        assert published.take_home(page, "step=1") == f"https://example.org/lab/{path}?step=1"
