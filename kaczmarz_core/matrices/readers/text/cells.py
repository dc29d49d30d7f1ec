"""What one cell of text is: a number, a word, or neither."""

import cmath
import re
from functools import cache

from ....errors import InputError
from ..common.loaded import refusal
from ..common.notes import Fault

# A spreadsheet's errors, such as #DIV/0!, start like comments, but must never be skipped.
SHEET_ERROR = r"#(?:N/A|N/?V\b|[^\W\d][\w/¡]{2,9}[!?])"
COMMENT_MARK = rf"(?!{SHEET_ERROR}|#+\s*[,;\t])(?:[#%!]|//)"
COMMENT = re.compile(rf"\s*{COMMENT_MARK}")
NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity|∞)", re.IGNORECASE)
MISSING = {"na", "n/a", "null", "none", "missing", "<na>"}
TRUTH = {"true": 1.0, "false": 0.0}
VULGAR = {"½": "1/2", "⅓": "1/3", "⅔": "2/3", "¼": "1/4", "¾": "3/4"}
LONGEST = 400  # characters in a number
DOTS = re.compile(r"(?<![\w.])\.\.\.?(?![\w.])|[…⋮⋯⋱]|\\[cvdl]?dots|\[ reached |<<\d+>>")


def number(cell: str, decimal: str = "point") -> float | complex | None:
    """Return the finite value of a cell such as 1.5, 1.0D-03, 1/3, 1,234.5 or 1+2i, or None."""
    if len(cell) > LONGEST:
        return None
    cell = cell.lower().removeprefix("'").replace("*^", "e")
    if cell in TRUTH:
        return TRUTH[cell]
    if cell.lstrip("-") in VULGAR:
        cell = cell[:-1] + VULGAR[cell[-1]]
    if cell.startswith("(") and cell.endswith(")") and cell[-2] in "ij":
        cell = cell[1:-1]
    real, both = _patterns(decimal)
    value: float | complex
    try:
        if real.fullmatch(cell):
            value = _real(cell, decimal)
        elif cell not in ("i", "j") and (match := both.fullmatch(cell)):
            imaginary = match["im"] if match["im"].strip("+- ") else match["im"] + "1"
            value = complex(_real(match["re"] or "0", decimal), _real(imaginary, decimal))
        else:
            return None
    except (ValueError, ZeroDivisionError):
        return None
    return value if cmath.isfinite(value) else None


def is_number(cell: str) -> bool:
    """Say whether a cell is a number with either decimal mark."""
    return number(cell) is not None or number(cell, "comma") is not None


def is_word(cell: str) -> bool:
    """Say whether a cell is a label. A mistyped number, or a mark such as NA, is not a label."""
    if cell.lower() in MISSING or NOT_FINITE.fullmatch(cell) or re.match(SHEET_ERROR, cell):
        return False
    if re.match(r"[-+=]|\w{1,9}\([\d.,/ ]+\)$", cell) and not re.search(r"\w \w|^[aAxX]\(", cell):
        return False  # an expression, such as -pi or sqrt(2)
    return bool(re.search(r"^[\W_]*[^\W\d_]|[^\W\d_]{3}", cell[:LONGEST])) and not is_number(cell)


def refuse_dots(text: str) -> None:
    """Raise `InputError` if the text has dots, such as "...", in place of entries."""
    if dots := DOTS.search(text):
        raise cut_short(dots[0])


def cut_short(mark: str) -> InputError:
    """Return the error for output that shows only part of a matrix."""
    return refusal(
        Fault.ABBREVIATED,
        f"Entries are left out at “{mark.strip()}”. Write them all, or save the whole matrix to a "
        'file: np.save("A.npy", A), scipy.sparse.save_npz("A.npz", A), df.to_csv("A.csv"), '
        'save("A.mat", "A", "-v7") or write.csv(A, "A.csv").',
    )


@cache
def _patterns(decimal: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Return the patterns of a real number and of a complex number, for one decimal mark."""
    mark, group = (r"\.", "[,']") if decimal == "point" else (",", "[.']")
    grouped = rf"[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})+|(?: \d{{3}})+(?={mark}))"
    unsigned = rf"(?:(?:{grouped}|\d+)(?:{mark}\d*)?|{mark}\d+)(?:[ed][-+]?\d+)?"
    size = rf"{unsigned}(?: ?/ ?[-+]?{unsigned})?"
    both = rf"(?:(?P<re>[-+]?{size}) *(?=[-+]))?(?P<im>[-+]? *(?:{unsigned})?)\*?(?:im|i|j)"
    return re.compile(rf"[-+]?{size}"), re.compile(both)


def _real(text: str, decimal: str) -> float:
    text = text.replace(",", "") if decimal == "point" else text.replace(".", "").replace(",", ".")
    top, _, bottom = text.replace("'", "").replace(" ", "").replace("d", "e").partition("/")
    return float(top) / float(bottom or 1)
