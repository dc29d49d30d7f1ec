"""LaTeX: a matrix is rows of cells, and anything else is rewritten as plain equations."""

import re
from dataclasses import replace
from functools import partial

from ..common.loaded import Loaded, refusal
from ..common.notes import Fault, quoted
from ..common.parts import Part, PartKind, choose
from ..common.request import Request
from ..common.sides import split_last_column
from . import equations
from .augmented import AFTER_BAR
from .cells import is_number, refuse_dots
from .decoding import SAMPLE
from .rows import Row, decimal_mark, decimal_notes, to_array

FORMAT = "LaTeX"
ENVIRONMENT = re.compile(r"(?m)^[^%#\n]*?\\begin\{")
COMMAND = r"\\(?:%s)(?![a-zA-Z])"
GROUP = r"\s*+(\{(?:[^{}]|\{[^{}]*+\})*+\}|\w)"
FRACTION = re.compile(rf"\\frac{GROUP}{GROUP}")
RATIO = re.compile(r"\\frac\s*+(\{ ?-?[\d.]++ ?\}|\d)\s*+(\{ ?-?[\d.]++ ?\}|\d)")
GRID = re.compile(
    r"\\begin\{(?P<kind>\w*matrix\*?|array|tabular)\}(?:\[(?P<option>[^\]]{0,99})\])?"
    r"(?:\{(?P<columns>[^{}&]*+)\})?(?P<body>(?:[^\\]++|\\(?!begin|end))*+)\\end\{[\w*]+\}"
)
# These remove the commands that only affect the layout, and mark the end of each row with ¶.
REWRITES = [
    (r"(?<!\\)%[^\n]*", ""),
    (r"\\\\\*?(?:\[[^\]]{0,20}\])?|\\cr\b", "¶"),
    (r"\\(?:label|tag|[hv]?phantom|[hv]space|cline)\*?\{[^{}]*+\}", " "),
    (r"\\(?:math\w\w|bm|boldsymbol|vec|text\w{0,6}|underline|num) ?\{([^{}]*+)\}", r"\1"),
    (r"\*\{\d+\}\{([lcr])\}", r"\1\1"),
    (COMMAND % "(?:[dtcs]|nice)frac", r"\\frac"),
    (COMMAND % "mid|vert|vline|vrule" + r"|\\middle ?\|", "|"),
    (COMMAND % "left|[bB]igg?l?" + r"\s*+(?:\\?[\[({.]\s*+)?(?=\\begin)", ""),
    (r"(\\end\{[\w*]+\})\s*+\\(?:right|[bB]igg?r?)\s*+\\?[])}.]", r"\1"),
    (COMMAND % "left|right|hline|displaystyle|nonumber|notag|bf|vec|q?quad|systeme", " "),
    (r"\\[][(),;:! ]|[$~]|\{\}", " "),
    (r"\{,\}", "."),
    (COMMAND % "cdot|times", "*"),
    (r"(?<=\d) *+\* *+10\^(?:\{([-+]?\d+)\}|(\d))", r"e\1\2"),
    (r"(?<![\w.])10\^(?:\{([-+]?\d+)\}|(\d))", r"1e\1\2"),
    (r"\^ *+(?:\{ *+(?:T|\\top) *+\}|T|\\top)", ".T"),
]
WRAPPER = re.compile(r"\\begin\{\w+\*?\}(?:\{[^{}]*+\})?|\\end\{\w+\*?\}")
NAMED = re.compile(r"\b([^\W\d]\w*+) ?:?=$")
TUPLE = re.compile(r"\bb ?= *+[(\[]([^][()=&]++)[)\]]")
FACTOR = re.compile(r"(?:(?<!\w)\w|[-+*/})\d]|= ?[^\s=]+)$")
OPERATION = re.compile(r"[-+*/^'\d]|\\(?!in\b|item|par)")


def recognises(text: str) -> bool:
    """Say whether the text has an environment, or equations with LaTeX's marks."""
    marked = re.search(r"[\\$]|_\{", text[:SAMPLE])
    return bool(marked and (ENVIRONMENT.search(text, 0, SAMPLE) or equations.recognises(text)))


