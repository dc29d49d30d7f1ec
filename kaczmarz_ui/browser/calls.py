"""Answer the requests of static/site/ in JSON, as the server's routes do for the app."""

import json
from typing import Any

from kaczmarz_core.base import progress

from .. import fastjson
from ..compute.frames import FrameRequest
from ..screens import views
from . import pages


def call(route: str, request: str, report: progress.Listener) -> str:
    """Return the answer to a request. During a long set-up, `report` receives the progress."""
    with progress.listening(report):
        return as_json(answer(route, json.loads(request)))


def answer(route: str, request: dict[str, Any]) -> Any:
    """Return a frame, a slide, or the result of one of `pages.ROUTES`."""
    kind, _, name = route.partition("/")
    if kind == "frame":
        wanted = FrameRequest.from_json(request)
        return views.frame_or_error(views.find(name), wanted, "the browser's console")
    if kind == "slide":
        from ..screens.lessons.slides import slide  # other pages do without its many imports

        return slide(request["link"], request["page"])
    return pages.ROUTES[route](**request)


def as_json(value: Any) -> str:
    """Write JSON as the server does: arrays become lists, and infinity and NaN become null."""
    return fastjson.dumps(value).decode()
