"""R code: what `dput` writes, and calls of c, matrix, rbind and cbind.

The code becomes nested lists and dictionaries, like those of JSON, which objects.py then reads.
"""

import re
from typing import Any

from ....errors import InputError
from ..common.loaded import refusal
from ..common.notes import Fault, quoted
from ..common.request import DEEPEST, Request, too_deep
from .decoding import SAMPLE
from .literal import COMMENT

OPENING = re.compile(
    r"\s*+(?:[\w.]++\s*+(?:<-|=)\s*+)?(?:structure|c|matrix|[rc]bind|list|data\.frame)"
    r"\((?!\s*+[\[(])[^()]*?[,(:]"
)
TOKEN = re.compile(r'"[^"\n]*"|`[^`\n]*`|<-|[\w.]++(?:[-+][\w.]++)*+\(?|\S')
RANGE = re.compile(r"(-?[0-9]{1,9}):(-?[0-9]{1,9})")


def recognises(text: str) -> bool:
    """Say whether the text opens with one of the calls that are read."""
    return bool(OPENING.match(COMMENT.sub("", text[:SAMPLE])))


class Code:
    """A recursive descent parser. No code is run: each known call only arranges its arguments."""

    def __init__(self, text: str, request: Request) -> None:
        self.text, self.request, self.made = text, request, 0
        self.tokens = TOKEN.finditer(COMMENT.sub("", text))
        self.token = self._next()

    def value(self) -> Any:
        """Return the only value, or the values by name."""
        found: dict[str, Any] = {}
        while self.token:
            name, value = self._argument(0)
            if name in found:
                raise _unread(name or self.text)
            found[name] = value
            while self.token == ";":
                self._pop()
        return found.get("", found) if len(found) == 1 else found

    def _next(self) -> str:
        return token[0] if (token := next(self.tokens, None)) else ""

    def _pop(self) -> str:
        if not (token := self.token):
            raise refusal(
                Fault.SYNTAX, "A bracket is never closed. Check that the whole matrix is there."
            )
        self.token = self._next()
        return token

    def _argument(self, depth: int) -> tuple[str, Any]:
        value = self._expression(depth)
        if self.token not in ("=", "<-") or not isinstance(value, str):
            return "", value
        self._pop()
        return value, self._expression(depth)

    def _expression(self, depth: int) -> Any:
        if depth > DEEPEST:
            raise too_deep()
        words = [self._pop()]
        if words[0].endswith("("):
            return self._call(words[0][:-1], depth)
        while words[-1] in "-+:/" or self.token in ("-", "+", ":", "/"):
            words.append(self._pop())
        word = re.sub(r"(?<=\d)L\b", "", "".join(words).strip('"`'))
        if not (ends := RANGE.fullmatch(word)):
            return word
        first, last = map(int, ends.groups())
        self.made += abs(last - first) + 1
        if self.made > len(self.text) + 100_000:
            raise refusal(
                Fault.TOO_LARGE, f"The range {word} is too long. Save the matrix with write.csv."
            )
        step = 1 if first < last else -1
        return list(map(str, range(first, last + step, step)))

    def _call(self, function: str, depth: int) -> Any:
        arguments = []
        while self.token != ")":
            arguments.append(self._argument(depth + 1))
            if self.token != ")" and (stray := self._pop()) != ",":
                raise _unread(stray)
            if len(arguments) > self.request.limits.dense_entries:
                self.request.admit(1, len(arguments))
        self._pop()
        values = [value for _, value in arguments]
        named = {name.lstrip(".").lower(): value for name, value in arguments if name}
        if function == "c":
            return [cell for value in values for cell in _vector(value)]
        if function in ("list", "data.frame"):
            return dict(arguments) if len(named) == len(values) else values
        if function in ("rbind", "cbind") and len({len(_vector(v)) for v in values}) == 1:
            rows = list(map(_vector, values))
            columns = list(map(list, zip(*rows, strict=True)))
            return rows if function == "rbind" else _headed(columns, [n for n, _ in arguments])
        if function == "structure" and values:
            return _matrix(values[0], _vector(named["dim"]), named) if "dim" in named else values[0]
        if function == "matrix" and named.keys() <= {"data", "nrow", "ncol", "byrow", "dimnames"}:
            free = (key for key in ("data", "nrow", "ncol", "byrow") if key not in named)
            named |= dict(zip(free, [v for name, v in arguments if not name], strict=False))
            return _matrix(named.get("data"), [named.get("nrow"), named.get("ncol")], named)
        raise _unread(f"{function}(")


def _matrix(data: Any, sides: list[Any], named: dict[str, Any]) -> Any:
    cells = _vector(data)
    if len(sides) != 2 or not all(re.fullmatch("None|[1-9][0-9]{0,8}", str(s)) for s in sides):
        raise refusal(
            Fault.WRONG_SHAPE, "The R matrix needs two whole numbers for its size. Correct them."
        )
    m = int(sides[0] or len(cells) // int(sides[1] or 1))
    n = int(sides[1] or len(cells) // max(m, 1))
    if m * n != len(cells) or not cells:
        raise refusal(
            Fault.WRONG_SHAPE, f"{len(cells):,} numbers do not fill the R matrix. Check its size."
        )
    order = named.get("byrow", "F")
    if order not in ("TRUE", "T", "FALSE", "F"):
        raise _unread(f"byrow = {order}")
    rows = [cells[i * n : (i + 1) * n] if order[0] == "T" else cells[i::m] for i in range(m)]
    labels = named.get("dimnames", [])
    labels = list(labels.values()) if isinstance(labels, dict) else labels
    return _headed(rows, _vector(labels[1]) if len(labels) == 2 and labels[1] != "NULL" else [])


def _headed(rows: list[list[str]], names: list[str]) -> Any:
    return {"columns": names, "data": rows} if any(names) else rows


def _vector(value: Any) -> list[str]:
    cells = value if isinstance(value, list) else [value]
    if not all(isinstance(cell, str) for cell in cells):
        raise refusal(
            Fault.WRONG_SHAPE,
            "The R code has a matrix where a vector is needed. Paste what dput(A) writes.",
        )
    return cells


def _unread(code: str) -> InputError:
    return refusal(
        Fault.SYNTAX, f"{quoted(code)} is not understood in R code. Paste what dput(A) writes."
    )
