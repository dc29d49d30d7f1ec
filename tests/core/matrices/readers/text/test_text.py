"""Tables and literals, as people save and type them."""

import numpy as np
import pytest

from kaczmarz_core import InputError
from kaczmarz_core.matrices.readers import (
    AmbiguousError,
    Fault,
    read,
    read_vector,
    split_last_column,
)
from tests.core.matrices.readers.files import A, Why, assert_refused, refused, same, saved

M = [[1.5, -2], [3, 4]]


@pytest.mark.parametrize(
    "text",
    [
        "1.5,-2\n3,4",
        "1.5, -2,\r\n3, 4,\r\n",
        "1.5\t-2\r3\t4\r",
        "1.5,\t-2\n3,\t4",
        "  1.5   -2\n\n3 \t4\n\n",
        "1.5 -2;\n3 4;",
        "1,5;-2\n3;4",
        "1,5\t-2\n3\t4",
        "1,5 -2,0\n3,0 4,0",
        '"1,5","-2"\n"3","4"',
        "sep=;\n1.5;-2\n3;4",
        "\ufeff3/2,−2\n0.3D+01,+4e0",
        "1.5\xa0-2\n3\xa04",
        "# made by hand\n1.5,-2 # first\n% more\n3,4",
        "Results; run 3, final\n\nx,y\n1.5,-2\n,\n3,4",
        "Results, 2024\nx,y\n1.5,-2\n3,4",
        "Test matrix number 1\n1.5 -2\n3 4",
        "[Matrix A]\n1.5 -2\n3 4",
        "A =\n\n   1.5000  -2.0000\n   3.0000   4.0000\n",
        "A =\n1.5,-2\n3,4",
        "2x2 test matrix\n1.5,-2\n3,4",
        "Columns 1 through 2\n1,5;-2\n3;4",
        "Diagonal Matrix\n1.5 -2\n3 4",
        "$Ax = b$\n1.5 -2\n3 4",
        "y = 2x + 1\nt = 1,1.5,-2\nt = 2,3,4",
        "c(t),c(s)\n1.5,-2\n3,4",
        "[A]\nx | y\n1.5 | -2\n3 | 4",
        "id,x,y\nno.,m,s\n1,1.5,-2\n2,3,4",
        "x,y,id,remark\n1.5,-2,1,good\n3,4,2,poor",
        "```csv\n1.5,-2\n3,4\n```",
        "Exercise 3\n\nA = [1.5 -2; 3 4]",
        "a,b\n1.5,-2\n3,4",
        '"first\ncolumn",second\n1.5,-2\n3,4',
        ",0,1\n0,1.5,-2\n1,3,4",
        ",x,y\n10,1.5,-2\n20,3,4",
        "ID,x,y\n17,1.5,-2\n4,3,4",
        "#,x,y\n1,1.5,-2\n2,3,4",
        "row,1,2\n1,1.5,-2\n2,3,4",
        "name,2019,2020\nAda,1.5,-2\nBo,3,4",
        "r1,1.5,-2\nr2,3,4",
        "     0  1\n0  1.5 -2\n1  3.0  4",
        ",,\n,1.5,-2\n,3,4",
        "| x | y |\n|---|---|\n| 1.5 | -2 |\n| 3 | 4 |",
        "[1.5 -2; 3 4]",
        "1.5 -2; 3 4",
        "1.5,-2;3,4",
        "A = [1.5, -2; % first\n 3, ...\n 4];",
        "[1.5 -2\n 3 4]",
        "[1.5 3; -2 4]'",
        "[[3/2, -2], [3, 4]]",
        "[[ 1.5 -2. ]\n [ 3.   4. ]]",
        "import numpy as np\nA = np.array([[1.5, -2],\n  [3, 4],\n], dtype=float)",
        "np.array([[1.5, 3], [-2, 4]]).T",
        "{{1.5, -2}, {3, 4}}",
        "((1.5, -2), (3, 4))",
    ],
)
def test_spellings_of_one_matrix(text):
    same(read(text.encode()).A, M)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("7", [[7]]),
        ("1,2\n3,4", [[1, 2], [3, 4]]),
        ("0,1\n1,0", [[0, 1], [1, 0]]),
        ("0 1 2\n3 4 5", [[0, 1, 2], [3, 4, 5]]),
        ("1,2\n2,5\n3,1", [[1, 2], [2, 5], [3, 1]]),
        ("x,y\n1,2\n2,5\n3,1", [[1, 2], [2, 5], [3, 1]]),
        ("[1 2; 2 5; 3 1]", [[1, 2], [2, 5], [3, 1]]),
        ("1,2,3;4,5,6", [[1, 2, 3], [4, 5, 6]]),
        ("1.234,5;2\n1.000;4", [[1234.5, 2], [1000, 4]]),
        ("1\u202f234,5;2\n1 000,5;4", [[1234.5, 2], [1000.5, 4]]),
        ('"1,234.5",2\n"1,000",4', [[1234.5, 2], [1000, 4]]),
        ("True,False\nFalse,True", [[1, 0], [0, 1]]),
        ("1,2\n1+2i,-3j\n5,6", [[1, 2], [1 + 2j, -3j], [5, 6]]),
        ("[1 + 2i, i; 1 -2i]", [[1 + 2j, 1j], [1, -2j]]),
        ("[[1. +2.j 3.5-1.j]]", [[1 + 2j, 3.5 - 1j]]),
        ("[[(1+2j), 3]]", [[1 + 2j, 3]]),
        ("[1+2i 3]'", [[1 - 2j], [3]]),
    ],
)
def test_values(text, expected):
    same(read(text.encode()).A, expected)


