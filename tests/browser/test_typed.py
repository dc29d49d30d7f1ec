"""A button that is pressed straight after typing acts on what was typed."""

import tomllib

from playwright.sync_api import expect

# Each message to the server sets out late, as on a poor network.
SLOW = """const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (data) { setTimeout(() => send.call(this, data), 300) }"""
HELD_MS = 400  # longer than typed.js holds a click after a rerun


def type_in(visitor, label, text, role="textbox"):
    visitor.page.get_by_role(role, name=label).click()
    visitor.page.keyboard.press("ControlOrMeta+a")
    visitor.page.keyboard.type(text)


def saved_lesson(visitor):
    file = visitor.download("Lesson file")
    return file.suggested_filename, tomllib.loads(file.path().read_text("utf-8"))["lesson"][0]


def test_a_lesson_has_the_field_that_was_typed_last(visit):
    visitor, downloads = visit("/?matrix=bibd_6_3").shows(), []
    visitor.page.on("download", lambda file: downloads.append(file))
    visitor.dialog().get_by_text("Save as a lesson").click()
    type_in(visitor, "Question", "Which?")
    type_in(visitor, "Title", "Mine")
    name, lesson = saved_lesson(visitor)
    assert (name, lesson["title"], lesson["question"]) == ("mine.toml", "Mine", "Which?")

    visitor.page.evaluate(f"() => {{ {SLOW} }}")
    type_in(visitor, "Explanation", "Because.")
    assert saved_lesson(visitor)[1]["explanation"] == "Because."
    type_in(visitor, "Options", "One")
    visitor.button("Lesson file").click()
    expect(visitor.dialog().get_by_test_id("stAlertContentWarning")).to_be_visible()
    visitor.idle().page.wait_for_timeout(HELD_MS)  # no event says that a held click did nothing
    type_in(visitor, "Options", "One\nTwo")
    assert saved_lesson(visitor)[1]["options"] == ["One", "Two"]
    assert len(downloads) == 3


def test_a_link_and_other_pages_have_the_rule_system_and_number_that_were_typed(visit):
    visitor = visit("/?system=2,1,4&system=1,3,7&method=custom&max_iter=20").shows()
    type_in(visitor, "Your rule", "top(d,1)")
    assert "top" in visitor.shared_link()
    type_in(visitor.close_dialog(), "The rows of A", "1 0 5\n1 1 6")
    visitor.button("Open in Geometry").click()
    visitor.at("geometry").has_url(system="1,0,5,1,1,6").page.go_back()
    type_in(visitor.at("explore").shows().idle(), "Your rule", "d>0")
    visitor.button("Open in Geometry").click()
    visitor.at("geometry").has_url(rule="d>0").shows().page.get_by_text("More settings").click()
    type_in(visitor.idle(), "Seed", "7", "spinbutton")
    assert "seed=7" in visitor.shared_link()
