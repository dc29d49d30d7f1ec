"""A lecturer and students, each in a browser."""

import io

import pytest
import requests
import zxingcpp
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

import kaczmarz_core as kc
from benchmarks.serving import LAB, serving
from tests.browser.test_access import PHONE

KEY = "open-sesame"
# Some of what Safari 15.4 lacks. `make lint` looks at our scripts; this tries Plotly's too.
OLD_PHONE = """
for (const name of ["toSorted", "toReversed", "toSpliced", "with"]) delete Array.prototype[name];
for (const name of ["union", "intersection", "difference"]) delete Set.prototype[name];
delete Object.groupBy; delete Map.groupBy; delete Promise.withResolvers; delete Array.fromAsync;
delete AbortSignal.timeout; delete URL.canParse; delete window.requestIdleCallback;
delete window.OffscreenCanvas;
"""


@pytest.fixture
def room(browser, tmp_path):
    env = {"KACZMARZ_KEY": KEY, "KACZMARZ_CLASSROOM": "1", "KACZMARZ_DATA": str(tmp_path)}
    with serving(env=env) as server:
        yield server


def set_hidden(visitor, hidden):
    """A headless browser never hides a tab by itself."""
    visitor.page.evaluate(
        """(value) => {
          Object.defineProperty(document, "hidden", { value, configurable: true });
          document.dispatchEvent(new Event("visibilitychange"));
        }""",
        hidden,
    )


def requests_in_two_seconds(visitor):
    visitor.page.wait_for_timeout(1000)  # for those already under way
    urls = []
    visitor.page.on("request", lambda request: urls.append(request.url))
    visitor.page.wait_for_timeout(2000)
    return [url for url in urls if "/lab/" in url]


def serious(visitor):
    faults = Axe().run(visitor.page, {"include": [".room, .slide"]}).response["violations"]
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


def test_old_phones_hidden_tabs_refusals_and_a_wrong_key(visit, room):
    lecturer = visit("/geometry?key=stale", room).shows()
    expect(lecturer.page.get_by_text("The key is wrong")).to_be_visible()
    lecturer.open(f"/geometry?key={KEY}").shows().button("Present").click()
    expect(lecturer.page.get_by_text("The key is wrong")).to_have_count(0)
    student = visit("/class", room, **PHONE)
    student.context.add_init_script(OLD_PHONE)
    student.open("/class").at("geometry").shows()
    lab = student.page.locator(".lab")
    followed = lab.get_attribute("data-shown")
    student.page.locator('.lab-handle[data-key="start"]').press("ArrowLeft")
    expect(lab).not_to_have_attribute("data-shown", followed)
    student.button("Back to the lecturer").tap()
    expect(lab).to_have_attribute("data-shown", followed)

    set_hidden(student, True)
    lecturer.open("/?matrix=bibd_10_5&eta=0.3").shows()
    assert requests_in_two_seconds(student) == []
    expect(lab).to_have_attribute("data-view", "geometry")
    set_hidden(student, False)
    student.at("explore").shows(eta=0.3).type("η", 0.4)
    student.shows(eta=0.4)

    def pad(route):
        route.continue_(post_data=route.request.post_data + " " * 50_000)

    for visitor, path in ((student, "frame/explore"), (lecturer, "class/lead")):
        visitor.page.route(f"**/lab/{path}", pad)
        visitor.type("η", 0.6)
        expect(visitor.page.get_by_role("alert").filter(has_text="over the limit")).to_be_visible()
        assert requests_in_two_seconds(visitor) == []
        visitor.page.unroute(f"**/lab/{path}")
        visitor.type("η", 0.7)
        expect(visitor.shows(eta=0.7).page.get_by_text("over the limit")).to_have_count(0)

    lecturer.open("/?matrix=gaussian_77_9&noise=0.1&max_iter=1000000&method=fgbk")
    lecturer.button("Stop").wait_for()
    set_hidden(lecturer, True)
    assert requests_in_two_seconds(lecturer) == []
    with lecturer.page.expect_request("**/frame/explore"), lecturer.page.expect_request("**/lead"):
        set_hidden(lecturer, False)

    student.context.add_init_script("delete Object.hasOwn")
    expect(student.open("/class").page.get_by_text("too old for the class")).to_be_visible()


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
        expect(visitor.page.locator(".slide-options b")).to_have_text(["1", "0", "1"])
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

    for who in range(28):
        rule = f"top(d, {who + 40})" + " and d >= 0" * (who % 9)
        entry = {"visitor": f"{who:032x}", "rule": rule, "move": "momentum", "link": ""}
        assert "error" not in requests.post(f"{room.url}/lab/class/enter", json=entry).json()
    lines = lecturer.page.locator(".room-ranking li")
    expect(lines).to_have_count(31)
    for part in (lines.first, lines.last, lecturer.button("Stop presenting"), lecturer.plot()):
        expect(part).to_be_in_viewport(ratio=0.99)


def test_an_experiment_is_saved_as_a_lesson_and_taught(visit, tmp_path):
    visitor = visit("/?matrix=bibd_10_5&method=fgbk").shows()
    visitor.type("η", 0.35)
    dialog = visitor.dialog()
    dialog.get_by_text("Save as a lesson").click()
    evidence = "Few rows: /?matrix=bibd_10_5&method=fgbk&eta=0.9"
    typed = {"Evidence": evidence, "Explanation": r"Because of $\eta$.", "Title": "Mine"}
    for label, text in typed.items():
        dialog.get_by_role("textbox", name=label).fill(text)
        dialog.get_by_role("textbox", name=label).blur()
    expect(dialog.get_by_text("--lessons mine.toml")).to_be_visible()
    visitor.page.wait_for_timeout(500)
    visitor.download("Lesson file").save_as(path := tmp_path / "mine.toml")
    with serving((*LAB[:-1], "--lessons", str(path), LAB[-1])) as server:
        student = visit("/lessons?lesson=mine", server).shows()
        student.button("Yes").click()
        student.at("explore").shows(eta=0.35).button("Explain").click()
        expect(student.page.locator(".slide-explanation math")).to_be_visible()
        expect(student.shows(eta=0.9).page.get_by_text("Few rows")).to_be_visible()
