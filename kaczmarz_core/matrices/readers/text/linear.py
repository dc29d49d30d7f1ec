"""Work out one linear equation: the coefficient of each unknown, and the constant."""

import cmath
import re
from typing import TypeAlias

from ....errors import InputError
from ..common.loaded import refusal
from ..common.notes import Fault, quoted
from ..common.request import DEEPEST, too_deep
from .cells import number

Form: TypeAlias = dict[int, complex]  # coefficients, by column
CONSTANT = -1
WORDS = ("name", "function")  # tokens that multiply what stands before them, as x does in 2x
LETTER = r"[^\W\d_²³½⅓⅔¼¾]"
FUNCTION = r"(?:a?(?:sin|cos|tan)|sqrt|exp|log|ln|abs|pi)[hxyz]?(?![a-z])|π"
TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+(?:[.,][0-9]+)*\.?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[½⅓⅔¼¾])"
    rf"|(?P<function>{FUNCTION}|{LETTER}{{3,}}+(?=\())"
    # Two letters are a product, and more are a word.
    rf"|(?P<name>(?:{LETTER}{{3,}}+|[mn]u\b|{LETTER})(?:_?[0-9]+|_{LETTER}+|_?\([0-9]+\))?)"
    r"|\S"
)


def names_in(text: str) -> list[str]:
    """Return the unknowns in the order in which they occur. Both x_1 and x(1) are called x1."""
    return [_name(token) for token in TOKEN.finditer(text) if token["name"]]


class Parser:
    """A recursive descent parser for sums, products and powers.

    `unit` is the name of the imaginary unit, or "" if there is none. `mark` is the decimal mark.
    """

    def __init__(self, text: str, line: int, columns: dict[str, int], unit: str, mark: str) -> None:
        self.text, self.line, self.columns, self.unit, self.mark = text, line, columns, unit, mark
        self.tokens = TOKEN.finditer(text)
        self.token = next(self.tokens, None)

    def equation(self) -> Form:
        """Return the left side minus the right, or the reverse if the left has no unknown."""
        form = self._sum({}, 1, 0)
        self._expect("=")
        if _is_constant(form):
            form = self._sum({CONSTANT: -form[CONSTANT]}, 1, 0)
        else:
            self._sum(form, -1, 0)
        if self.token:
            raise self._unread()
        if not all(map(cmath.isfinite, form.values())):
            raise self._error(
                Fault.NOT_A_NUMBER,
                self.text,
                "has a number that is too large. Scale the equation down",
            )
        return form

    def _sum(self, total: Form, sign: int, depth: int) -> Form:
        while True:
            for column, value in self._product(depth).items():
                total[column] = total.get(column, 0) + sign * value
            if not self.token or self.token[0] not in "+-":
                return total

    def _product(self, depth: int) -> Form:
        scale, form, operator = complex(self._sign()), {CONSTANT: 1 + 0j}, "*"
        start, linear = self._place(), True
        while operator:
            scale *= self._sign()
            factor = self._power(depth)
            if factor is None or not _is_constant(factor):
                linear &= factor is not None and operator == "*" and _is_constant(form)
                form = factor or form
            elif operator == "*":
                scale *= factor[CONSTANT]
            elif factor[CONSTANT]:
                scale /= factor[CONSTANT]
            else:
                raise self._error(
                    Fault.NOT_A_NUMBER, self._since(start), "divides by zero. Correct it"
                )
            follows = self.token and (self.token[0] == "(" or self.token.lastgroup in WORDS)
            operator = "*" if follows else self._take("*/")
        if not linear:
            raise self._error(
                Fault.NOT_LINEAR,
                self._since(start),
                "is not linear. Make each term a number, or a number times one unknown",
            )
        return {column: scale * value for column, value in form.items()}

    def _power(self, depth: int) -> Form | None:
        """Return a factor, or None if it is not linear."""
        start, base = self._place(), self._atom(depth)
        if self._take("²³"):
            power: Form | None = {CONSTANT: 2 if "²" in self._since(start) else 3}
        elif self._take("^"):
            sign, power = self._sign(), self._atom(depth)
            power = power and {column: sign * value for column, value in power.items()}
        else:
            return base
        if not (base and power and _is_constant(base) and _is_constant(power)):
            return None
        try:
            x, y = base[CONSTANT], power[CONSTANT]
            return {CONSTANT: x**y if x.imag or y.imag else x.real**y.real}
        except ArithmeticError:
            raise self._error(
                Fault.NOT_A_NUMBER, self._since(start), "has no finite value. Correct it"
            ) from None

    def _atom(self, depth: int) -> Form | None:
        token = self.token
        if depth > DEEPEST:
            raise too_deep()
        if self._take("("):
            form = self._sum({}, 1, depth + 1)
            self._expect(")")
            return form
        if self._take("|"):
            self._sum({}, 1, depth + 1)
            self._expect("|")
            return None
        if not token or not token.lastgroup:
            raise self._unread()
        self.token = next(self.tokens, None)
        if token["name"]:
            name = _name(token)
            if name.isalpha() and len(name) > 1 and all(char in self.columns for char in name):
                return None  # a product of unknowns, such as xyz
            return {CONSTANT: 1j} if name == self.unit else {self.columns[name]: 1}
        if token["function"]:
            given = {CONSTANT: 0j} if token[0][:2] in ("pi", "π") else self._atom(depth + 1)
            if not given or not _is_constant(given):
                return None
            raise self._error(
                Fault.NOT_CALCULATED,
                self._since(token.start()),
                "is not calculated by the lab. Write its value as a number",
            )
        if "e" in token[0] and ("d" in self.columns or "e" in self.columns):
            raise self._error(
                Fault.AMBIGUOUS,
                token[0],
                "could be one number, or could contain the unknown e. Put spaces around + and -, "
                "or write the number without an exponent",
            )
        if (value := number(token[0], self.mark)) is None:
            raise self._error(
                Fault.NOT_A_NUMBER, token[0], "is not a number. Write it like 2, 0.5, 1e-3 or 1/3"
            )
        return {CONSTANT: value}

    def _sign(self) -> int:
        sign = 1
        while mark := self._take("+-"):
            sign *= -1 if mark == "-" else 1
        return sign

    def _take(self, marks: str) -> str:
        if not self.token or (mark := self.token[0]) not in marks:
            return ""
        self.token = next(self.tokens, None)
        return mark

    def _expect(self, mark: str) -> None:
        if not self._take(mark):
            raise self._unread()

    def _place(self) -> int:
        return self.token.start() if self.token else len(self.text)

    def _since(self, start: int) -> str:
        """Return the text from `start` up to the present token."""
        return self.text[start : self._place()]

    def _unread(self) -> InputError:
        where = f"from {quoted(self.text[self._place() :], 20)}" if self.token else "at its end"
        return self._error(
            Fault.SYNTAX, self.text, f"is not understood {where}. Write it like 2x - y = 5"
        )

    def _error(self, fault: Fault, term: str, problem: str) -> InputError:
        statement = f"Line {self.line}: {quoted(term.strip())} {problem}."
        return refusal(fault, statement, line=self.line)


def _is_constant(form: Form) -> bool:
    return len(form) == 1 and CONSTANT in form


def _name(token: re.Match[str]) -> str:
    return re.sub(r"_(?=[\d(])|[()]", "", token[0])
