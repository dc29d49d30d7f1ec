"""A student follows the lecturer from page to page. test_slides.py has the lessons in class."""

import io

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

import kaczmarz_core as kc
from kaczmarz_ui.screens.lessons import file
from kaczmarz_ui.serving.replies import LONGEST_REQUEST
from kaczmarz_ui.state.lecturer import WRONG_KEY
from tests.browser.driver import PHONE
from tests.browser.in_class import serious, set_hidden
from tests.ui.serving import shared_room
from tests.ui.serving.shared_room import ADDRESS, KEY, SITE

room = shared_room.room

# Some of what Safari 15.4 lacks. `make lint` looks at our scripts; this tries Plotly's too.
OLD_PHONE = """
for (const name of ["toSorted", "toReversed", "toSpliced", "with"]) delete Array.prototype[name];
for (const name of ["union", "intersection", "difference"]) delete Set.prototype[name];
delete Object.groupBy; delete Map.groupBy; delete Promise.withResolvers; delete Array.fromAsync;
delete AbortSignal.timeout; delete URL.canParse; delete window.requestIdleCallback;
delete window.OffscreenCanvas;
"""


@pytest.fixture(scope="module")
def lecturer(visiting, room):
    """The lecturer, who tries an old key first. Only the right key brings the Present button."""
    with visiting("/?matrix=bibd_6_3&key=stale", room) as visitor:
        warning = visitor.shows().page.get_by_text(WRONG_KEY)
        expect(warning).to_be_visible()
        expect(visitor.button("Present")).to_have_count(0)
        visitor.open(f"/?matrix=bibd_6_3&key={KEY}").shows()
        expect(visitor.button("Present")).to_be_visible()
        expect(warning).to_have_count(0)
        yield visitor


@pytest.fixture(scope="module")
def old_phone(visiting, room):
    with visiting("/_stcore/health", room, **PHONE) as visitor:
        visitor.page.add_init_script(OLD_PHONE)
        yield visitor.open("/class")


@pytest.fixture
def student(lecturer, old_phone):
    """A student who follows the lecturer, while the lecturer presents the home page."""
    expect(old_phone.page.get_by_text("not presenting yet")).to_be_visible()
    # An earlier test may have left the same matrix on show, so wait for the default η too.
    lecturer.go("/?matrix=bibd_10_5").shows(matrix="bibd_10_5", eta=0.15).idle()
    lecturer.button("Present").click()
    yield old_phone.shows(matrix="bibd_10_5", eta=0.15)
    if old_phone.button("Back to the lecturer").is_visible():
        old_phone.button("Back to the lecturer").tap()
    lecturer.button("Stop presenting").click()
    expect(old_phone.page.locator(".lab")).to_have_count(0)


def requests_in_two_seconds(*visitors):
    """Return what the visitors ask for. A page that keeps trying would ask again in that time."""
    visitors[0].page.wait_for_timeout(1000)  # for the requests that are already under way
    urls = []
    for visitor in visitors:
        visitor.page.on("request", lambda request: urls.append(request.url))
    visitors[0].page.wait_for_timeout(2000)
    return [url for url in urls if "/lab/" in url]


def test_shared_links_have_the_given_addresses_and_no_key(lecturer, room, tmp_path):
    lecturer.go("/?matrix=bibd_10_5&method=fgbk").shows(matrix="bibd_10_5").type("η", 0.35)
    dialog = lecturer.dialog()
    links = dialog.locator("pre code")
    expect(links).to_contain_text([f"{SITE}/?eta=0.35", f"{ADDRESS}/?eta=0.35"])
    expect(dialog.get_by_test_id("stImage")).to_have_count(2)
    assert KEY not in lecturer.address() + dialog.inner_text()
    lecturer.choose("Address", f"{room.url}/", escape=False)
    expect(links.last).to_contain_text(room.url)

    dialog.get_by_text("Save as a lesson").click()
    evidence = "Few rows: /?matrix=bibd_10_5&method=fgbk&eta=0.9"
    typed = {"Evidence": evidence, "Explanation": r"Because of $\eta$.", "Title": "Mine"}
    for label, text in typed.items():
        dialog.get_by_role("textbox", name=label).fill(text)
        dialog.get_by_role("textbox", name=label).blur()
    expect(dialog.get_by_text("--lessons mine.toml")).to_be_visible()
    lecturer.download("Lesson file").save_as(path := tmp_path / "mine.toml")
    lecturer.close_dialog()
    ((name, lesson),) = file.read(path)
    assert (name, lesson.settings.eta, lesson.explanation) == ("mine", 0.35, typed["Explanation"])
    assert [(item.caption, item.settings.eta) for item in lesson.evidence] == [("Few rows", 0.9)]


