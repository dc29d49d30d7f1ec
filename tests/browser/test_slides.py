"""Lessons as slides: on the projector, on phones, and for a student alone."""

import pytest
from playwright.sync_api import expect

from benchmarks.serving import serving
from kaczmarz_ui.screens.lessons.course import lessons
from tests.browser.test_access import PHONE
from tests.browser.test_class import KEY, serious

SIZES = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.offsetHeight);
  const plots = all(".lab-plot"), main = plots.find((p) => p.dataset.name === "curves") ?? plots[0];
  const boxes = [document.documentElement, ...all(".slide, .slide-words, .lab-table")];
  const controls = all(".lab-plot, .lab-slider, .lab-switch, .lab-player, .slide-task");
  return {
    text: parseFloat(getComputedStyle(all(".slide-answer, .slide-question")[0]).fontSize),
    area: main._fullLayout.yaxis._length,
    top: plots[0].getBoundingClientRect().top,
    bottom: Math.max(...controls.map((e) => e.getBoundingClientRect().bottom)),
    scrolls: boxes.some((e) => e.scrollHeight > e.clientHeight + 1),
    wide: document.documentElement.scrollWidth > innerWidth,
  };
}"""
COUNT_REDRAWS = """() => {
  const { react } = Plotly;
  window.redraws = 0;
  Plotly.react = (...given) => (window.redraws++, react(...given));
}"""


@pytest.fixture(scope="module")
def room(browser, tmp_path_factory):
    env = {"KACZMARZ_KEY": KEY, "KACZMARZ_CLASSROOM": "1"}
    with serving(env=env | {"KACZMARZ_DATA": str(tmp_path_factory.mktemp("slides"))}) as server:
        yield server


def on(visitor, name, phase):
    """Wait for a slide and its figure."""
    veiled = "[data-variant~=veiled]" if phase == "ask" else ":not([data-variant~=veiled])"
    visitor.page.wait_for_selector(f'.slide[data-phase={phase}] [data-variant$=" {name}"]{veiled}')
    return visitor.shows()


def click(visitor, *keys):
    for key in keys:
        visitor.page.keyboard.press(key)
    return visitor


def test_every_slide_fits_the_projector_and_a_phone(visit, room):
    lecturer = visit(f"/lessons?key={KEY}", room, newcomer=True).shows()
    lecturer.button("Present").click()
    phone = visit("/class", room, color_scheme="dark", **PHONE)
    expect(lecturer.page.get_by_text("1 present")).to_be_visible()
    expect(lecturer.page.get_by_test_id("stHeader")).to_be_hidden()

    def measure(name, phase, **settings):
        for visitor in (lecturer, phone):
            on(visitor, name, phase).shows(**settings)
        large, small = (visitor.page.evaluate(SIZES) for visitor in (lecturer, phone))
        assert (large["text"] >= 28, large["area"] >= 300, large["scrolls"]) == (
            True,
            True,
            False,
        ), (name, phase, large)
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
    lecturer.button("Stop presenting").click()
    expect(lecturer.page.get_by_test_id("stHeader")).to_be_visible()


def test_a_planned_class_by_clicker_through_a_reload_and_a_restart(visit, room):
    lecturer = visit(f"/lessons?key={KEY}", room, color_scheme="dark").shows()
    page = lecturer.page
    for name in ("Plan", "Add Greed", "Add What p does", "Add Blocks and η"):
        lecturer.button(name).click()
    assert serious(lecturer) == []
    for name in ("Remove What p does", "Move up Blocks and η", "Done", "Present"):
        lecturer.button(name).click()
    on(lecturer.has_url(plan="blocks,greed"), "blocks", "ask")
    expect(page.get_by_text("0 present")).to_be_visible()  # another test's phone counts for a while
    on(click(lecturer, "ArrowRight"), "blocks", "run")  # nobody is there to vote
    lecturer.slider("η").press("ArrowLeft")
    click(lecturer.shows(eta=0.975), "PageDown").shows(eta=0.15).has_url(phase="explain")
    on(click(lecturer, "PageUp"), "blocks", "run").shows(eta=0.975)

    phones = [visit("/class", room, color_scheme=s, **PHONE) for s in ("light", "dark")]
    for phone in phones:
        on(phone, "blocks", "run").shows(eta=0.975).page.get_by_text("Facts and numbers").tap()
        expect(phone.page.locator(".lab-table")).to_be_visible()
        phone.page.evaluate("scrollTo(0, 9999)")
    phones[1].type("η", 0.5)
    lecturer.button("Open a vote").click()
    for phone in phones:
        expect(phone.page.locator(".slide-options")).to_be_in_viewport(ratio=1)
        phone.button("One in between").tap()
    expect(page.get_by_text("2 answered")).to_be_visible()
    click(lecturer, "PageDown")
    expect(page.locator(".slide-options b")).to_have_text(["0", "2", "0"])
    click(lecturer, "PageDown")
    expect(phones[0].page.get_by_text("As you predicted")).to_be_in_viewport()
    lecturer.button(lessons()["blocks"].evidence[1].caption).click()
    lecturer.has_url(evidence=2).page.reload()
    on(lecturer, "blocks", "explain").shows(seed=2)
    expect(page.get_by_test_id("stHeader")).to_be_hidden()
    assert serious(lecturer) + serious(phones[0]) == []

    lecturer.restart(room).shows(seed=2)
    on(click(lecturer, "PageDown"), "greed", "ask")
    for phone in phones:  # a new lesson brings back the one who had broken away
        expect(on(phone, "greed", "ask").page.locator(".slide-explanation")).to_be_hidden()
    page.go_back()
    on(lecturer, "blocks", "explain").shows(seed=2).page.go_forward()
    on(lecturer, "greed", "ask").button("Ask a question").click()
    page.get_by_label("Question", exact=True).fill("Is <b>this</b> fair?")
    page.get_by_label("Options, one").fill("Yes")
    lecturer.button("Ask the class").click()
    expect(page.get_by_role("dialog")).to_contain_text("Give from 2 to 6")
    page.get_by_label("Options, one").fill("Yes\nNo")
    lecturer.button("Ask the class").click()
    phones[0].button("No").tap()
    expect(page.get_by_text("1 answered")).to_be_visible()
    click(lecturer, "PageDown")
    for visitor, part in ((lecturer, ".room-shown"), (phones[1], ".slide")):
        expect(visitor.page.get_by_text("Is <b>this</b> fair?")).to_be_in_viewport(ratio=1)
        expect(visitor.page.locator(f"{part} .slide-options b")).to_have_text(["0", "1"])
    click(lecturer, "PageDown")
    expect(phones[1].button("Motzkin")).to_be_disabled()
    lecturer.button("Stop presenting").click()


def test_a_student_alone_keeps_notes_that_never_reach_the_server(visit, room, tmp_path):
    student, sent = visit("/lessons?plan=blocks&plan=projections", room, **PHONE), []
    page, found = student.page, "<script>alert(1)</script> & *near* 0.15"
    page.on("request", lambda request: sent.append(f"{request.url} {request.post_data}"))
    student.button("The smallest η").tap()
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

    student.open("/lessons?lesson=blocks")
    expect(student.button("One in between")).to_be_disabled()
    student.button("The smallest η").tap()
    expect(page.get_by_label("What I found")).to_have_value(found)
    student.open("/lessons").button("About 200").tap()
    with page.expect_download() as download:
        on(student, "projections", "run").button("Save my notes").tap()
    download.value.save_as(path := tmp_path / "notes.html")
    assert not [request for request in sent if "alert" in request or "smallest" in request]
    page.once("dialog", lambda dialog: dialog.accept())
    student.button("Erase my notes").tap()
    expect(student.button("Save my notes")).to_be_hidden()

    page.goto(path.as_uri())
    first, second = page.locator("section").all()
    for text in (found, "My prediction: (A) The smallest η", "The answer: (B) One in between"):
        expect(first).to_contain_text(text)
    expect(second).not_to_contain_text("The answer")
    assert "0.3" in first.locator("img").get_attribute("src")
    assert page.locator("img").evaluate_all("all => all.map(i => i.naturalWidth)") == [1200, 1200]
    first.get_by_role("link").click()
    on(student, "blocks", "run").shows(eta=0.3)