def read(text: str, request: Request) -> Loaded:
    """Read the matrices in the text, or else its equations."""
    preamble, _, text = text.rpartition(r"\begin{document}")
    text = "\n" * preamble.count("\n") + text
    for pattern, plain in REWRITES:
        text = re.sub(pattern, plain, text)
    if mixed := re.search(r"(?<![\w^])\d++ ?" + RATIO.pattern, text):
        raise refusal(
            Fault.AMBIGUOUS,
            f"{quoted(mixed[0])} could mean a sum or a product. Write it as one fraction.",
        )
    if not (grids := _grids(text)):
        return replace(equations.read(_as_equations(text), request), format=FORMAT)
    if TUPLE.search(text):
        text = TUPLE.sub(
            lambda b: rf"b = \begin{{matrix}}{b[1].replace(',', '&')}\end{{matrix}}", text
        )
        grids = _grids(text)
    parts = {}
    for name, grid, turned in _named(text, grids):
        rows = [row for row in grid["body"].split("¶") if row.strip()] or [""]
        shape = len(rows), rows[0].count("&") + 1
        parts[name] = Part(name, shape, partial(_matrix, rows, _is_barred(grid), turned))
    if len(parts) == 1:
        return parts.popitem()[1].load(request)
    return choose(parts, PartKind.VARIABLE, request)


def _grids(text: str) -> list[re.Match[str]]:
    return [grid for grid in GRID.finditer(text) if "=" not in grid["body"]]


def _as_equations(text: str) -> str:
    refuse_dots(text)
    if re.search(r"\\begin\{\w*matrix", text) and not GRID.search(text):
        raise refusal(
            Fault.SYNTAX, "A LaTeX matrix has no \\end. Check that the whole matrix is there."
        )
    text = FRACTION.sub(r"(\1/\2)", WRAPPER.sub(";", text))
    text = re.sub(r"_\{(\w+)\}", r"_\1", text.replace("&", " ").replace("¶", ";"))
    text = re.sub(r"\n(?= *+[=+])|(?<=[=+-]) *+\n", " ", text)
    return re.sub(r"\\(?=(alph|bet|gamm|delt|lambd|thet)a|[mn]u|pi|sqrt|sin|cos|l[no])", " ", text)


def _named(text: str, grids: list[re.Match[str]]) -> list[tuple[str, re.Match[str], bool]]:
    """Return each matrix with its name, and whether it is transposed.

    The name comes from the text before the matrix, or else from its position.
    """
    edges = zip([0, *(g.end() for g in grids)], [*(g.start() for g in grids), None], strict=True)
    gaps = [" ".join(re.sub("[&¶]", " ", WRAPPER.sub("", text[a:z])).split()) for a, z in edges]
    turned = [gap.startswith(".T") for gap in gaps[1:]]
    gaps = [gap.removeprefix(".T").strip() for gap in gaps]
    between, names = " ".join(gaps[1:-1]).strip(), []
    if (
        len(grids) == 3
        and between in ("=", "* =")
        and re.match(r"\s*+\\?[^\W\d]", grids[1]["body"])
    ):
        names = ["A", "", "b"]
    elif len(grids) == 2 and re.fullmatch(r"\||\*? ?[xu] ?=", between):
        names = ["A", "b"]
    for k, gap in enumerate(gaps):
        worked = (k < len(grids) and FACTOR.search(gap[-80:])) or (k and OPERATION.match(gap))
        if worked and not (names and 0 < k < len(grids)):
            raise refusal(
                Fault.NOT_CALCULATED,
                f"{quoted(gap)} stands beside a matrix, and the lab does not calculate with "
                "matrices as it reads them. Write the matrix that results.",
            )
    if not names:
        given = [name[1] if (name := NAMED.search(gap[-80:])) else "" for gap in gaps[:-1]]
        distinct = len(set(given)) == len(given)
        names = [
            (distinct and name) or f"{name or 'matrix'} {k}" for k, name in enumerate(given, 1)
        ]
    return [found for found in zip(names, grids, turned, strict=True) if found[0]]


def _is_barred(grid: re.Match[str]) -> bool:
    columns = re.sub(r"[^lcr|:]", "", grid["option"] or grid["columns"] or "")
    return grid["kind"] == "amatrix" or bool(re.fullmatch(r"\|?[lcr]{2,}[|:]+[lcr]\|?", columns))


def _matrix(lines: list[str], barred: bool, turned: bool, request: Request) -> Loaded:
    rows = []
    for at, line in enumerate(lines, 1):
        line = re.sub(r"[{}]", "", RATIO.sub(r" \1/\2 ", line))
        cells = [re.sub(r" ?([-+/]) ?", r"\1", " ".join(cell.split())) for cell in line.split("&")]
        if len(cells) > 2 and cells[-2] in ("|", r"\vdots") and is_number(cells[-1]):
            barred = bool(cells.pop(-2))
        rows.append(Row(at, cells))
    decimal = decimal_mark(rows, request)
    A = to_array(rows, decimal, request, "Row")
    loaded = Loaded(A.T.copy() if turned else A, None, FORMAT, decimal_notes(decimal))
    return split_last_column(loaded, AFTER_BAR) if barred and not turned else loaded