@pytest.mark.parametrize("matrix", [A, A + 1j * A[::-1]])
@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ";"])
def test_what_numpy_writes(matrix, delimiter):
    same(read(saved(np.savetxt, matrix, delimiter=delimiter, header="a matrix")).A, matrix)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman"]
)
def test_encodings(encoding):
    same(read("Größe;Maß\r\n1,5;–2\r\n3;4\r\n".encode(encoding)).A, M)


@pytest.mark.parametrize(
    ("header", "encoding"), [("Первый,Второй", "cp1251"), ("行列,数値", "cp932")]
)
def test_code_pages_of_other_scripts(header, encoding):
    same(read(f"{header}\n1.5,-2\n3,4".encode(encoding)).A, M)


@pytest.mark.parametrize(
    ("text", "option", "readings"),
    [
        ("1,5;2,5", "decimal", {"comma": [[1.5, 2.5]], "point": [[1, 5], [2, 5]]}),
        ("1,234;2\n3;4", "decimal", {"comma": [[1.234, 2], [3, 4]], "point": [[1234, 2], [3, 4]]}),
        ("1.234;2\n3;4", "decimal", {"point": [[1.234, 2], [3, 4]], "comma": [[1234, 2], [3, 4]]}),
        ("Wert\n1,5\n2,5", "decimal", {"comma": [[1.5], [2.5]], "point": [[1, 5], [2, 5]]}),
        ("1,05\n2,5", "decimal", {"comma": [[1.05], [2.5]], "point": [[1, 5], [2, 5]]}),
        ("[1,5 2,5]", "decimal", {"comma": [[1.5, 2.5]], "point": [[1, 5, 2, 5]]}),
        ("0,1,2\n3,4,5", "header", {"yes": [[3, 4, 5]], "no": [[0, 1, 2], [3, 4, 5]]}),
        ("x y\n1 5 6\n2 7 8", "index", {"yes": [[5, 6], [7, 8]], "no": [[1, 5, 6], [2, 7, 8]]}),
        ("t,c1,c2\n1,5,6\n2,7,8", "index", {"yes": [[5, 6], [7, 8]], "no": [[1, 5, 6], [2, 7, 8]]}),
        (
            "P = [1 2; 3 4]\nQ = [5 6; 7 8]",
            "variable",
            {"P": [[1, 2], [3, 4]], "Q": [[5, 6], [7, 8]]},
        ),
    ],
)
def test_questions_and_their_answers(text, option, readings):
    with pytest.raises(AmbiguousError) as caught:
        read(text.encode())
    assert (caught.value.option, set(caught.value.choices)) == (option, set(readings))
    for answer, expected in readings.items():
        same(read(text.encode(), **{option: answer}).A, expected)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("", Why(Fault.NO_MATRIX)),
        ("# nothing", Why(Fault.NO_MATRIX)),
        ("hello there", Why(Fault.NO_MATRIX)),
        ("1,x,3\n4,5,6\n7,8,9", Why(Fault.NOT_A_NUMBER, 1, 2, showing="“x”")),
        ("x,2,3\n4,5,6\n7,8,9", Why(Fault.NOT_A_NUMBER, 1, 1, showing="“x”")),
        ("x 2\n4 5\n7 8", Why(Fault.NOT_A_NUMBER, 1, 1)),
        ("x,y\nbad,2\n3,4", Why(Fault.NOT_A_NUMBER, 2, 1)),
        ("1.2.3\n4\n5", Why(Fault.NOT_A_NUMBER, 1, 1)),
        ("NaN,NaN\n1,2", Why(Fault.NOT_A_NUMBER, 1, 1)),
        ("1,2\n3,1e999", Why(Fault.NOT_A_NUMBER, 2, 2)),
        ("1,2\n#DIV/0!,4\n5,6", Why(Fault.NOT_A_NUMBER, 2, 1)),
        ("1,2\n####,4\n5,6", Why(Fault.NOT_A_NUMBER, 2, 1)),
        ("1,2\n3,4 %\n", Why(Fault.NOT_A_NUMBER, 2, 2)),
        (",2,3\n4,5,6\n7,8,9", Why(Fault.EMPTY_CELL, 1, 1)),
        ("1\t\t3\n4\t5\t6", Why(Fault.EMPTY_CELL, 1, 2)),
        ("1,2,3\n4,5,6\n7,8", Why(Fault.RAGGED, 3)),
        ("x,y,z\n1,2,3\n7,8", Why(Fault.RAGGED, 3)),
        ("x,2,3\n4,5,6\n1,1,1\n1,1,1\n7,8", Why(Fault.NOT_A_NUMBER, 1, 1)),
        ("1,2,3\n4,5,6\n7,8,1e", Why(Fault.NOT_A_NUMBER, 3, 3)),
        ("id,x,y\n1,5,\n2,6,", Why(Fault.RAGGED, 2)),
        ("Index of things\n5 6 7\n8 9 1", Why(Fault.AMBIGUOUS)),
        ("x,1,2\n1,2,3,4\n5,6,7,8", Why(Fault.NOT_A_NUMBER, 1, 1)),
        ("1_0,2\n3,4", Why(Fault.NOT_A_NUMBER, 1, 1)),
        ("1/0,2\n3,4", Why(Fault.NOT_A_NUMBER, 1, 1)),
        ("$1,2\n$3,4", Why(Fault.NOT_A_NUMBER, 1, 1)),
        ("1,5;2.5\n3;4", Why(Fault.NOT_A_NUMBER, 1, 2)),
        ('1,"2\n3,4', Why(Fault.SYNTAX, 1)),
        ("r1,1,2\nr2,3,4\nTotal,4,6", Why(Fault.SYNTAX, 3)),
        ("# name: A\n# type: sparse matrix\n1 1 5\n2 2 6", Why(Fault.DAMAGED, 3)),
        ("[1 -2; 3 - 4]", Why(Fault.NOT_CALCULATED)),
        ("[1 2; 3 4-1]", Why(Fault.NOT_A_NUMBER, 2, 2)),
        ("[1 2; 3]", Why(Fault.RAGGED, 2)),
        ("[1,,2]", Why(Fault.EMPTY_CELL, 1, 2)),
        ("[1 2; 3 4", Why(Fault.SYNTAX)),
        ("[1 2; 3 4] * 2", Why(Fault.SYNTAX)),
        ("[[1, 2], ..., [3, 4]]", Why(Fault.ABBREVIATED)),
        ("[[[1, 2]], [[3, 4]]]", Why(Fault.SYNTAX)),
        ("[]", Why(Fault.NO_MATRIX)),
    ],
)
def test_refusals_name_the_cause(text, why):
    assert_refused(text, why)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,2,3\n4,5,6\n7,8", "Line 3 has 2 entries instead of 3"),
        ("[1 2; 3]", "Row 2 has 1 entry instead of 2"),
        ("1,2\n3,x", "Line 2: entry 2 is “x”, which is not a number"),
        ("1,2,3\n4,,6", "Line 2: entry 2 is empty"),
        ("1,2\n3,NaN", "Replace it with a finite number"),
        ("1,2\n3,2024-01-02", "is the date"),
        ("1,5;2.5\n3;4", "Use one mark"),
    ],
)
def test_the_words_say_where_a_table_is_wrong_and_how(text, words):
    assert words in refused(text)


