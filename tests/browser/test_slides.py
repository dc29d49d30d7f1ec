"""Slides in class: a lecturer at the projector, and a student who follows on a phone."""

import pytest
import requests
from playwright.sync_api import expect

from kaczmarz_ui.screens.lessons.course import lessons, stops
from tests.browser.driver import PHONE
from tests.browser.in_class import SIZES, click, on, serious, set_hidden
from tests.ui.serving import shared_room
from tests.ui.serving.shared_room import KEY, SITE

room = shared_room.room

RULE = "d >= mean(d)"
# How far any symbol of the explanation reaches outside it.
OVERHANG = """(box) => {
  const { left, right } = box.getBoundingClientRect();
  const symbols = [...box.querySelectorAll("mi, mn, mo")].map((s) => s.getBoundingClientRect());
  return Math.max(...symbols.flatMap((symbol) => [left - symbol.left, symbol.right - right]));
}"""


@pytest.fixture(scope="module")
def projector(visiting, room):
    with visiting(f"/lessons?key={KEY}", room, color_scheme="dark") as visitor:
        yield visitor.shows()


@pytest.fixture(scope="module")
def phone(visiting, room):
    with visiting("/class", room, **PHONE) as visitor:
        yield visitor


@pytest.fixture
def lecturer(projector, phone):
    """The lecturer, who stops presenting at the end of each test."""
    yield projector
    projector.button("Stop presenting").click()
    expect(projector.page.get_by_test_id("stHeader")).to_be_visible()
    expect(phone.page.locator(".lab")).to_have_count(0)


def present(lecturer, link, name, phase):
    on(lecturer.go(link), name, phase).button("Present").click()
    expect(lecturer.page.get_by_text("1 present")).to_be_visible()


def send(room, route, who, **body):
    """Vote or send a rule as one more student, who has no browser."""
    body |= {"visitor": f"{who:032x}"}
    return requests.post(f"{room.url}/lab/class/{route}", json=body, timeout=20).json()


def test_every_slide_fits_the_projector_and_a_phone(lecturer, phone):
    present(lecturer, "/lessons?lesson=projections", "projections", "ask")
    expect(lecturer.page.get_by_test_id("stHeader")).to_be_hidden()

    def measure(name, phase, **settings):
        for visitor in (lecturer, phone):
            on(visitor, name, phase).shows(**settings)
        large, small = (visitor.page.evaluate(SIZES) for visitor in (lecturer, phone))
        assert large["text"] >= 28, (name, phase, large)
        assert large["area"] >= 300, (name, phase, large)
        assert not large["scrolls"], (name, phase, large)
        assert not small["wide"]
        assert phase == "ask" or (small["top"] < 200 and small["bottom"] <= 740), (name, small)

    for name, lesson in lessons().items():
        measure(name, "ask")
        expect(lecturer.page.locator(".slide-letter")).to_have_text(list("ABC"))
        expect(lecturer.page.locator(".slide-options button")).to_have_count(0)
        spoilers = '.lab-table, [data-name="curves"], [class*="traceahead"]'
        expect(phone.page.locator(spoilers).filter(visible=True)).to_have_count(0)
        click(lecturer, "PageDown", "PageDown", "PageDown")  # a vote, its tally, the experiment
        measure(name, "run")
        expect(phone.page.locator(".slide-task")).to_contain_text(lesson.task[:10])
        expect(phone.page.locator(".lab-table")).to_be_hidden()
        for evidence in lesson.evidence:
            click(lecturer, "PageDown")
            settings = {key: ",".join(values) for key, values in evidence.settings.query().items()}
            expect(phone.page.locator(".slide-evidence")).to_have_text(evidence.caption)
            measure(name, "explain", **settings)
        click(lecturer, "PageDown")


def test_slides_with_no_question_take_one_press_and_have_no_vote(lecturer, phone):
    plan = "plan=look&plan=a-question-between-slides&plan=still"
    present(lecturer, f"/lessons?{plan}", "look", "show")
    for visitor in (lecturer, phone):
        text = on(visitor, "look", "show").page.locator(".slide-text")
        expect(text).to_be_in_viewport(ratio=0.99)
        expect(text.locator("math")).to_be_visible()
        expect(visitor.page.locator(".lab-slider")).to_have_count(1)
        expect(visitor.page.locator(".slide-options, .lab-player")).to_have_count(0)
    expect(lecturer.button("Open a vote")).to_have_count(0)
    buttons = lecturer.page.locator(".lab-table button, .lab-bar button")
    expect(buttons.filter(visible=True)).to_have_count(0)
    lecturer.type("ω", 1.5)
    phone.shows(omega=1.5)
    on(click(lecturer, "PageDown"), "a-question-between-slides", "ask")
    on(click(lecturer, "PageUp"), "look", "show")

    lecturer.go("/tour?stop=1")
    for name in stops():
        large, small = (on(one, name, "show").page.evaluate(SIZES) for one in (lecturer, phone))
        assert large["text"] >= 26, (name, large)
        assert large["area"] >= 300, (name, large)
        assert not large["scrolls"]
        assert not small["wide"]
        assert small["bottom"] <= 740, (name, small)
        click(lecturer, "PageDown")


