"""The routes that live pages use beside Streamlit's own.

A Streamlit rerun costs more than solving and drawing together, so sliders do not wait for one:
the browser asks `/lab/frame/<view>` for the figures of a link directly.
"""

import json
import logging
from importlib.resources import files

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from .frames import Ask, View, answer
from .paths import PACKAGE, STATIC
from .views import explore, geometry, matrix, paper, theory, tomography, tune
from .visitors import VisitorCookie

ROUTER = PACKAGE / "router.py"
PLOTLY = str(files("plotly") / "package_data" / "plotly.min.js")
VIEWS: dict[str, View] = {
    module.__name__.rpartition(".")[2]: module.frame
    for module in (explore, geometry, matrix, paper, theory, tomography, tune)
}
MIDDLEWARE = [Middleware(VisitorCookie)]
LONGEST_REQUEST = 20_000  # bytes

log = logging.getLogger(__name__)


def prefix() -> str:
    """Return the path that these routes are under."""
    return "/" + f"{st.get_option('server.baseUrlPath').strip('/')}/lab".lstrip("/")


def routes() -> list[BaseRoute]:
    """Return the routes to give to `st.App`."""
    return [
        Route(f"{prefix()}/frame/{{view}}", _frame, methods=["POST"]),
        Route(f"{prefix()}/plotly.min.js", lambda _: FileResponse(PLOTLY)),
        Mount(f"{prefix()}/static", _Fresh(directory=STATIC)),
    ]


class _Fresh(StaticFiles):
    """Makes browsers check for a newer file, so that an upgrade never meets an old script."""

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers["Cache-Control"] = "no-cache"
        if path.endswith(".js"):  # Windows may have another type in its registry
            response.headers["Content-Type"] = "text/javascript; charset=utf-8"
        return response


async def _frame(request: Request) -> Response:
    view = VIEWS.get(request.path_params["view"])
    length = request.headers.get("content-length", "")
    # Other sites' pages cannot send JSON without the browser asking first.
    is_json = request.headers.get("content-type") == "application/json"
    if not (view and is_json and length.isdecimal() and int(length) <= LONGEST_REQUEST):
        return Response(status_code=400)
    try:
        ask = Ask.from_json(json.loads(await request.body()))
    except (ValueError, TypeError, KeyError, ClientDisconnect):
        return Response(status_code=400)
    try:
        return await run_in_threadpool(lambda: JSONResponse(answer(view, ask)))
    except Exception:
        log.exception("No frame for %s", ask.link)
        error = "This experiment could not be drawn. Change a setting; the terminal has the cause."
        return JSONResponse({"error": error, "done": True})
