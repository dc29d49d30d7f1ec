"""Workbooks in forms that openpyxl does not write."""

import datetime
import re

import pytest

from kaczmarz_core import InputError
from kaczmarz_core.matrices.readers import read
from tests.core.matrices.readers.files import A, B, same, unzipped, xlsx, zipped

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
    same(read(data, trusted=True).A, [[1, 2], [3, 4]])
    with pytest.raises(InputError, match="Row 2: entry 2 is empty"):
        read(with_formulas([[1, 2, 3], [4, "=X", 6]], inside), trusted=True)


def test_a_text_formula_that_was_never_worked_out_is_refused():
    with pytest.raises(InputError, match=r"C1.*no saved value"):
        read(with_formulas([[1, 2, "=X"], [3, 4, "=X"]], b"<f>A1+1</f>"), trusted=True)


def test_strict_open_xml():
    loaded = read(strict(xlsx(Data=[["x", "y", "z"], *A.tolist()], b=B[:, None].tolist())))
    same(loaded.A, A)
    same(loaded.b, B)
    with pytest.raises(InputError, match="Row 2: entry 2 is the date"):
        read(strict(xlsx(S=[[1, 2], [3, datetime.date(2024, 1, 2)]])), trusted=True)


def test_entities_are_not_expanded():
    members, entity = unzipped(xlsx(S=[[1, 2]])), b'<!DOCTYPE a [<!ENTITY e "7">]>'
    same(read(zipped(members | {"xl/media/a.svg": entity}), trusted=True).A, [[1, 2]])
    members[SHEET] = entity + members[SHEET].replace(b"<v>2</v>", b"<v>&e;</v>")
    with pytest.raises(InputError, match="damaged"):
        read(zipped(members), trusted=True)
