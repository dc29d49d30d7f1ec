"""Turn text into HTML: Markdown with mathematics, or a question that was typed in class."""

import html
import re
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.dollarmath import dollarmath_plugin

# Signs that are not markup: the * of a product, as in 2*3*4, and the first $ of "$5 or $6".
ARITHMETIC = re.compile(r"(?<=\d)\*(?=[^\W_])|(?<=[^\W_])\*(?=\d)|\$(?=\d[^$\\]*[\s(/–-]\$\d)")
BARS = {"&#x02016;", "&#x0007C;"}  # ‖ and |, as latex2mathml writes them
ROW_GAP = re.compile(r"(?<=\\\\)\[[\d.]+(?:ex|em|pt)\]")  # the [1ex] of \\[1ex]


def _mathml(latex: str, options: dict[str, Any]) -> str:
    """Return a formula as MathML, or as plain text if it cannot be read."""
    display = "block" if options["display_mode"] else "inline"
    try:
        tree = convert_to_element(_supported(latex), display=display)
    except Exception:  # latex2mathml has a dozen kinds of error, with no common base class
        return html.escape(latex)
    for sign in tree.iter("mo"):
        if sign.text in BARS:  # otherwise Firefox puts as much space around a bar as around =
            sign.attrib |= {"lspace": "0", "rspace": "0"}
    if "{gathered}" in latex:
        for table in tree.iter("mtable"):
            table.set("displaystyle", "true")  # so that fractions keep their full size
    return ElementTree.tostring(tree, encoding="unicode").replace("&amp;#x", "&#x")


def _supported(latex: str) -> str:
    """Rewrite what latex2mathml does not know: `gathered`, and a gap between two lines."""
    return ROW_GAP.sub("", latex.replace("{gathered}", "{matrix}"))


def _arithmetic(state: StateInline, silent: bool) -> bool:
    """Take a sign of `ARITHMETIC` as text, before it can begin emphasis or mathematics."""
    if not ARITHMETIC.match(state.src, state.pos):
        return False
    if not silent:
        state.pending += state.src[state.pos]
    state.pos += 1
    return True


_MARKDOWN = MarkdownIt("js-default").disable("image")
_MARKDOWN.use(dollarmath_plugin, renderer=_mathml, allow_labels=False, double_inline=True)
_MARKDOWN.inline.ruler.before("math_inline", "arithmetic", _arithmetic)
_TYPED = MarkdownIt("zero")
_TYPED.use(
    dollarmath_plugin, renderer=_mathml, allow_space=False, allow_digits=False, double_inline=True
)


@lru_cache(maxsize=256)
def as_html(text: str, *, inline: bool = False) -> str:
    """Return Markdown and its mathematics as HTML. Any tags in the text are shown as text."""
    return _MARKDOWN.renderInline(text) if inline else _MARKDOWN.render(text)


def typed_as_html(text: str) -> str:
    """Return a line as it was typed, with no Markdown. Only its mathematics is typeset."""
    return _TYPED.renderInline(text)
