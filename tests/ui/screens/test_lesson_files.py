import random
import re
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kaczmarz_core import InputError
from kaczmarz_ui.cli import main
from kaczmarz_ui.export.lesson import FORMAT, lessons_file
from kaczmarz_ui.markup import as_html
from kaczmarz_ui.screens.lessons import course, file
from tests.shared import ROOT
from tests.ui.frames import finished

FIRST = Path(__file__).parent / "lessons" / "version-1.toml"
SECOND = FIRST.with_name("version-2.toml")
THIRD = FIRST.with_name("version-3.toml")
TEXT, NEWER, NO_QUESTION = (path.read_text("utf-8") for path in (FIRST, SECOND, THIRD))


def test_a_version_1_file_opens_whole_after_ours():
    found = course.load([course.OURS, FIRST])
    assert list(found)[-2:] == ["over-relaxation", "p-2"]
    first, second = found["over-relaxation"], found["p-2"]
    assert (first.answer, first.sliders, first.settings.omega) == (0, ("omega",), 1.2)
    assert (second.answer, second.view, second.switches[0].name) == (None, "tune", "map")
    for lesson in (first, second):
        assert lesson.evidence == ()
        assert finished(str(lesson.settings), lesson.view)["figures"]
        assert finished(str(lesson.teaser[1]), lesson.teaser[0])["figures"]


def test_a_version_2_file_opens_whole():
    tables, one, listed = course.load([SECOND]).values()
    little, much = tables.evidence
    assert (little.caption, little.view) == ("A little", "explore")
    assert little.settings == replace(tables.settings, omega=1.2, step=-1)
    assert (much.view, much.settings.omega, much.settings.step) == ("geometry", 1.9, 4)
    assert (tables.teaser[0], tables.teaser[1].step) == ("geometry", 0)
    assert [(e.caption, e.settings.eta, e.settings.step) for e in one.evidence] == [("", 0.3, -1)]
    assert [e.settings.show for e in listed.evidence] == ["work", "iterations"]
    for lesson in (tables, one, listed):
        assert finished(str(lesson.teaser[1]), lesson.teaser[0])["figures"]


def test_the_manuals_lesson_shows_what_it_says(tmp_path):
    text = (ROOT / "docs/lessons.md").read_text("utf-8").split("```")[1].removeprefix("toml")
    (path := tmp_path / "mine.toml").write_text(text, "utf-8")
    ((_, lesson),) = file.read(path)
    (little, plain), (far, _) = (
        [int(row["cells"][1]) for row in finished(str(e.settings))["rows"]] for e in lesson.evidence
    )
    assert little < plain < far


def test_the_manuals_slide_with_no_question_opens(tmp_path):
    text = (ROOT / "docs/lessons.md").read_text("utf-8").split("```")[3].removeprefix("toml")
    (path := tmp_path / "mine.toml").write_text(text, "utf-8")
    ((_, lesson),) = file.read(path)
    assert (lesson.has_question, lesson.notices, lesson.settings.omega) == (False, (), 1.5)


MUCH = 'caption = "Much"'
LAST = '"http://192.0.2.7:8501/geometry?method=cyclic&omega=1.9&step=4"'


