import random
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kaczmarz_core import InputError
from kaczmarz_ui.classroom.markup import as_html
from kaczmarz_ui.cli import main
from kaczmarz_ui.export.lesson import lessons_file
from kaczmarz_ui.screens.lessons import course, file
from tests.ui.frames import finished

FIRST = Path(__file__).parent / "lessons" / "version-1.toml"
TEXT = FIRST.read_text("utf-8")


def test_a_version_1_file_opens_whole_after_ours():
    found = course.load([course.OURS, FIRST])
    assert list(found)[-2:] == ["over-relaxation", "p-2"]
    first, second = found["over-relaxation"], found["p-2"]
    assert (first.answer, first.sliders, first.settings.omega) == (0, ("omega",), 1.2)
    assert (second.answer, second.view, second.switches[0].name) == (None, "tune", "map")
    for lesson in (first, second):
        assert finished(str(lesson.settings), lesson.view)["figures"]
        assert finished(str(lesson.teaser[1]), lesson.teaser[0])["figures"]


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("old", "new", "line", "advice"),
    [
        ("format = 1", "format = 2", 1, "newer"),
        ("format = 1", "", 1, "format = 1"),
        ("omega=1.2", "omega=7", 5, "omega"),
        ('answer = "Yes"', 'answer = "Perhaps"', 11, "one of the options"),
        ("It *overshoots*", r"$\omega$", 12, "between '''"),
        ('title = "A poll"', "", 14, "needs its title"),
        ("/tune?", "/paper?", 17, "one of explore"),
        ("bibd_8_4", "upload_0123456789ab", 17, "upload"),
        ('"Which η?"', "3", 18, "in quotes"),
        ('"Large"', '"Small"', 19, "different options"),
        ("task =", "tusk =", 20, "Did you mean task?"),
        ('"map"]', '"order"]', 22, "controls are"),
        ('"map"]', '"map"', 22, "Unclosed"),
    ],
)
def test_a_mistake_names_its_line(old, new, line, advice, ending, tmp_path, capsys):
    (path := tmp_path / "mine.toml").write_text(TEXT.replace(old, new), "utf-8-sig", newline=ending)
    assert main(["--lessons", str(path)]) == 2
    said = capsys.readouterr().err
    assert f"mine.toml, line {line}: " in said
    assert advice in said


def test_a_damaged_file_is_read_or_refused(tmp_path):
    rng, path, refused = random.Random(0), tmp_path / "mine.toml", 0
    for _ in range(400):
        data, place = TEXT.encode(), rng.randrange(len(TEXT))
        piece = rng.choice([b"", b"[", b"'''", b"\xff", b"\n[lesson]\n", b"[" * 2000, b"=", b"\n"])
        path.write_bytes(data[:place] + piece + data[place + rng.randrange(9) :])
        try:
            file.read(path)
        except InputError as error:
            refused += ", line " in str(error)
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
