"""A student works alone on a phone. Words, figure and notes agree, in any order of presses."""

import json
import re

import pytest
from playwright.sync_api import expect

from kaczmarz_ui.screens.lessons.course import lessons, stops
from tests.browser.driver import PHONE, PROJECTOR
from tests.browser.in_class import SIZES, click, on, serious
from tests.ui.serving import shared_room

room = shared_room.room

RULE = "d >= mean(d)"
COUNT_REDRAWS = """() => {
  const { react } = Plotly;
  window.redraws = 0;
  Plotly.react = (...given) => (window.redraws++, react(...given));
}"""
# The panels that have traces to draw and have drawn none, at each of the next redraws.
BLANK_PANELS = """async (plot) => {
  const blank = [], shown = plot.closest(".lab").dataset;
  for (let seen = 0, last = shown.shown; seen < 8; await new Promise(requestAnimationFrame)) {
    if (shown.shown === last) continue;
    [seen, last] = [seen + 1, shown.shown];
    const traces = plot._fullData.filter((trace) => trace.visible === true);
    const panels = new Set(traces.map((trace) => trace.xaxis + trace.yaxis));
    blank.push(...[...panels].filter((panel) => !plot.querySelector(`.subplot.${panel} .trace`)));
  }
  return blank;
}"""


@pytest.fixture(scope="module")
def phone(visiting, room):
    with visiting("/lessons", room, color_scheme="dark", **PHONE) as visitor:
        yield visitor.shows()


@pytest.fixture
def student(phone):
    """A student who has no notes yet."""
    phone.page.set_viewport_size(PHONE["viewport"])
    phone.page.evaluate("localStorage.removeItem('kaczmarz notes')")
    return phone


def notes_of(student):
    notes = json.loads(student.page.evaluate("localStorage['kaczmarz notes'] ?? '[]'"))
    return {note["name"]: note for note in notes}


def saved_notes(student):
    with student.page.expect_download() as download:
        student.button("Save my notes").tap()
    return download.value


def test_notes_are_kept_and_saved_and_never_reach_the_server(student, tmp_path):
    page, sent, found = student.page, [], "<script>alert(1)</script> & *near* 0.15"
    page.on("request", lambda request: sent.append(f"{request.url} {request.post_data}"))
    student.go("/lessons?plan=blocks&plan=look").button("The smallest η").tap()
    on(student, "blocks", "run").type("η", 0.3)
    student.shows(eta=0.3).page.evaluate(COUNT_REDRAWS)
    for key, eta in (("ArrowRight", 0.31), ("ArrowLeft", 0.3)):
        student.slider("η").press(key)
        student.shows(eta=eta)
    assert page.evaluate("redraws") == 0  # a drag moves the curves, and nothing else
    page.locator(".lab-slider .lab-term").first.tap()
    expect(page.get_by_role("tooltip")).to_have_css("position", "static")
    page.get_by_label("What I found").fill(found)
    student.button("Explain").tap()
    expect(page.locator(".slide-answer")).to_be_in_viewport()
    sizes = on(student, "blocks", "explain").page.evaluate(SIZES)
    assert sizes["top"] < 200
    assert sizes["bottom"] <= 740

    for name in ("Next figure", "Next lesson"):
        student.button(name).tap()
    on(student, "look", "show").type("ω", 1.5)
    student.shows(omega=1.5).page.get_by_label("What I found").fill("Faster")
    on(student.go("/lessons?lesson=blocks"), "blocks", "ask")
    expect(student.button("One in between")).to_be_disabled()
    student.button("The smallest η").tap()
    expect(on(student, "blocks", "run").page.get_by_label("What I found")).to_have_value(found)
    student.go("/lessons?lesson=projections").button("About 200").tap()
    saved_notes(on(student, "projections", "run")).save_as(path := tmp_path / "notes.html")
    assert not [request for request in sent if "alert" in request or "smallest" in request]
    page.once("dialog", lambda dialog: dialog.accept())
    student.button("Erase my notes").tap()
    expect(student.button("Save my notes")).to_be_hidden()

    with student.context.new_page() as handout:
        handout.goto(path.as_uri())
        explained, no_question, unfinished = handout.locator("section").all()
        for text in (found, "My prediction: (A) The smallest η", "The answer: (B) One in between"):
            expect(explained).to_contain_text(text)
        expect(unfinished).not_to_contain_text("The answer")
        expect(no_question).to_contain_text(re.compile("Drag ω.*Faster", re.DOTALL))
        expect(no_question).not_to_contain_text("My prediction")
        assert "0.3" in explained.locator("img").get_attribute("src")
        assert (
            handout.locator("img").evaluate_all("all => all.map(i => i.naturalWidth)") == [1200] * 3
        )
        links = [
            part.get_by_role("link").get_attribute("href") for part in (explained, no_question)
        ]
    on(student.go(links[0].removeprefix(student.url)), "blocks", "run").shows(eta=0.3)
    on(student.go(links[1].removeprefix(student.url)), "look", "show").shows(omega=1.5)


