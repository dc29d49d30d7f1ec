"""A lesson's file means the experiment and the mathematics that its author wrote."""

import logging
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kaczmarz_core import InputError
from kaczmarz_ui.export.lesson import lessons_file
from kaczmarz_ui.markup import as_html, typed_as_html
from kaczmarz_ui.screens.lessons import course, file
from kaczmarz_ui.screens.lessons.experiments import VIEWS
from tests.released.record import HERE

SITE = "https://example.org/courses/lab"
PLAIN = {"link": '"/?eta=0.3"', "question": '"Why?"', "options": '["a", "b"]'}


@pytest.fixture
def read(tmp_path):
    """Read a lesson from the source of its values. Its link is on line 5."""

    def lesson(**values):
        lines = ["format = 2", "[[lesson]]", 'title = "T"', 'explanation = "E"']
        lines += [f"{key} = {source}" for key, source in (PLAIN | values).items()]
        (path := tmp_path / "mine.toml").write_text("\n".join(lines), "utf-8")
        return course.load([path])["t"]

    return lesson


@pytest.mark.parametrize(("key", "line"), [("link", 5), ("picture", 8), ("evidence", 8)])
@pytest.mark.parametrize("start", ["/?", "?", "http://127.0.0.1:8501/?", f"{SITE}/geometry/?"])
def test_a_misspelt_key_is_named_with_its_line(read, key, line, start, caplog):
    """Releases have opened such a file, so it still opens."""
    course._warn_once.cache_clear()
    with caplog.at_level(logging.WARNING):
        (notice,) = read(**{key: f'"{start}etaa=0.4&p=3"'}).notices
    assert notice.startswith(f"mine.toml, line {line}: ")
    assert "'etaa'" in notice
    assert notice.endswith("Did you mean eta?")
    assert caplog.messages == [notice]


@pytest.mark.parametrize("view", VIEWS)
def test_the_sites_address_opens_the_same_page_as_the_apps(read, view):
    for path in (f"/{view}", f"/{view}/", f"{SITE}/{view}/", f"{SITE}/{view}/index.html"):
        lesson = read(link=f'"{path}?omega=1.5&embed=true"')
        assert (lesson.view, lesson.settings.omega, lesson.notices) == (view, 1.5, ())


def test_the_sites_address_keeps_the_pages_own_settings(read):
    lesson = read(link=f'"{SITE}/tomography/?angles=12&pixels=16"')
    assert (lesson.view, lesson.settings.angles, lesson.settings.pixels) == ("tomography", 12, 16)


@pytest.mark.parametrize("home", [f"{SITE}/", f"{SITE}/index.html", "https://a.example/geometry/"])
def test_the_sites_home_is_explore_whatever_its_folder_is_called(read, home):
    lesson = read(link=f'"{home}?matrix=bibd_7_3"')
    assert (lesson.view, lesson.settings.matrix) == ("explore", "bibd_7_3")


@pytest.mark.parametrize("folder", ["tomografy", "Tomography", "paper", "lessons"])
def test_a_folder_that_may_mean_another_page_is_pointed_out(read, folder):
    (notice,) = read(link=f'"{SITE}/{folder}/?eta=0.3"').notices
    assert f"{folder}/" in notice


def test_our_lessons_and_released_files_have_no_notices():
    samples = Path(__file__).with_name("lessons").glob("version-*.toml")
    found = course.load([course.OURS, course.TOUR_FILE, *samples, *HERE.glob("*/lessons.toml")])
    assert [notice for lesson in found.values() for notice in lesson.notices] == []


@pytest.mark.parametrize("quote", ['"', '"""'])
@pytest.mark.parametrize(
    "text",
    [
        r"Is $\beta$ small?",
        r"$\frac{\theta}{\rho} \times \tau \to \nu$",
        r"$\nabla f \neq 0$, $x \ne y$, and $\eta$",
        r"$$\text{rank} = \bar{r}^\top$$",
        r"$\nu$",
    ],
)
def test_mathematics_in_double_quotes_keeps_its_backslashes(read, quote, text):
    source = f"{quote}{text}{quote}"
    lesson = read(question=source, options=f'[{source}, "b"]', answer=source)
    assert (lesson.question, lesson.options[0], lesson.answer) == (text, text, 0)


@pytest.mark.parametrize(
    ("source", "meant"),
    [
        (r'"$\\beta$ and $\\nu$"', r"$\beta$ and $\nu$"),
        (r'"One.\n\nuse\tabs"', "One.\n\nuse\tabs"),
        (r'"$$\nu = 1\n$$"', "$$\nu = 1\n$$"),
        (r'"\"A\" \u03b7"', '"A" η'),
        (r"'$\beta$'", r"$\beta$"),
    ],
)
def test_escapes_that_were_meant_stay_escapes(read, source, meant):
    assert read(question=source).question == meant


def test_a_command_that_toml_refuses_gets_advice(read):
    with pytest.raises(InputError, match=r"line 6: .*between '''"):
        read(question=r'"$\beta \omega$"')


PIECES = ["$", "$$", "\n", "\t", "\\", "'''", '"', " ", "u", "e", "beta", "heta", "nu", "\x7f"]


@given(pieces=st.lists(st.sampled_from(PIECES), max_size=8))
def test_saved_text_is_never_taken_for_a_command(pieces, tmp_path_factory):
    text = f"x{''.join(pieces)}."
    lesson = {"title": "T", "link": "/", "question": text, "explanation": "E"}
    path = tmp_path_factory.getbasetemp() / "saved.toml"
    path.write_text(lessons_file([lesson | {"options": ["a", "b"]}]), "utf-8")
    assert file.read(path)[0][1].question == text


@pytest.mark.parametrize(
    "text",
    [
        "2*3*4",
        "2**3 or 3**2",
        "$5 or $6",
        "$5-$6",
        "x_1 or _y_",
        "# 1",
        "1. a",
        "`a`",
        "*a* [b](c)",
    ],
)
def test_a_question_in_class_is_shown_as_it_was_typed(text):
    assert typed_as_html(text) == text


def test_a_question_in_class_has_mathematics_but_no_tags():
    shown = typed_as_html(r"Is $\eta^2$ <b>less</b> than $1$?")
    assert (shown.count("<math"), "<msup>" in shown, "<b>" in shown) == (2, True, False)


def test_in_a_lesson_products_and_prices_are_text_beside_markdown():
    for text in ("2*3*4", "$5 or $6", "2*m*n flops, or 4*n"):
        assert as_html(text, inline=True) == text
    assert as_html("*3 rows*, **step 2**", inline=True).count("</") == 2
    assert as_html("$2x$ or $3 + y$", inline=True).count("<math") == 2
