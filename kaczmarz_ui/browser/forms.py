"""Describe controls to static/site/form.js, and carry out the edits that it sends back."""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np

from kaczmarz_core.base import Array

from ..forms import controls as c


def described(form: Sequence[c.Control]) -> list[dict[str, Any]]:
    """Return each control's kind and fields. Options become pairs, to keep their order."""
    return [{"kind": type(control).__name__} | _fields(control) for control in form]


def use(form: Sequence[c.Control], name: str, value: Any = None) -> None:
    """Press the button of that name, or give the control of that name a new value.

    Nothing happens if the page no longer has such a control.
    """
    match c.by_name(form).get(name):
        case c.Button(pressed=pressed, disabled=False):
            pressed()
        case c.File(changed=changed):
            changed((value["name"], _contents(value)))
        case c.Select() | c.MultiSelect() as menu:
            menu.choose(value)
        case c.Input(changed=changed):
            changed(value)


def _contents(file: dict[str, Any]) -> bytes | Array:
    """Return a file's bytes, or the pixels of an image that the browser has decoded."""
    data = base64.b64decode(file["data"])
    return np.frombuffer(data, np.uint8).reshape(-1, file["width"], 2) if "width" in file else data


def _fields(control: c.Control) -> dict[str, Any]:
    fields = {name: value for name, value in vars(control).items() if not callable(value)}
    match control:
        case c.Row(items=items) | c.Fold(items=items):
            fields["items"] = described(items)
        case c.Columns(columns):
            fields["columns"] = [described(column) for column in columns]
        case c.Tabs(tabs):
            fields["tabs"] = [(title, described(tab)) for title, tab in tabs.items()]
        case c.Select():
            fields["options"] = list(control.options.items())
        case c.MultiSelect():
            fields["options"] = list(control.with_chosen.items())
        case c.Note(text, "markdown"):
            fields["html"] = _html(text)
        case c.Note(text, "latex"):
            fields["html"] = _html(f"$${' '.join(text.split())}$$")
    return fields


def _html(markdown: str) -> str:
    from ..markup import as_html  # it is slow to import, and some pages typeset nothing

    return as_html(markdown)