def test_a_choice_after_the_explanation_is_no_prediction_and_notes_save_offline(student):
    page, lesson = student.page, lessons()["blocks"]
    on(student.go("/lessons?lesson=blocks"), "blocks", "ask").page.locator("h2").focus()
    on(click(student, "ArrowRight", "ArrowRight"), "blocks", "explain")
    student.button("Next figure").tap()
    expect(student.has_url(evidence=2).shows(seed=2).plot()).to_be_in_viewport(ratio=0.99)

    on(click(student, "ArrowLeft", "ArrowLeft", "ArrowLeft"), "blocks", "ask")
    expect(page.get_by_text("will not count as a prediction")).to_be_visible()
    student.button(lesson.options[lesson.answer]).tap()
    on(student, "blocks", "run").page.get_by_label("What I found").fill("Little")
    expect(page.locator(".slide-advice")).to_be_visible()
    student.button("Explain").tap()
    expect(on(student, "blocks", "explain").page.locator(".slide-answer")).to_be_visible()
    expect(page.get_by_text(re.compile("you predicted", re.IGNORECASE))).to_have_count(0)
    assert "prediction" not in notes_of(student)["blocks"]

    for offline in (True, False):
        student.context.set_offline(offline)
        assert ("<img" in saved_notes(student).path().read_text("utf-8")) != offline
        expect(page.get_by_text("saved without 1 figure")).to_have_count(int(offline))


def test_a_students_rule_outlives_leaving_its_lesson(student):
    page = on(student.go("/lessons?lesson=invent"), "invent", "ask").page
    menu, box = (
        page.get_by_role("combobox", name="Lessons"),
        page.get_by_label("Your rule", exact=True),
    )
    student.button("No").tap()
    on(student, "invent", "run")
    box.fill(RULE)
    box.press("Enter")
    student.shows(rule=RULE)
    menu.select_option("blocks")
    on(student, "blocks", "ask").has_url(lesson="blocks", changed="")
    menu.select_option("invent")
    on(student, "invent", "ask").button("Run the experiment").tap()
    on(student, "invent", "run").shows(rule=RULE)

    student.open("/lessons?lesson=invent&phase=run").shows(rule=RULE)
    expect(box).to_have_value(RULE)
    page.get_by_role("combobox", name="Step", exact=True).select_option("momentum")
    student.shows(rule=RULE, move="momentum")
    assert "mean" in notes_of(student)["invent"]["figure"]["settings"]
    student.button("Reset experiment").tap()
    student.shows(rule="top(d, size)").has_url(changed="")
    assert "changed" not in notes_of(student)["invent"]["figure"]["link"]


def test_changes_travel_in_the_link_and_a_bad_one_is_left_out(student):
    student.go("/lessons?lesson=blocks&changed=eta=0.3").button("η = 1").tap()  # as released
    on(student, "blocks", "run").shows(eta=0.3).type("η", 0.4)
    shared = student.shows(eta=0.4).dialog().locator("pre code").last
    expect(shared).to_contain_text("lessons?lesson=blocks&phase=run&changed=eta%3D0.4")

    student.close_dialog().go("/lessons?lesson=invent&phase=run&changed=rule=oops(&changed=size=7")
    student.shows(rule="top(d, size)", size=7).has_url(changed="size=7")
    expect(student.page.get_by_label("Your rule", exact=True)).to_have_value("top(d, size)")
    expect(student.page.locator(".slide-notices p")).to_have_count(1)


def test_a_note_survives_new_wording_only_in_a_built_in_lesson(student):
    old = {"question": "<p>Other words</p>", "options": ["a", "b"], "found": "Mine"}
    notes = [old | {"name": "p", "title": lessons()["p"].title}]
    notes.append(old | {"name": "formulas", "title": "Formulas"})
    student.page.evaluate("text => localStorage['kaczmarz notes'] = text", json.dumps(notes))
    for name, found in (("p", "Mine"), ("formulas", "")):
        on(student.go(f"/lessons?lesson={name}&phase=run"), name, "run")
        expect(student.page.get_by_label("What I found")).to_have_value(found)


def test_the_singular_values_stay_drawn_during_play(student):
    student.page.set_viewport_size(PROJECTOR)  # a phone has no room for the singular values
    on(student.go("/lessons?lesson=tail&phase=run"), "tail", "run").button("Play").tap()
    plots = student.page.locator(".lab-plot:has(.subplot.x2y2, .subplot.xy2)")
    assert plots.last.evaluate(BLANK_PANELS) == []
    student.button("Pause").tap()


def test_the_tour_has_no_menu_or_notes_and_leads_to_other_pages(student):
    page, (first, *others) = student.page, stops()
    on(student.go("/tour"), first, "show")
    expect(page.locator(".slide h2")).to_be_in_viewport(ratio=1)
    for absent in (
        student.button("Back"),
        student.button("Plan"),
        page.get_by_label("What I found"),
    ):
        expect(absent).to_be_hidden()
    student.button("Step forward").tap()
    student.has_url(stop=first, changed="step=1")
    for name in others:
        student.button("Next").tap()
        on(student, name, "show").has_url(stop=name, changed="")
    expect(student.button("Next")).to_be_hidden()
    assert serious(student) == []
    student.button("On to the lessons").tap()
    expect(student.button("Plan")).to_be_visible()

    on(student.go("/tour?stop=3&changed=eta=0.3"), "3", "show").shows(eta=0.3)  # as released
    student.button("Back").tap()
    on(student, "2", "show").button("Leave the tour").tap()
    page.wait_for_selector('.lab[data-view="explore"][data-variant=""]')
    assert notes_of(student).keys().isdisjoint(stops())
