"""A lesson's Markdown and mathematics as HTML, and a question that is typed in class."""

import html
import re
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.dollarmath import dollarmath_plugin

# The sign of a product, as in 2*3*4, and the first of two prices, as in $5 or $6.
ARITHMETIC = re.compile(r"(?<=\d)\*(?=[^\W_])|(?<=[^\W_])\*(?=\d)|\$(?=\d[^$\\]*[\s(/–-]\$\d)")
BARS = {"&#x02016;", "&#x0007C;"}  # ‖ and |, as latex2mathml writes them


def _mathml(latex: str, options: dict[str, Any]) -> str:
    try:
        tree = convert_to_element(latex, display="block" if options["display_mode"] else "inline")
    except Exception:  # it has a dozen kinds, with no common base
        return html.escape(latex)
    for sign in tree.iter("mo"):
        if sign.text in BARS:  # or Firefox spaces a bar inside a formula as it does a relation
            sign.attrib |= {"lspace": "0", "rspace": "0"}
    return ElementTree.tostring(tree, encoding="unicode").replace("&amp;#x", "&#x")


def _arithmetic(state: StateInline, silent: bool) -> bool:
    """Take such a sign as text, before it can begin emphasis or mathematics."""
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
    """Return HTML in which any tags of the text are only text."""
    return _MARKDOWN.renderInline(text) if inline else _MARKDOWN.render(text)


def typed_as_html(text: str) -> str:
    """Return a line as it was typed, with no Markdown. Only its mathematics is typeset."""
    return _TYPED.renderInline(text)