def test_a_planned_class_by_clicker_through_a_reload_and_a_restart(lecturer, phone, room):
    page = lecturer.page
    set_hidden(phone, True)
    on(lecturer.go("/lessons?lesson=projections"), "projections", "ask")
    for name in ("Plan", "Add Greed", "Add What p does", "Add Blocks and η"):
        lecturer.button(name).click()
    assert serious(lecturer) == []
    lecturer.button("Remove What p does").click()
    lecturer.button("Move up Blocks and η").click()
    expect(lecturer.button("Move up Blocks and η")).to_be_focused()
    for name in ("Done", "Present"):
        lecturer.button(name).click()
    on(lecturer.has_url(plan="blocks,greed"), "blocks", "ask")
    expect(page.get_by_text("0 present")).to_be_visible()
    on(click(lecturer, "ArrowRight"), "blocks", "run")  # nobody is there to vote
    lecturer.slider("η").press("ArrowLeft")
    click(lecturer.shows(eta=0.975), "PageDown").shows(eta=0.15).has_url(phase="explain")
    on(click(lecturer, "PageUp"), "blocks", "run").shows(eta=0.975)

    set_hidden(phone, False)
    on(phone, "blocks", "run").shows(eta=0.975).page.get_by_text("Facts and numbers").tap()
    expect(phone.page.locator(".lab-table")).to_be_visible()
    phone.type("η", 0.5)  # a student who has broken away can still vote
    phone.page.evaluate("scrollTo(0, 9999)")
    lecturer.button("Open a vote").click()
    expect(phone.page.locator(".slide-options")).to_be_in_viewport(ratio=1)
    phone.button("One in between").tap()
    expect(page.get_by_text("1 answered")).to_be_visible()
    phone.page.reload()
    expect(phone.button("One in between")).to_have_attribute("aria-pressed", "true")
    click(lecturer, "PageDown")
    for visitor in (lecturer, phone):
        expect(visitor.page.locator(".slide-options b")).to_have_text(["0", "1", "0"])
    with page.expect_download() as file:
        page.get_by_text("Tallies (CSV)").click()
    assert ",One in between,True,1" in file.value.path().read_text("utf-8").splitlines()[-2]
    click(lecturer, "PageDown")
    expect(phone.page.get_by_text("As you predicted")).to_be_in_viewport()

    lecturer.button(lessons()["blocks"].evidence[1].caption).click()
    lecturer.has_url(evidence=2).page.reload()
    on(lecturer, "blocks", "explain").shows(seed=2)
    expect(page.get_by_test_id("stHeader")).to_be_hidden()
    expect(page.get_by_alt_text("The link as a QR code")).to_be_in_viewport(ratio=1)
    home = phone.shows(seed=2).page.get_by_role("link", name="Take it home").get_attribute("href")
    assert home == f"{SITE}/lessons/?lesson=blocks&phase=explain&evidence=2"
    assert serious(lecturer) + serious(phone) == []

    lecturer.restart(room).shows(seed=2).type("η", 0.7)
    phone.shows(eta=0.7)
    on(click(lecturer, "PageDown"), "greed", "ask")
    expect(on(phone, "greed", "ask").page.locator(".slide-explanation")).to_be_hidden()
    page.go_back()
    on(lecturer, "blocks", "explain").shows(seed=2).page.go_forward()
    on(lecturer, "greed", "ask")


def test_a_question_that_is_typed_in_class(lecturer, phone):
    present(lecturer, "/lessons?lesson=greed", "greed", "ask")
    page, typed = lecturer.page, "Is <b>2*3*4</b> nearer $5 or $6?"
    lecturer.button("Ask a question").click()
    page.get_by_label("Question", exact=True).fill(typed)
    page.get_by_label("Options, one").fill("Yes")
    lecturer.button("Ask the class").click()
    expect(page.get_by_role("dialog").get_by_role("alert")).to_be_visible()
    page.get_by_label("Options, one").fill("$\\eta^2$\n2*3*4")
    preview = page.get_by_role("group", name="Preview")
    expect(preview.locator("msup")).to_be_visible()
    expect(preview).to_contain_text(typed)
    assert serious(lecturer) == []
    lecturer.button("Ask the class").click()
    phone.button("2*3*4").tap()
    expect(page.get_by_text("1 answered")).to_be_visible()
    click(lecturer, "PageDown")
    for visitor, part in ((lecturer, ".room-shown"), (phone, ".slide")):
        expect(visitor.page.locator(part).get_by_text(typed)).to_be_in_viewport(ratio=1)
        expect(visitor.page.locator(f"{part} .slide-options b")).to_have_text(["0", "1"])
    click(lecturer, "PageDown")
    expect(phone.button("Motzkin")).to_be_disabled()