def test_a_student_follows_breaks_away_and_catches_up(lecturer, student):
    expect(lecturer.page.get_by_text("1 present")).to_be_visible()
    code = Image.open(io.BytesIO(lecturer.page.locator(".room-door img").screenshot()))
    assert zxingcpp.read_barcode(code).text == f"{ADDRESS}/class"
    expect(lecturer.page.locator(".lab-table")).to_be_in_viewport(ratio=0.99)

    for _ in range(3):
        lecturer.slider("η").press("ArrowRight")
    run = kc.Problem(kc.gallery.bibd(10, 5)).solve(eta=0.18)
    assert student.shows(eta=0.18).trace("FGBK")["y"] == pytest.approx(run.rse)
    student.type("η", 0.5)
    lecturer.button("Step forward").click()
    lecturer.shows(step=0)
    student.shows(eta=0.5, step="").button("Back to the lecturer").tap()
    expect(student.shows(eta=0.18, step=0).plot("inspector")).to_be_visible()

    student.context.set_offline(True)
    lecturer.go_to("Geometry").at("geometry").shows()
    student.context.set_offline(False)
    lab = student.at("geometry").shows().page.locator(".lab")
    followed = lab.get_attribute("data-shown")
    student.page.locator('.lab-handle[data-key="start"]').press("ArrowLeft")
    expect(lab).not_to_have_attribute("data-shown", followed)
    student.button("Back to the lecturer").tap()
    expect(lab).to_have_attribute("data-shown", followed)
    assert serious(student) + serious(lecturer) == []


def test_hidden_tabs_ask_for_nothing_and_catch_up(lecturer, student):
    set_hidden(student, True)
    lecturer.go("/?matrix=gaussian_77_9&noise=0.1&max_iter=1000000&method=fgbk")
    lecturer.button("Stop").wait_for()
    set_hidden(lecturer, True)
    assert requests_in_two_seconds(lecturer, student) == []
    with lecturer.page.expect_request("**/frame/explore"), lecturer.page.expect_request("**/lead"):
        set_hidden(lecturer, False)
    lecturer.go("/?matrix=bibd_10_5&eta=0.3").shows(eta=0.3)
    student.shows(eta=0.15)
    set_hidden(student, False)
    student.shows(eta=0.3)


def test_a_refused_request_is_reported_and_not_repeated(lecturer, student):
    def pad(route):
        route.continue_(post_data=route.request.post_data + " " * 3 * LONGEST_REQUEST)

    student.type("η", 0.4)
    student.shows(eta=0.4)
    refused = ((student, "**/lab/frame/explore"), (lecturer, "**/lab/class/lead"))
    for visitor, path in refused:
        visitor.page.route(path, pad)
        visitor.type("η", 0.6)
        expect(visitor.page.get_by_role("alert").filter(has_text="bytes")).to_be_visible()
    assert requests_in_two_seconds(student, lecturer) == []
    for visitor, path in refused:
        visitor.page.unroute(path)
        visitor.type("η", 0.7)
        expect(visitor.shows(eta=0.7).page.get_by_text("bytes")).to_have_count(0)


def test_the_lecturers_upload_reaches_a_student(lecturer, student):
    lecturer.go("/matrices?matrix=bibd_6_3").at("matrices").shows()
    lecturer.own_tab().enter("A", "[2 1; 1 3]")
    lecturer.page.wait_for_selector('.lab[data-shown*="upload_"]')
    lecturer.solve()
    student.page.wait_for_selector('.lab[data-view="explore"][data-shown*="upload_"]')
    student.type("η", 0.9)
    run = kc.Problem([[2, 1], [1, 3]]).solve(eta=0.9)
    assert student.shows(eta=0.9).trace("FGBK")["y"] == pytest.approx(run.rse)


def test_a_browser_that_is_too_old_is_told_so(old_phone):
    with old_phone.context.new_page() as page:
        page.add_init_script("delete Object.hasOwn")
        page.goto(f"{old_phone.url}/class")
        expect(page.get_by_text("too old for the class")).to_be_visible()
