"""Recognise how a matrix was written, as a table, code or equations, and call that reader."""

import re
from contextlib import suppress
from dataclasses import replace

from ....errors import InputError
from ..common.loaded import AmbiguousError, Loaded
from ..common.request import Request
from ..common.sides import split_last_column
from . import augmented, console, delimited, equations, latex, literal, objects, printed, rcode

TITLE = re.compile(r"> [^\W\d][\w ]{3,80}\n")  # a table's title that looks like a command
NUMPY_SCALAR = re.compile(
    r"\b(?:np|numpy)\.(?:(?:float|u?int|complex|c?longdouble)\d*\('?([^()']*+)'?\)|(True|False)_)"
)


def read(text: str, request: Request) -> Loaded:
    """Read text that no banner or header identifies."""
    try:
        return _read_any(text, request)
    except AmbiguousError:
        raise
    except InputError:
        if TITLE.match(text) and not re.search(r"\.\.\.|…|omitted", text):
            with suppress(InputError):
                return _read_rows(text, request)
        raise


def _read_any(text: str, request: Request) -> Loaded:
    if "np." in text or "numpy." in text:
        text = NUMPY_SCALAR.sub(r"\1\2", text)
    # pandas' heading "Unnamed: 0" must stay one cell when a printed table is split at spaces.
    text = console.unquoted(text).replace(" Unnamed: ", " Unnamed:_")
    named = console.has_names(text) and printed.is_spaced(text) and not latex.recognises(text)
    if named or console.has_prompts(text):
        return console.read(text, request, _read_one)
    return _read_one(text, request)


def _read_one(text: str, request: Request) -> Loaded:
    if objects.JSON.match(text):
        return objects.read_json(text, request)
    if rcode.recognises(text):
        return objects.read(rcode.Code(text, request).value(), "R code", "F", request)
    if latex.recognises(text):
        return latex.read(text, request)
    if printed.recognises(text, request):
        return console.rounded(printed.read(text, request), text)
    if equations.recognises(text):
        return equations.read(text, request)
    if bare := augmented.without_bar(text):
        loaded = _read_rows(bare, replace(request, layout="matrix"))
        return split_last_column(loaded, augmented.AFTER_BAR)
    loaded = _read_rows(text, request)
    return console.rounded(loaded, text) if console.PYTHON.match(text) else loaded


def _read_rows(text: str, request: Request) -> Loaded:
    if literal.recognises(text, request):
        return literal.read(text, request)
    return delimited.read(text, request)