def test_the_board_of_rules_and_the_captions(lecturer, phone, room):
    present(lecturer, "/lessons?lesson=invent&phase=run", "invent", "run")
    page, (first, gaussian, _) = lecturer.page, lessons()["invent"].evidence
    entry, caption = (phone.page.locator(part) for part in (".room-entry", ".slide-evidence"))
    said = entry.get_by_role("status")
    lecturer.button("Collect rules").click()
    entry.get_by_label("Your rule", exact=True).fill("d >= maen(d)")
    phone.button("Send").tap()
    expect(entry.locator("pre")).to_contain_text("maen")
    entry.get_by_label("Your rule", exact=True).fill(RULE)
    phone.page.wait_for_timeout(300)  # the server refuses two presses in quick succession
    phone.button("Send").tap()
    phone.shows(rule=RULE)
    expect(said).to_contain_text("drawn in the figure")
    for name in ("Show the board", "Open a vote"):
        lecturer.button(name).click()
    expect(page.locator(".slide-options")).to_be_in_viewport(ratio=1)
    for name in ("Close the vote", "Show the tally"):
        lecturer.button(name).click()
    expect(page.locator(".slide-options b")).to_have_text(["0", "0", "0"])

    lecturer.button("Explain").click()  # a new slide brings back a student who has broken away
    expect(caption).to_have_text(first.caption)
    expect(said).not_to_contain_text("drawn in the figure")
    on(phone, "invent", "explain").shows(size=45).type("size", 7)
    expect(caption).to_have_text("This is your own experiment.")
    lecturer.button(gaussian.caption).click()
    phone.shows(size=45, matrix=gaussian.settings.matrix)
    expect(caption).to_have_text(gaussian.caption)

    for name in ("Show the board", f"Race {RULE}"):
        lecturer.button(name).click()
    for visitor in (lecturer, phone):
        visitor.shows(rule=RULE, matrix=first.settings.matrix)
    expect(caption).to_have_text("The lecturer has changed this experiment.")
    score = page.locator(".room-ranking li", has_text=RULE).inner_text()
    assert any(f"{cell} flops" in score for cell in lecturer.row("Your rule"))
    expect(page.get_by_role("textbox", name="Your rule")).to_have_value(RULE)
    expect(page.locator(".lab-slider")).to_have_count(0)  # the controls have been rebuilt
    steps = len(lecturer.shows(rule=RULE).trace("Your rule")["y"]) - 1
    expect(page.locator(".lab-step")).to_have_text(f"k = {steps} of {steps}")

    for who in range(29):
        rule = f"top(d, {who + 40})" + " and d >= 0" * (who % 9)
        assert "error" not in send(room, "enter", who, rule=rule, move="momentum", link="")
    lines = page.locator(".room-ranking li")
    expect(lines).to_have_count(31)
    expect(lecturer.button(f"Race {RULE}")).to_be_focused()
    for part in (lines.first, lines.last, lecturer.button("Stop presenting"), lecturer.plot()):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert serious(phone) + serious(lecturer) == []

    for name in ("Next figure", "Next lesson"):
        lecturer.button(name).click()
    on(phone, "lsqr", "ask")
    expect(entry).to_be_hidden()
    expect(phone.page.locator(".room-entry [role=status]")).to_be_empty()
    expect(lecturer.button("Show the board")).to_have_count(0)


def test_formulas_fit_and_a_slip_in_the_file_is_shown_to_its_author(lecturer, phone):
    on(lecturer.go("/lessons?lesson=formulas"), "formulas", "ask")
    slip = lecturer.page.locator(".slide-notices").get_by_text("etaa")
    expect(slip).to_be_visible()
    expect(lecturer.page.locator(".slide-question math")).to_have_text("β")
    lecturer.button("Present").click()
    expect(slip).to_be_hidden()
    for name in ("Run the experiment", "Explain"):
        lecturer.button(name).click()
    for visitor in (lecturer, phone):
        explanation = on(visitor, "formulas", "explain").page.locator(".slide-explanation")
        assert explanation.evaluate(OVERHANG) <= 1
    expect(lecturer.page.locator(".slide-explanation")).to_be_in_viewport(ratio=0.99)
