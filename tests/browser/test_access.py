"""A newcomer, a projector, a keyboard and a phone."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from kaczmarz_ui.screens.lessons.course import lessons
from kaczmarz_ui.widgets import navigation
from tests.browser.driver import PHONE

LESSONS = lessons()
OURS = ".lab, .slide, [data-testid=stMarkdownContainer], [data-testid=stCaptionContainer]"
STATES = (
    "/?system=2,1,4&system=1,3,7&step=0&pin=rk:1&method=rk",
    "/?step=3&matrix=bibd_8_4",
    "/lessons?lesson=invent&phase=explain",
)
NEXT_KEY = """target => {
  const focused = document.activeElement;
  const behind = focused.compareDocumentPosition(target) & Node.DOCUMENT_POSITION_PRECEDING;
  return focused === target ? "Enter" : behind ? "Shift+Tab" : "Tab";
}"""
FOCUSED = """() => {
  const e = document.activeElement;
  return e === document.body ? null : (e.ariaLabel ?? e.textContent).trim();
}"""


def test_axe_finds_nothing_serious_in_light_or_dark(visit):
    visitor, found = visit("/", newcomer=True), []
    for link in ("/", *STATES, *(f"/{name}?draws=1" for name in navigation.NAMES[1:])):
        page = visitor.open(link).shows().page
        for scheme in ("dark", "light"):
            page.emulate_media(color_scheme=scheme)
            expect(page.locator(".lab")).to_have_css("color-scheme", scheme)
            visitor.shows().page.wait_for_timeout(500)  # Streamlit fades its text in
            found += [
                (link, scheme, fault["id"], node["html"][:120], node["failureSummary"][:200])
                for fault in Axe().run(page, {"include": [OURS]}).response["violations"]
                if fault["impact"] in {"serious", "critical"}
                for node in fault["nodes"][:2]
            ]
    assert found == []


def press(page, name):
    """Tab towards a control, and press Enter."""
    target = page.locator("button, a").filter(has=page.get_by_text(name, exact=True))
    target = (
        target.or_(page.get_by_role("button", name=name, exact=True)).filter(visible=True).first
    )
    for _ in range(100):
        page.keyboard.press(key := target.evaluate(NEXT_KEY))
        if key == "Enter":
            return
    raise AssertionError(f"Tab never reaches {name}")


@pytest.mark.parametrize("screen", [{}, PHONE], ids=["projector", "phone"])
def test_from_the_tour_to_the_last_lesson_by_keyboard(visit, screen):
    visitor = visit("/", newcomer=True, **screen).shows()
    page = visitor.page

    def go(name, variant):
        press(page, name)
        page.wait_for_selector(f'.lab[data-variant="lesson {variant}"][aria-busy="false"]')
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    go("New here? Take the tour", "tour1")
    go("Next", "tour2")
    go("Next", "tour3")
    onward = "On to the lessons"
    for name, lesson in LESSONS.items():
        go(onward, f"veiled {name}")
        go(lesson.options[0], name)
        page.wait_for_function(FOCUSED)
        press(page, "Explain")
        expect(page.locator(".slide-explanation")).to_be_visible()
        expect(page.locator(".slide-answer")).to_contain_text(
            "The answer" if lesson.answer else "As you predicted"
        )
        for place in range(2, len(lesson.evidence) + 1):
            press(page, "Next figure")
            visitor.has_url(evidence=place)
        page.wait_for_function(FOCUSED)
        onward = "Next lesson"
    expect(visitor.open("/").shows().button("No thanks")).to_have_count(0)


def test_terms_explain_themselves_by_hover_focus_and_touch(visit):
    page = visit("/", newcomer=True, has_touch=True).shows().page
    tip = page.get_by_role("tooltip")
    for word, act, meaning in (
        ("RSE", "hover", "Relative squared error"),
        ("bibd", "focus", "block design"),
        ("FGBK", "tap", "Fast greedy block Kaczmarz"),
        ("η", "tap", "times the largest"),
    ):
        getattr(page.locator(".lab-term").get_by_text(word, exact=True), act)()
        expect(tip).to_contain_text(meaning)
        expect(tip).to_be_in_viewport(ratio=1)
    expect(page.locator(".lab-table")).to_be_in_viewport(ratio=0.99)
    page.get_by_role("button", name="No thanks").click()
    page.reload()
    expect(page.locator(".lab-intro")).to_contain_text("Solving Ax = b")
    expect(page.get_by_role("button", name="No thanks")).to_have_count(0)


def test_zoom_and_the_legend_take_keys_and_the_focus_survives_a_change(visit):
    visitor = visit("/?matrix=bibd_10_5").shows()
    page, whole = visitor.page, visitor.ranges()
    for key in "+" * 12:
        visitor.plot().press(key)
    low, high = visitor.ranges()[0]
    assert high - low == pytest.approx(0.7**12 * whole[0][1])
    assert visitor.plot().evaluate("plot => plot.layout.xaxis.dtick") == 1
    visitor.plot().press("0")
    assert visitor.ranges() == whole
    visitor.button("Show GBK").press("Enter")
    assert visitor.trace("GBK")["visible"] == "legendonly"

    page.get_by_role("spinbutton", name="v").fill("9")
    page.keyboard.press("Enter")
    visitor.shows(matrix="bibd_9_5").button("Pin FDBK").press("Enter")
    visitor.button("Unpin Pinned FDBK").press("Enter")
    visitor.shows(pin="").page.wait_for_function(FOCUSED)


def test_text_grows_with_the_screen(visit):
    def sizes(width, height):
        visitor = visit("/", viewport={"width": width, "height": height}).shows()
        expect(visitor.page.locator(".lab-table")).to_be_in_viewport(ratio=0.99)
        parts = (".ytick text", ".lab-caption", "[data-testid=stWidgetLabel] p")
        size = "e => parseFloat(getComputedStyle(e).fontSize)"
        return [visitor.page.locator(part).first.evaluate(size) / width for part in parts]

    assert sizes(1920, 1080) == pytest.approx(sizes(1366, 768), rel=0.03)
