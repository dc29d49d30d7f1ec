"""A lesson's Markdown and mathematics as HTML."""

import html
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin


def _mathml(latex: str, options: dict[str, Any]) -> str:
    try:
        tree = convert_to_element(latex, display="block" if options["display_mode"] else "inline")
    except Exception:  # it has a dozen kinds, with no common base
        return html.escape(latex)
    return ElementTree.tostring(tree, encoding="unicode").replace("&amp;#x", "&#x")


_MARKDOWN = MarkdownIt("js-default").disable("image")
_MARKDOWN.use(dollarmath_plugin, renderer=_mathml, allow_labels=False, double_inline=True)


@lru_cache(maxsize=256)
def as_html(text: str, *, inline: bool = False) -> str:
    """Return HTML in which any tags of the text are only text."""
    return _MARKDOWN.renderInline(text) if inline else _MARKDOWN.render(text)
