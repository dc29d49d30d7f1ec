"""A formula in LaTeX."""

from .reading import Formula

NAMES = {"r": "r_i", "d": "d_i", "eta": r"\eta", "theta": r"\theta", "size": r"\mathit{size}"}
# For each operator: how tightly it binds, and how it is written.
INFIX = {
    "or": (1, r"\text{ or }"), "and": (2, r"\text{ and }"),
    ">=": (4, r"\ge"), "<=": (4, r"\le"), ">": (4, ">"), "<": (4, "<"),
    "==": (4, "="), "!=": (4, r"\ne"),
    "+": (5, "+"), "-": (5, "-"), "*": (6, r"\cdot"), "%": (6, r"\bmod"),
}  # fmt: skip
PREFIX = {"not": (3, r"\text{not }"), "minus": (5, "-"), "plus": (5, "+")}
POWER, ATOM = 7, 8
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
        parts = (latex(a, tight + (place > 0 or tight == 4)) for place, a in enumerate(arguments))
        text = f" {sign} ".join(parts)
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
    else:
        digits, e, power = word.partition("e") if word[0].isdigit() else (word, "", "")
        tight, text = 6 if e else ATOM, NAMES.get(word, digits.removesuffix(".0"))
        text += rf" \cdot 10^{{{int(power)}}}" if e else ""
    return rf"\left({text}\right)" if tight < outside else text
