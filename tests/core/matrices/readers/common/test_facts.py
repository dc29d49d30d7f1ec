"""Readers decide by the facts that notes and errors carry, and never by their words."""

import itertools
from dataclasses import replace

import pytest

from kaczmarz_core import InputError
from kaczmarz_core.base import dense
from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.matrices import Limits, read_scan, readers
from kaczmarz_core.matrices.readers import Fault, Kind, Note
from tests.core.matrices.readers.files import A, B, mat, mtx, refused, zipped
from tests.core.matrices.readers.test_fuzz import SAMPLES
from tests.scans import scan_file
from tests.shared import SHARED

# Each of these gets a note that a later step acts on.
NOTED = [
    b"2 2\n4 1\n1 3",
    b"2\n6\n7",
    b"rooms,b,price\n4,1,6\n1,3,7",
    b"1 1 5\n2 2 6\n1 2 7",
    b"3 2 2\n1 1 4\n2 2 3",
    b"1,5\n2,5",
    b"# made by hand\n4.0,,1\n\n1,,3",
    b"0,1,2\n3,4,5",
    b"# a\n4 1\n# b\n1 3\n# c\n6 7",
    b">> A\nA =\n\n   1.0e+03 *\n\n 1.5 2\n 3 4",
    zipped({"A.txt": b"2 2\n4 1\n1 3", "b.txt": b"2\n6\n7"}),
    zipped({"A.txt": b"4 1\n1 3", "b.txt": b"1 2\n3 4"}),
    zipped({"A.txt": b"4 1\n1 x"}),
    mat({"A": A, "b": B, "y": B[:2]}),
    mat({"A": A, "b": B[:2]}),
]
FOLDERS = [SHARED / name for name in ("inputs", "faults")]
FILES = [*SAMPLES.values(), *NOTED, *(p.read_bytes() for f in FOLDERS for p in sorted(f.glob("*")))]
USES = [
    lambda read: read(),
    lambda read: read(rhs="y"),
    lambda read: read(vector=True),
    lambda read: readers.without_side(read()),
    lambda read: readers.split_last_column(read()),
    lambda read: readers.with_side(read(), readers.read(b"2\n6\n7", vector=True)),
]


def facts(note):
    advice = note.advice and (note.advice.option, note.advice.values)
    return note.kind, advice, note.doubtful, note.line, note.entry


def outcome(data, use):
    """All that comes of reading a file, apart from words; and the notes."""
    try:
        loaded = use(lambda **options: readers.read(data, trusted=True, **options))
    except InputError as error:
        note = Note.of(error)
        return (type(error), facts(note), getattr(error, "choices", None)), [note]
    A, b = dense(loaded.A).tolist(), None if loaded.b is None else loaded.b.tolist()
    return (A, b, loaded.offers, loaded.sides, list(map(facts, loaded.notes))), loaded.notes


@pytest.mark.parametrize("all_alike", [True, False], ids=["the same words", "different words"])
def test_files_read_the_same_when_every_note_is_nonsense(all_alike, monkeypatch):
    cases = list(itertools.product(FILES, USES))
    expected = [outcome(*case)[0] for case in cases]
    make, numbers = Note.__new__, itertools.repeat(0) if all_alike else itertools.count()

    def nonsense(cls, statement, kind=Kind.OTHER, advice=None, **more):
        advice = advice and replace(advice, occasion="If slithy")
        return make(cls, f"Brillig {next(numbers)}.", kind, advice, **more)

    monkeypatch.setattr(Note, "__new__", nonsense)
    seen = set()
    for case, wanted in zip(cases, expected, strict=True):
        found, notes = outcome(*case)
        assert found == wanted
        assert all(note.statement.startswith("Brillig") for note in notes)
        seen |= {note.kind for note in notes}
    assert seen >= set(Kind)


def test_an_error_inside_an_archive_keeps_its_facts():
    note = refused(zipped({"A.txt": b"4 1\n1 3\n2 oops"}))
    assert (note.kind, note.line, note.entry) == (Fault.NOT_A_NUMBER, 3, 2)
    assert "A.txt" in note


SMALL = Limits(dense_entries=5, sparse_entries=5, error=NeedsAppError)


@pytest.mark.parametrize(
    "read",
    [
        lambda: readers.read(mtx(A), limits=SMALL),
        lambda: readers.read(mtx(A), limits=replace(SMALL, file_bytes=9)),
        lambda: readers.read(zipped({"A": mtx(A)}), limits=replace(SMALL, unpacked_bytes=9)),
        lambda: readers.read(zipped({"A.mtx": mtx(A)}), limits=SMALL),
        lambda: readers.read(zipped({"A": b"1", "y": mtx(A)}), limits=SMALL, rhs="y"),
        lambda: read_scan(scan_file(), SMALL),
    ],
    ids=["matrix", "file", "unpacked", "in an archive", "as b", "in a child process"],
)
def test_the_limits_choose_the_class_of_the_error(read):
    with pytest.raises(NeedsAppError) as caught:
        read()
    assert Note.of(caught.value).kind is Fault.TOO_LARGE


def test_other_errors_do_not_take_that_class():
    with pytest.raises(InputError) as caught:
        readers.read(mat({"A": A})[:-9], limits=SMALL)
    assert (type(caught.value), Note.of(caught.value).kind) == (InputError, Fault.DAMAGED)
