"""The routes that live pages use beside Streamlit's own.

A Streamlit rerun costs more than solving and drawing together, so sliders do not wait for one:
the browser asks `/lab/frame/<view>` for the figures of a link directly.
"""

import gc
import gzip
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache

import streamlit as st
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import Scope
from threadpoolctl import threadpool_limits

from ..compute import floor
from ..compute.frames import Ask
from ..paths import PACKAGE, PLOTLY, STATIC
from ..screens.lessons.course import lessons
from ..state import lecturer, seats
from ..state.limits import budget
from ..state.visitors import VisitorCookie
from . import classroom
from .replies import MALFORMED, VIEWS, Reply, aside, drawn, json_of
from .sockets import send_promptly

ROUTER = PACKAGE / "serving" / "router.py"
MIDDLEWARE = [Middleware(lecturer.KeyExchange), Middleware(VisitorCookie)]


if budget().shared:  # with many runs at once, BLAS threads only wait for one another
    threadpool_limits(1)
    sys.setswitchinterval(0.001)


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    """Prepare a server whose socket is bound."""
    send_promptly(port := st.get_option("server.port"))
    lessons()  # a mistake in a file of them stops the start, not a class
    if budget().shared:
        _packed_plotly()
        # A full collection stops every visitor, so it need not look at the modules, or come often.
        gc.freeze()
        gc.set_threshold(20_000)
        print(f"  The lecturer opens {lecturer.door(port)}\n", flush=True)
    yield


def routes() -> list[BaseRoute]:
    """Return the routes to give to `st.App`. They admit the hosts that Streamlit does."""
    base = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    hosts = [host.strip().lower().rstrip(".") for host in st.get_option("server.allowedHosts")]
    guard = Middleware(TrustedHostMiddleware, hosts or ["*"], www_redirect=False)
    inside = [
        Route("/frame/{view}", _frame, methods=["POST"]),
        Route("/plotly.min.js", _plotly),
        *classroom.ROUTES,
        Mount("/static", _Fresh(directory=STATIC)),
        Mount("/again/{attempt:int}", _Fresh(directory=STATIC)),  # see static/loader.js
    ]
    page = Route(f"{base}/class", classroom.page, middleware=[guard])
    return [Mount(f"{base}/lab", routes=inside, middleware=[guard]), page]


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


async def _frame(request: Request) -> Response:
    try:
        view, ask = VIEWS[request.path_params["view"]], Ask.from_json(await json_of(request))
    except MALFORMED:
        return Response(status_code=400)
    rank = floor.LECTURER if lecturer.leads(request.cookies) else floor.SHORT
    if rank != floor.LECTURER and not seats.admit(ask.visitor):
        return Reply({"error": seats.FULL, "done": True, "retry": True}).to(request)
    return await aside(rank, lambda: Reply(drawn(view, ask, rank)).to(request))