def test_quoted_text_is_cut_short():
    with pytest.raises(InputError) as caught:
        read(b"1,2\n3," + b"x" * 100_000)
    assert len(str(caught.value)) < 200


def test_notes_say_what_was_skipped():
    notes = " ".join(read("# c\nTitle\n;x;y\n0;1,5;−2\n\n1;3;4".encode("utf-16")).notes)
    for word in (
        "UTF-16",
        "minus",
        "comment",
        "empty row",
        "“Title”",
        "header",
        "column",
        "decimal",
    ):
        assert word in notes


@pytest.mark.parametrize(
    "text",
    [
        "x,y,b\n1.5,-2,5\n3,4,6",
        "RHS,x,y\n5,1.5,-2\n6,3,4",
        ",0,1,b\n0,1.5,-2,5\n1,3,4,6",
        "A = [1.5 -2; 3 4]; b = [5; 6]; x = [0 0]",
    ],
)
def test_a_right_hand_side_comes_along(text):
    loaded = read(text.encode())
    same(loaded.A, M)
    same(loaded.b, [5, 6])
    same(read_vector(text.encode()), [5, 6])


@pytest.mark.parametrize("text", ["1.5,-2,5\n3,4,6", "x,y,b\n1.5,-2,5\n3,4,6"])
def test_the_last_column_is_split_off_once(text):
    loaded = split_last_column(read(text.encode()))
    same(loaded.A, M)
    same(loaded.b, [5, 6])


@pytest.mark.parametrize(
    "text",
    [
        "1.5 2 -3",
        "1.5,2,-3",
        "1.5;2;-3",
        "1,5;2;-3",
        "b\n1.5\n2\n-3",
        "b\n1,5\n2\n-3,0",
        ",0\n0,1.5\n1,2\n2,-3",
        "[1.5 2 -3]'",
        "np.array([1.5, 2,\n -3])",
    ],
)
def test_vectors(text):
    same(read_vector(text.encode()), [1.5, 2, -3])


def test_a_matrix_is_no_vector():
    with pytest.raises(InputError, match="2×2"):
        read_vector(b"1 2\n3 4")


def test_a_title_that_looks_like_a_command_is_still_a_title():
    assert read(b"> Data\n\nname, x, y\n[1], 5/2, 4/2\n").A.tolist() == [[2.5, 2]]
