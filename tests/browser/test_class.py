"""A lecturer and students, each in a browser."""

import io

import pytest
import zxingcpp
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

import kaczmarz_core as kc
from benchmarks.serving import LAB, serving
from tests.browser.test_access import PHONE

KEY = "open-sesame"


@pytest.fixture
def room(browser):
    with serving(env={"KACZMARZ_KEY": KEY, "KACZMARZ_CLASSROOM": "1"}) as server:
        yield server


def serious(visitor):
    faults = Axe().run(visitor.page, {"include": [".room"]}).response["violations"]
    return [
        (f["id"], f["nodes"][0]["html"]) for f in faults if f["impact"] in {"serious", "critical"}
    ]


def test_students_follow_break_away_and_catch_up(visit, room):
    lecturer = visit(f"/?matrix=bibd_10_5&key={KEY}", room).shows()
    student = visit("/class", room, **PHONE)
    expect(student.page.get_by_text("not presenting yet")).to_be_visible()
    assert KEY not in lecturer.address() + lecturer.shared_link()
    lecturer.close_dialog().button("Present").click()
    expect(lecturer.page.get_by_text("1 present")).to_be_visible()
    code = Image.open(io.BytesIO(lecturer.page.locator(".room-door img").screenshot()))
    assert zxingcpp.read_barcode(code).text == f"{room.url}/class"
    expect(lecturer.page.locator(".lab-table")).to_be_in_viewport(ratio=0.99)

    for _ in range(8):
        lecturer.slider("η").press("ArrowRight")
    run = kc.Problem(kc.gallery.bibd(10, 5)).solve(eta=0.23)
    assert student.shows(eta=0.23).trace("FGBK")["y"] == pytest.approx(run.rse)
    student.type("η", 0.5)
    lecturer.button("Step forward").click()
    lecturer.shows(step=0)
    student.shows(eta=0.5, step="").button("Back to the lecturer").tap()
    expect(student.shows(eta=0.23, step=0).plot("inspector")).to_be_visible()

    student.context.set_offline(True)
    lecturer.go_to("Geometry").at("geometry").shows()
    student.context.set_offline(False)
    student.at("geometry").shows()
    lecturer.restart(room).type("η", 0.7)
    student.shows(eta=0.7)
    assert serious(student) + serious(lecturer) == []
    expect(visit("/", room).shows().button("Present")).to_have_count(0)
    lecturer.button("Stop presenting").click()
    expect(student.page.locator(".lab")).to_have_count(0)


def test_the_lecturers_upload_reaches_followers_and_no_other_does(visit, room):
    other = visit("/matrices", room).shows().own_tab().enter("A", "[1 2; 3 5; 7 7]")
    other.page.wait_for_selector('.lab[data-shown*="upload_"]')
    lecturer = visit(f"/matrices?key={KEY}", room).shows().own_tab().enter("A", "[2 1; 1 3]")
    lecturer.page.wait_for_selector('.lab[data-shown*="upload_"]')
    lecturer.solve().button("Present").click()
    student = visit("/class", room).at("explore").shows()
    student.type("η", 0.9)
    expect(student.shows(eta=0.9).page.locator(".lab-notes")).to_contain_text("A = [2 1; 1 3]")
    student.open(other.address().removeprefix(room.url))
    expect(student.page.get_by_text("The upload in this link is gone")).to_be_visible()


def test_a_vote_and_a_board(visit, room):
    lecturer = visit(f"/lessons?lesson=invent&key={KEY}", room).shows()
    lecturer.button("Present").click()
    students = [visit("/class", room, color_scheme=s, **PHONE) for s in ("light", "dark")]
    lecturer.button("Open a vote").click()
    for student, option in zip(students, ("No", "Yes, but not on every matrix"), strict=True):
        student.button(option).tap()
        expect(student.page.get_by_text("Your vote is in")).to_be_visible()
    students[0].page.reload()
    expect(students[0].button("No")).to_have_attribute("aria-pressed", "true")
    expect(lecturer.page.get_by_text("2 answered")).to_be_visible()
    for name in ("Close the vote", "Show the tally", "Run the experiment", "Collect rules"):
        lecturer.button(name).click()
    for visitor in (lecturer, *students):
        expect(visitor.page.locator(".room-tally b")).to_have_text(["1", "0", "1"])
    with lecturer.page.expect_download() as file:
        lecturer.page.get_by_text("Tallies (CSV)").click()
    assert ",No,False,1" in file.value.path().read_text("utf-8")

    page = students[1].page
    page.get_by_label("Your rule", exact=True).fill("d >= maen(d)")
    students[1].button("Send").tap()
    expect(page.get_by_text("Did you mean mean?")).to_be_visible()
    page.get_by_label("Your rule", exact=True).fill("d >= mean(d)")
    page.wait_for_timeout(300)
    students[1].button("Send").tap()
    students[1].shows(rule="d >= mean(d)")
    lecturer.button("Show the board").click()
    lecturer.button("Race d >= mean(d)").click()
    students[0].shows(rule="d >= mean(d)")
    expect(lecturer.page.get_by_role("textbox", name="Your rule")).to_have_value("d >= mean(d)")
    lecturer.page.wait_for_timeout(1000)  # the controls are rebuilt after the frame has come
    steps = len(lecturer.shows(rule="d >= mean(d)").trace("Your rule")["y"]) - 1
    expect(lecturer.page.locator(".lab-step")).to_have_text(f"k = {steps} of {steps}")
    students[0].page.get_by_label("Your rule", exact=True).fill("top(d, 20)")
    students[0].button("Send").tap()
    expect(lecturer.button("Race top(d, 20)")).to_be_visible()
    expect(lecturer.button("Race d >= mean(d)")).to_be_focused()
    assert serious(students[1]) + serious(lecturer) == []


def test_an_experiment_is_saved_as_a_lesson_and_taught(visit, tmp_path):
    visitor = visit("/?matrix=bibd_10_5&method=fgbk").shows()
    visitor.type("η", 0.35)
    dialog = visitor.dialog()
    dialog.get_by_text("Save as a lesson").click()
    for label, text in (("Title", "Mine"), ("Explanation", r"Because of $\eta$.")):
        dialog.get_by_role("textbox", name=label).fill(text)
        dialog.get_by_role("textbox", name=label).blur()
    expect(dialog.get_by_text("--lessons mine.toml")).to_be_visible()
    visitor.page.wait_for_timeout(500)
    visitor.download("Lesson file").save_as(path := tmp_path / "mine.toml")
    with serving((*LAB[:-1], "--lessons", str(path), LAB[-1])) as server:
        student = visit("/lessons?lesson=mine", server).shows()
        student.button("Yes").click()
        student.at("explore").shows(eta=0.35).button("Explain").click()
        expect(student.page.locator(".katex")).to_be_visible()
