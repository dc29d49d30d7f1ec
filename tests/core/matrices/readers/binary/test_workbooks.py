"""Workbooks in forms that openpyxl does not write."""

import datetime
import re

import pytest

from kaczmarz_core.matrices.readers import Fault, read
from tests.core.matrices.readers.files import (
    A,
    B,
    Why,
    assert_refused,
    refused,
    same,
    unzipped,
    xlsx,
    zipped,
)

pytestmark = pytest.mark.usefixtures("no_child")

SHEET = "xl/worksheets/sheet1.xml"
STRICT = {
    b"spreadsheetml/2006/main": b"spreadsheetml/main",
    b"officeDocument/2006/relationships": b"officeDocument/relationships",
    b"drawingml/2006/main": b"drawingml/main",
}


def with_formulas(rows, inside):
    """A workbook whose formulas are marked as giving text, and have `inside` in their cells."""
    members = unzipped(xlsx(S=rows))
    members[SHEET] = re.sub(rb"><f>.*?</c>", b' t="str">' + inside + b"</c>", members[SHEET])
    return zipped(members)


def strict(data):
    members = unzipped(data)
    for name, part in members.items():
        for usual, new in STRICT.items():
            part = part.replace(
                b"schemas.openxmlformats.org/" + usual, b"purl.oclc.org/ooxml/" + new
            )
        members[name] = part.replace(b"<workbook ", b'<workbook conformance="strict" ')
    assert b"purl.oclc.org" in members[SHEET]
    return zipped(members)


@pytest.mark.parametrize(
    "inside",
    [b'<f>IF(A9&gt;0,1,"")</f><v></v>', b'<f>""</f><v/>', b'<f t="shared" si="0"/>\n<v />'],
)
def test_a_formula_that_gave_empty_text_is_an_empty_cell(inside):
    data = with_formulas([[1, 2, "=X"], [3, 4, "=X"], ["=X", "=X", "=X"]], inside)
    same(read(data).A, [[1, 2], [3, 4]])
    assert_refused(with_formulas([[1, 2, 3], [4, "=X", 6]], inside), Why(Fault.EMPTY_CELL, 2, 2))


def test_a_text_formula_that_was_never_worked_out_is_refused():
    data = with_formulas([[1, 2, "=X"], [3, 4, "=X"]], b"<f>A1+1</f>")
    assert_refused(data, Why(Fault.NOT_CALCULATED, 1, 3, showing="C1"))


def test_strict_open_xml():
    loaded = read(strict(xlsx(Data=[["x", "y", "z"], *A.tolist()], b=B[:, None].tolist())))
    same(loaded.A, A)
    same(loaded.b, B)
    dated = strict(xlsx(S=[[1, 2], [3, datetime.date(2024, 1, 2)]]))
    assert_refused(dated, Why(Fault.NOT_A_NUMBER, 2, 2, showing="2024-01-02"))


def test_entities_are_not_expanded():
    members, entity = unzipped(xlsx(S=[[1, 2]])), b'<!DOCTYPE a [<!ENTITY e "7">]>'
    same(read(zipped(members | {"xl/media/a.svg": entity})).A, [[1, 2]])
    members[SHEET] = entity + members[SHEET].replace(b"<v>2</v>", b"<v>&e;</v>")
    assert refused(zipped(members)).kind is Fault.DAMAGED
