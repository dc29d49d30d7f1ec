"""A note or a question carries its remedy as data, which each program words for itself."""

import copy
import pickle
import re

import pytest

from kaczmarz_core import InputError
from kaczmarz_core.matrices import readers
from kaczmarz_core.matrices.readers import Advice, Note, read
from tests.core.matrices.readers.files import A, mat, same, zipped

NAMES_AN_OPTION = re.compile(rf"\boption\b|\b({'|'.join(readers.OPTIONS)}) to\b")


def advised(data, **options):
    """The note or the error of a reading that has advice."""
    try:
        notes = read(data, trusted=True, **options).notes
    except InputError as error:
        notes = [Note.of(error)]
    (note,) = (note for note in notes if note.advice)
    return note


@pytest.mark.parametrize(
    ("data", "options", "option", "value", "then"),
    [
        (b"0,1,2\n3,4,5\n", {}, "header", "yes", [[3, 4, 5]]),
        (b"2 2\n1 2\n3 4\n", {}, "header", "yes", [[1, 2], [3, 4]]),
        (b"1 5\n2 6\n3 7\n4 9\n", {}, "index", "yes", [[5], [6], [7], [9]]),
        (b"1,5\n2,5\n", {}, "decimal", "comma", [[1.5], [2.5]]),
        (b"1 1 5\n2 2 6\n1 2 7\n", {}, "layout", "triplets", [[5, 7], [0, 6]]),
        (b"1 2\n3 4\n", {"layout": "triplets"}, "layout", "matrix", [[1, 2], [3, 4]]),
        (b"p,b,q\n1,2,3\n4,5,6\n", {}, "rhs", "none", [[1, 2, 3], [4, 5, 6]]),
        (b"p,q\n1,2\n4,5\n", {"rhs": "y"}, "rhs", "q", [[1], [4]]),
        (mat({"P": A, "Q": 2 * A}), {}, "variable", "Q", 2 * A),
        (
            zipped({"A.txt": b"1 2\n3 4\n"}),
            {"layout": "triplets"},
            "layout",
            "matrix",
            [[1, 2], [3, 4]],
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_advice_gives_the_other_reading(data, options, option, value, then):
    note = advised(data, **options)
    assert (note.advice.option, value in note.advice.values) == (option, True)
    assert not NAMES_AN_OPTION.search(note.statement)
    assert NAMES_AN_OPTION.search(note)  # as a string, it speaks to a user of the library
    same(read(data, trusted=True, **options | {option: value}).A, then)


def test_a_program_words_the_advice_for_itself():
    note = Note("Kept it.", advice=Advice("index", ("yes",), "If it counts"))
    assert note == "Kept it. If it counts, set index to “yes”."
    assert note.worded(lambda advice: f"tick {advice.option}") == (
        "Kept it. If it counts, tick index."
    )


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_notes_and_questions_pass_between_processes(clone):
    note = advised(b"2 2\n1 2\n3 4\n")
    assert (clone(note), vars(clone(note))) == (note, vars(note))
    with pytest.raises(readers.AmbiguousError) as caught:
        read(b"0,1,2\n3,4,5\n")
    question = caught.value
    assert (str(clone(question)), vars(clone(question))) == (str(question), vars(question))
