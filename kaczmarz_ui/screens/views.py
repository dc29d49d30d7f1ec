"""The live views by name. Each is imported on first use, so that the site starts sooner."""

import logging
from importlib import import_module

from ..compute.frames import Frame, FrameRequest, View, answer
from ..state.pages import PAGES

MODULES = {name: f".{name}.view" for name, entry in PAGES.items() if entry.has_view}
MODULES["start"] = ".lessons.start"  # the picture beside a lesson's question

log = logging.getLogger(__name__)


def find(name: str) -> View:
    """Return a view, or raise `KeyError`."""
    return import_module(MODULES[name], __package__).frame


def frame_or_error(view: View, request: FrameRequest, where_logged: str) -> Frame:
    """Return the view's frame. If the view has a bug, log it and return a message instead."""
    try:
        return answer(view, request)
    except Exception:
        log.exception("No frame for %s", request.link)
        advice = f"Try other settings. The cause is shown in {where_logged}."
        return {"error": f"This experiment could not be drawn. {advice}", "done": True}
