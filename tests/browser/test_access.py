"""A newcomer, a projector, a keyboard and a phone."""

import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from kaczmarz_ui.glossary import TERMS
from kaczmarz_ui.screens.lessons.course import lessons
from kaczmarz_ui.screens.lessons.order import all_slides
from kaczmarz_ui.state.choices import SLIDERS
from kaczmarz_ui.state.pages import HOME, PAGES
from tests.browser.accessibility import serious_faults
from tests.browser.driver import PHONE, PROJECTOR
from tests.ui.screens.lessons.layouts import one_lesson_of_each_layout

OURS = ".lab, .slide, .rule-editor"
OURS += ", [data-testid=stMarkdownContainer], [data-testid=stCaptionContainer]"
# Links that show more of a page than its default does, or that are quicker to compute.
LINKS = {
    HOME: "system=2,1,4&system=1,3,7&step=0&pin=rk:1&method=rk&method=custom",
    "lessons": "lesson=invent&phase=explain",
    "tune": "matrix=bibd_6_3",
    "compare": "matrix=bibd_6_3&draws=1",
    "tomography": "pixels=16&angles=10",
    "theory": "matrix=bibd_6_3",
    "paper": "table=scaled&draws=1",
}
# One page of each layout: a live view, a slide, a table of links, and tabs beside a view.
IN_THE_DARK_TOO = {HOME, "lessons", "compare", "matrices"}
NEXT_KEY = """target => {
  const focused = document.activeElement;
  const behind = focused.compareDocumentPosition(target) & Node.DOCUMENT_POSITION_PRECEDING;
  return focused === target ? "Enter" : behind ? "Shift+Tab" : "Tab";
}"""
FOCUSED = """() => {
  const e = document.activeElement;
  return e === document.body ? null : (e.ariaLabel ?? e.textContent).trim();
}"""


def test_every_page_opens_and_axe_finds_nothing_serious_in_light_or_dark(visit):
    def faults_when_dark():
        page.emulate_media(color_scheme="dark")
        expect(page.locator(".lab")).to_have_css("color-scheme", "dark")
        found = serious_faults(visitor.shows().idle().page, OURS, ["color-contrast"])
        page.emulate_media(color_scheme="light")
        return found

    visitor = visit("/?step=3&matrix=bibd_8_4", newcomer=True).shows().idle()
    page = visitor.page
    assert serious_faults(page, OURS) == []
    for name in PAGES:
        page.locator(".lab").evaluate("lab => (lab.dataset.shown = '')")
        visitor.go(f"/{'' if name == HOME else name}?{LINKS.get(name, '')}")
        expect(page).to_have_title(re.compile(f"^{PAGES[name].title} "))
        assert serious_faults(visitor.shows().idle().page, OURS) == []
        assert name not in IN_THE_DARK_TOO or faults_when_dark() == []
        expect(page.get_by_test_id("stException")).to_have_count(0)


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


def test_from_the_tour_through_a_lesson_of_each_layout_by_keyboard(visit):
    """The tour and the first lesson are on a phone, and the other lessons on a projector."""
    visitor = visit("/", newcomer=True, viewport=PHONE["viewport"]).shows()
    page = visitor.page

    def go(button, phase, title):
        press(page, button)
        expect(page.locator(f".slide[data-phase={phase}] h2")).to_contain_text(title)
        visitor.shows()
        if phase in {"run", "explain"}:  # the button that was pressed has gone
            page.wait_for_function(FOCUSED)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    def work_through(lesson):
        go(lesson.options[0], "run", lesson.title)
        go("Explain", "explain", lesson.title)
        expect(page.locator(".slide-explanation")).to_be_visible()
        expect(page.locator(".slide-answer")).to_contain_text(
            "The answer" if lesson.answer else "As you predicted"
        )
        for place in range(2, len(lesson.evidence) + 1):
            press(page, "Next figure")
            visitor.has_url(evidence=place)
        page.wait_for_function(FOCUSED)

    go("New here? Take the tour", "show", "1 of")
    for place in range(2, len(all_slides("tour")) + 1):
        go("Next", "show", f"{place} of")
    first = next(iter(lessons().values()))
    go("On to the lessons", "ask", first.title)
    work_through(first)
    assert page.evaluate("localStorage.getItem('kaczmarz tour offered')")

    page.set_viewport_size(PROJECTOR)
    plan = [name for name in one_lesson_of_each_layout() if lessons()[name] is not first]
    visitor.open(f"/lessons?{urlencode({'plan': plan}, doseq=True)}").shows()
    for name in plan:
        if name != plan[0]:
            go("Next lesson", "ask", lessons()[name].title)
        work_through(lessons()[name])


def test_a_newcomers_first_screen_explains_its_terms_and_grows_with_the_screen(visit):
    visitor = visit("/", newcomer=True, has_touch=True).shows()
    page = visitor.page
    tip = page.get_by_role("tooltip")
    meanings = TERMS | {"η": SLIDERS["eta"].help}
    for word, act in (("RSE", "hover"), ("bibd", "focus"), ("FGBK", "tap"), ("η", "tap")):
        getattr(page.locator(".lab-term").get_by_text(word, exact=True), act)()
        expect(tip).to_contain_text(meanings[word])
        expect(tip).to_be_in_viewport(ratio=1)
    expect(page.locator(".lab-table")).to_be_in_viewport(ratio=0.99)

    def sizes_of_text():
        expect(visitor.shows().page.locator(".lab-table")).to_be_in_viewport(ratio=0.99)
        parts = (".ytick text", ".lab-caption", "[data-testid=stWidgetLabel] p")
        size = "e => parseFloat(getComputedStyle(e).fontSize) / innerWidth"
        return [page.locator(part).first.evaluate(size) for part in parts]

    page.get_by_role("button", name="No thanks").click()
    on_a_small_screen = sizes_of_text()
    page.set_viewport_size({"width": 1920, "height": 1080})
    page.reload()
    assert sizes_of_text() == pytest.approx(on_a_small_screen, rel=0.03)
    expect(page.locator(".lab-intro")).to_be_visible()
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
