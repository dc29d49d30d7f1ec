"""Write a formula in LaTeX."""

import unicodedata

from .reading import Formula
from .words import GREEK, PARAMETERS


def _parameter(name: str) -> str:
    if name in GREEK:
        letter = unicodedata.name(GREEK[name]).split()[-1].lower()
        return "\\" + letter.replace("lamda", "lambda")  # Unicode spells it without the b
    return name if len(name) == 1 else rf"\mathit{{{name}}}"


NAMES = {"r": "r_i", "d": "d_i"} | {name: _parameter(name) for name in PARAMETERS}
# For each operator: how tightly it binds, and how it is written.
INFIX = {
    "or": (1, r"\text{ or }"), "and": (2, r"\text{ and }"),
    ">=": (4, r"\ge"), "<=": (4, r"\le"), ">": (4, ">"), "<": (4, "<"),
    "==": (4, "="), "!=": (4, r"\ne"),
    "+": (5, "+"), "-": (5, "-"), "*": (6, r"\cdot"), "%": (6, r"\bmod"),
}  # fmt: skip
PREFIX = {"not": (3, r"\text{not }"), "minus": (5, "-"), "plus": (5, "+")}
COMPARISON, PRODUCT, POWER, ATOM = 4, 6, 7, 8
AROUND = {
    "/": (POWER, r"\frac{%s}{%s}"),
    "abs": (ATOM, r"\left|%s\right|"),
    "sqrt": (POWER, r"\sqrt{%s}"),
    "norm": (POWER, r"\|a_i\|_{%s}"),
}


def latex(formula: Formula, outside: int = 0) -> str:
    """Write a formula, in brackets if it binds less tightly than what is `outside` it."""
    word, arguments = formula.word, formula.arguments
    if word in INFIX:
        tight, sign = INFIX[word]
        # a - b - c needs no brackets, but a - (b - c) and (a < b) < c do.
        first = latex(arguments[0], tight + 1 if tight == COMPARISON else tight)
        others = [latex(argument, tight + 1) for argument in arguments[1:]]
        text = f" {sign} ".join([first, *others])
    elif word in PREFIX:
        tight, sign = PREFIX[word]
        text = sign + latex(arguments[0], tight + 1)
    elif word in AROUND:
        tight, pattern = AROUND[word]
        text = pattern % tuple(map(latex, arguments))
    elif word == "^":
        tight, text = POWER, f"{latex(arguments[0], ATOM)}^{{{latex(arguments[1])}}}"
    elif arguments:
        inside = ", ".join(map(latex, arguments))
        tight, text = ATOM, rf"\operatorname{{{word}}}\left({inside}\right)"
    elif word[0].isdigit() and "e" in word:
        digits, power = word.split("e")
        tight, text = PRODUCT, rf"{digits.removesuffix('.0')} \cdot 10^{{{int(power)}}}"
    else:
        tight, text = ATOM, NAMES.get(word, word.removesuffix(".0"))
    return rf"\left({text}\right)" if tight < outside else text
