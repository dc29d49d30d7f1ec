"""The Matrices page, below the browser."""

import io

import numpy as np
import openpyxl
import pytest

from kaczmarz_core import InputError
from kaczmarz_ui.export import saved
from kaczmarz_ui.state import uploads
from tests.ui.forms.visit import Visit


@pytest.fixture
def visit(mirror):
    """A visit with no catalogue in the cache, so that every note is about what was entered."""
    return Visit("matrices")


def system(visit):
    """Return the A and b that Explore would solve. Check that the preview shows as many parts."""
    source = uploads.find(visit.visitor, visit.settings.matrix)
    b = source.b.tolist() if visit.settings.b == "given" else None
    assert len(visit.notes("latex")) == (1 if b is None else 2)
    return source.A.tolist(), b


def npz(**arrays):
    np.savez(data := io.BytesIO(), **arrays)
    return "arrays.npz", data.getvalue()


def answer(visit, question, words):
    (option,) = (o for o, label in visit.controls[question].options.items() if words in label)
    return visit.set(question, option)


def test_what_one_visitor_enters_is_not_seen_by_another(visit):
    visit.set("A text", "[2 1 4; 1 3 7]").set("b from", "column")
    other = Visit("matrices")
    assert (other.controls["A text"].value, other.controls["b from"].value) == ("", "none")
    assert system(visit.rerun()) == ([[2, 1], [1, 3]], [4, 7])


def test_each_typed_system_is_kept_under_a_title_of_its_own(visit):
    visit.set("A text", "[2 1; 1 3; 5 7]").set("A text", "[3 1; 1 2]")
    visit.set("b from", "own").set("b text", "9 8")
    assert system(visit) == ([[3, 1], [1, 2]], [9, 8])
    labels = list(uploads.labels(visit.visitor).values())
    assert labels == ["Typed matrix, 3×2", "Typed matrix (2), 2×2 with b"]
    assert answer(visit, "matrix", "3×2").settings.b == "random"
    assert visit.notes("latex") == []
    assert system(visit.press("use")) == ([[3, 1], [1, 2]], [9, 8])


def test_a_press_that_arrives_with_new_text_solves_that_text(visit):
    visit.controls["A text"].changed("[5 1; 1 7]")
    assert system(visit.press("solve")) == ([[5, 1], [1, 7]], None)
    assert visit.session.destination == "explore"


def test_text_that_cannot_be_read_does_not_lead_to_another_matrix_without_a_warning(visit):
    visit.set("A text", "[1 2; 3]").press("solve")
    assert (len(visit.notes("error")), visit.notes("latex")) == (1, [])
    assert (visit.session.destination, len(visit.session.notices)) == (None, 1)
    assert visit.press("solve").session.destination == "explore"


def test_equations_bring_their_b(visit):
    visit.set("A text", "2x - y = 5\nx/2 + 3y = 1")
    assert system(visit) == ([[2, -1], [0.5, 3]], [5, 1])


def test_a_choice_of_b_is_for_one_file_and_still_works_after_a_reload(visit):
    visit.set("A file", ("first.csv", b"2,1,4\n1,3,7\n"))
    visit = Visit("matrices", str(visit.settings), visit.visitor).set("b from", "column")
    assert system(visit) == ([[2, 1], [1, 3]], [4, 7])

    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.title, side = "A", book.create_sheet("b")
    for row, value in (([1, 2], 5), ([3, 4], 6)):
        book["A"].append(row)
        side.append([value])
    book.save(data)
    assert system(visit.set("A file", ("second.xlsx", data.getvalue()))) == (
        [[1, 2], [3, 4]],
        [5, 6],
    )
    assert visit.controls["b from"].value == "none"


def test_a_file_that_is_taken_out_of_the_uploader_is_forgotten(visit):
    visit.set("A file", ("bad.csv", b"1,2\n3,oops\n")).controls["A file"].removed()
    assert visit.rerun().notes("error") == []
    visit.set("A text", "[1 2]").controls["A file"].removed()
    assert system(visit.rerun()) == ([[1, 2]], None)


def test_three_columns_load_as_a_matrix_and_are_offered_as_entries(visit):
    visit.set("A file", ("S.dat", b"1 1 1.5\n2 1 3\n2 2 4\n"))
    assert system(visit) == ([[1, 1, 1.5], [2, 1, 3], [2, 2, 4]], None)
    answer(visit, "A layout", "row, column and value")
    entries = uploads.find(visit.visitor, visit.settings.matrix).A
    assert entries.toarray().tolist() == [[1.5, 0], [3, 4]]


def test_nothing_is_typeset_until_a_question_is_answered(visit):
    visit.set("A text", ",,b\n1,7,5\n2,8,6")
    assert (visit.controls["A index"].value, visit.notes("latex")) == (None, [])
    assert system(visit.set("A index", "no")) == ([[1, 7], [2, 8]], [5, 6])


def test_a_size_line_is_offered(visit):
    assert len(visit.set("A text", "2 2\n4 1\n1 3").notes("warning")) == 1
    assert system(visit.set("A header", "yes")) == ([[4, 1], [1, 3]], None)
    assert visit.notes("warning") == []


def test_b_is_chosen_by_name(visit):
    assert system(visit.set("A text", "rooms,b,price\n4,1,6\n1,3,7")) == ([[4, 6], [1, 7]], [1, 3])
    assert system(visit.set("A rhs", "price")) == ([[4, 1], [1, 3]], [6, 7])
    visit.set("A file", npz(A=[[1], [2], [3], [4]], m=[[5, 6], [7, 8]]))
    answer(visit, "A variable", "4×1").set("A rhs", "m")
    assert system(visit) == ([[1], [2], [3], [4]], [5, 6, 7, 8])


def test_a_saved_experiment_opens_in_explore_and_a_bad_one_changes_nothing(visit):
    author = Visit("matrices", "eta=0.42").set("A text", "[4 1; 1 3]")
    with pytest.raises(InputError):
        visit.set("saved experiment", ("x.kaczmarz", b"not a zip"))
    assert (visit.settings.eta, visit.session.destination) == (0.15, None)
    visit.set("saved experiment", ("x.kaczmarz", saved.save(author.settings, author.visitor)))
    assert (visit.settings.eta, visit.session.destination) == (0.42, "explore")
    assert uploads.find(visit.visitor, visit.settings.matrix).A.tolist() == [[4, 1], [1, 3]]


def test_the_catalogue_is_asked_for_once_after_a_failure_and_then_searched(mirror):
    mirror.faults["*"] = "dropped"
    visit = Visit("matrices")
    assert mirror.requests == []
    visit.controls["catalogue"].poll()
    assert "catalogue" not in visit.rerun().controls
    mirror.faults.clear()
    visit.press("try again").controls["catalogue"].poll()

    def found():
        return list(visit.controls["search result"].options)

    visit.rerun().set("search text", "twin")
    assert found() == ["Lab/twin", "Other/twin"]
    visit.set("search text", "").set("search group", "Other")
    assert "load" not in visit.set("search result", "Other/huge").controls
    visit.set("search nonzeros", "1000")
    assert sorted(found()) == ["Other/packed", "Other/twin"]
    assert visit.set("search result", "Other/twin").press("load").session.download == "Other/twin"
    assert "search result" not in visit.set("search kind", "graph").controls
