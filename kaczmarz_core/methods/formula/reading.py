"""Turn a formula's text into a checked tree, or raise an error that marks the mistake."""

import ast
import re
from bisect import bisect_right
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import accumulate

from ...errors import InputError
from .words import ENTRYWISE, FUNCTIONS, GREEK, NAMES, PAIRWISE, PARAMETERS, VARIABLES

LONGEST, DEEPEST = 300, 30
# The groups are a number, a name, a known symbol, and any other character.
TOKEN = re.compile(
    r"\s*(?:((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|([A-Za-z_]\w*)"
    rf"|(\*\*|[<>=!]=|[-+*/%^<>(),≥≤≠−·×{''.join(GREEK.values())}])|(\S))"
)
SPELLINGS = {"^": "**", "≥": ">=", "≤": "<=", "≠": "!=", "−": "-", "·": "*", "×": "*"}
SPELLINGS |= {symbol: name for name, symbol in GREEK.items()}
INSTEAD = {
    "=": "Compare with == or >=.",
    "|": 'For an absolute value, write abs(r). To join two comparisons, write "or".',
    "&": 'To join two comparisons, write "and".',
    **dict.fromkeys("!~", 'To reverse a comparison, write "not" before it. For ≠, write !=.'),
    **dict.fromkeys(
        "[]{}", "Use round brackets. r and d need no index, since the rule is tested on every row."
    ),
}
SYMBOLS = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Mod: "%", ast.Pow: "^",
    ast.GtE: ">=", ast.LtE: "<=", ast.Gt: ">", ast.Lt: "<", ast.Eq: "==", ast.NotEq: "!=",
    ast.And: "and", ast.Or: "or",
}  # fmt: skip


class FormulaError(InputError):
    """A mistake in a formula, at the characters of `text` from `start` to `end`."""

    def __init__(self, reason: str, text: str, start: int, end: int) -> None:
        super().__init__(reason, text, start, end)
        self.reason, self.text, self.start, self.end = reason, text, start, end

    @property
    def marked(self) -> str:
        """The text, with carets on a second line under the mistake."""
        shown = "".join(c if c.isprintable() else " " for c in self.text[: LONGEST + 1])
        return f"{shown}\n{' ' * self.start}{'^' * max(1, self.end - self.start)}"

    def __str__(self) -> str:
        return f"At character {self.start + 1} of the rule: {self.reason}"


@dataclass(frozen=True)
class Formula:
    """A number, a name, or an operator or function with its arguments."""

    word: str
    arguments: tuple["Formula", ...] = ()
    by_row: bool = False  # whether it has a value for each row
    truth: bool = False

    @property
    def words(self) -> set[str]:
        """Every number, name and operator in it."""
        return {self.word}.union(*(argument.words for argument in self.arguments))


