"""The routes that live pages use beside Streamlit's own.

A Streamlit rerun costs more than solving and drawing together, so sliders do not wait for one:
the browser asks `/lab/frame/<view>` for the figures of a link directly.
"""

import gzip
import json
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from typing import Any

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import Scope
from threadpoolctl import threadpool_limits

from ..compute.frames import Ask, View, answer
from ..paths import PACKAGE, PLOTLY, STATIC
from ..screens.compare import view as compare
from ..screens.explore import view as explore
from ..screens.geometry import view as geometry
from ..screens.matrices import view as matrices
from ..screens.paper import view as paper
from ..screens.theory import view as theory
from ..screens.tomography import view as tomography
from ..screens.tune import view as tune
from ..state.limits import budget
from ..state.visitors import VisitorCookie
from .sockets import send_promptly

ROUTER = PACKAGE / "serving" / "router.py"
VIEWS: dict[str, View] = {
    module.__name__.split(".")[-2]: module.frame
    for module in (compare, explore, geometry, matrices, paper, theory, tomography, tune)
}
MIDDLEWARE = [Middleware(VisitorCookie)]
LONGEST_REQUEST = 20_000  # bytes

log = logging.getLogger(__name__)


if budget().shared:  # with many runs at once, BLAS threads only wait for one another
    threadpool_limits(1)


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    """Prepare a server whose socket is bound."""
    send_promptly(st.get_option("server.port"))
    yield


def routes() -> list[BaseRoute]:
    """Return the routes to give to `st.App`. They admit the hosts that Streamlit does."""
    prefix = "/" + f"{st.get_option('server.baseUrlPath').strip('/')}/lab".lstrip("/")
    hosts = [host.strip().lower().rstrip(".") for host in st.get_option("server.allowedHosts")]
    guard = Middleware(TrustedHostMiddleware, hosts or ["*"], www_redirect=False)
    inside = [
        Route("/frame/{view}", _frame, methods=["POST"]),
        Route("/plotly.min.js", _plotly),
        Mount("/static", _Fresh(directory=STATIC)),
        Mount("/again/{attempt:int}", _Fresh(directory=STATIC)),  # see static/loader.js
    ]
    return [Mount(prefix, routes=inside, middleware=[guard])]


class _Fresh(StaticFiles):
    """Makes browsers check for a newer file, so that an upgrade never meets an old script."""

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers["Cache-Control"] = "no-cache"
        if path.endswith(".js"):  # Windows may have another type in its registry
            response.headers["Content-Type"] = "text/javascript; charset=utf-8"
        return response


def _plotly(request: Request) -> Response:
    """Serve the installed Plotly, compressed once and not anew for every student."""
    headers = {"Cache-Control": "max-age=86400", "Vary": "Accept-Encoding"}
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return Response(PLOTLY.read_bytes(), headers=headers, media_type="text/javascript")
    headers["Content-Encoding"] = "gzip"
    return Response(_packed_plotly(), headers=headers, media_type="text/javascript")


@cache
def _packed_plotly() -> bytes:
    return gzip.compress(PLOTLY.read_bytes(), compresslevel=3)


_MALFORMED = (ValueError, TypeError, KeyError, OverflowError, RecursionError, ClientDisconnect)


async def _json(request: Request) -> Any:
    # Other sites' pages cannot send JSON without the browser asking first.
    if request.headers["content-type"].partition(";")[0].strip() != "application/json":
        raise ValueError
    body = b""
    async for piece in request.stream():
        if len(body := body + piece) > LONGEST_REQUEST:
            raise HTTPException(413)
    return json.loads(body)


async def _frame(request: Request) -> Response:
    try:
        view, ask = VIEWS[request.path_params["view"]], Ask.from_json(await _json(request))
    except _MALFORMED:
        return Response(status_code=400)
    try:
        return await run_in_threadpool(lambda: JSONResponse(answer(view, ask)))
    except Exception:
        log.exception("No frame for %s", ask.link)
        error = "This experiment could not be drawn. Change a setting; the terminal has the cause."
        return JSONResponse({"error": error, "done": True})
