"""The choice of b belongs to one matrix. The controls are used as the site uses them."""

import base64

import pytest

from kaczmarz_ui.browser import pages
from kaczmarz_ui.state import uploads
from kaczmarz_ui.state.settings import Experiment

PLAIN, WITH_B = "2,1,4\n1,3,7\n", "x,b,y\n1,5,2\n3,6,4\n"


class Tab:
    def __init__(self):
        self.link = ""
        self.reload()

    def reload(self):
        pages.memory.clear()
        return self._show(None)

    def use(self, name, value):
        return self._show({"name": name, "value": value})

    def _show(self, edit):
        self.shown = pages.describe("matrices", self.link, edit)
        self.link = self.shown["link"]
        return self

    def upload(self, name, text):
        data = base64.b64encode(text.encode()).decode()
        return self.use("A file", {"name": name, "data": data})

    def type(self, what, text):
        return self.use(f"{what} text", text)

    def b_from(self, place):
        return self.use("b from", place)

    @property
    def system(self):
        settings = Experiment.parse(self.link)
        source = uploads.find(pages.VISITOR, settings.matrix)
        return source.A.tolist(), source.b.tolist() if settings.b == "given" else None

    @property
    def listed(self):
        return list(uploads.labels(pages.VISITOR).values())


@pytest.fixture
def tab(monkeypatch):
    monkeypatch.setattr(uploads, "_kept", {})
    monkeypatch.setattr(uploads, "_superseded", set())
    monkeypatch.setattr(pages, "memory", {})
    return Tab()


CHOICES = {
    "the last column": lambda tab: tab.b_from("column"),
    "a typed b": lambda tab: tab.b_from("own").type("b", "8 9"),
}
CHOSEN = {
    "the last column": ([[2, 1], [1, 3]], [4, 7]),
    "a typed b": ([[2, 1, 4], [1, 3, 7]], [8, 9]),
}
each_choice = pytest.mark.parametrize("choice", CHOICES)


@each_choice
@pytest.mark.parametrize("first", ["file", "text", "file, and a reload"])
@pytest.mark.parametrize(
    ("second", "right"),
    [(WITH_B, ([[1, 2], [3, 4]], [5, 6])), ("1,2\n3,4\n", ([[1, 2], [3, 4]], None))],
)
def test_a_choice_is_not_applied_to_the_next_file(tab, choice, first, second, right):
    if first == "text":
        tab.type("A", PLAIN)
    else:
        tab.upload("first.csv", PLAIN)
    if first.endswith("reload"):
        tab.reload()
    assert CHOICES[choice](tab).system == CHOSEN[choice]
    assert tab.upload("second.csv", second).system == right


@each_choice
def test_a_choice_made_before_any_matrix_is_for_the_first(tab, choice):
    assert CHOICES[choice](tab).upload("first.csv", PLAIN).system == CHOSEN[choice]


@each_choice
def test_typed_text_keeps_its_b_until_it_has_one_of_its_own(tab, choice):
    CHOICES[choice](tab.type("A", "2,1,4\n1,333,7\n"))
    assert tab.type("A", PLAIN).system == CHOSEN[choice]
    assert tab.type("A", WITH_B).system == ([[1, 2], [3, 4]], [5, 6])


@each_choice
def test_after_a_reload_a_choice_can_be_undone(tab, choice):
    before = tab.upload("first.csv", PLAIN).reload().link
    assert CHOICES[choice](tab).b_from("none").link == before
    assert tab.listed == ["first.csv, 2×3"]


@each_choice
def test_a_choice_does_not_follow_the_picker_to_another_upload(tab, choice):
    other = Experiment.parse(tab.upload("other.csv", "1,2\n3,4\n").link).matrix
    CHOICES[choice](tab.upload("first.csv", PLAIN).reload())
    assert tab.use("matrix", other).system == ([[1, 2], [3, 4]], None)


def test_each_file_is_listed_once_and_one_that_must_go_is_named(tab):
    for number in range(1, 6):
        before_b = tab.upload(f"{number}.csv", f"{number},1,4\n1,3,7\n").link
        assert tab.b_from("column").shown["notices"] == []
    assert tab.listed == [f"{number}.csv, 2×2 with b" for number in range(1, 6)]
    assert pages.describe("explore", before_b)["link"] == before_b  # as Back asks for it
    (notice,) = tab.upload("6.csv", PLAIN).shown["notices"]
    assert "1.csv" in notice
    assert [label[0] for label in tab.listed] == list("23456")