def read(text: str) -> Formula:
    """Return the tree of a formula, or raise `FormulaError`."""
    if len(text) > LONGEST:
        raise FormulaError(f"A rule may have at most {LONGEST} characters.", text, LONGEST, LONGEST)
    return _Reader(text).whole()


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.tokens, self.spans = text, list[str](), list[tuple[int, int]]()
        for match in TOKEN.finditer(text):
            span = match.span(match.lastindex or 0)
            self.tokens.append(self._token(match, span))
            self.spans.append(span)
        self.offsets = [0, *accumulate(len(token) + 1 for token in self.tokens)]

    def _token(self, match: re.Match[str], span: tuple[int, int]) -> str:
        number, name, symbol, odd = match.groups()
        if odd:
            advice = INSTEAD.get(odd, "Remove it.")
            raise FormulaError(f"{odd!r} has no meaning here. {advice}", self.text, *span)
        if name and name not in NAMES:
            plain = name.lower().partition("_")[0]
            close = get_close_matches(plain, NAMES, n=1)
            advice = f"Did you mean {close[0]}?" if close else f"The names are {', '.join(NAMES)}."
            raise FormulaError(f"There is no name {name!r:.40}. {advice}", self.text, *span)
        if number and float(number) == float("inf"):
            raise FormulaError("That number is too large.", self.text, *span)
        return repr(float(number)) if number else name or SPELLINGS.get(symbol, symbol)

    def whole(self) -> Formula:
        self._check_neighbours()
        try:
            tree = ast.parse(" ".join(self.tokens), mode="eval").body
        except SyntaxError as error:
            place = (error.offset or self.offsets[-1]) - 1
            raise self._fault("Something is missing or out of place here.", place) from None
        formula = self._node(tree, 1)
        if not formula.truth:
            reason = (
                "This formula gives numbers, but a rule must be true or false for each row. "
                "Compare it with something, as in d >= mean(d)."
            )
            raise FormulaError(reason, self.text, 0, len(self.text))
        return formula

    def _check_neighbours(self) -> None:
        """Report the common mistakes here, because Python's parser describes them badly."""
        opened, before = [], ""
        for token, span in zip(self.tokens, self.spans, strict=True):
            if _is_value(before, ")") and (_is_value(token, "(") or token in _CALLS):
                raise FormulaError(
                    "An operator, such as *, is missing before this.", self.text, *span
                )
            if token == "(":
                opened.append(span)
            elif token == ")" and not (opened and opened.pop()):
                raise FormulaError("This closing bracket has no opening bracket.", self.text, *span)
            if len(opened) > DEEPEST:
                raise FormulaError(_TOO_DEEP, self.text, *span)
            before = token
        end = len(self.text.rstrip())
        if opened:
            raise FormulaError("This bracket is never closed. Add a ).", self.text, *opened[-1])
        if not (_is_value(before, ")") or before in _CALLS):
            reason = "The rule is incomplete. An example of a complete rule is d >= eta * max(d)."
            raise FormulaError(reason, self.text, end, end)

    def _node(self, node: ast.expr, depth: int) -> Formula:
        if depth > DEEPEST:
            raise self._at(node, _TOO_DEEP)

        def each(*nodes: ast.expr) -> list[Formula]:
            return [self._node(child, depth + 1) for child in nodes]

        def truths(*nodes: ast.expr) -> list[Formula]:
            for child, found in zip(nodes, parts := each(*nodes), strict=True):
                if not found.truth:
                    raise self._at(child, _NEEDS_A_COMPARISON)
            return parts

        match node:
            case ast.Constant(value):
                return Formula(repr(value))
            case ast.Name(name) if name not in _CALLS:
                return Formula(name, by_row=name in VARIABLES and VARIABLES[name].by_row)
            case ast.Name(name) | ast.Call(ast.Name(name), []):
                raise self._at(node, f"{name} is a function. Write it as in {_usage(name)}.")
            case ast.UnaryOp(ast.Not(), operand):
                return _joined("not", truths(operand), truth=True)
            case ast.UnaryOp(sign, operand):
                return _joined("minus" if isinstance(sign, ast.USub) else "plus", each(operand))
            case ast.BinOp(left, operator, right):
                return _joined(SYMBOLS[type(operator)], each(left, right))
            case ast.BoolOp(operator, values):
                return _joined(SYMBOLS[type(operator)], truths(*values), truth=True)
            case ast.Compare(left, operators, rest):
                sides = each(left, *rest)
                tests = [
                    _joined(SYMBOLS[type(operator)], sides[place : place + 2], truth=True)
                    for place, operator in enumerate(operators)
                ]
                if len(tests) > 1 and any(side.truth for side in sides[1:-1]):
                    raise self._at(node, 'Join these comparisons with "and".')
                return tests[0] if len(tests) == 1 else _joined("and", tests, truth=True)
            case ast.Call(ast.Name(name), arguments, []):
                return self._call(node, name, each(*arguments))
        raise self._at(node, "This is out of place. Check the commas and brackets.")

    def _call(self, node: ast.Call, name: str, arguments: list[Formula]) -> Formula:
        count = len(arguments)
        if (name in ENTRYWISE and count == 1) or (name in PAIRWISE and count == 2):
            return _joined(name, arguments)
        word = FUNCTIONS.get(name)
        if not word or len(arguments) != len(word.takes):
            raise self._at(node, f"{name} has the wrong arguments. Write it as in {_usage(name)}.")
        for kind, argument, child in zip(word.takes, arguments, node.args, strict=True):
            if kind == "n" and argument.by_row:
                raise self._at(child, f"This must be one number for all rows, as in {word.usage}.")
        return Formula(name, tuple(arguments), word.by_row, word.truth)

    def _at(self, node: ast.expr, reason: str) -> FormulaError:
        return self._fault(reason, node.col_offset, (node.end_col_offset or 0) - 1)

    def _fault(self, reason: str, first: int, last: int | None = None) -> FormulaError:
        """Mark the tokens at these offsets of the text that Python's parser was given."""
        start, end = (
            self.spans[min(bisect_right(self.offsets, offset), len(self.spans)) - 1]
            for offset in (first, first if last is None else last)
        )
        return FormulaError(reason, self.text, start[0], end[1])


_CALLS = {*ENTRYWISE, *FUNCTIONS}
_TOO_DEEP = f"The rule is nested more than {DEEPEST} levels deep. Make it simpler."
_NEEDS_A_COMPARISON = 'The words "and", "or" and "not" apply only to comparisons, such as d > 0.'


def _is_value(token: str, bracket: str) -> bool:
    return token == bracket or token[:1].isdigit() or token in VARIABLES or token in PARAMETERS


def _usage(name: str) -> str:
    return FUNCTIONS[name].usage if name in FUNCTIONS else f"{name}(d)"


def _joined(word: str, arguments: list[Formula], *, truth: bool = False) -> Formula:
    return Formula(word, tuple(arguments), any(a.by_row for a in arguments), truth)