@pytest.mark.parametrize(
    ("old", "new", "line", "advice"),
    [
        ("format = 2", "format = 1", 11, "format = 2"),
        ("/geometry?system", "/paper?system", 6, "one of explore"),
        ("1,3,7&method=cyclic&step=0", "1,3,7&omega=9", 5, "omega"),
        ("omega=1.2", "omega=7", 13, "omega"),
        ("&omega=1.2", "omega=1.2", 13, "&eta=0.3"),
        ("&omega=1.2", "&omgea=1.2", 13, "'omgea'"),
        ("omega=1.9", "omega=2.9", 17, "omega"),
        (MUCH, "", 15, "needs its caption"),
        (MUCH, 'captoin = "Much"', 16, "Did you mean caption?"),
        (MUCH, "caption = 3", 16, "in quotes"),
        (MUCH, f'{MUCH}\nanswer = "Yes"', 17, "Put answer above"),
        (LAST, LAST + "\n[[lesson.evidence]]" * 3, 20, "room for 4"),
        (f"[[lesson.evidence]]\n{MUCH}", f"[[evidence]]\n{MUCH}", 15, "[[lesson.evidence]]"),
        (f"[[lesson.evidence]]\n{MUCH}", f"[[lesson.evidense]]\n{MUCH}", 15, "mean evidence?"),
        ("eta=0.3", "eta=3", 25, "eta"),
        ('"/geometry?eta=0.3"', '["/?eta=0.3"]', 25, "one link in quotes"),
        ("show=iterations", "show=steps", 35, "show must be"),
    ],
)
def test_a_mistake_in_evidence_names_its_line(old, new, line, advice, tmp_path):
    (path := tmp_path / "mine.toml").write_text(NEWER.replace(old, new), "utf-8")
    with pytest.raises(InputError, match=f"line {line}: .*{re.escape(advice)}"):
        file.read(path)


def test_a_file_is_written_in_the_oldest_format_that_holds_it(tmp_path):
    lesson = {"title": "T", "link": "/", "question": "Q", "options": ["a", "b"], "explanation": "E"}
    assert tomllib.loads(lessons_file([lesson | {"evidence": []}]))["format"] == 1
    evidence = [{"caption": r"$\eta$", "link": "&eta=1"}, {"caption": "p", "link": "/?p=3"}]
    text = lessons_file([{"evidence": evidence} | lesson, lesson])
    assert tomllib.loads(text)["format"] == 2
    (path := tmp_path / "saved.toml").write_text(text, "utf-8")
    captions = [[item.caption for item in found.evidence] for _, found in file.read(path)]
    assert captions == [[r"$\eta$", "p"], []]


def mistake_in(text, tmp_path, newline="\n"):
    (path := tmp_path / "mine.toml").write_text(text, "utf-8-sig", newline=newline)
    with pytest.raises(file.LessonFileError) as caught:
        file.read(path)
    return caught.value


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("old", "new", "line", "advice"),
    [
        ("format = 1", f"format = {FORMAT + 1}", 1, "Upgrade"),
        ("format = 1", "", 1, f"format = {FORMAT}"),
        ("omega=1.2", "omega=7", 5, "omega"),
        ('answer = "Yes"', 'answer = "Perhaps"', 11, "one of the options"),
        ("It *overshoots*", r"$\omega$", 12, "between '''"),
        ('title = "A poll"', "", 14, "needs its title"),
        ("/tune?", "/paper?", 17, "one of explore"),
        ("bibd_8_4", "upload_0123456789ab", 17, "upload"),
        ('"Which η?"', "3", 18, "in quotes"),
        ('"Large"', '"Small"', 19, "different options"),
        ("task =", "tusk =", 20, "Did you mean task?"),
        ('"map"]', '"order"]', 22, "'order'"),
    ],
)
def test_a_mistake_names_its_line_and_gives_advice(old, new, line, advice, ending, tmp_path):
    error = mistake_in(TEXT.replace(old, new), tmp_path, ending)
    assert error.line == line
    assert f"mine.toml, line {line}: " in str(error)
    assert advice in str(error)


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [('"Which η?"', "Which η?", "line 18"), ('"map"]', '"map"', "end of document")],
)
def test_a_file_that_is_not_toml_is_refused_with_the_place(old, new, place, tmp_path):
    assert place in str(mistake_in(TEXT.replace(old, new), tmp_path))


def test_a_mistake_stops_the_command_before_it_serves(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("streamlit.web.cli.main", lambda *_, **__: pytest.fail("It served."))
    (path := tmp_path / "mine.toml").write_text(TEXT.replace("omega=1.2", "omega=7"), "utf-8")
    assert main(["--no-browser", "--lessons", str(path)]) == 2
    assert "mine.toml, line 5: " in capsys.readouterr().err


def test_a_version_3_file_opens_whole():
    look, asked, still, everything = course.load([THIRD]).values()
    assert [one.has_question for one in (look, asked, still)] == [False, True, False]
    assert (look.title, look.view, look.controls) == ("Just look", "explore", ("omega",))
    assert look.text == r"With $\omega > 1$, each step goes *past* its line. **Drag ω.**"
    assert still.controls == ()
    assert everything.controls == ("rule", "step", "inspect", "x")


@pytest.mark.parametrize(
    "text",
    [
        f"```toml\n{NO_QUESTION}```\n",
        NO_QUESTION.replace(" = ", "\N{NO-BREAK SPACE}= "),
        NO_QUESTION.replace("\n", "\r"),
    ],
    ids=["code fence", "no-break spaces", "carriage returns"],
)
def test_a_file_that_was_pasted_from_elsewhere_reads_the_same(text, tmp_path):
    (path := tmp_path / "mine.toml").write_bytes(text.encode())
    assert file.read(path) == file.read(THIRD)


OMEGA, STILL = 'controls = ["omega"]', 'text = "This figure has no controls."'


@pytest.mark.parametrize(
    ("old", "new", "line", "key"),
    [
        ("format = 3", "format = 2", 7, "text"),
        (OMEGA, 'question = "Why?"', 8, "question"),
        (OMEGA, 'options = ["a", "b"]', 8, "options"),
        (OMEGA, 'task = "Look."', 8, "task"),
        (OMEGA, '[[lesson.evidence]]\nlink = "&omega=1"', 8, "evidence"),
        (OMEGA, 'controls = ["rule"]', 8, "controls"),
        (OMEGA, 'controls = ["inspect"]', 8, "controls"),
        (OMEGA, 'controls = "omega"', 8, "controls"),
        ('title = "Just look"', "", 3, "title"),
        (STILL, 'text = " "', 22, "text"),
        (STILL, "text = 3", 22, "text"),
        (STILL, 'txet = "Look."', 22, "txet"),
        (STILL, 'explanation = "Look."', 18, "question"),
        ("/?matrix=bibd_7_3&method=custom&method=rk", "/tune?method=custom", 29, "controls"),
    ],
)
def test_a_mistake_in_a_slide_with_no_question(old, new, line, key, tmp_path):
    error = mistake_in(NO_QUESTION.replace(old, new), tmp_path)
    assert (error.line, error.key) == (line, key)


@pytest.mark.parametrize("text", [TEXT, NEWER, NO_QUESTION], ids=["1", "2", "3"])
def test_a_damaged_file_is_read_or_refused(text, tmp_path):
    rng, path, refused = random.Random(0), tmp_path / "mine.toml", 0
    for _ in range(400):
        data, place = text.encode(), rng.randrange(len(text))
        piece = rng.choice([b"", b"[", b"'''", b"\xff", b"\n[lesson]\n", b"[" * 2000, b"=", b"\n"])
        path.write_bytes(data[:place] + piece + data[place + rng.randrange(9) :])
        try:
            file.read(path)
        except file.LessonFileError:
            refused += 1
    assert 100 < refused < 400


@given(text=st.text(st.sampled_from([*"a\\'\"\n\t$η #", "\x7f"]), max_size=12))
def test_what_is_saved_is_what_is_read(text, tmp_path_factory):
    text = f"x{text}'"
    lesson = {"title": text, "link": "/?eta=0.3", "question": text, "explanation": text}
    path = tmp_path_factory.getbasetemp() / "saved.toml"
    path.write_text(lessons_file([lesson | {"options": [text, "b"], "answer": "b"}]), "utf-8")
    ((_, found),) = file.read(path)
    assert (found.question, found.options, found.answer) == (text, (text, "b"), 1)


def test_for_students_mathematics_is_typeset_and_tags_stay_text():
    found = as_html(
        r"*So* $\eta^2 < \text{<img src=x>}$ <b>x</b> $\frac{$ ![a](http://a.example/a)"
    )
    assert "<em>So</em>" in found
    assert "<msup>" in found
    assert "<img" not in found
    assert "<b>" not in found
